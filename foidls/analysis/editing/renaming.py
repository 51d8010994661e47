"""Renaming. The new texts are read before they are offered, and refused if any name would change meaning."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from foidls.analysis.editing.navigation import Search, occurrences, sightings
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.view import View
from foidls.analysis.fixing import edited
from foidls.resolve.declarations import Declaration, Kind, Reference
from foidls.resolve.spelling import spell_name
from foidls.source.findings import Edit, Severity
from foidls.source.spans import Span
from foidls.syntax.statements import Broken
from foidls.syntax.tree import Statement

# Reads a file again, with some texts in place of the real ones.
Reread = Callable[[str, Mapping[str, str]], View]

_EXPECTATION = re.compile(r"foidls:\s*expect\b(.*)")
_ATTACHMENT = re.compile(r"foidls:\s*attach\b(.*)")
_IN_FORMULAS = (Kind.PREDICATE, Kind.FUNCTION, Kind.CONSTRUCTOR, Kind.ACCESSOR, Kind.ELEMENT, Kind.TYPE)


def renamable(view: View, offset: int) -> Reference:
    """Return the name at a place, without any quotes. Raises RefusedError."""
    reference = view.index.at(view.path, offset)
    if reference is None:
        raise RefusedError("There is no name here.")
    name = reference.target.name
    if not reference.target.span.path:
        raise RefusedError(f"`{name}` is not declared in any file, so it cannot be renamed.")
    if reference.target.implicit:
        origin = view.text_of(reference.target.span)
        raise RefusedError(f"`{name}` gets its name from `{origin}`. Rename that.")
    return Reference(_spelt(view.text_of(reference.span), reference.span, name), reference.target)


def rename(view: View, offset: int, new: str, search: Search, reread: Reread) -> list[Edit]:
    old = renamable(view, offset).target
    if not new or new.startswith(("`", "<")) or "::" in new or spell_name(new, view.document.dialect) != new:
        raise RefusedError(f"`{new}` is not a valid name.")
    if new == old.name:
        return []
    seen = sightings(view, old, search)
    texts = {path: text for other in seen for path, text in other.program.texts.items()}
    written = occurrences(seen)
    spans = {_spelt(texts[span.path][span.start : span.end], span, old.name) for span in written}
    for other, declaration in seen.items():
        _refuse_taken(other, declaration, new)
        _refuse_unreadable(other, declaration)
        spans.update(_in_derived_names(other, declaration), _in_directives(other, declaration))
    edits = [Edit(span, new) for span in sorted(spans)]
    changed = {path: edited(texts[path], own) for path, own in groupby(edits, lambda edit: edit.span.path)}
    for other, declaration in seen.items():
        _refuse_new_meaning(other, reread(other.path, changed), declaration, edits)
    return edits


def _spelt(text: str, span: Span, name: str) -> Span:
    if name not in text:
        raise RefusedError(f"`{name}` is not written out where it is declared or used. Write it there first.")
    start = span.start + text.rindex(name)
    return Span(span.path, start, start + len(name))


def _in_derived_names(view: View, declaration: Declaration) -> Iterator[Span]:
    """Yield the `nil` of each `is_nil`."""
    for each in view.index.declarations():
        if each.implicit and each.span == declaration.span and declaration.name in each.name:
            for span in view.index.references(each):
                yield _spelt(view.text_of(span), span, declaration.name)


def _in_directives(view: View, declaration: Declaration) -> Iterator[Span]:
    if declaration.kind not in (*_IN_FORMULAS, Kind.STRUCTURE):
        return
    directive = _ATTACHMENT if declaration.kind is Kind.STRUCTURE else _EXPECTATION
    word = re.compile(rf"(?<![\w/\\.]){re.escape(declaration.name)}(?![\w'/\\]|\.\w)")
    for path, document in view.program.documents.items():
        for comment in document.comments:
            if found := directive.search(document.text, comment.start, comment.end):
                yield from (Span(path, *each.span()) for each in word.finditer(document.text, *found.span(1)))


def _refuse_taken(view: View, declaration: Declaration, new: str) -> None:
    vocabularies = [
        each for each in view.program.vocabularies if declaration in each.lookup(declaration.name)
    ]
    rivals = [rival for each in vocabularies for rival in each.lookup(new)]
    if declaration in view.program.blocks:
        rivals += [each for each in view.program.blocks if (each.name, each.kind) == (new, declaration.kind)]
    if rivals:
        raise RefusedError(f"There already is a {rivals[0].kind} `{new}`.")


def _refuse_unreadable(view: View, declaration: Declaration) -> None:
    if declaration.kind is Kind.VARIABLE:
        return
    word = re.compile(rf"\b{re.escape(declaration.name)}\b")  # `mentions` skips the end of a long table
    for document in view.program.documents.values():
        for item in document.walk():
            content = item.content if isinstance(item, Statement) else None
            if isinstance(content, Broken) and (
                declaration.name in content.mentions or word.search(document.text_of(item.span))
            ):
                raise RefusedError(
                    f"`{declaration.name}` occurs in a statement with an error. Fix that first."
                )


def _refuse_new_meaning(before: View, after: View, declaration: Declaration, edits: Sequence[Edit]) -> None:
    new = edits[0].text
    errors = [
        [each for each in view.program.findings if each.severity is Severity.ERROR]
        for view in (before, after)
    ]
    if added := Counter(each.code for each in errors[1]) - Counter(each.code for each in errors[0]):
        message = next(each.message for each in errors[1] if each.code in added)
        raise RefusedError(f"Renaming to `{new}` would cause an error: {message}")
    places = before.index.references(declaration)
    first = places[0]  # in its file, only edits in comments and derived names can come before it
    earlier = sum(edit.span.path == first.path and edit.span.start < first.start for edit in edits)
    renamed = after.index.at(first.path, first.start + earlier * (len(new) - len(declaration.name)))
    if renamed is None or len(after.index.references(renamed.target)) != len(places):
        raise RefusedError(f"`{new}` already means something else where `{declaration.name}` is used.")
