"""What has been derived so far, in order, and why."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from foidls.engine.arrays import filled
from foidls.logic.elements import Column, Mask
from foidls.source.records import record


class Cause(IntEnum):
    """A reason is a cause in its low bits, and above them the number of what the comment says."""

    GIVEN = 0
    ASSUMED = 1
    CLAUSE = 2  # the clause
    CELL = 3  # the node that is true
    DIFFERENCE = 4  # the pair
    SUM_RAISED = 5  # the test that, with the options that push its sum up, leaves no room
    SUM_LOWERED = 6  # the same, downwards
    SUM_TEST = 7  # a tighter test on the same sum
    SUM_HOLE = 8  # the test for equality, on a sum with one open group
    UNFOUNDED = 9  # the event
    INTERVAL = 10  # the event


CAUSE_BITS = 4
CAUSE_MASK = (1 << CAUSE_BITS) - 1


def reasons_of(cause: Cause, numbers: Column) -> Column:
    return numbers << CAUSE_BITS | int(cause)


def reason_of(cause: Cause, number: int = 0) -> int:
    return number << CAUSE_BITS | cause


def parts_of(reason: int) -> tuple[Cause, int]:
    return Cause(reason & CAUSE_MASK), reason >> CAUSE_BITS


@record(eq=False, frozen=False, slots=False)
class Contradiction(Exception):
    """`reason` makes `literal` true although it is false or, without a literal, cannot hold at all."""

    reason: int
    literal: int | None = None


class Assignment:
    def __init__(self, nodes: int) -> None:
        self.truth: Mask = np.zeros(2 * nodes, bool)  # by literal
        self.reasons: Column = np.zeros(nodes, np.int64)
        self.positions: Column = filled(nodes, nodes)  # in the trail; past its end for an open node
        self.trail: Column = np.empty(nodes, np.int64)  # the true literals, each after its premises
        self.length = 0

    def assign(self, literals: Column, reasons: Column) -> None:
        truth = self.truth
        new = (~truth[literals]).nonzero()[0]
        if not len(new):
            return
        literals, reasons = literals[new], reasons[new]
        self._refuse_false(literals, reasons)
        # Of several proposals for one node, the first wins: it is the last to be written.
        nodes, order = literals >> 1, np.arange(len(new))
        self.positions[nodes[::-1]] = order[::-1]
        winners = (self.positions[nodes] == order).nonzero()[0]
        nodes, end = nodes[winners], self.length + len(winners)
        self.trail[self.length : end] = accepted = literals[winners]
        truth[accepted] = True
        self.reasons[nodes], self.positions[nodes] = reasons[winners], np.arange(self.length, end)
        self.length = end
        if len(winners) < len(new):
            self._refuse_false(literals, reasons)

    def assign_one(self, literal: int, reason: int) -> None:
        if self.truth[literal ^ 1]:
            raise Contradiction(reason, literal)
        if not self.truth[literal]:
            self.truth[literal], self.trail[self.length] = True, literal
            self.reasons[literal >> 1], self.positions[literal >> 1] = reason, self.length
            self.length += 1

    def _refuse_false(self, literals: Column, reasons: Column) -> None:
        false = self.truth[literals ^ 1]
        if false.any():
            first = false.argmax()
            raise Contradiction(int(reasons[first]), int(literals[first]))

    def true_before(self, literals: Column, position: int) -> Mask:
        earlier: Mask = self.positions[literals >> 1] < position
        earlier &= self.truth[literals]
        return earlier

    def copy(self) -> Assignment:
        twin = Assignment(0)
        twin.truth, twin.reasons, twin.length = self.truth.copy(), self.reasons.copy(), self.length
        twin.positions, twin.trail = self.positions.copy(), self.trail.copy()
        return twin
