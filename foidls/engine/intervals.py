"""Exact interval arithmetic on rationals."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TypeAlias

from foidls.logic.elements import Number
from foidls.source.records import record

End: TypeAlias = Number | float  # a float is always an infinity


def _plus(x: End, y: End) -> End:
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def _times(x: End, y: End) -> End:
    if isinstance(x, float) or isinstance(y, float):
        return 0 if x == 0 or y == 0 else math.inf if (x > 0) == (y > 0) else -math.inf
    return x * y


def _inverse(x: End, of_zero: float) -> End:
    return 0 if isinstance(x, float) else Fraction(1) / x if x else of_zero


@record
class Interval:
    low: End = -math.inf
    high: End = math.inf
    low_open: bool = False
    high_open: bool = False

    @staticmethod
    def at(number: Number) -> Interval:
        return Interval(number, number)

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.low == self.high and (self.low_open or self.high_open))

    @property
    def point(self) -> Number | None:
        single = self.low == self.high and not self.is_empty
        return self.low if single and not isinstance(self.low, float) else None

    def __contains__(self, number: Number) -> bool:
        return not (self & Interval.at(number)).is_empty

    def __and__(self, other: Interval) -> Interval:
        low, low_open = max((self.low, self.low_open), (other.low, other.low_open))
        high, closed = min((self.high, not self.high_open), (other.high, not other.high_open))
        return Interval(low, high, low_open, not closed)

    def __or__(self, other: Interval) -> Interval:
        low, low_open = min((self.low, self.low_open), (other.low, other.low_open))
        high, closed = max((self.high, not self.high_open), (other.high, not other.high_open))
        return Interval(low, high, low_open, not closed)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low, self.high_open, self.low_open)

    def __add__(self, other: Interval) -> Interval:
        low, high = _plus(self.low, other.low), _plus(self.high, other.high)
        return Interval(low, high, self.low_open or other.low_open, self.high_open or other.high_open)

    def __mul__(self, other: Interval) -> Interval:
        for interval, factor in ((self, other.point), (other, self.point)):
            if factor:
                size = max(factor, -factor)
                low, high = _times(interval.low, size), _times(interval.high, size)
                scaled = Interval(low, high, interval.low_open, interval.high_open)
                return scaled if factor > 0 else -scaled
        corners = [_times(x, y) for x in (self.low, self.high) for y in (other.low, other.high)]
        return Interval(min(corners), max(corners))

    def __abs__(self) -> Interval:
        return (self | -self) & Interval(max(0, self.low, -self.high))

    def inverse(self) -> Interval | None:
        """Return the interval of `1 / x`, or None if `x` may be zero."""
        if 0 in self:
            return None
        return Interval(
            _inverse(self.high, -math.inf), _inverse(self.low, math.inf), self.high_open, self.low_open
        )

    def integers(self) -> Interval:
        low, high = self.low, self.high
        if not isinstance(low, float):
            low = math.floor(low) + 1 if self.low_open else math.ceil(low)
        if not isinstance(high, float):
            high = math.ceil(high) - 1 if self.high_open else math.floor(high)
        return Interval(low, high)

    def without(self, number: Number) -> Interval:
        return Interval(
            self.low, self.high, self.low_open or self.low == number, self.high_open or self.high == number
        )
