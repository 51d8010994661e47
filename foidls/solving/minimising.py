"""A model in which a term is least."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from foidls.engine.budget import Budget, OutOfReach, Unsupported
from foidls.engine.data import Data
from foidls.engine.frames import NO_VARIABLES
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.symbolic import as_symbolic
from foidls.engine.known.answers import evaluator
from foidls.engine.lowering import lower
from foidls.engine.propagation import Verdict, propagate
from foidls.engine.quantities import is_integral
from foidls.logic import formulas as f
from foidls.logic.elements import Column, Number, decode
from foidls.logic.formulas import Comparator, Term
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut, Sentence
from foidls.solving.descent import Descent
from foidls.solving.limits import Limits
from foidls.solving.search import Search, decide, stopped
from foidls.source.records import record
from foidls.source.spans import NOWHERE

_FRACTION_ROUNDS = 80


@record(eq=False)
class Minimum:
    verdict: Verdict
    model: Structure | None = None  # the best one found
    value: Number | None = None
    left_out: tuple[LeftOut, ...] = ()  # why a better one may exist


def minimise(problem: Problem, term: Term, limits: Limits) -> Minimum:
    """Only models in which the closed, numeric `term` has a value take part."""
    # This also gives a node to every atom that the term needs.
    valued = replace(problem, theory=(*problem.theory, Sentence(f.HasValue(term))))
    propagation = propagate(valued, limits.budget)
    if propagation.verdict is Verdict.INCONSISTENT:
        return _without_value(problem, limits)
    best: _Best | None = None
    try:
        search = Search(propagation, limits.budget)
        decision = search.decide(limits)
        if decision.verdict is Verdict.INCONSISTENT:
            return _without_value(problem, limits)
        if decision.model is None:
            return Minimum(Verdict.OPEN, left_out=decision.left_out)
        best = _Best(search, term, limits, decision.model)
        descent = Descent(best.value, best.integral())
        descent.run(best.probe, _FRACTION_ROUNDS)
        if not descent.least:
            raise Unsupported("the term seems to have no least value")
    except _Undecided as undecided:
        reasons = undecided.left_out
    except OutOfReach as limit:
        reasons = (stopped(limit),)
    else:
        reasons = ()
    if best is None:
        return Minimum(Verdict.OPEN, left_out=reasons)
    return Minimum(Verdict.SATISFIABLE, best.model, best.value, reasons)


def _without_value(problem: Problem, limits: Limits) -> Minimum:
    decision = decide(propagate(problem, limits.budget), limits)
    reasons = (
        (LeftOut(NOWHERE, "the term has no value in any model"),) if decision.model else decision.left_out
    )
    return Minimum(decision.verdict, decision.model, left_out=reasons)


@record(eq=False, frozen=False, slots=False)
class _Undecided(Exception):
    left_out: tuple[LeftOut, ...]


class _Best:
    def __init__(self, search: Search, term: Term, limits: Limits, model: Structure) -> None:
        self._search, self._term, self._limits = search, term, limits
        self.model, self.value = model, _evaluate(term, model, limits.budget)

    def _on_network(self, builder: Builder) -> Instantiator:
        return Instantiator(replace(self._search.propagation.instantiation.symbols, builder=builder))

    def integral(self) -> bool:
        builder = Builder(self._limits.budget)
        values = self._on_network(builder).values(self._term, NO_VARIABLES)
        return is_integral(as_symbolic(builder, values).quantities[0])

    def probe(self, comparator: Comparator, limit: Number) -> Number | None:
        def compare(builder: Builder) -> Column:
            ground = self._on_network(builder)
            return ground.literals(
                lower(f.Compare(comparator, self._term, f.Value(limit)), ground.open), NO_VARIABLES
            )

        search, limits = self._search, self._limits
        decision = search.decide(limits, search.candidates.extend(compare, limits.budget))
        if decision.verdict is Verdict.INCONSISTENT:
            return None
        if decision.model is None:
            raise _Undecided(decision.left_out)
        self.model, self.value = decision.model, _evaluate(self._term, decision.model, limits.budget)
        return self.value


def _evaluate(term: Term, model: Structure, budget: Budget) -> Number:
    ground = evaluator(Data.given(model), budget)
    if not ground.traits(term).known:
        raise Unsupported("the dialect does not settle the term's value")
    value = decode(int(ground.codes(term, NO_VARIABLES)[0]))
    if not isinstance(value, int | Fraction):
        raise Unsupported("the term's value is not a number")
    return value
