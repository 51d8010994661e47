"""One problem and all that has been worked out about it, kept for the next question."""

from __future__ import annotations

from functools import cached_property

from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision, Settings
from foidls.engine.budget import Budget
from foidls.engine.explaining.steps import Defined, Literal
from foidls.engine.memory import Memory
from foidls.engine.propagation import propagate
from foidls.logic.structure import Structure
from foidls.resolve.problems import Built, build_problem
from foidls.resolve.program import Pairing
from foidls.solving.decisions import Decision
from foidls.solving.limits import Limits

Assumed = tuple[Literal | Defined, ...]

_KEPT_ASSUMPTIONS = 4


class Study:
    def __init__(self, pairing: Pairing, settings: Settings, earlier: Study | None = None) -> None:
        """With the study of this problem before an edit, propagation reuses what did not change."""
        self._memory: Memory = earlier._memory if earlier else Memory()
        self.pairing = pairing
        self.settings = settings
        self._by_precision: dict[Precision, Reasoning] = {}
        self._assumed: dict[Assumed, Reasoning] = {}
        self._searched: tuple[Assumed, Decision] | None = None

    @cached_property
    def built(self) -> Built:
        return build_problem(self.pairing)

    @cached_property
    def propagated(self) -> Reasoning:
        seconds = self.settings.timeout
        propagation = propagate(self.built.problem, Budget.of(seconds), self._memory)
        return Reasoning(self.pairing, Precision.FAST, seconds, propagation)

    def at(self, precision: Precision) -> Reasoning:
        if precision in (Precision.OFF, Precision.FAST):
            return self.propagated
        if precision not in self._by_precision:
            propagation = self.propagated.propagation
            unrefined = Reasoning(self.pairing, precision, self.settings.timeout, propagation)
            self._by_precision[precision] = unrefined.refine()
        return self._by_precision[precision]

    def under(self, facts: Assumed) -> Reasoning:
        """It goes on from the fixpoint of the most assumptions that it has, and searches for a verdict."""
        if not facts:
            return self.at(Precision.EXACT if self.settings.precision is Precision.EXACT else Precision.AUTO)
        if facts not in self._assumed:
            start = max((each for each in self._assumed if facts[: len(each)] == each), key=len, default=())
            self._assumed[facts] = self.under(start).assume(facts[len(start) :]).refine()
            if len(self._assumed) > _KEPT_ASSUMPTIONS:
                del self._assumed[next(iter(self._assumed))]
        return self._assumed[facts]

    def search(self, facts: Assumed) -> Decision:
        """Look for a model, with all the time there is. Asked again, it gives the same one."""
        if self._searched is None or self._searched[0] != facts:
            limits = Limits(Budget.of(self.settings.timeout))
            self._searched = facts, self.under(facts).decide(limits)
        return self._searched[1]

    def model(self, facts: Assumed = ()) -> Structure:
        decision = self.search(facts)
        if decision.verdict == "inconsistent":
            raise RefusedError("There is no model.")
        if decision.model is None:
            raise RefusedError(f"No model was found, because {decision.left_out[0].reason}.")
        return decision.model
