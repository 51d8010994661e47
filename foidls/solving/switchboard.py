"""Switching members off and on in one solver, and cutting a conflict down with that.

The engine folds data and instances away, so each such member gets a guard in the logic: an atom of a
fresh predicate, which the solver is then asked to assume.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from foidls.engine.budget import OutOfReach
from foidls.engine.grounding.atoms import ABSENT, Atoms
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.propagation import Propagation, Verdict
from foidls.logic.elements import Column
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol
from foidls.solving.drafts import Draft, Group, groups_of
from foidls.solving.members import Member
from foidls.solving.relaxing import Outcome, Relaxing
from foidls.solving.search import Search
from foidls.solving.solver import Candidate, Core

Test: TypeAlias = Callable[[Sequence[Member]], Outcome]


class Switchboard:
    """One solver for all questions on subsets of the `switched` members. Making one may raise OutOfReach."""

    def __init__(self, relaxing: Relaxing, fixed: Sequence[Member], switched: Sequence[Member]) -> None:
        self._limits, draft = relaxing.limits, Draft(relaxing.problem, relaxing.background, fixed)
        self._relaxing, self._fixed = relaxing, fixed
        switches = [(group, draft.require_if_switched(group)) for group in groups_of(switched)]
        propagation = relaxing.propagate(draft.problem())
        self.literals: dict[Member, int] = {}
        self.search = None  # if the fixed members alone conflict
        if propagation.verdict is not Verdict.INCONSISTENT:
            search = Search(propagation, self._limits.budget)
            self.search = None if any(table.impossible for table in search.tables.values()) else search
            for group, switch in switches:
                self.literals |= zip(group.members, _literals(propagation, switch, group), strict=True)

    def test(self, members: Sequence[Member]) -> Outcome:
        if self.search is None:
            return Outcome(Verdict.INCONSISTENT)
        if hopeless := [member for member in members if self.literals[member] == FALSE_LITERAL]:
            return Outcome(Verdict.INCONSISTENT, hopeless[:1])
        try:
            answer = self.search.candidates.solve(self._limits, self.assumptions(members))
            if isinstance(answer, Core):
                return Outcome(Verdict.INCONSISTENT, self._among(members, answer))
            if self.is_model(answer):
                return Outcome(Verdict.SATISFIABLE)
            # What the network lacks may be among the members that are off.
            return Outcome(self._relaxing.test([*self._fixed, *members]).verdict, members)
        except OutOfReach:
            return Outcome(Verdict.OPEN)

    def hopeless(self) -> set[Member]:
        """Return the members that were shown to conflict with the fixed ones by themselves."""
        found, waiting = set(), dict(self.literals) if self.search else {}
        with suppress(OutOfReach):
            while waiting and self.search:
                member, literal = waiting.popitem()
                answer = self.search.candidates.solve(self._limits, np.array([literal]))
                if isinstance(answer, Core):
                    found.add(member)
        return found

    def shrink(self, members: Sequence[Member], beside: Sequence[Member] = ()) -> Shrunk | None:
        """Return None unless the members conflict. Those `beside` them stay switched on."""
        always = set(beside)

        def test(chosen: Sequence[Member]) -> Outcome:
            outcome = self.test([*beside, *chosen])
            return outcome._replace(core=[member for member in outcome.core if member not in always])

        first = test(members)
        return shrink(first.core, test) if first.verdict is Verdict.INCONSISTENT else None

    def assumptions(self, members: Iterable[Member]) -> Column:
        return np.array([self.literals[member] for member in members], np.int64)

    def _among(self, members: Iterable[Member], core: Core) -> list[Member]:
        taken = set(core.literals.tolist()) - {TRUE_LITERAL}
        return [member for member in members if self.literals[member] in taken]

    def is_model(self, candidate: Candidate) -> bool:
        assert self.search
        return not self.search.gaps and self.search.is_model(candidate, self._limits.budget)


class Shrunk(NamedTuple):
    members: list[Member]
    minimal: bool  # each was shown to be needed


def shrink(members: Sequence[Member], test: Test, *, by_halves: bool = False) -> Shrunk:
    """Drop members of a conflict for as long as the rest conflicts, the first ones by preference.

    Halving pays if the test gives no cores.
    """
    kept, minimal = dict.fromkeys(members), True
    pending = [list(members)] if by_halves else [[member] for member in reversed(members)]
    while pending:
        if not (chunk := [member for member in pending.pop() if member in kept]):
            continue
        dropped = set(chunk)
        outcome = test([member for member in kept if member not in dropped])
        if outcome.verdict is Verdict.INCONSISTENT:
            kept = dict.fromkeys(outcome.core)
        elif len(chunk) > 1:
            pending += [chunk[len(chunk) // 2 :], chunk[: len(chunk) // 2]]
        else:
            minimal &= outcome.verdict is Verdict.SATISFIABLE
    return Shrunk(list(kept), minimal)


def _literals(propagation: Propagation, switch: Symbol, group: Group) -> list[int]:
    held = propagation.instantiation.symbols[switch]
    table = Table((), 1) if group.shares_a_switch else group.table
    assert isinstance(held, Atoms)
    nodes = held.nodes(table.columns, table.size)
    # A switch without a node in the network guards only what holds anyway.
    literals = np.where(nodes < propagation.fixpoint.network.size, 2 * nodes, TRUE_LITERAL)
    found: list[int] = np.where(nodes == ABSENT, FALSE_LITERAL, literals).tolist()
    return found
