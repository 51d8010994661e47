"""The least value of a number over all solutions, found by asking for smaller ones."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from foidls.engine.intervals import Interval
from foidls.logic.elements import Number
from foidls.logic.formulas import Comparator
from foidls.source.records import record

# Returns the value in some solution where the value compares so with the number, or None if there is none.
Probe: TypeAlias = Callable[[Comparator, Number], Number | None]

_LONGEST_STEP = 1 << 256


@record(eq=False, frozen=False)
class Descent:
    """Its fields are true at every moment, so it may be stopped."""

    best: Number
    integral: bool
    refuted: Number | None = None  # every value is greater
    least: bool = False  # whether `best` is

    @property
    def bounds(self) -> Interval:
        """What is proved of every value."""
        if self.least:
            return Interval(self.best)
        return Interval() if self.refuted is None else Interval(self.refuted, low_open=True)

    def run(self, probe: Probe, fraction_rounds: int) -> None:
        """Over the reals there may be no least value, so only that many rounds go into closing in on one."""
        step, rounds = 1, 0
        target: Number
        while step <= _LONGEST_STEP and (self.integral or rounds < fraction_rounds):
            if (better := probe(Comparator.LESS, self.best)) is None:
                self.least = True
                return
            self.best = better
            if self.refuted is None:
                target, step = math.ceil(self.best) - step, max(2, step * step)
            elif self.integral:
                target = (self.refuted + self.best) // 2
            else:
                rounds += 1
                middle = Fraction(self.refuted + self.best, 2)
                target = simplest_between(self.refuted, self.best) if rounds % 2 else middle
            if (better := probe(Comparator.AT_MOST, target)) is None:
                self.refuted = target
            else:
                self.best = better


def simplest_between(low: Number, high: Number) -> Number:
    """Return the number with the least denominator strictly between the two."""
    whole = math.floor(low)
    if whole + 1 < high:
        return (whole + 1 + math.ceil(high) - 1) // 2
    if low == whole:
        return whole + Fraction(1, math.floor(Fraction(1) / (high - whole)) + 1)
    return whole + 1 / Fraction(simplest_between(Fraction(1) / (high - whole), Fraction(1) / (low - whole)))
