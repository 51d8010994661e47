"""Limits on time and size, and the ways in which a part of a problem can be out of reach."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from foidls.source.records import record


class OutOfReach(Exception):
    """Its text completes the sentence "This is left out because ..."."""


class Unsupported(OutOfReach):
    pass


class OutOfTime(OutOfReach):
    def __init__(self) -> None:
        super().__init__("time ran out")


class TooLarge(OutOfReach):
    def __init__(self, size: float, limit: int, unit: str = "instances") -> None:
        super().__init__(f"it needs about {_rounded(size)} {unit}, and the limit is {_rounded(limit)}")


@record
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    instances: int = 12_000_000  # rows that one subformula may keep
    candidates: int = 400_000_000  # rows that one join may look at
    chunk: int = 2_000_000  # rows that a join looks at in one go
    literals: int = 40_000_000  # in the whole network
    dense_atoms: int = 4_000_000  # above this, only the atoms that instances mention exist
    bounded_atoms: int = 1_000  # above this, it pays to work out which atoms are possible first
    listed_values: int = 20_000  # above this, a function into a range keeps an interval
    pairs: int = 200_000  # above this, "no two of these" is counted if that is cheaper; 0 for always
    quantities: int = 300_000  # terms over intervals, which are Python objects

    @staticmethod
    def of(seconds: float | None) -> Budget:
        return Budget(math.inf if seconds is None else time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def share(self, fraction: float) -> Budget:
        """Return a budget that leaves the rest of the time for what comes after."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def check_size(self, rows: float) -> None:
        if rows > self.instances:
            raise TooLarge(rows, self.instances)


def _rounded(size: float) -> str:
    if size == math.inf:
        return "infinitely many"
    if size >= 10**15:
        return f"10^{int(math.log10(size))}"
    for unit, word in ((10**12, "trillion"), (10**9, "billion"), (10**6, "million")):
        if size >= unit:
            return f"{float(f'{size / unit:.2g}'):g} {word}"
    return f"{int(size):,}"
