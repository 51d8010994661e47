"""Linear inequalities over integers, such as `start(a) + 3 =< start(b)`, in plain numbers.

Most tests on intervals are these. They narrow exactly as any other test does, but several times as quickly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from foidls.engine.intervals import Interval
from foidls.engine.quantities import Operation, Quantity, QuantityTest, Unknown
from foidls.logic.formulas import Comparator, Operator


class Inequality(NamedTuple):
    """The weighted unknowns add up to at most `limit`. No weight is zero."""

    unknowns: tuple[Unknown, ...]
    weights: tuple[int, ...]
    limit: int

    @staticmethod
    def of(test: QuantityTest) -> tuple[Inequality, Inequality] | None:
        """Return what holds if the test is true, and what if it is false."""
        weights: dict[Unknown, int] = {}
        if test.comparator is Comparator.EQUAL or (offset := _collect(test.quantity, 1, weights)) is None:
            return None
        limit = -offset - (test.comparator is Comparator.LESS)
        if not all(weights.values()):
            return None
        return (
            Inequality(tuple(weights), tuple(weights.values()), limit),
            Inequality(tuple(weights), tuple(-weight for weight in weights.values()), -limit - 1),
        )

    def slack(self, bounds: Sequence[Interval]) -> int | None:
        """Return how far the least sum is below the limit, or None if there is no least."""
        slack = self.limit
        for weight, interval in zip(self.weights, bounds, strict=True):
            end = interval.low if weight > 0 else interval.high
            if not isinstance(end, int):
                return None
            slack -= weight * end
        return slack

    def narrowed(self, bounds: Sequence[Interval], slack: int) -> Iterator[tuple[Unknown, Interval]]:
        """Yield the unknowns that cannot use all of their range within the slack, and what they can."""
        for unknown, weight, interval in zip(self.unknowns, self.weights, bounds, strict=True):
            low, high, room = interval.low, interval.high, slack // abs(weight)
            if weight > 0 and low + room < high:
                yield unknown, Interval(low, low + room)
            elif weight < 0 and high - room > low:
                yield unknown, Interval(high - room, high)


def _collect(quantity: Quantity, factor: int, weights: dict[Unknown, int]) -> int | None:
    """Add `factor * quantity` to the weights and return its constant part, or None if it is not linear."""
    match quantity:
        case int():
            return factor * quantity
        case Unknown(integral=True):
            weights[quantity] = weights.get(quantity, 0) + factor
            return 0
        case Operation(Operator.NEGATE, (operand,)):
            return _collect(operand, -factor, weights)
        case Operation(Operator.MULTIPLY, (int(number), operand) | (operand, int(number))):
            return _collect(operand, factor * number, weights)
        case Operation(Operator.ADD, operands):
            offsets = [_collect(operand, factor, weights) for operand in operands]
            return None if None in offsets else sum(filter(None, offsets))
    return None
