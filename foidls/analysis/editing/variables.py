"""The types that were inferred for variables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from foidls.analysis.editing.view import View
from foidls.resolve.builtins import UNKNOWN
from foidls.resolve.declarations import Kind
from foidls.source.spans import Span
from foidls.syntax import statements as t
from foidls.syntax.expressions import Binder
from foidls.syntax.tree import Dialect
from foidls.syntax.walking import descendants


class InferredType(NamedTuple):
    variable: Span
    text: str  # as it would be written after the variable
    insertable: bool  # a variable without a quantifier has no place for it


def inferred_types(view: View, start: int, end: int) -> Iterator[InferredType]:
    typed: dict[Span, bool] = {}
    for span, content in view.statements(start, end):
        if isinstance(content, t.Sentence | t.Rule | t.Query | t.Term):
            for binder in (node for node in descendants(content) if isinstance(node, Binder)):
                typed |= {span.part(name.at): binder.domain is not None for name in binder.variables}
    idp3 = view.document.dialect is Dialect.IDP3
    for span, target in view.index.in_file(view.path, start, end):
        if target.kind is Kind.VARIABLE and target.result and target.result is not UNKNOWN:
            free = idp3 and span == target.span and span not in typed
            if free or not typed.get(span, True):
                name = target.result.name
                yield InferredType(span, f"[{name}]" if idp3 else f" in {name}", not free)
