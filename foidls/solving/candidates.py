"""Solutions of a network in which every recursive definition has its meaning."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from foidls.engine.arrays import EMPTY, joined, starts_of
from foidls.engine.budget import Budget, Unsupported
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import Network
from foidls.logic.elements import Column, Mask
from foidls.solving.induction import Induction
from foidls.solving.limits import Limits, OutOfEffort
from foidls.solving.residual import residual
from foidls.solving.solver import Candidate, Constraints, Core, Solver, Threshold, Unexpanded

T = TypeVar("T")

_CONFLICTS_PER_CALL = 20  # so that a fixed effort also ends a long run of easy calls
_CONFLICTS_WITH_QUANTIFIERS = 2_000


class Candidates:
    """Doubts are free nodes here. Every method may raise OutOfReach, and can be called again after that."""

    def __init__(self, network: Network, decided: Mask, budget: Budget) -> None:
        """`decided` holds, by literal, what is taken as true: a fixpoint, or no more than the node 0."""
        self.size, self._decided = network.size, decided
        self.inductions = [Induction(network, support) for support in network.supports]
        founded = tuple(induction.founded for induction in self.inductions)
        self.residual = replace(residual(network, decided, budget), founded=founded)
        self._constraints = [self.residual]
        self._solver: Solver | None = None
        self._given = 0  # how many of the constraints the solver has
        self._arithmetic = False
        self._unexpanded: int | None = None  # its switch

    def fresh(self) -> int:
        """Return a new literal, such as a switch for clauses that are to hold only while it is assumed."""
        self.size += 1
        return 2 * self.size - 2

    def add_clauses(self, clauses: Sequence[Column]) -> None:
        sizes = np.array([len(clause) for clause in clauses], np.int64)
        self._constraints.append(Constraints((joined(clauses), starts_of(sizes))))

    def at_most(self, count: int, literals: Column) -> int:
        """Return a literal that is true exactly when no more than so many of these are."""
        threshold = Threshold(self.fresh(), literals, np.ones(len(literals), np.int64), count)
        self._constraints.append(Constraints((EMPTY, starts_of(EMPTY)), thresholds=(threshold,)))
        return threshold.literal

    def extend(self, build: Callable[[Builder], T], budget: Budget) -> T:
        """Add gates, sums and tests on top of the nodes that there are."""
        builder = Builder(budget)
        builder.allocate(self.size - 1)
        built = build(builder)
        self._constraints.append(residual(builder.finish(), self._decided, budget))
        self.size = builder.nodes
        return built

    def add_unexpanded(self, text: Unexpanded) -> None:
        self._unexpanded = self.fresh()
        self._constraints.append(Constraints((EMPTY, starts_of(EMPTY)), unexpanded=(self._unexpanded, text)))

    def solve_for_any(
        self, literals: Column, among_first: int, limits: Limits, assumptions: Column
    ) -> Candidate | Core:
        """Look for a solution in which one of the first literals is true, and preferably many of all."""
        switch = self.fresh()
        self.add_clauses([np.append(switch ^ 1, literals[:among_first])])
        self._up_to_date(limits).prefer(literals, switch)
        answer = self.solve(limits, np.append(assumptions, switch))
        self.add_clauses([np.array([switch ^ 1])])
        return answer

    def solve(self, limits: Limits, assumptions: Column = EMPTY) -> Candidate | Core:
        """With unexpanded statements, a candidate need not satisfy those; a core is still a proof."""
        while switch := self._unexpanded:
            own = replace(limits, conflicts=min(limits.conflicts / 2, _CONFLICTS_WITH_QUANTIFIERS))
            allowed = own.conflicts
            try:
                answer = self._solve(own, np.append(assumptions, switch))
                return (
                    Core(answer.literals[answer.literals != switch]) if isinstance(answer, Core) else answer
                )
            except (OutOfEffort, Unsupported):
                # With quantifiers the solver may never answer. We ask for less, and then do without them.
                if not (self._solver and self._solver.settle_for_instances()):
                    self._unexpanded = None
                    self.add_clauses([np.array([switch ^ 1])])
            finally:
                limits.conflicts -= allowed - own.conflicts
        return self._solve(limits, assumptions)

    def _solve(self, limits: Limits, assumptions: Column) -> Candidate | Core:
        while True:
            limits.check()
            solver = self._up_to_date(limits)
            try:
                answer = solver.solve(assumptions, self.size, limits)
            except (OutOfEffort, Unsupported):
                raise
            except BaseException:  # it was interrupted, and may still be running
                self._solver, self._given = None, 0
                raise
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
        # We hold no solver meanwhile, so that one which is stopped half-way is never used again.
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
