"""Unit propagation on clauses, cells and differences.

This is the paper's INF fixpoint: each INF sentence of a subformula is one way in which one of its gate's
clauses becomes unit. A whole frontier is handled per NumPy call, and a plain loop takes over while the
frontier is tiny. Every literal is visited once, so the cost is linear in the network.
"""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import (
    EMPTY,
    distinct_below,
    expand_ranges,
    filled,
    group_by_key,
    items_of,
    owners_of,
)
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
from foidls.engine.propagators.occurrences import Occurrences
from foidls.logic.elements import Column

_TINY_FRONTIER, _LARGE_FRONTIER = 16, 128
_STEPS_BETWEEN_CLOCK_READS = 50_000
_SWITCHED_OFF = 1 << 40


class Units:
    def __init__(self, network: Network) -> None:
        clauses, cells, pairs = network.clauses, network.cells, network.differences
        self._cells, self._network = cells, network
        sizes = np.diff(clauses.starts)
        self._occurrences = Occurrences(network)
        self._remaining = sizes  # by clause: how many of its literals are not false
        self._totals = EMPTY  # with the index: the sum of those, so that when one is left the sum is it

        self._cell_of = filled(network.size if len(cells.firsts) else 0, -1)
        self._cell_of[expand_ranges(cells.firsts, cells.widths)] = owners_of(cells.widths)
        order, self._pair_starts = group_by_key(
            self._cell_of[np.append(pairs.left, pairs.right)], len(cells.firsts)
        )
        self._partners = np.append(pairs.right, pairs.left)[order]
        self._pairs = order % max(1, len(pairs.left))
        self._pair_is_on = np.ones(len(pairs.left), bool)
        self._visited = 0  # in the trail

    def copy(self) -> Units:
        twin = copy.copy(self)
        twin._occurrences = copy.copy(self._occurrences)
        twin._remaining = self._remaining.copy()
        twin._totals = self._totals.copy()
        twin._pair_is_on = self._pair_is_on.copy()
        return twin

    def switch_off(self, clauses: Column, pairs: Column) -> None:
        self._remaining[clauses] = _SWITCHED_OFF
        self._pair_is_on[pairs] = False

    def start(self, assignment: Assignment) -> None:
        units = (self._remaining == 1).nonzero()[0]
        clauses = self._network.clauses
        assignment.assign(clauses.literals[clauses.starts[units]], reasons_of(Cause.CLAUSE, units))

    def run(self, assignment: Assignment, budget: Budget) -> None:
        while self._visited < assignment.length:
            budget.check_time()
            if self._occurrences.needs_index:
                self._totals = self._occurrences.build_index(assignment, self._visited)
            if assignment.length - self._visited < _TINY_FRONTIER and self._occurrences.index:
                self._one_by_one(assignment, self._occurrences.index)
            else:
                frontier = assignment.trail[self._visited : assignment.length]
                self._visited = assignment.length
                if len(self._cell_of):
                    self._visit_cells(assignment, frontier[frontier & 1 == 0] >> 1)
                self._visit_clauses(assignment, frontier ^ 1)

    def _visit_clauses(self, assignment: Assignment, false: Column) -> None:
        clauses, false = self._occurrences.of(false)
        np.subtract.at(self._remaining, clauses, 1)
        remaining = self._remaining[clauses]
        if len(clauses) and remaining.min() == 0:
            raise Contradiction(reason_of(Cause.CLAUSE, int(clauses[remaining.argmin()])))
        units = clauses[remaining == 1]
        if self._occurrences.index:
            np.subtract.at(self._totals, clauses, false)
            assignment.assign(self._totals[units], reasons_of(Cause.CLAUSE, units))
        else:
            units = distinct_below(units, len(self._remaining))
            literals = self._network.clauses.literals[items_of(self._network.clauses.starts, units)[0]]
            left = literals[~assignment.true_before(literals ^ 1, self._visited)]
            assignment.assign(left, reasons_of(Cause.CLAUSE, units))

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

    def _one_by_one(self, assignment: Assignment, index: tuple[Column, Column]) -> None:
        truth, trail = assignment.truth.data, assignment.trail.data
        reasons, positions = assignment.reasons.data, assignment.positions.data
        starts, occurrences = index[0].data, index[1].data
        remaining, totals, cell_of = self._remaining.data, self._totals.data, self._cell_of.data
        visited = self._visited
        length = assignment.length
        has_cells = len(cell_of)
        by_clause = int(Cause.CLAUSE)
        try:
            for false in trail[visited : visited + _STEPS_BETWEEN_CLOCK_READS]:  # it grows as we read it
                visited += 1
                false ^= 1
                if has_cells and false & 1 and cell_of[false >> 1] >= 0:
                    for literal, reason in self._excluded_by(false >> 1):
                        if truth[literal ^ 1]:
                            raise Contradiction(reason, literal)
                        if not truth[literal]:
                            truth[literal], trail[length] = True, literal
                            reasons[literal >> 1], positions[literal >> 1] = reason, length
                            length += 1
                for clause in occurrences[starts[false] : starts[false + 1]]:
                    remaining[clause] = left = remaining[clause] - 1
                    totals[clause] = literal = totals[clause] - false
                    if left == 1 and not truth[literal]:
                        if truth[literal ^ 1]:
                            raise Contradiction(clause << CAUSE_BITS | by_clause)
                        truth[literal], trail[length] = True, literal
                        reasons[literal >> 1] = clause << CAUSE_BITS | by_clause
                        positions[literal >> 1] = length
                        length += 1
                if not 0 < length - visited < _LARGE_FRONTIER:
                    break
        finally:
            self._visited, assignment.length = visited, length

    def _excluded_by(self, node: int) -> list[tuple[int, int]]:
        """Return the literals, with reasons, that follow when a node of a cell is true."""
        cell = self._cell_of.item(node)
        first, reason = self._cells.firsts.item(cell), reason_of(Cause.CELL, node)
        implied = [
            (2 * other + 1, reason)
            for other in range(first, first + self._cells.widths.item(cell))
            if other != node
        ]
        items = slice(self._pair_starts.item(cell), self._pair_starts.item(cell + 1))
        is_on, by_difference = self._pair_is_on.data, int(Cause.DIFFERENCE)
        for partner, pair in zip(self._partners.data[items], self._pairs.data[items], strict=True):
            if is_on[pair]:
                implied.append((2 * (partner + node - first) + 1, pair << CAUSE_BITS | by_difference))
        return implied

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
