"""Trying a formula on a few integers, to show that a case does arise."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from operator import eq, le, lt

from foidls.logic import formulas as f
from foidls.logic.elements import Element
from foidls.logic.vocabulary import Symbol
from foidls.rules.linear import Unknown, linear_form

_TESTS = {f.Comparator.EQUAL: eq, f.Comparator.LESS: lt, f.Comparator.AT_MOST: le}


def can_be(
    truth: bool, formula: f.Formula, values: Mapping[Unknown, Element], is_free: Callable[[Symbol], bool]
) -> bool:
    """Whether these values, with a choice for the free predicates, plainly give a formula this truth."""
    match formula:
        case f.Truth(value):
            return value is truth
        case f.Not(operand):
            return can_be(not truth, operand, values, is_free)
        case f.And(operands) | f.Or(operands):
            combine = all if isinstance(formula, f.And) is truth else any
            return combine(can_be(truth, operand, values, is_free) for operand in operands)
        case f.Atom(symbol):
            return is_free(symbol)
        case f.Compare(comparator, left, right):
            one, other = _value(left, values), _value(right, values)
            return one is not None and other is not None and _TESTS[comparator](one, other) is truth
    return False


def _value(term: f.Term, values: Mapping[Unknown, Element]) -> int | None:
    form = linear_form(term)
    numbers = {unknown: value for unknown, value in values.items() if isinstance(value, int)}
    if form is None or not form.weights.keys() <= numbers.keys():
        return None
    return form.constant + sum(weight * numbers[unknown] for unknown, weight in form.weights.items())
