"""What a solver adds to a conflict: the fewest parts that it takes, and the ways out."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from foidls.analysis.reasoning.conflicts import (
    LONGEST_CHAIN,
    ExplainedConflict,
    explain_conflict,
    statement_of,
    unsatisfiable,
)
from foidls.analysis.reasoning.exits import Exit, exits_of, with_exits
from foidls.analysis.reasoning.lines import Explanation, Line
from foidls.analysis.reasoning.pairings import no_model, place_of, severity_of, written_sentences
from foidls.analysis.reasoning.parts import Parts
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.assumptions import with_assumptions
from foidls.engine.budget import OutOfReach
from foidls.engine.data import Data
from foidls.engine.explaining.conflicts import conflicts
from foidls.engine.explaining.steps import Derivation, Literal, WholeTable
from foidls.engine.propagation import Propagation, Verdict
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence, Statement
from foidls.resolve.program import Pairing
from foidls.solving.givens import is_partial
from foidls.solving.limits import Limits
from foidls.solving.members import Closure, Instance, Member, members_of
from foidls.solving.narrowing import minimal_conflict
from foidls.solving.relaxing import Relaxing, size_of
from foidls.solving.repairs import ways_out
from foidls.solving.switchboard import Shrunk
from foidls.solving.totality import find_gap
from foidls.source.findings import Finding, Related
from foidls.source.records import record
from foidls.source.spans import NOWHERE
from foidls.transform.flattening import symbols_of
from foidls.transform.rules import loops_through_negation

_MOST_DIAGNOSED = 3  # of the independent conflicts of one problem
_MOST_SUSPECTS = 100
_SMALL = 100_000  # of a larger problem, a finding looks only at what propagation has used


class Diagnosed(NamedTuple):
    conflicts: list[ExplainedConflict]
    exits: Sequence[Exit] = ()
    all_repairs: bool = False  # no smallest set of given facts is missing among the exits


@record(eq=False, slots=False)
class Diagnosis:
    """With `in_full`, as for `foidls explain`, even a conflict that a short chain tells is cut down."""

    pairing: Pairing
    wording: Wording
    relaxing: Relaxing
    is_small: bool
    in_full: bool

    @staticmethod
    def of(
        pairing: Pairing, wording: Wording, propagation: Propagation, limits: Limits, in_full: bool
    ) -> Diagnosis:
        is_small = size_of(propagation) <= _SMALL
        return Diagnosis(pairing, wording, Relaxing(with_assumptions(propagation), limits), is_small, in_full)

    def why(self, formula: Formula, text: str) -> Explanation | None:
        """Return the parts that a formula follows from, and then the formula."""
        shrunk = minimal_conflict(replace(self._with_fresh_effort(), background=(Sentence(f.Not(formula)),)))
        if shrunk is None:
            return None
        parts = self._parts.of_members(shrunk.members)
        detail = "follows from these, by a search" if parts else "holds whatever the theory and the data"
        detail += "" if shrunk.minimal else "; fewer may be enough"
        return Explanation(
            (*parts, Line("derived", text, detail, NOWHERE)), complete=True, minimal=shrunk.minimal
        )

    def run(self, quick: Sequence[ExplainedConflict]) -> Diagnosed:
        """`quick` are the conflicts that propagation has found, if any."""
        found = [self._deepened(each, len(quick) == 1) for each in quick[:_MOST_DIAGNOSED]]
        found = [*found, *quick[_MOST_DIAGNOSED:]] or [self._from_members(self._minimal(None), None)]
        first, *others = found
        has_suspects = first.finding.code in ("inconsistent-theory", "unsatisfiable-sentence")
        if not (self.in_full or (has_suspects and self.is_small and not others)):
            return Diagnosed(found)
        # What the dialect adds by itself cannot be dropped, and to drop the only sentence is no news.
        places = {each.span for each in first.statements} - {NOWHERE}
        written = written_sentences(self.pairing)
        suspects = [span for span in written if span in places] if len(places) > 1 and not others else []
        ways = ways_out(self._with_fresh_effort(), suspects[:_MOST_SUSPECTS])
        exits = exits_of(ways, self.wording, self._problem)
        return Diagnosed([with_exits(first, exits), *others], exits, ways.complete)

    @property
    def _problem(self) -> Problem:
        return self.relaxing.problem

    @cached_property
    def _parts(self) -> Parts:
        return Parts(self.pairing.program, self.wording, self._problem.structure)

    def _with_fresh_effort(self) -> Relaxing:
        """Each question gets the whole effort, and half of the time that is left."""
        limits = self.relaxing.limits
        return replace(self.relaxing, limits=replace(limits, budget=limits.budget.share(0.5)))

    def _minimal(self, seed: Derivation | None) -> Shrunk | None:
        return minimal_conflict(self._with_fresh_effort(), seed)

    def _deepened(self, conflict: ExplainedConflict, alone: bool) -> ExplainedConflict:
        """A short chain stays, unless fewer statements than it uses are enough."""
        is_short = _is_short(conflict)
        if is_short and len(conflict.statements) < 2 and not self.in_full:
            return self._with_scope(conflict)
        afresh = alone and self.is_small
        shrunk = self._minimal(None if afresh else conflict.derivation)
        if shrunk and (
            not is_short or len(_statements_of(shrunk.members, self._problem)) < len(conflict.statements)
        ):
            return self._from_members(shrunk, conflict)
        if self.in_full and (shrunk := self._minimal(conflict.derivation) if afresh else shrunk):
            conflict = replace(conflict, parts=self._parts.of_members(shrunk.members), minimal=shrunk.minimal)
        return self._with_scope(conflict)

    def _with_scope(self, conflict: ExplainedConflict) -> ExplainedConflict:
        """Say of a statement that conflicts by itself whether other data would help."""
        uses_data = any(line.kind == "given" for line in conflict.explanation.lines)
        if conflict.finding.code != "unsatisfiable-sentence" or not uses_data or not self.is_small:
            return conflict
        message = self._alone(conflict.statements) + conflict.remark
        return replace(conflict, finding=replace(conflict.finding, message=message))

    def _alone(self, statements: Sequence[Statement]) -> str:
        verdict = self._with_fresh_effort().test(members_of(statements)).verdict
        for_any_data = None if verdict is Verdict.OPEN else verdict is Verdict.INCONSISTENT
        return unsatisfiable(statements[0], self.pairing, for_any_data=for_any_data)

    def _from_members(self, shrunk: Shrunk | None, quick: ExplainedConflict | None) -> ExplainedConflict:
        """Tell a conflict that a solver has cut down: as a chain if that is short, and else as a list."""
        pairing, code, message = self.pairing, "inconsistent-theory", no_model(self.pairing)
        if shrunk is None:
            message += "; a search proves it, but the reason is too hard to narrow down"
            finding = Finding(code, severity_of(pairing), message, place_of(pairing))
            return ExplainedConflict(finding, Explanation((), complete=False), self._problem.theory)
        parts = self._parts.of_members(shrunk.members)
        statements = _statements_of(shrunk.members, self._problem)
        chained = self._chained(shrunk.members, statements)
        if chained and _is_short(chained):
            return replace(self._with_scope(chained), parts=parts, minimal=shrunk.minimal)
        listing = Explanation(parts, complete=True, minimal=shrunk.minimal)
        place = next((line.span for line in parts if line.kind != "assumed"), place_of(pairing))
        if len({each.span for each in statements}) == 1 and not any(line.kind == "assumed" for line in parts):
            code, message, place = "unsatisfiable-sentence", self._alone(statements), statements[0].span
        finding = Finding(code, severity_of(pairing), message, place, listing.related())
        finding, loop = self._with_loop(finding, shrunk.members)
        remark = ": these cannot all hold" * (finding.code == "inconsistent-theory" and len(parts) > 1)
        remark += " (not minimal: fewer may be enough)" * (not shrunk.minimal)
        finding = replace(finding, message=finding.message + remark)
        explanation = loop or (chain.explanation if (chain := chained or quick) else listing)
        return ExplainedConflict(finding, explanation, statements, None, parts, shrunk.minimal, remark)

    def _chained(
        self, members: Sequence[Member], statements: Sequence[Statement]
    ) -> ExplainedConflict | None:
        """Propagate just the statements that take part, for a chain without detours."""
        relaxing = self._with_fresh_effort()
        problem = _reduced(relaxing, members, statements)
        with suppress(OutOfReach):
            for conflict in conflicts(relaxing.propagate(problem), relaxing.budget):
                return explain_conflict(conflict, self.pairing, self._problem, self.wording)
        return None

    def _with_loop(self, finding: Finding, members: Sequence[Member]) -> tuple[Finding, Explanation | None]:
        """A loop is the whole reason, unless something in the conflict asks more of the defined symbols."""
        relaxing = self._with_fresh_effort()
        problem = relaxing.problem_of(members)
        for component in loops_through_negation(problem.theory):
            if gap := find_gap(relaxing, problem, component):
                loop = Explanation(tuple(self.wording.loop(gap.links)), complete=True)
                told, place = self.wording.undecided(gap.atoms), component.definition.span
                asked = {
                    s for each in problem.theory if each is not component.definition for s in symbols_of(each)
                }
                if asked.union(problem.structure.interpretations).intersection(component.symbols):
                    remark = Related(place, f"in some cases {told}")
                    return replace(finding, related=(*finding.related, remark, *loop.related())), None
                causes = [each for each in finding.related if not place.covers(*each.span[:2])]
                message, related = f"{told}, so {no_model(self.pairing)}", (*causes, *loop.related())
                return Finding("definition-not-total", finding.severity, message, place, related), loop
        return finding, None


def _is_short(conflict: ExplainedConflict) -> bool:
    return conflict.explanation.complete and conflict.explanation.length <= LONGEST_CHAIN


def _statements_of(members: Sequence[Member], problem: Problem) -> tuple[Statement, ...]:
    sources = (
        member.definition if isinstance(member, Closure) else member.conjunct.source
        for member in members
        if isinstance(member, Closure | Instance)
    )
    found = {statement_of(source, problem) for source in sources}
    return tuple(statement for statement in problem.theory if statement in found)


def _reduced(relaxing: Relaxing, members: Sequence[Member], statements: Sequence[Statement]) -> Problem:
    """Return the problem of whole statements and closed tables, but only the members' facts of open ones."""
    problem, data = relaxing.problem, Data.given(relaxing.problem.structure)
    given = problem.structure.interpretations
    kept: list[Member] = [WholeTable(symbol) for symbol in given if not is_partial(symbol, data)]
    kept += [member for member in members if isinstance(member, Literal | WholeTable)]
    structure = relaxing.problem_of(kept).structure
    return Problem(problem.symbols, tuple(statements), structure)
