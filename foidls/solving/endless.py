"""A proof that there are infinitely many solutions: two of them on a line that no test ever leaves."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from foidls.engine.network import Network
from foidls.engine.quantities import Choice, Operation, Quantity, Unknown
from foidls.logic.elements import Number
from foidls.logic.formulas import Comparator, Operator
from foidls.solving.solver import Candidate


class _Line(NamedTuple):
    """A quantity's value in the first solution, and how much more it is in the second."""

    start: Number
    slope: Number


class _NotLinear(Exception):
    pass


def on_endless_line(network: Network, first: Candidate, second: Candidate) -> bool:
    """The two must differ in the value of some function."""
    size = 2 * network.size
    if (first.truth[:size] != second.truth[:size]).any() or first.numbers.keys() != second.numbers.keys():
        return False
    lines = {x: _Line(value, second.numbers[x] - value) for x, value in first.numbers.items()}
    known: dict[Quantity, _Line] = dict(lines.items())
    try:
        slopes = [(test, _line(test.quantity, first, known).slope) for test in network.quantity_tests]
    except _NotLinear:
        return False
    if not any(x.integral and line.slope for x, line in lines.items()):
        return True  # the reals between them will do
    # How each number that is kept from growing changes. An equation that holds in both has no slope.
    capped = [
        slope if first.truth[t.literal] else -slope
        for t, slope in slopes
        if t.comparator is not Comparator.EQUAL
    ]
    capped += [line.slope for x, line in lines.items() if x.high is not None]
    capped += [-line.slope for x, line in lines.items() if x.low is not None]
    return all(slope <= 0 for slope in capped) or all(slope >= 0 for slope in capped)


def _line(quantity: Quantity, first: Candidate, known: dict[Quantity, _Line]) -> _Line:
    if not isinstance(quantity, Unknown | Choice | Operation):
        return _Line(quantity, 0)
    if isinstance(quantity, Choice):
        return _line(next(option for x, option in quantity.options if first.truth[x]), first, known)
    if isinstance(quantity, Operation) and quantity not in known:
        known[quantity] = _calculate(quantity.operator, [_line(x, first, known) for x in quantity.operands])
    return known[quantity]


def _calculate(operator: Operator, lines: list[_Line]) -> _Line:
    moving = [line for line in lines if line.slope]
    match operator, lines:
        case Operator.ADD, _:
            return _Line(sum(line.start for line in lines), sum(line.slope for line in lines))
        case Operator.NEGATE, [x]:
            return _Line(-x.start, -x.slope)
        case Operator.MULTIPLY, _ if len(moving) <= 1:
            start = math.prod(line.start for line in lines)
            return _Line(start, math.prod(line.start + line.slope for line in lines) - start)
        case Operator.DIVIDE, [x, y] if y.start and not y.slope:
            return _Line(Fraction(x.start, y.start), Fraction(x.slope, y.start))
    raise _NotLinear
