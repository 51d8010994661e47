"""Bounds consistency on weighted sums, in both directions: the rules of the paper's appendix.

A sum lies between the totals of its groups' least and greatest possible weights. Those bounds decide
its tests, and the decided tests rule out each option that would push the sum past them.
"""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import (
    distinct_below,
    filled,
    greatest_by_group,
    group_by_key,
    items_of,
    least_by_group,
    owners_of,
    total_by_group,
)
from foidls.engine.network import Network
from foidls.engine.propagators.assignment import Assignment, Cause, reasons_of
from foidls.logic.elements import LARGEST_PLAIN, Column, Mask

_FAR = 2 * LARGEST_PLAIN


class _Bounds:
    """The state of some sums. Groups and options are numbered within these."""

    def __init__(
        self, network: Network, chosen: Column, assignment: Assignment, before: int | None = None
    ) -> None:
        sums = network.sums
        groups, group_counts = items_of(sums.group_starts, chosen)
        options, option_counts = items_of(sums.option_starts, groups)
        self.sum_of, self.group_of = owners_of(group_counts), owners_of(option_counts)
        self.literals, self.weights = sums.literals[options], sums.weights[options]
        if before is None:
            self.true, self.false = assignment.truth[self.literals], assignment.truth[self.literals ^ 1]
        else:
            self.true, self.false = (assignment.true_before(self.literals ^ flip, before) for flip in (0, 1))
        self.settled: Mask = np.zeros(len(groups), bool)
        self.settled[self.group_of[self.true]] = True
        self.possible: Mask = np.where(self.settled[self.group_of], self.true, ~self.false)
        owners, weights = self.group_of[self.possible], self.weights[self.possible]
        self.least = least_by_group(owners, weights, len(groups), _FAR)
        self.greatest = greatest_by_group(owners, weights, len(groups), -_FAR)
        hopeless = self.least == _FAR  # no model is left, so any weight will do
        self.least[hopeless] = self.greatest[hopeless] = 0
        self.low = total_by_group(self.sum_of, self.least, len(chosen))
        self.high = total_by_group(self.sum_of, self.greatest, len(chosen))


