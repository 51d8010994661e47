"""Negation normal form."""

from __future__ import annotations

from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.logic.traversal import E, map_children
from foidls.transform.building import conjoin, disjoin, for_all, there_is

ATOMIC = (f.Atom, f.Compare, f.InType, f.HasValue, f.Unsettled)


def push_negations(formula: Formula, positive: bool = True) -> Formula:
    """Return an equivalent of `formula`, or of its negation, in which only atomic formulas are negated.

    No implication is left, in conditions inside terms either. Equivalences stay, because spelling
    them out can double the size at each level.
    """
    match formula:
        case f.Truth(value):
            return f.Truth(value == positive, at=formula.at)
        case f.Not(operand):
            return push_negations(operand, not positive)
        case f.And(operands) | f.Or(operands):
            connect = conjoin if isinstance(formula, f.And) == positive else disjoin
            return connect([push_negations(operand, positive) for operand in operands], formula.at)
        case f.Implies(condition, consequence):
            parts = push_negations(condition, not positive), push_negations(consequence, positive)
            return (disjoin if positive else conjoin)(parts, formula.at)
        case f.Equivalent(left, right):
            return f.Equivalent(push_negations(left), push_negations(right, positive), at=formula.at)
        case f.Forall(variables, body) | f.Exists(variables, body):
            quantify = for_all if isinstance(formula, f.Forall) == positive else there_is
            return quantify(variables, push_negations(body, positive), formula.at)
        case _:
            atom = _push_in_conditions(formula)
            return atom if positive else f.Not(atom, at=formula.at)


def _push_in_conditions(node: E) -> E:
    def visit(part: Any) -> Any:
        return push_negations(part) if isinstance(part, Formula) else map_children(part, visit)

    return map_children(node, visit)


def negate(formula: Formula) -> Formula:
    """Return the negation of a formula in negation normal form, in that form and with the same atoms."""
    match formula:
        case f.Truth(value):
            return f.Truth(not value, at=formula.at)
        case f.Not(operand):
            return operand
        case f.And(operands):
            return f.Or(tuple(map(negate, operands)), at=formula.at)
        case f.Or(operands):
            return f.And(tuple(map(negate, operands)), at=formula.at)
        case f.Equivalent(left, right):
            return f.Equivalent(left, negate(right), at=formula.at)
        case f.Forall(variables, body):
            return f.Exists(variables, negate(body), at=formula.at)
        case f.Exists(variables, body):
            return f.Forall(variables, negate(body), at=formula.at)
        case _:
            return f.Not(formula, at=formula.at)


def reverse_inequality(inequality: f.Compare) -> f.Compare:
    """Return `b =< a` for `a < b`, and `b < a` for `a =< b`: the negation, where both sides have a value."""
    strict = inequality.comparator is f.Comparator.LESS
    return f.Compare(f.Comparator.AT_MOST if strict else f.Comparator.LESS, inequality.right, inequality.left)


def expand_equivalences(formula: Formula) -> Formula:
    """Given negation normal form, return it with each equivalence outside a term as two implications."""
    match formula:
        case f.Equivalent(left, right):
            left, right = expand_equivalences(left), expand_equivalences(right)
            return conjoin([disjoin([negate(left), right]), disjoin([left, negate(right)])], formula.at)
        case f.And(operands):
            return conjoin(map(expand_equivalences, operands), formula.at)
        case f.Or(operands):
            return disjoin(map(expand_equivalences, operands), formula.at)
        case f.Forall() | f.Exists():
            return map_children(formula, expand_equivalences)
        case _:
            return formula
