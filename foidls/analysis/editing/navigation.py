"""From a name to its declaration, and to its other occurrences in any file."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from foidls.analysis.editing.view import View
from foidls.resolve.declarations import Declaration, Kind
from foidls.source.spans import Span

# Gives the files of the project in which a word occurs, each with its own program.
Search = Callable[[str], Iterable[View]]


def definitions(view: View, offset: int) -> list[Span]:
    """Return where the name at a place is declared, or the files that an include or attachment leads to."""
    if (reference := view.index.at(view.path, offset)) and reference.target.span.path:
        return [reference.target.span]
    links = (link for link in view.program.links if link.span.covers(view.path, offset))
    return [Span(link.path, 0, 0) for link in links if link.path in view.program.documents]


def type_definitions(view: View, offset: int) -> list[Span]:
    """Return where the type of a variable, an element or a function's value is declared."""
    reference = view.index.at(view.path, offset)
    result = reference.target.result if reference else None
    declaration = view.index.declaration_of(result) if result else None
    return [declaration.span] if declaration and declaration.span.path else []


def sightings(view: View, declaration: Declaration, search: Search) -> dict[View, Declaration]:
    """Return every program that knows a thing, with its own declaration of it."""
    found = {view: declaration}
    if declaration.kind is Kind.VARIABLE and not declaration.meaning and _is_local(view, declaration):
        return found
    # Each program has its own objects, so two mean the same thing if they mean it by the same place.
    places = set(view.index.references(declaration))
    waiting = [other for other in search(declaration.name) if other.path != view.path]
    while joined := [(other, own) for other in waiting if (own := _meant(other, places, declaration))]:
        for other, own in joined:
            waiting.remove(other)
            found[other] = own
            places.update(other.index.references(own))
    return found


def occurrences(seen: dict[View, Declaration]) -> list[Span]:
    return sorted({span for view, declaration in seen.items() for span in view.index.references(declaration)})


def _is_local(view: View, variable: Declaration) -> bool:
    """Whether a variable belongs to one statement, unlike one that a vocabulary declares."""
    return not any(each.span.covers(*variable.span[:2]) for each in view.program.vocabularies)


def _meant(view: View, places: Iterable[Span], like: Declaration) -> Declaration | None:
    """Return the declaration that a program sees at these places, if it reads any of their files."""
    first_by_file = {span.path: span for span in sorted(places, reverse=True)}
    for path, span in first_by_file.items():
        reference = view.index.at(path, span.start) if path in view.program.documents else None
        if reference and (reference.target.kind, reference.target.name) == (like.kind, like.name):
            return reference.target
    return None
