"""Problems made of some members of a problem, and whether they have a model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.propagation import Propagation, Verdict, propagate
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence
from foidls.solving.decisions import Decision
from foidls.solving.drafts import Draft
from foidls.solving.limits import Limits
from foidls.solving.members import Member
from foidls.solving.search import decide
from foidls.source.records import record

_EFFORT_TO_BUILD, _LITERALS_PER_EFFORT = 60, 200  # a new network counts as that many of the solver's steps
_DENSE_ATOMS = 20_000  # a few instances of a large problem are to have nodes only for what they mention


class Outcome(NamedTuple):
    verdict: Verdict
    core: Sequence[Member] = ()  # if inconsistent: those of the members that it takes


@record(eq=False)
class Relaxing:
    problem: Problem  # whose types and tables the members speak of
    limits: Limits
    background: tuple[Sentence, ...] = ()  # never dropped

    @property
    def budget(self) -> Budget:
        """A fixed effort also bounds the networks, since opening a table can make one far larger."""
        budget = replace(self.limits.budget, dense_atoms=_DENSE_ATOMS)
        if self.limits.literals == math.inf:
            return budget
        literals = int(self.limits.literals)
        rows = literals // 3
        return replace(
            budget, instances=rows, candidates=20 * rows, literals=2 * literals, quantities=rows // 20
        )

    def problem_of(self, members: Iterable[Member]) -> Problem:
        return Draft(self.problem, self.background, members).problem()

    def propagate(self, problem: Problem) -> Propagation:
        """Raises OutOfReach if the effort is used up."""
        self.limits.check()
        propagation = propagate(problem, self.budget)
        self.limits.conflicts -= _EFFORT_TO_BUILD + size_of(propagation) // _LITERALS_PER_EFFORT
        return propagation

    def decide(self, problem: Problem) -> Decision:
        try:
            return decide(self.propagate(problem), self.limits)
        except OutOfReach:
            return Decision(Verdict.OPEN)

    def test(self, members: Sequence[Member]) -> Outcome:
        """Build the problem anew. This is for closures and tables, which have no switch."""
        return Outcome(self.decide(self.problem_of(members)).verdict, members)


def size_of(propagation: Propagation) -> int:
    """Return a problem's literals, pairs and tuples, which tell what it costs to build it again."""
    network, given = propagation.fixpoint.network, propagation.instantiation.symbols.given
    tuples = sum(table.true.size + table.false.size for table in given.values())
    return len(network.clauses.literals) + len(network.differences.left) + tuples
