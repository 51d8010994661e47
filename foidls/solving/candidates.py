"""Solutions of a network in which every recursive definition has its meaning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from foidls.engine.arrays import EMPTY, joined, starts_of
from foidls.engine.budget import Budget
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import Network
from foidls.logic.elements import Column, Mask
from foidls.solving.induction import Induction
from foidls.solving.limits import Limits, OutOfEffort
from foidls.solving.residual import residual
from foidls.solving.solver import Candidate, Constraints, Core, Solver

T = TypeVar("T")

_CONFLICTS_PER_CALL = 20  # so that a fixed effort also ends a long run of easy calls


class Candidates:
    """Doubts are free nodes here. Every method may raise OutOfReach, and can be called again after that."""

    def __init__(self, network: Network, decided: Mask, budget: Budget) -> None:
        """`decided` holds, by literal, what is taken as true: a fixpoint, or no more than the node 0."""
        self.size, self._decided = network.size, decided
        self.inductions = [Induction(network, support) for support in network.supports]
        founded = tuple(induction.founded for induction in self.inductions)
        self._constraints = [replace(residual(network, decided, budget), founded=founded)]
        self._solver: Solver | None = None
        self._given = 0  # how many of the constraints the solver has
        self._arithmetic = False

    def fresh(self) -> int:
        """Return a new literal, such as a switch for clauses that are to hold only while it is assumed."""
        self.size += 1
        return 2 * self.size - 2

    def add_clauses(self, clauses: Sequence[Column]) -> None:
        sizes = np.array([len(clause) for clause in clauses], np.int64)
        self._constraints.append(Constraints((joined(clauses), starts_of(sizes))))

    def extend(self, build: Callable[[Builder], T], budget: Budget) -> T:
        """Add gates, sums and tests on top of the nodes that there are."""
        builder = Builder(budget)
        builder.allocate(self.size - 1)
        built = build(builder)
        self._constraints.append(residual(builder.finish(), self._decided, budget))
        self.size = builder.nodes
        return built

    def solve(self, limits: Limits, assumptions: Column = EMPTY) -> Candidate | Core:
        while True:
            limits.check()
            answer = self._up_to_date(limits).solve(assumptions, self.size, limits)
            limits.conflicts -= _CONFLICTS_PER_CALL
            if isinstance(answer, Core):
                return answer
            clauses = [c for each in self.inductions for c in each.objections(answer.truth, limits.budget)]
            if not clauses:
                return answer
            self.add_clauses(clauses)

    def _up_to_date(self, limits: Limits) -> Solver:
        waiting = self._constraints[self._given :]
        if not self._arithmetic and any(constraints.need_arithmetic for constraints in waiting):
            self._arithmetic, self._solver, waiting = True, None, self._constraints
        if sum(constraints.size for constraints in waiting) > limits.literals:
            self._solver, self._given = None, 0
            raise OutOfEffort
        solver, self._solver, self._given = self._solver or self._new_solver(), None, 0
        for constraints in waiting:
            solver.add(constraints, limits.budget)
        self._solver, self._given = solver, len(self._constraints)
        return solver

    def _new_solver(self) -> Solver:
        if self._arithmetic:
            from foidls.solving.z3_solver import Z3Solver

            return Z3Solver(self._decided)
        from foidls.solving.clingo_solver import ClingoSolver

        return ClingoSolver(self._decided)
