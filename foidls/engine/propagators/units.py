"""Unit propagation on clauses, cells and differences.

This is the paper's INF fixpoint: each INF sentence of a subformula is one way in which one of its gate's
clauses becomes unit. A whole frontier is handled per NumPy call, and a plain loop takes over while the
frontier is tiny. Every literal is visited once, so the cost is linear in the network.
"""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import expand_ranges, filled, group_by_key, items_of, owners_of, total_by_group
from foidls.engine.budget import Budget
from foidls.engine.network import Network
from foidls.engine.propagators.assignment import (
    CAUSE_BITS,
    Assignment,
    Cause,
    Contradiction,
    reason_of,
    reasons_of,
)
from foidls.logic.elements import Column

_TINY_FRONTIER, _LARGE_FRONTIER = 16, 128
_STEPS_BETWEEN_CLOCK_READS = 50_000
_SWITCHED_OFF = 1 << 40


class Units:
    def __init__(self, network: Network) -> None:
        clauses, cells, pairs = network.clauses, network.cells, network.differences
        self._cells, self._network = cells, network
        sizes = np.diff(clauses.starts)
        owners = owners_of(sizes)
        order, self._occurrence_starts = group_by_key(clauses.literals, 2 * network.size)
        self._occurrences = owners[order]
        # Each clause keeps the sum of its literals that are not false, so when one is left the sum is it.
        self._remaining, self._totals = sizes, total_by_group(owners, clauses.literals, len(sizes))

        self._cell_of = filled(network.size if len(cells.firsts) else 0, -1)
        self._cell_of[expand_ranges(cells.firsts, cells.widths)] = owners_of(cells.widths)
        order, self._pair_starts = group_by_key(
            self._cell_of[np.append(pairs.left, pairs.right)], len(cells.firsts)
        )
        self._partners, self._pairs = (
            np.append(pairs.right, pairs.left)[order],
            order % max(1, len(pairs.left)),
        )
        self._pair_is_on = np.ones(len(pairs.left), bool)
        self._visited = 0  # in the trail

    def copy(self) -> Units:
        twin = copy.copy(self)
        twin._remaining, twin._totals, twin._pair_is_on = (
            self._remaining.copy(),
            self._totals.copy(),
            self._pair_is_on.copy(),
        )
        return twin

    def switch_off(self, clauses: Column, pairs: Column) -> None:
        self._remaining[clauses] = _SWITCHED_OFF
        self._pair_is_on[pairs] = False

    def start(self, assignment: Assignment) -> None:
        units = (self._remaining == 1).nonzero()[0]
        assignment.assign(self._totals[units], reasons_of(Cause.CLAUSE, units))

    def run(self, assignment: Assignment, budget: Budget) -> None:
        while self._visited < assignment.length:
            budget.check_time()
            if assignment.length - self._visited < _TINY_FRONTIER:
                self._one_by_one(assignment)
            else:
                frontier = assignment.trail[self._visited : assignment.length]
                self._visited = assignment.length
                if len(self._cell_of):
                    self._visit_cells(assignment, frontier[frontier & 1 == 0] >> 1)
                self._visit_clauses(assignment, frontier ^ 1)

    def _visit_clauses(self, assignment: Assignment, false: Column) -> None:
        items, sizes = items_of(self._occurrence_starts, false)
        clauses = self._occurrences[items]
        np.subtract.at(self._remaining, clauses, 1)
        np.subtract.at(self._totals, clauses, false.repeat(sizes))
        remaining = self._remaining[clauses]
        if len(clauses) and remaining.min() == 0:
            raise Contradiction(reason_of(Cause.CLAUSE, int(clauses[remaining.argmin()])))
        units = clauses[remaining == 1]
        assignment.assign(self._totals[units], reasons_of(Cause.CLAUSE, units))

    def _visit_cells(self, assignment: Assignment, nodes: Column) -> None:
        nodes = nodes[self._cell_of[nodes] >= 0]
        cells = self._cell_of[nodes]
        firsts, widths = self._cells.firsts[cells], self._cells.widths[cells]
        siblings, chosen = expand_ranges(firsts, widths), nodes.repeat(widths)
        others = siblings != chosen
        assignment.assign(2 * siblings[others] + 1, reasons_of(Cause.CELL, chosen[others]))
        items, sizes = items_of(self._pair_starts, cells)
        pairs, twins = self._pairs[items], self._partners[items] + (nodes - firsts).repeat(sizes)
        on = self._pair_is_on[pairs]
        assignment.assign(2 * twins[on] + 1, reasons_of(Cause.DIFFERENCE, pairs[on]))

    def _one_by_one(self, assignment: Assignment) -> None:
        truth, trail, reasons, positions = (
            x.data for x in (assignment.truth, assignment.trail, assignment.reasons, assignment.positions)
        )
        starts, occurrences, remaining, totals = (
            x.data for x in (self._occurrence_starts, self._occurrences, self._remaining, self._totals)
        )
        cell_of, firsts, widths = self._cell_of.data, self._cells.firsts.data, self._cells.widths.data
        pair_starts, partners, pairs, is_on = (
            x.data for x in (self._pair_starts, self._partners, self._pairs, self._pair_is_on)
        )
        visited, length, has_cells = self._visited, assignment.length, len(cell_of) > 0
        by_clause, by_cell, by_difference = int(Cause.CLAUSE), int(Cause.CELL), int(Cause.DIFFERENCE)
        last = visited + _STEPS_BETWEEN_CLOCK_READS
        try:
            while 0 < length - visited < _LARGE_FRONTIER and visited < last:
                false = trail[visited] ^ 1
                visited += 1
                implied = []
                if has_cells and false & 1 and (cell := cell_of[node := false >> 1]) >= 0:
                    first, reason = firsts[cell], node << CAUSE_BITS | by_cell
                    implied = [
                        (2 * other + 1, reason)
                        for other in range(first, first + widths[cell])
                        if other != node
                    ]
                    for item in range(pair_starts[cell], pair_starts[cell + 1]):
                        if is_on[pair := pairs[item]]:
                            implied.append(
                                (2 * (partners[item] + node - first) + 1, pair << CAUSE_BITS | by_difference)
                            )
                for clause in occurrences[starts[false] : starts[false + 1]]:
                    remaining[clause] = left = remaining[clause] - 1
                    totals[clause] = total = totals[clause] - false
                    if left == 1:
                        if not truth[total]:
                            implied.append((total, clause << CAUSE_BITS | by_clause))
                    elif not left:
                        raise Contradiction(clause << CAUSE_BITS | by_clause)
                for literal, reason in implied:
                    if truth[literal ^ 1]:
                        raise Contradiction(reason, literal)
                    if not truth[literal]:
                        truth[literal], trail[length] = True, literal
                        reasons[literal >> 1], positions[literal >> 1] = reason, length
                        length += 1
        finally:
            self._visited, assignment.length = visited, length

    def premises(self, cause: Cause, number: int, literal: int | None) -> list[int]:
        """Return the true literals that gave `literal` its reason."""
        if cause is Cause.CLAUSE:
            return [other ^ 1 for other in self._network.clauses.of(number).tolist() if other != literal]
        if cause is Cause.CELL:
            return [2 * number]
        assert literal is not None
        node, pairs = literal >> 1, self._network.differences
        first = int(self._cells.firsts[self._cell_of[node]])
        return [2 * (int(pairs.left[number] + pairs.right[number]) - 2 * first + node)]
