"""Why a fact holds, or why there is no model: steps from the given facts on."""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from fractions import Fraction

from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.clashes import BothTrueAndFalse, Clash, Disagreement
from foidls.engine.explaining.arranging import in_order, reason_forwards
from foidls.engine.explaining.evaluated import bounded_step, evaluated_step, stage_of, tables
from foidls.engine.explaining.instances import describe_instance
from foidls.engine.explaining.loops import loop_of
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.reasons import Cone, Tracer
from foidls.engine.explaining.steps import (
    Defined,
    Derivation,
    Fact,
    Kind,
    Literal,
    Step,
    Use,
    WholeTable,
    Within,
)
from foidls.engine.grounding.atoms import NumericCells
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.known.evaluation import Evaluation
from foidls.engine.listing import Listing
from foidls.engine.propagation import Propagation
from foidls.engine.propagators.assignment import Cause, Contradiction, parts_of
from foidls.engine.propagators.revision import Event
from foidls.logic.elements import encode
from foidls.logic.structure import Table

MOST_STEPS = 200
_MOST_IN_A_LOOP = 50


class Explainer:
    def __init__(self, propagation: Propagation, budget: Budget) -> None:
        self._instantiation = propagation.instantiation
        self._fixpoint = propagation.fixpoint
        self._budget = budget
        self._symbols = self._instantiation.symbols
        self._symbols.builder.budget = replace(self._symbols.builder.budget, deadline=budget.deadline)
        self._dictionary = Dictionary(self._symbols)
        self._tracer = Tracer(self._fixpoint, self._dictionary, budget)
        self._events: dict[Fact, Event] = {}
        self._refuted: Evaluation | None = None  # a result that was not adopted, while it is explained
        self.clauses: list[int] = []  # the constraints of all instances that were used so far
        self.pairs: list[int] = []

    def why(self, fact: Fact) -> Derivation | None:
        """Return None if propagation has not derived the fact. It must not be known to be false."""
        try:
            step = self._step(fact)
        except OutOfReach:
            return Derivation((), False)
        return self._derivation(step) if step else None

    def of_contradiction(self, contradiction: Contradiction) -> Derivation:
        try:
            step = self._from_cone(
                None, self._tracer.of_contradiction(contradiction.reason, contradiction.literal), None
            )
        except OutOfReach:
            return Derivation((), False)
        if parts_of(contradiction.reason)[0] is Cause.ASSUMED and contradiction.literal is not None:
            assumed = self._dictionary.fact(contradiction.literal)
            if assumed:
                derivation = self._derivation(step)
                last = replace(derivation.steps[-1], premises=(*step.premises, assumed))
                return replace(derivation, steps=(*derivation.steps[:-1], Step(assumed, Kind.ASSUMED), last))
        return reason_forwards(self._derivation(step))

    def of_clash(self, clash: Clash) -> Derivation:
        if isinstance(clash, BothTrueAndFalse):
            facts = tuple(Literal(clash.symbol, clash.row, truth) for truth in (True, False))
            return Derivation(
                (*(Step(fact, Kind.GIVEN) for fact in facts), Step(None, Kind.INSTANCE, facts)), True
            )
        component = clash.evaluation.component
        if isinstance(clash, Disagreement):
            self._refuted = clash.evaluation
            facts = tuple(Literal(clash.symbol, clash.row, truth) for truth in (not clash.truth, clash.truth))
            derivation = self._derivation(Step(None, Kind.INSTANCE, facts))
            self._refuted = None
            return derivation
        try:
            loop = loop_of(clash.evaluation, self._symbols.data, self._budget)
        except OutOfReach:
            return Derivation((), False)
        premises, uses = tables(component.open_symbols), (Use(component.definition),)
        return self._derivation(Step(None, Kind.NOT_TOTAL, premises, uses, loop.atoms, loop.links))

    def _derivation(self, last: Step) -> Derivation:
        """Explain premises breadth first, so that what a long derivation loses is its far end."""
        steps: dict[Fact, Step | None] = {}
        pending = deque(last.premises)
        while pending and len(steps) < MOST_STEPS:
            if (fact := pending.popleft()) not in steps:
                try:
                    step = steps[fact] = self._step(fact)
                except OutOfReach:
                    steps[fact] = None
                    break
                pending += step.premises if step else ()
        complete = all(steps.get(fact) for fact in (*steps, *pending))
        return Derivation(in_order(last, {fact: step for fact, step in steps.items() if step}), complete)

    def _step(self, fact: Fact) -> Step | None:
        self._budget.check_time()
        instantiation, symbol = self._instantiation, fact.symbol
        refuted = self._refuted if self._refuted and symbol in self._refuted.true else None
        if refuted and isinstance(fact, Literal) and (stage_of(refuted, fact) is not None) == fact.truth:
            return evaluated_step(refuted, fact, self._symbols.data, self._budget)
        if symbol in instantiation.evaluated and not self._is_derived(fact):
            return evaluated_step(instantiation.evaluated[symbol], fact, self._symbols.data, self._budget)
        if isinstance(fact, Within):
            event = self._events.get(fact) or self._latest_event(fact)
            return self._from_cone(fact, self._tracer.of_event(event), None) if event else None
        literal = None if isinstance(fact, WholeTable) else self._dictionary.literal(fact)
        if literal is None or symbol in self._symbols.data.known:
            return self._without_node(fact)
        assignment = self._fixpoint.assignment
        if self._symbols.builder.stated[literal >> 1]:
            return Step(fact, Kind.GIVEN)
        if literal >= len(assignment.truth) or not assignment.truth[literal]:
            return None
        if parts_of(int(assignment.reasons[literal >> 1]))[0] is Cause.ASSUMED:
            return Step(fact, Kind.ASSUMED)
        return self._from_cone(fact, self._tracer.of_literal(literal), literal)

    def _is_derived(self, fact: Fact) -> bool:
        literal = self._dictionary.literal(fact) if isinstance(fact, Literal | Defined) else None
        return literal is not None and not self._symbols.builder.stated[literal >> 1]

    def _without_node(self, fact: Fact) -> Step | None:
        symbol, given = fact.symbol, self._symbols.given.get(fact.symbol)
        if bound := self._instantiation.bounds.get(symbol):
            return bounded_step(bound, fact, Instantiator(self._symbols))
        held = self._symbols.held.get(symbol)
        if isinstance(held, NumericCells) and isinstance(fact, Literal) and not self._is_given(fact):
            return self._from_interval(fact, held)
        return Step(fact, Kind.GIVEN) if given else None

    def _is_given(self, fact: Literal) -> bool:
        given = self._symbols.given.get(fact.symbol)
        row = Table.of(len(fact.row), [fact.row])
        return bool(given and Listing(fact.symbol, given, self._symbols.data).signs(row)[0])

    def _from_interval(self, fact: Literal, held: NumericCells) -> Step | None:
        *arguments, value = fact.row
        cell = held.cells.get(tuple(map(encode, arguments)))
        event = self._fixpoint.narrowing.latest.get(cell.value) if cell else None
        if not (event and event.interval and isinstance(value, int | Fraction)):
            return None
        if event.interval.point != value if fact.truth else value in event.interval:
            return None
        step = self._from_cone(fact, self._tracer.of_event(event), None)
        has_value = [Defined(fact.symbol, tuple(arguments), True)] * (fact.truth and fact.symbol.partial)
        return replace(step, premises=(*step.premises, *has_value))

    def _latest_event(self, fact: Within) -> Event | None:
        for unknown, event in self._fixpoint.narrowing.latest.items():
            known = unknown.symbol, unknown.arguments, event.interval
            if known == (fact.symbol, fact.arguments, fact.interval):
                return event
        return None

    def _from_cone(self, conclusion: Fact | None, cone: Cone, literal: int | None) -> Step:
        self.clauses += cone.clauses
        self.pairs += cone.pairs
        self._events |= {fact: event for fact, event in cone.facts.items() if isinstance(event, Event)}
        premises, uses = dict.fromkeys(cone.facts), []
        literals = [premise for premise in cone.facts.values() if isinstance(premise, int)]
        ground = Instantiator(self._symbols)
        for origin, row in cone.instances:
            use, data = describe_instance(ground, self._dictionary, origin, row, literals, literal)
            uses.append(use)
            premises |= dict.fromkeys(data)
        if cone.support:
            component = cone.support.component
            loop = [
                fact
                for atom in cone.loop[:_MOST_IN_A_LOOP]
                if isinstance(fact := self._dictionary.fact(atom), Literal)
            ]
            mentioned = (*component.symbols, *component.open_symbols)
            data = list(
                tables(s for s in mentioned if s in self._symbols.given or s in self._instantiation.bounds)
            )
            return Step(
                conclusion,
                Kind.UNFOUNDED,
                (*premises, *data),
                (*uses, Use(component.definition)),
                tuple(loop),
            )
        return Step(
            conclusion,
            Kind.INSTANCE if uses or conclusion is None else Kind.ONE_VALUE,
            tuple(premises),
            tuple(uses),
        )
