"""Finding where literals occur in the clauses."""

from __future__ import annotations

import numpy as np

from foidls.engine.arrays import group_sizes, items_of, joined, owners_of, starts_of, total_by_group
from foidls.engine.network import Network
from foidls.engine.propagators.assignment import Assignment
from foidls.logic.elements import Column

_SCANS_PER_INDEX = 16  # what building the index costs
_LEAST_SCAN = 0.1  # what one that passes over nearly everything still costs
_SMALL_NETWORK = 20_000


class Occurrences:
    """Most fixpoints take a few rounds, and scanning all clauses that often is cheaper than sorting them.

    So we scan until that has cost as much as an index would, and then index only what is still open.
    """

    def __init__(self, network: Network) -> None:
        self._clauses, self._literal_count = network.clauses, 2 * network.size
        self._scans_left: float = _SCANS_PER_INDEX if len(network.clauses.literals) > _SMALL_NETWORK else 0
        # Literal l occurs in `clauses[starts[l] : starts[l + 1]]`.
        self.index: tuple[Column, Column] | None = None

    @property
    def needs_index(self) -> bool:
        return not self.index and self._scans_left <= 0

    def build_index(self, assignment: Assignment, visited: int) -> Column:
        """Leave out the first `visited` literals of the trail. Return each clause's sum of the others."""
        literals, owners = self._clauses.literals, owners_of(np.diff(self._clauses.starts))
        satisfied, done = np.zeros(len(self._clauses.starts), bool), np.zeros(self._literal_count, bool)
        satisfied[owners[assignment.truth[literals]]] = True
        done[assignment.trail[:visited] ^ 1] = True
        live = (~(satisfied[owners] | done[literals])).nonzero()[0]
        literals, clauses, shift = literals[live], owners[live], len(satisfied).bit_length()
        totals = total_by_group(clauses, literals, len(satisfied))
        clauses |= literals << shift
        clauses.sort()
        clauses &= (1 << shift) - 1
        self.index = starts_of(group_sizes(literals, self._literal_count)), clauses
        return totals

    def of(self, literals: Column) -> tuple[Column, Column]:
        """Return the clause and the literal of each occurrence of some distinct literals."""
        if self.index:
            items, sizes = items_of(self.index[0], literals)
            return self.index[1][items], literals.repeat(sizes)
        return self._scan(literals)

    def _scan(self, literals: Column) -> tuple[Column, Column]:
        wanted = np.zeros(self._literal_count, bool)
        starts = self._clauses.starts
        everything = self._clauses.literals
        wanted[literals] = True
        clauses, found, scanned = [], [], 0
        for first, last in self._clauses.zones.stretches_with(literals):
            stretch = everything[starts[first] : starts[last]]
            places = wanted.take(stretch, mode="wrap").nonzero()[0]
            clauses.append(starts[first:last].searchsorted(places + starts[first], "right") + (first - 1))
            found.append(stretch[places])
            scanned += len(stretch)
        self._scans_left -= max(_LEAST_SCAN, scanned / len(everything))
        return joined(clauses), joined(found)
