"""All reasoning on one problem, worked out when it is first asked for.

What puts results into words is also imported only then, since a check that finds nothing needs none of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from foidls.analysis.reasoning.omissions import OPEN_VERDICT, omission_findings
from foidls.analysis.reasoning.searching import (
    Searched,
    search,
    without_data,
)
from foidls.analysis.report import Verdict
from foidls.analysis.settings import Precision
from foidls.engine.assumptions import assuming, formula_of
from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Fact, Literal, WholeTable
from foidls.engine.known.answers import answers
from foidls.engine.propagation import Propagation, propagate
from foidls.engine.propagation import Verdict as Proved
from foidls.engine.refined import Refined
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Pairing
from foidls.solving.decisions import Decision
from foidls.solving.limits import Limits
from foidls.source.findings import Finding
from foidls.source.spans import Span

if TYPE_CHECKING:
    from foidls.analysis.reasoning.conflicts import ExplainedConflict
    from foidls.analysis.reasoning.diagnosis import Diagnosis
    from foidls.analysis.reasoning.facts import SymbolFacts
    from foidls.analysis.reasoning.lines import Explanation
    from foidls.analysis.reasoning.summaries import StatementSummary
    from foidls.analysis.reasoning.wording import Wording
    from foidls.resolve.printing import Printer

_LEAST_SECONDS_TO_EXPLAIN = 1.0


class Reasoning:
    """A problem at one of two stages: propagated or, after `refine`, also searched."""

    def __init__(
        self, pairing: Pairing, precision: Precision, seconds: float | None, propagation: Propagation
    ) -> None:
        self.program = pairing.program
        self.pairing = pairing
        self.precision = precision
        self.seconds = seconds
        self.budget = Budget.of(seconds)
        self.propagation = propagation
        self.problem: Problem = propagation.instantiation.problem
        self.searched: Searched | None = None
        self.thorough = False  # whether this is the second stage, in which explanations may use a solver
        self._facts: dict[Symbol, SymbolFacts] = {}

    @staticmethod
    def of(pairing: Pairing, problem: Problem, precision: Precision, seconds: float | None) -> Reasoning:
        """Propagate, whatever the precision. `refine` does the rest, in the time that this leaves."""
        budget = Budget.of(seconds)
        reasoning = Reasoning(pairing, precision, seconds, propagate(problem, budget))
        reasoning.budget = budget
        return reasoning

    @cached_property
    def printer(self) -> Printer:
        from foidls.resolve.printing import Printer

        return Printer(self.pairing)

    @cached_property
    def wording(self) -> Wording:
        from foidls.analysis.reasoning.wording import Wording

        return Wording(self.printer, self.problem.structure)

    @property
    def verdict(self) -> Verdict:
        return (self.searched.decision if self.searched else self.propagation).verdict.value

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return (self.searched or self.propagation).left_out

    @property
    def complete(self) -> bool:
        """Whether nothing was left out, and no search was cut short. An inconsistency is final."""
        return not self.left_out or self.verdict == "inconsistent"

    @cached_property
    def refined(self) -> Refined | None:
        """None if there is no model: then anything would follow, so nothing is shown."""
        if self.verdict == "inconsistent":
            return None
        return self.searched.refined if self.searched else Refined.of(self.propagation)

    def refine(self, budget: Budget | None = None) -> Reasoning:
        """Return the reasoning at full precision, in the time that is left. That may be this very one."""
        if self.thorough or self.precision not in (Precision.AUTO, Precision.EXACT):
            return self
        budget = budget or self.budget
        if self.verdict != "open":
            return self._after(None, budget)
        searched = search(self.propagation, self.precision, budget)
        return self._after(without_data(searched, self.propagation, self.pairing), budget)

    def concluded(self, verdict: Proved) -> Reasoning:
        """Return the reasoning after a search other than that of `refine` has found no model.

        If that search left it open, there may yet be a contradiction that needs no data.
        """
        if self.verdict == "inconsistent":
            return self
        searched = Searched(Decision(verdict), Refined.of(self.propagation), ())
        return self._after(without_data(searched, self.propagation, self.pairing), self.budget)

    def _after(self, searched: Searched | None, budget: Budget) -> Reasoning:
        after = Reasoning(self.pairing, self.precision, self.seconds, self.propagation)
        after.searched, after.budget, after.thorough = searched, budget, True
        return after

    def decide(self, limits: Limits) -> Decision:
        """Return a model or that there is none, at any precision. The same problem gives the same model."""
        if self.searched and self.verdict != "open":
            return self.searched.decision
        from foidls.solving.search import decide

        return decide(self.propagation, limits)

    def facts(self, symbol: Symbol) -> SymbolFacts:
        from foidls.analysis.reasoning.facts import SymbolFacts

        if symbol not in self._facts:
            self._facts[symbol] = SymbolFacts.of(symbol, self.refined, Data(self.problem.structure))
        return self._facts[symbol]

    def why(self, fact: Fact) -> Explanation | None:
        """Ask only for a fact that `facts` says holds. Return None if the reason is too hard to find."""
        if (chain := self.derivation(fact)) or not self.thorough or isinstance(fact, WholeTable):
            return chain
        diagnosis = self.diagnosis(Limits.fixed_effort(Budget.of(self.seconds)))
        return diagnosis.why(formula_of(fact), self.wording.fact(fact))

    def derivation(self, fact: Fact) -> Explanation | None:
        """Return the steps to a fact that holds, if propagation has derived it."""
        from foidls.engine.explaining.explainer import Explainer

        found = Explainer(self.propagation, Budget.of(self.seconds)).why(fact)
        return self.wording.explanation(found) if found else None

    def diagnosis(self, limits: Limits, *, in_full: bool = False) -> Diagnosis:
        """Return the explanations that take a solver."""
        from foidls.analysis.reasoning.diagnosis import Diagnosis

        return Diagnosis.of(self.pairing, self.wording, self.propagation, limits, in_full)

    @property
    def time_to_explain(self) -> Budget:
        return Budget.of(max(self.budget.seconds_left, _LEAST_SECONDS_TO_EXPLAIN))

    @cached_property
    def propagated_conflicts(self) -> list[ExplainedConflict]:
        if self.propagation.verdict != "inconsistent":
            return []
        from foidls.analysis.reasoning.conflicts import explain_conflict, merged
        from foidls.engine.explaining.conflicts import conflicts

        found = conflicts(self.propagation, self.time_to_explain)
        return merged(
            [explain_conflict(conflict, self.pairing, self.problem, self.wording) for conflict in found]
        )

    @property
    def contradiction(self) -> Finding | None:
        """The conflict, if it is one that needs no data."""
        return self.searched.contradiction if self.searched and self.verdict == "inconsistent" else None

    @property
    def warnings(self) -> list[Finding]:
        """A conflict that needs no data but that an empty type escapes, which leaves the verdict open."""
        found = self.searched.contradiction if self.searched and self.verdict == "open" else None
        return [found] if found else []

    @cached_property
    def conflicts(self) -> list[ExplainedConflict]:
        """The independent conflicts that propagation finds, or else the one that search does."""
        quick = self.propagated_conflicts
        if self.verdict != "inconsistent" or not self.thorough:
            return quick
        from foidls.analysis.reasoning.conflicts import ExplainedConflict
        from foidls.analysis.reasoning.lines import Explanation

        if finding := self.contradiction:
            places = {finding.span, *(related.span for related in finding.related)}
            statements = tuple(each for each in self.problem.theory if each.span in places)
            return [ExplainedConflict(finding, Explanation((), complete=False), statements)]
        return self.diagnosis(Limits.fixed_effort(self.time_to_explain)).run(quick).conflicts

    def findings(self) -> list[Finding]:
        return [*(conflict.finding for conflict in self.conflicts), *self.omissions()]

    def omissions(self) -> list[Finding]:
        at_stake = OPEN_VERDICT if self.verdict == "open" else "more facts may follow"
        return [*omission_findings(self.left_out, self.pairing, at_stake, self.precision), *self.warnings]

    def summary(self) -> str:
        if self.verdict == "inconsistent":
            return "no model"
        from foidls.analysis.reasoning.summaries import problem_summary

        return problem_summary(map(self.facts, self.problem.symbols))

    @cached_property
    def statements(self) -> dict[Span, StatementSummary]:
        """A summary of each sentence and definition, by its place."""
        from foidls.analysis.reasoning.summaries import StatementSummary, statement_summary
        from foidls.engine.explaining.contributions import contributions

        by_place: dict[Span, list[Statement]] = {}
        for statement in self.problem.theory:
            by_place.setdefault(statement.span, []).append(statement)
        parts = contributions(self.propagation) if self.refined else {}
        in_conflict = {statement.span for conflict in self.conflicts for statement in conflict.statements}
        data = " + ".join(block.name for block in self.pairing.structures)
        summaries = {
            part.span: StatementSummary("left out", f"not fully analysed: {part.reason}")
            for part in self.left_out
        }
        for span, statements in by_place.items():
            if span in in_conflict:
                summaries[span] = StatementSummary("conflict", "conflict")
            elif span not in summaries:
                own = [parts[statement] for statement in statements if parts]
                summaries[span] = statement_summary(own, self.facts, self.wording, data)
        return summaries

    def holds(self, sentence: Sentence, budget: Budget) -> bool:
        """Whether given and derived facts make a sentence true. This costs as much as instantiating it."""
        with suppress(OutOfReach):
            return bool(
                self.refined and answers(self._refined_structure, (), sentence.formula, budget).certain.size
            )
        return False

    @cached_property
    def _refined_structure(self) -> Structure:
        assert self.refined
        return self.refined.structure()

    def assume(self, facts: Sequence[Literal | Defined]) -> Reasoning:
        """Return the reasoning on this problem with more facts. It goes on from this fixpoint if it can."""
        propagation = assuming(self.propagation, facts, Budget.of(self.seconds))
        return Reasoning(self.pairing, self.precision, self.seconds, propagation)
