"""Whether a database can test a conjunction by joins, without going through a product of tables."""

from __future__ import annotations

from foidls.logic import formulas as f
from foidls.logic.domains import Finite
from foidls.logic.formulas import Comparator, Formula, Variable
from foidls.logic.traversal import free_variables
from foidls.transform.schema import Schema
from foidls.transform.symbolic.containment import Conjunction, literals_of, negated_conjunction

SMALL_TYPE = 1000  # elements; going through a type that the vocabulary keeps this small costs little


def is_linked(whole: Conjunction, schema: Schema) -> bool:
    """Atoms and equalities must lead from the free variables to every bound one, at each depth.

    Variables that nothing leads to may form one join of their own, if no literal ties them to the others.
    """
    literals = literals_of(whole)
    links = [set(free_variables(literal)) for literal in literals if _joins(literal)]
    small = {
        v
        for v in whole.variables
        if isinstance(d := schema.domains.get(v.type), Finite) and d.size <= SMALL_TYPE
    }
    apart = set(whole.variables) - _reached({*free_variables(whole), *small}, links)
    if apart:
        used = (set(free_variables(literal)) for literal in literals)
        if any(variables & apart and variables - apart for variables in used):
            return False
        if _reached({next(iter(apart))}, links) != apart:
            return False
    return all(is_linked(inner, schema) for literal in literals if (inner := negated_conjunction(literal)))


def _joins(literal: Formula) -> bool:
    return isinstance(literal, f.Atom) or (
        isinstance(literal, f.Compare) and literal.comparator is Comparator.EQUAL
    )


def _reached(start: set[Variable], links: list[set[Variable]]) -> set[Variable]:
    found = set(start)
    while new := [link for link in links if link & found and not link <= found]:
        found.update(*new)
    return found
