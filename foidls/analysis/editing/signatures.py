"""Which argument of which symbol is being written. Such text seldom parses, so this reads tokens."""

from __future__ import annotations

from typing import NamedTuple

from foidls.analysis.editing.view import View
from foidls.resolve.declarations import Declaration, Kind
from foidls.source.spans import Extent
from foidls.syntax.lexing import name_text
from foidls.syntax.tokens import tokenize

_LOOK_BACK = 4000  # characters


class Signature(NamedTuple):
    label: str
    parameters: tuple[Extent, ...]  # in the label
    documentation: str


class Call(NamedTuple):
    signatures: tuple[Signature, ...]  # several if the name is overloaded
    active: int
    argument: int


def call_at(view: View, offset: int) -> Call | None:
    vocabulary = view.index.scope_at(view.path, offset).vocabulary
    if vocabulary is None or vocabulary.span.covers(view.path, offset) or view.comment_at(offset):
        return None
    for name, argument in reversed(_open_calls(view, offset)):
        if overloads := [each for each in vocabulary.lookup(name) if each.arguments]:
            fitting = (index for index, each in enumerate(overloads) if argument < len(each.arguments))
            return Call(tuple(_signature(view, each) for each in overloads), next(fitting, 0), argument)
    return None


def _open_calls(view: View, offset: int) -> list[tuple[str, int]]:
    """Return each bracket that is still open, as the name before it and the commas after it."""
    calls: list[tuple[str, int]] = []
    name = ""
    for token in tokenize(view.document, max(0, offset - _LOOK_BACK), offset):
        if token.end > offset:
            break
        if token.kind in ("(", "{"):
            calls.append((name if token.kind == "(" else "", 0))
        elif token.kind == ".":
            calls.clear()
        elif calls and token.kind in (")", "}"):
            calls.pop()
        elif calls and token.kind == ",":
            calls[-1] = calls[-1][0], calls[-1][1] + 1
        name = name_text(token.text) if token.kind == "NAME" else ""
    return calls


def _signature(view: View, declaration: Declaration) -> Signature:
    label, parameters = f"{declaration.name}(", []
    for index, each in enumerate(declaration.arguments):
        label += ", " * bool(index)
        parameters.append(Extent(len(label), len(label) + len(each.name)))
        label += each.name
    result = (
        f": {declaration.result.name}" if declaration.result and declaration.kind is not Kind.TYPE else ""
    )
    return Signature(f"{label}){result}", tuple(parameters), view.index.documentation(declaration))