class SumPropagator:
    def __init__(self, network: Network) -> None:
        self._network, self._sums = network, (sums := network.sums)
        count = len(sums.owners)
        self._tests, self._test_starts = group_by_key(sums.test_sums, count)
        sum_of_option = owners_of(np.diff(sums.group_starts))[owners_of(np.diff(sums.option_starts))]
        order, self._watch_starts = group_by_key(
            np.append(sums.literals, sums.test_literals) >> 1, network.size
        )
        self._watchers = np.append(sum_of_option, sums.test_sums)[order]
        self._visited: int | None = None

    def copy(self) -> SumPropagator:
        return copy.copy(self)

    def run(self, assignment: Assignment) -> None:
        if self._visited is None:
            touched = self._sums.test_sums
        else:
            nodes = assignment.trail[self._visited : assignment.length] >> 1
            touched = self._watchers[items_of(self._watch_starts, nodes)[0]]
        self._visited = assignment.length
        if len(touched):
            self._revise(assignment, distinct_below(touched, len(self._sums.owners)))

    def _revise(self, assignment: Assignment, chosen: Column) -> None:
        sums, state = self._sums, _Bounds(self._network, chosen, assignment)
        items, sizes = items_of(self._test_starts, chosen)
        tests, owners = self._tests[items], owners_of(sizes)
        equal = sums.test_equal[tests]
        if equal.any():
            self._holes(assignment, state, tests[equal], owners[equal])
            tests, owners = tests[~equal], owners[~equal]
        literals, bounds = sums.test_literals[tests], sums.test_bounds[tests]

        def tightest(decided: Mask, limits: Column) -> tuple[Column, Column]:
            least = least_by_group(owners[decided], limits[decided], len(chosen), _FAR)
            which, best = filled(len(chosen), 0), decided & (limits == least[owners])
            which[owners[best]] = tests[best]
            return least, which

        ceiling, ceiling_test = tightest(assignment.truth[literals], bounds)
        floor, floor_test = tightest(assignment.truth[literals ^ 1], -bounds - 1)
        floor = -floor
        for holds, flip, cause, culprits in (
            (state.high[owners] <= bounds, 0, Cause.SUM_LOWERED, tests),
            (state.low[owners] > bounds, 1, Cause.SUM_RAISED, tests),
            (ceiling[owners] < bounds, 0, Cause.SUM_TEST, ceiling_test[owners]),
            (floor[owners] > bounds + 1, 1, Cause.SUM_TEST, floor_test[owners]),
        ):
            assignment.assign(literals[holds] ^ flip, reasons_of(cause, culprits[holds]))

        options = (state.possible & ~state.settled[state.group_of]).nonzero()[0]
        groups, weights = state.group_of[options], state.weights[options]
        own = state.sum_of[groups]
        for excess, cause, culprits in (
            (state.low[own] - state.least[groups] + weights > ceiling[own], Cause.SUM_RAISED, ceiling_test),
            (state.high[own] - state.greatest[groups] + weights < floor[own], Cause.SUM_LOWERED, floor_test),
        ):
            assignment.assign(state.literals[options[excess]] ^ 1, reasons_of(cause, culprits[own[excess]]))

    def _holes(self, assignment: Assignment, state: _Bounds, tests: Column, owners: Column) -> None:
        """With one open group left, a test for equality is about single weights of that group."""
        varying = (state.least < state.greatest).nonzero()[0]
        last = filled(len(state.low), -1)
        last[state.sum_of[varying]] = varying
        last[np.bincount(state.sum_of[varying], minlength=len(last)) != 1] = -1
        tests, owners = tests[last[owners] >= 0], owners[last[owners] >= 0]
        if not len(tests):
            return
        groups, literals = last[owners], self._sums.test_literals[tests]
        wanted = self._sums.test_bounds[tests] - state.low[owners] + state.least[groups]
        options, sizes = items_of(state.group_of.searchsorted(np.arange(len(state.least) + 1)), groups)
        test_of = owners_of(sizes)
        hits = state.possible[options] & (state.weights[options] == wanted[test_of])
        missed = np.bincount(test_of[hits], minlength=len(tests)) == 0
        banned = hits & assignment.truth[literals ^ 1][test_of]
        assignment.assign(literals[missed] ^ 1, reasons_of(Cause.SUM_HOLE, tests[missed]))
        assignment.assign(
            state.literals[options[banned]] ^ 1, reasons_of(Cause.SUM_HOLE, tests[test_of[banned]])
        )

    def premises(
        self, assignment: Assignment, cause: Cause, test: int, literal: int, position: int
    ) -> list[int]:
        own = int(self._sums.test_literals[test])
        found = [] if own >> 1 == literal >> 1 else [own if assignment.truth[own] else own ^ 1]
        if cause is Cause.SUM_TEST:
            return found
        state = _Bounds(self._network, self._sums.test_sums[test : test + 1], assignment, position)
        groups, weights = state.group_of, state.weights
        beaten = np.zeros(len(weights), bool)  # options that are out, and would have given more room
        if cause is not Cause.SUM_LOWERED:
            beaten |= weights < state.least[groups]
        if cause is not Cause.SUM_RAISED:
            beaten |= weights > state.greatest[groups]
        if cause is Cause.SUM_HOLE:
            beaten |= ~state.possible
        beaten |= np.bincount(groups[state.possible], minlength=len(state.least))[groups] == 0
        matters = np.bincount(groups[beaten], minlength=len(state.least))[groups] > 0
        chosen = state.literals[state.true & matters]
        excluded = state.literals[beaten & ~state.settled[groups]] ^ 1
        return [*found, *chosen.tolist(), *excluded.tolist()]
