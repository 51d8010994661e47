"""Functions as their graphs: `f(x) = y` becomes an atom of `f` with `y` as its last argument."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import Formula, Term, Variable
from foidls.logic.traversal import map_children, symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.transform.building import conjoin, fresh_variable, there_is
from foidls.transform.negation import ATOMIC, push_negations


def unnest_functions(formula: Formula, functions: Container[Symbol]) -> Formula:
    """Return an equivalent formula, in negation normal form, that applies none of `functions`.

    The exception is inside a conditional term or an aggregate, where an application stays as it is.
    """

    def visit(part: Any) -> Any:
        if not isinstance(part, ATOMIC):
            return map_children(part, visit)
        return _unnest(part, functions) if any(s in functions for s in symbols_in(part)) else part

    return push_negations(visit(formula))


def _unnest(atomic: Formula, functions: Container[Symbol]) -> Formula:
    variables: list[Variable] = []
    graph_atoms: list[Formula] = []

    def name(term: Term) -> Term:
        if isinstance(term, f.Conditional | f.Aggregate):
            return term
        term = map_children(term, name)
        if not (isinstance(term, f.Apply) and term.function in functions):
            return term
        variables.append(fresh_variable(term.function.columns[-1]))
        graph_atoms.append(f.Atom(term.function, (*term.arguments, variables[-1]), at=term.at))
        return variables[-1]

    if isinstance(atomic, f.Compare) and atomic.comparator is f.Comparator.EQUAL:
        for side, other in ((atomic.left, atomic.right), (atomic.right, atomic.left)):
            if isinstance(side, f.Apply) and side.function in functions:
                atomic = f.Atom(side.function, (*side.arguments, other), at=atomic.at)
                break
    flat = map_children(atomic, name)
    return there_is(variables, conjoin([*graph_atoms, flat]), atomic.at)
