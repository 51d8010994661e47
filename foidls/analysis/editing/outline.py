"""The shape of a file: its blocks and what they hold, and the parts that can be folded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from foidls.analysis.editing.texts import one_line, starts_line
from foidls.resolve.declarations import Kind
from foidls.source.lines import LineIndex
from foidls.source.spans import Span
from foidls.syntax import statements as t
from foidls.syntax.expressions import Application, Name
from foidls.syntax.tree import Block, BlockKind, Definition, Document, Item, Statement

_BLOCK_KINDS = {BlockKind.LTC_VOCABULARY: Kind.VOCABULARY, BlockKind.FACTLIST: Kind.STRUCTURE}


@dataclass(frozen=True, slots=True)
class Heading:
    name: str
    kind: Kind | None  # None for what declares nothing: a definition, a table, a display block
    whole: Span
    span: Span  # of the name
    detail: str = ""
    children: tuple[Heading, ...] = ()


class Fold(NamedTuple):
    first_line: int
    last_line: int
    comment: bool = False


def outline(document: Document) -> tuple[Heading, ...]:
    """It needs only the syntax, so a whole project can be searched."""
    return _headings(document, document.items)


def _headings(document: Document, items: Sequence[Item]) -> tuple[Heading, ...]:
    return tuple(heading for item in items for heading in _item(document, item))


def _item(document: Document, item: Item) -> Iterator[Heading]:
    span = item.span
    match item:
        case Block(kind=kind, name=name):
            known = _BLOCK_KINDS.get(kind) or next((each for each in Kind if each.value == kind.value), None)
            place = span.part(name.at) if name else item.header
            detail = kind + (f" over {item.vocabulary.text}" if item.vocabulary else "")
            children = _headings(document, item.items)
            yield Heading(name.text if name else kind.value, known, span, place, detail, children)
        case Definition(rules=rules):
            defined = ", ".join(dict.fromkeys(filter(None, map(_defined, rules))))
            yield Heading(f"{{{defined}}}", None, span, span._replace(end=span.start + 1), "definition")
        case Statement(_, t.TypeDeclaration(name=name, elements=elements)):
            listed = elements.constructors if isinstance(elements, t.Constructors) else ()
            children = tuple(
                Heading(each.name.text, Kind.CONSTRUCTOR, span.part(each.at), span.part(each.name.at))
                for each in listed
            )
            yield Heading(name.text, Kind.TYPE, span, span.part(name.at), "type", children)
        case Statement(_, t.SymbolDeclaration(names=names, result=result)):
            sort = Kind.FUNCTION if result and result.text != "Bool" else Kind.PREDICATE
            detail = one_line(document.text[span.start + names[-1].at.end : span.end]).lstrip(": ")
            yield from (Heading(each.text, sort, span, span.part(each.at), detail) for each in names)
        case Statement(_, t.Interpretation(symbol=symbol, tag=tag)):
            yield Heading(symbol.text + (f"<{tag}>" if tag else ""), None, span, span.part(symbol.at))


def _defined(rule: Statement) -> str | None:
    head = rule.content.head if isinstance(rule.content, t.Rule) else None
    return (
        head.symbol.text if isinstance(head, Application) else head.text if isinstance(head, Name) else None
    )


def folds(document: Document, lines: LineIndex) -> list[Fold]:
    found = []
    for item in document.walk():
        first, last = lines.line_of(item.span.start), lines.line_of(item.span.end)
        if last > first:
            closes = lines.line_text(last).lstrip().startswith("}")  # which stays in view
            found.append(Fold(first, last - closes))
    runs: list[Fold] = []
    for comment in (each for each in document.comments if starts_line(document.text, each.start)):
        first, last = lines.line_of(comment.start), lines.line_of(comment.end - 1)
        if runs and runs[-1].last_line + 1 == first:
            first = runs.pop().first_line
        runs.append(Fold(first, last, comment=True))
    return sorted({fold for fold in (*found, *runs) if fold.last_line > fold.first_line})
