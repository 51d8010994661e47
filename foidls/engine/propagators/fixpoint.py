"""Runs the propagators, cheapest first, until none has more to say."""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.budget import Budget
from foidls.engine.network import Network
from foidls.engine.propagators.assignment import Assignment, Cause, reason_of
from foidls.engine.propagators.narrowing import Narrowing
from foidls.engine.propagators.sums import SumPropagator
from foidls.engine.propagators.unfounded import Unfounded
from foidls.engine.propagators.units import Units
from foidls.logic.elements import Column
from foidls.logic.theory import Mode


class Fixpoint:
    """Copies share their indexes, so one can go on from here with an assumption, or start over cheaply."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.assignment = Assignment(network.size)
        self.units = Units(network)
        self.sums = SumPropagator(network) if len(network.sums.test_sums) else None
        self.narrowing = Narrowing(network.quantity_tests)
        inductive = [s for s in network.supports if s.component.definition.mode is not Mode.COINDUCTION]
        self.unfounded = [Unfounded(network, support) for support in inductive]
        self.unfounded_events: list[tuple[int, int]] = []  # which propagator, and the trail's length then

    def copy(self) -> Fixpoint:
        twin = copy.copy(self)
        twin.assignment = self.assignment.copy()
        twin.units = self.units.copy()
        twin.narrowing = self.narrowing.copy()
        twin.sums = self.sums and self.sums.copy()
        twin.unfounded = [each.copy() for each in self.unfounded]
        twin.unfounded_events = self.unfounded_events.copy()
        return twin

    def start(self) -> None:
        stated = self.network.stated
        nodes = stated.nonzero()[0]
        self.assignment.assign(2 * nodes + (stated[nodes] < 0), np.zeros(len(nodes), np.int64))
        self.units.start(self.assignment)

    def assume(self, literals: Column) -> None:
        self.assignment.assign(literals, filled(len(literals), reason_of(Cause.ASSUMED)))

    def run(self, budget: Budget) -> None:
        """Raises Contradiction, or OutOfTime with all that was derived until then still true."""
        assignment = self.assignment
        while True:
            self.units.run(assignment, budget)
            length = assignment.length
            if self.sums:
                self.sums.run(assignment)
            if assignment.length == length and self.network.quantity_tests:
                self.narrowing.run(assignment, budget)
            for number, unfounded in enumerate(self.unfounded):
                if assignment.length == length and len(false := unfounded.false_atoms(assignment, budget)):
                    self.unfounded_events.append((number, length))
                    reason = reason_of(Cause.UNFOUNDED, len(self.unfounded_events) - 1)
                    assignment.assign(false, filled(len(false), reason))
            if assignment.length == length:
                return
