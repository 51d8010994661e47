"""Terms as weighted sums of variables and applications, for which extreme values are easy to name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite, Range
from foidls.logic.elements import all_plain
from foidls.logic.vocabulary import Type

Unknown: TypeAlias = f.Variable | f.Apply


class Linear(NamedTuple):
    weights: dict[Unknown, int]  # none of them 0
    constant: int

    def times(self, factor: int) -> Linear:
        return Linear({v: w * factor for v, w in self.weights.items() if factor}, self.constant * factor)


def linear_form(term: f.Term) -> Linear | None:
    """Return None for anything but sums of integers and of their multiples of unknowns."""
    match term:
        case f.Variable() | f.Apply():
            return Linear({term: 1}, 0)
        case f.Value(int(number)):
            return Linear({}, number)
        case f.Arithmetic(operator, operands):
            forms = [form for form in map(linear_form, operands) if form is not None]
            return _combined(operator, forms) if len(forms) == len(operands) else None
    return None


def _combined(operator: f.Operator, forms: list[Linear]) -> Linear | None:
    match operator:
        case f.Operator.NEGATE:
            return forms[0].times(-1)
        case f.Operator.ADD:
            weights: Counter[Unknown] = Counter()
            for form in forms:
                weights.update(form.weights)
            return Linear({v: w for v, w in weights.items() if w}, sum(form.constant for form in forms))
        case f.Operator.MULTIPLY if sum(bool(form.weights) for form in forms) <= 1:
            result, *factors = sorted(forms, key=lambda form: not form.weights)
            for factor in factors:
                result = result.times(factor.constant)
            return result
    return None


def ends_of(unknown: Unknown, domains: Mapping[Type, Domain]) -> tuple[int, int] | None:
    """Return the least and the greatest value that the type allows, if it is a finite set of integers."""
    own = unknown.type if isinstance(unknown, f.Variable) else unknown.function.result
    domain = domains.get(own) if own else None
    if not isinstance(domain, Finite) or not domain.size:
        return None
    if isinstance(domain, Range):
        return domain.low, domain.high
    codes = domain.codes()
    return (int(codes.min()), int(codes.max())) if all_plain(codes) else None
