"""What can be written at a place, the likeliest first."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from foidls.analysis.editing.snippets import snippets
from foidls.analysis.editing.view import View
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.spelling import spell_name
from foidls.resolve.surroundings import Surroundings
from foidls.rules.catalogue import catalogue
from foidls.source.spans import Span
from foidls.syntax.statements import Interpretation
from foidls.syntax.tree import Block, BlockKind, Dialect, Statement

_LOOK_BACK = 300  # characters
_WORD = re.compile(r"\w*\Z")
_CODE = re.compile(r"foidls:\s*ignore\[(?:[\w-]+[\s,]+)*([\w-]*)\Z")
_VERB = re.compile(r"foidls:\s*(\w*)\Z")
_HEADER = re.compile(r"\b(?:[tT]heory|[sS]tructure|[qQ]uery|[tT]erm|factlist)\b[\w\s]*:\s*\Z")
_IMPORT = re.compile(r"\b(?:import|(?:extern|using)\s+vocabulary)\s+\Z")
_DOMAIN = re.compile(r"(?:\bin\s|∈|\w\s*\[)\s*\Z")
_TYPE_IN_DECLARATION = re.compile(r"(?:[(,:*⨯→⊆]|->|\b(?:isa|contains|in)\s)[ \t]*\Z")
_VERBS = {"ignore": "ignore[$0]", "attach": "attach $0", "expect": "expect ${0:satisfiable}"}


@dataclass(frozen=True, slots=True)
class Suggestion:
    label: str
    kind: Kind | None  # None for a keyword or a construct
    snippet: str  # in LSP's notation
    detail: str = ""
    documentation: str = ""


class Completion(NamedTuple):
    replaced: Span
    suggestions: list[Suggestion]


def complete(view: View, offset: int) -> Completion:
    before = view.document.text[max(0, offset - _LOOK_BACK) : offset]
    if view.comment_at(offset):
        return _in_comment(Span(view.path, offset, offset), before)
    typed = _WORD.search(before)
    length = len(typed[0]) if typed else 0
    found = _suggestions(view, offset, before[: len(before) - length])
    return Completion(Span(view.path, offset - length, offset), list(dict.fromkeys(found)))


def plain_text(snippet: str) -> str:
    """Return a snippet as an editor without them should insert it."""
    filled = re.sub(r"(?<!\\)\$(?:\{\d:([^}]*)\}|\d)", lambda found: found[1] or "", snippet)
    return re.sub(r"\\(.)", r"\1", filled)


def _in_comment(place: Span, before: str) -> Completion:
    suggestions = []
    if typed := _CODE.search(before):
        suggestions = [Suggestion(code, None, code, entry.summary) for code, entry in catalogue().items()]
    elif typed := _VERB.search(before):
        suggestions = [Suggestion(verb, None, snippet) for verb, snippet in _VERBS.items()]
    return Completion(place._replace(start=place.start - len(typed[1] if typed else "")), suggestions)


def _suggestions(view: View, offset: int, before: str) -> Iterator[Suggestion]:
    block, dialect = view.block_at(offset), view.document.dialect
    kind = block.kind if block and block.body.covers(view.path, offset) else None
    scope = view.index.scope_at(view.path, offset)
    constructs = [
        Suggestion(word, None, snippet, " ".join(plain_text(snippet).split()))
        for word, snippet in snippets(dialect, kind).items()
    ]
    if _IMPORT.search(before) or (kind in (None, BlockKind.NAMESPACE) and _HEADER.search(before)):
        yield from _names(view, (each for each in view.program.blocks if each.kind is Kind.VOCABULARY))
    elif kind is BlockKind.PROCEDURE:
        yield from _names(view, view.program.blocks)
    elif kind in (BlockKind.VOCABULARY, BlockKind.LTC_VOCABULARY):
        types = _names(view, (each for each in scope.visible if each.kind is Kind.TYPE))
        yield from types if _TYPE_IN_DECLARATION.search(before) else constructs
    elif block and kind is BlockKind.STRUCTURE:
        yield from _in_structure(view, block, scope, before)
    elif kind and _DOMAIN.search(before):
        kinds = (Kind.TYPE,) if before.rstrip().endswith("[") else (Kind.TYPE, Kind.PREDICATE)
        yield from _names(view, (each for wanted in kinds for each in scope.visible if each.kind is wanted))
    else:
        yield from _in_formula(view, scope) if kind and scope.vocabulary else ()
        yield from constructs


def _in_formula(view: View, scope: Surroundings) -> Iterator[Suggestion]:
    def rank(declaration: Declaration) -> int:
        if scope.expected is None:
            return {Kind.ELEMENT: 1, Kind.TYPE: 2}.get(declaration.kind, 0)
        if declaration.result is None:
            return 0 if declaration.kind is Kind.VARIABLE else 3
        return 0 if declaration.result is scope.expected else 1 if _fits(declaration, scope) else 2

    return (_applied(view, each) for each in sorted(scope.visible, key=rank))


def _fits(declaration: Declaration, scope: Surroundings) -> bool:
    vocabulary, result, expected = scope.vocabulary, declaration.result, scope.expected
    return bool(vocabulary and result and expected and vocabulary.related(result, expected))


def _in_structure(view: View, block: Block, scope: Surroundings, before: str) -> Iterator[Suggestion]:
    if scope.expected:
        values = (each for each in scope.visible if each.kind in (Kind.ELEMENT, Kind.CONSTRUCTOR))
        yield from (_applied(view, each) for each in values if _fits(each, scope))
    elif scope.vocabulary and re.search(r"(?:\A|[\r\n.{}])[ \t]*\Z", before):
        contents = (item.content for item in block.items if isinstance(item, Statement))
        given = {each.symbol.text for each in contents if isinstance(each, Interpretation) and not each.tag}
        for each in scope.vocabulary.declarations():
            listed = (
                each.meaning in scope.vocabulary.enumerations or each.meaning in scope.vocabulary.constructors
            )
            if (
                each.kind in (Kind.TYPE, Kind.PREDICATE, Kind.FUNCTION)
                and not listed
                and each.name not in given
            ):
                yield _suggestion(view, each, _table(each, view.document.dialect))


def _table(declaration: Declaration, dialect: Dialect) -> str:
    value = "{$0}" if declaration.arguments or declaration.kind is Kind.TYPE else "$0"
    return f" = {value}" if dialect is Dialect.IDP3 else f" := {value}."


def _applied(view: View, declaration: Declaration) -> Suggestion:
    holes = ", ".join(f"${{{n}:{_escaped(each.name)}}}" for n, each in enumerate(declaration.arguments, 1))
    nullary = view.document.dialect is Dialect.FODOT and declaration.kind in (Kind.PREDICATE, Kind.FUNCTION)
    bare = declaration.kind is Kind.TYPE or not (holes or nullary)
    return _suggestion(view, declaration, "" if bare else f"({holes})")


def _names(view: View, declarations: Iterable[Declaration]) -> Iterator[Suggestion]:
    return (_suggestion(view, each, "") for each in declarations)


def _suggestion(view: View, declaration: Declaration, tail: str) -> Suggestion:
    name, index = declaration.name, view.index
    snippet = _escaped(spell_name(name, view.document.dialect)) + tail
    return Suggestion(
        name, declaration.kind, snippet, index.signature(declaration), index.documentation(declaration)
    )


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)
