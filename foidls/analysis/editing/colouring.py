"""What each token is, for an editor's colours."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from foidls.analysis.editing.view import View
from foidls.resolve.declarations import Kind
from foidls.source.spans import Span
from foidls.syntax.tokens import Category, category, tokenize

_COLOURED = ("keyword", "number", "string", "operator", "comment", "annotation")


class Coloured(NamedTuple):
    span: Span
    role: Kind | Category
    declares: bool = False
    built_in: bool = False


def names(view: View, start: int, end: int) -> Iterator[Coloured]:
    for span, target in view.index.in_file(view.path, start, end):
        if target.name in view.text_of(span):  # a block without a name is declared by its header
            yield Coloured(span, target.kind, span == target.span, not target.span.path)


def words(view: View, start: int, end: int) -> Iterator[Coloured]:
    """Yield all that is not a name, for an editor without a grammar of its own."""
    for token in tokenize(view.document, start, end):
        if (role := category(token)) in _COLOURED:
            yield Coloured(Span(view.path, token.start, token.end), role)
