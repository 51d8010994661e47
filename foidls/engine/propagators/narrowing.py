"""The bounds on unknown numbers, and the queue of tests that may narrow them further."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Sequence

from foidls.engine.budget import Budget
from foidls.engine.intervals import End, Interval
from foidls.engine.propagators.assignment import Assignment, Cause, reason_of
from foidls.engine.propagators.inequalities import Inequality
from foidls.engine.propagators.revision import Event, Revision
from foidls.engine.quantities import Choice, QuantityTest, Unknown, parts

# `x < y ∧ y < x` narrows for ever. Past these, an unknown keeps the bounds that it has.
_MOST_NARROWINGS, _MOST_BITS = 100, 2000


class Narrowing:
    def __init__(self, tests: Sequence[QuantityTest]) -> None:
        self._tests = tests
        self.events: list[Event] = []  # that reasons point to
        self.latest: dict[Unknown, Event] = {}
        self._counts: dict[Unknown, int] = {}  # of narrowings so far
        self._reads: list[tuple[list[int], list[Unknown]]] = []
        self._watchers: dict[int | Unknown, list[int]] = defaultdict(list)
        for number, test in enumerate(tests):
            found = list(parts(test.quantity))
            literals = [literal for part in found if isinstance(part, Choice) for literal, _ in part.options]
            unknowns = [part for part in found if isinstance(part, Unknown)]
            self._reads.append(([test.literal, *literals], unknowns))
            for key in {test.literal >> 1, *(literal >> 1 for literal in literals), *unknowns}:
                self._watchers[key].append(number)  # type: ignore[index]
        self._inequalities = list(map(Inequality.of, tests))
        self._pending, self._visited = dict.fromkeys(range(len(tests))), 0

    def copy(self) -> Narrowing:
        twin = copy.copy(self)
        twin.events, twin.latest, twin._pending = self.events.copy(), self.latest.copy(), self._pending.copy()
        twin._counts = self._counts.copy()
        return twin

    def interval(self, unknown: Unknown) -> Interval:
        event = self.latest.get(unknown)
        return event.interval if event and event.interval else unknown.bounds

    def run(self, assignment: Assignment, budget: Budget) -> None:
        for node in (assignment.trail[self._visited : assignment.length] >> 1).tolist():
            self._wake(node)
        self._visited = assignment.length
        while self._pending:
            batch, self._pending = self._pending, {}
            for number in batch:
                budget.check_time()
                if not self._revise_inequality(number, assignment):
                    Revision(self, assignment, self._tests[number], *self._reads[number]).run()

    def _revise_inequality(self, number: int, assignment: Assignment) -> bool:
        """Do the common case, a decided linear test with some slack, and return whether it was that."""
        test, both, truth = self._tests[number], self._inequalities[number], assignment.truth.data
        literal = test.literal if truth[test.literal] else test.literal ^ 1
        if both is None or not truth[literal]:
            return False
        inequality = both[literal != test.literal]
        bounds = list(map(self.interval, inequality.unknowns))
        slack = inequality.slack(bounds)
        if slack is None or slack < 0:
            return False
        earlier = self.events_of(inequality.unknowns)
        for unknown, interval in inequality.narrowed(bounds, slack):
            self.narrow(Event(test, (literal,), earlier, unknown, interval))
        self._pending.pop(number, None)  # its own narrowing leaves its slack as it was
        return True

    def events_of(self, unknowns: Sequence[Unknown]) -> tuple[Event, ...]:
        return tuple([self.latest[unknown] for unknown in unknowns if unknown in self.latest])

    def narrow(self, event: Event) -> bool:
        """Adopt the event's narrower interval, unless that may go on for ever. Return whether it was."""
        unknown, interval = event.unknown, event.interval
        assert unknown and interval
        count = self._counts.get(unknown, 0)
        if (
            _is_huge(interval.low)
            or _is_huge(interval.high)
            or (count >= _MOST_NARROWINGS and interval.point is None)
        ):
            return False
        self.latest[unknown], self._counts[unknown] = event, count + 1
        self.events.append(event)
        self._wake(unknown)
        return True

    def _wake(self, key: int | Unknown) -> None:
        self._pending.update(dict.fromkeys(self._watchers.get(key, ())))

    def reason(self, event: Event) -> int:
        """Return the reason for a literal that the event's test sets."""
        self.events.append(event)
        return reason_of(Cause.INTERVAL, len(self.events) - 1)


def _is_huge(end: End) -> bool:
    return not isinstance(end, float) and max(abs(end.numerator), end.denominator).bit_length() >= _MOST_BITS
