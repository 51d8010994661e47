"""Polynomial propagation: the engine's entry point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from foidls.engine.budget import Budget, OutOfTime
from foidls.engine.clashes import Clash
from foidls.engine.instantiation import Instantiation, instantiate
from foidls.engine.memory import Memory
from foidls.engine.network import Network
from foidls.engine.propagators.assignment import Contradiction
from foidls.engine.propagators.fixpoint import Fixpoint
from foidls.logic.elements import Column
from foidls.logic.problem import Problem
from foidls.logic.theory import LeftOut, Mode
from foidls.source.records import record
from foidls.source.spans import NOWHERE
from foidls.transform.rules import Recursion

_TIME_TO_INSTANTIATE = 0.7


class Verdict(StrEnum):
    SATISFIABLE = "satisfiable"
    INCONSISTENT = "inconsistent"
    OPEN = "open"


@record(eq=False)
class Propagation:
    instantiation: Instantiation
    fixpoint: Fixpoint
    violations: Column  # the empty clauses: instances that the data alone makes false
    contradiction: Contradiction | None = None
    finished: bool = True
    assumed: tuple[int, ...] = ()  # literals

    @property
    def clashes(self) -> Sequence[Clash]:
        return self.instantiation.clashes

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        problem = self.instantiation.problem
        stopped = LeftOut(
            problem.theory[0].span if problem.theory else NOWHERE, "time ran out during propagation"
        )
        return (*problem.left_out, *self.instantiation.left_out, *(() if self.finished else (stopped,)))

    @property
    def verdict(self) -> Verdict:
        if self.clashes or len(self.violations) or self.contradiction:
            return Verdict.INCONSISTENT
        decided = self.fixpoint.assignment.length == self.fixpoint.network.size
        if (
            decided
            and not self.left_out
            and _fixpoint_is_a_model(self.fixpoint.network)
            and self._all_functions_can_have_values()
        ):
            return Verdict.SATISFIABLE
        return Verdict.OPEN

    def _all_functions_can_have_values(self) -> bool:
        data, symbols = self.instantiation.symbols.data, self.instantiation.problem.symbols
        results = [symbol.result for symbol in symbols if symbol.result and symbol not in data.known]
        return all(result in data.structure.domains and data.space([result]) for result in results)

    def assuming(self, literals: Column, budget: Budget) -> Propagation:
        """Go on from this fixpoint, which stays as it is, with some more literals true."""
        if self.verdict is Verdict.INCONSISTENT:
            return self
        fixpoint = self.fixpoint.copy()
        return _settle(
            replace(self, fixpoint=fixpoint, assumed=(*self.assumed, *literals.tolist())), literals, budget
        )

    def without(self, clauses: Column, pairs: Column, budget: Budget) -> Propagation:
        """Start over with some constraints switched off, to look for a conflict that does not need them."""
        fixpoint = Fixpoint(self.fixpoint.network)
        fixpoint.units.switch_off(clauses, pairs)
        return _settle(Propagation(self.instantiation, fixpoint, self.violations), None, budget)


def propagate(problem: Problem, budget: Budget, memory: Memory | None = None) -> Propagation:
    instantiation = instantiate(problem, budget.share(_TIME_TO_INSTANTIATE), memory)
    violations = (np.diff(instantiation.network.clauses.starts) == 0).nonzero()[0]
    return _settle(Propagation(instantiation, Fixpoint(instantiation.network), violations), None, budget)


def _settle(propagation: Propagation, assumed: Column | None, budget: Budget) -> Propagation:
    fixpoint = propagation.fixpoint
    try:
        if assumed is None:
            fixpoint.start()
        else:
            fixpoint.assume(assumed)
        fixpoint.run(budget)
    except Contradiction as contradiction:
        return replace(propagation, contradiction=contradiction.with_traceback(None))
    except OutOfTime:
        return replace(propagation, finished=False)
    return replace(propagation, finished=True)


def _fixpoint_is_a_model(network: Network) -> bool:
    """Whether an assignment of every node that no propagator objects to satisfies the theory."""
    checked = (
        support.component.definition.mode is Mode.STABLE
        or (
            support.component.definition.mode is Mode.WELL_FOUNDED
            and support.component.recursion is Recursion.POSITIVE
        )
        for support in network.supports
    )
    return not network.quantity_tests and all(checked)
