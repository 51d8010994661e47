"""Predicate introduction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import Variable
from foidls.logic.theory import Sentence, Statement
from foidls.logic.traversal import BINDERS, map_children
from foidls.logic.vocabulary import Symbol


class Auxiliaries:
    """The predicates that passes have made up, in order."""

    def __init__(self) -> None:
        self.symbols: list[Symbol] = []
        self._counts: Counter[str] = Counter()

    def atom(self, variables: Sequence[Variable], stem: str = "Aux") -> f.Atom:
        self._counts[stem] += 1
        self.symbols.append(Symbol(f"{stem}{self._counts[stem]}", tuple(v.type for v in variables)))
        return f.Atom(self.symbols[-1], tuple(variables))


def name_unsettled(statement: Statement, auxiliaries: Auxiliaries) -> Statement:
    """Replace each truth value that the dialect leaves open by a new predicate that nothing constrains."""

    def visit(node: Any, scope: tuple[Variable, ...]) -> Any:
        if isinstance(node, f.Unsettled):
            return auxiliaries.atom(scope, "Unsettled")
        inner = (*scope, *node.variables) if isinstance(node, BINDERS) else scope
        return map_children(node, lambda child: visit(child, inner))

    if isinstance(statement, Sentence):
        return replace(statement, formula=visit(statement.formula, ()))
    rules = (
        replace(r, head=tuple(visit(term, r.variables) for term in r.head), body=visit(r.body, r.variables))
        for r in statement.rules
    )
    return replace(statement, rules=tuple(rules))
