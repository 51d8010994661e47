"""A coarse summary of the literals in a batch of clauses, by which a scan can pass over most batches.

A zone is the true or the false literals of some consecutive nodes. A sentence mentions few symbols, each
with one sign, so its clauses lie in few zones.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from foidls.engine.arrays import EMPTY, joined, owners_of
from foidls.logic.elements import Column

_ZONE_BITS = 10
# A smaller batch is scanned sooner than passed over, and a larger one is seldom one of many.
_WORTH_ZONES = range(2_000, 200_000)  # literals


def zones_of(literals: Column) -> Column:
    """Return the zones of a batch, or none if it is always to be scanned."""
    return np.bincount(_zone(literals)).nonzero()[0] if len(literals) in _WORTH_ZONES else EMPTY


def _zone(literals: Column) -> Column:
    return literals >> _ZONE_BITS << 1 | literals & 1


class Zones:
    """The zones of all batches, whose clauses lie between consecutive `starts`."""

    def __init__(self, by_batch: Sequence[Column], starts: Sequence[int]) -> None:
        counts = np.array(list(map(len, by_batch)), np.int64)
        self._zones, self._batches, self._always = joined(by_batch), owners_of(counts), counts == 0
        self._starts = np.array(starts)

    def stretches_with(self, literals: Column) -> list[list[int]]:
        """Return the start and the end of each stretch of clauses in which one of these may occur."""
        needed = self._always.copy()
        if len(self._zones):
            needed[self._batches[np.isin(self._zones, _zone(literals), kind="table")]] = True
        edges = np.diff(needed, prepend=False, append=False).nonzero()[0]
        stretches: list[list[int]] = self._starts[edges].reshape(-1, 2).tolist()
        return stretches
