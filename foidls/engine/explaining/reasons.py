"""Follows reasons back through gates and tests, as far as the user's own atoms."""

from __future__ import annotations

from dataclasses import field

from foidls.engine.budget import Budget
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.steps import Fact, Within
from foidls.engine.network import Origin, Support
from foidls.engine.propagators.assignment import Cause, parts_of
from foidls.engine.propagators.fixpoint import Fixpoint
from foidls.engine.propagators.revision import Event
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record


@record(eq=False, frozen=False, slots=False)
class Cone:
    """What one inference of the user's rests on."""

    facts: dict[Fact, int | Event] = field(default_factory=dict)  # each with what stands for it
    instances: dict[tuple[Origin, int], None] = field(default_factory=dict)
    clauses: list[int] = field(default_factory=list)  # those of statements
    pairs: list[int] = field(default_factory=list)
    support: Support | None = None  # if it is an unfounded set
    loop: list[int] = field(default_factory=list)


class Tracer:
    def __init__(self, fixpoint: Fixpoint, dictionary: Dictionary, budget: Budget) -> None:
        self._fixpoint, self._dictionary, self._budget = fixpoint, dictionary, budget

    def of_literal(self, literal: int) -> Cone:
        cone = Cone()
        return self._walk(cone, self._premises_of(cone, literal))

    def of_event(self, event: Event) -> Cone:
        return self._walk(Cone(), [*event.literals, *event.earlier])

    def of_contradiction(self, reason: int, literal: int | None) -> Cone:
        cone = Cone()
        premises = self._premises(cone, reason, literal, self._fixpoint.assignment.length)
        return self._walk(cone, premises if literal is None else [*premises, literal ^ 1])

    def _walk(self, cone: Cone, start: list[int | Event]) -> Cone:
        pending, seen = start[::-1], set[int | Event]({0})
        reasons = self._fixpoint.assignment.reasons
        while pending:
            premise = pending.pop()
            if premise in seen:
                continue
            seen.add(premise)
            self._budget.check_time()
            if isinstance(premise, Event):
                if premise.unknown and premise.unknown.symbol and premise.interval:
                    cone.facts[
                        Within(premise.unknown.symbol, premise.unknown.arguments, premise.interval)
                    ] = premise
                else:
                    pending += [*premise.literals, *premise.earlier]
            # A value that is out because another is in tells the reader nothing: cite the other.
            elif parts_of(int(reasons[premise >> 1]))[0] is not Cause.CELL and (
                fact := self._dictionary.fact(premise)
            ):
                cone.facts[fact] = premise
            else:
                pending += self._premises_of(cone, premise)[::-1]
        return cone

    def _premises_of(self, cone: Cone, literal: int) -> list[int | Event]:
        assignment, node = self._fixpoint.assignment, literal >> 1
        return self._premises(cone, int(assignment.reasons[node]), literal, int(assignment.positions[node]))

    def _premises(self, cone: Cone, reason: int, literal: int | None, position: int) -> list[int | Event]:
        fixpoint = self._fixpoint
        cause, number = parts_of(reason)
        match cause:
            case Cause.GIVEN | Cause.ASSUMED:
                return []
            case Cause.CLAUSE | Cause.DIFFERENCE | Cause.CELL:
                if cause is not Cause.CELL:
                    self._note_instance(cone, cause, number)
                return [*fixpoint.units.premises(cause, number, literal)]
            case Cause.INTERVAL:
                event = fixpoint.narrowing.events[number]
                return [*event.literals, *event.earlier]
            case Cause.UNFOUNDED:
                assert literal is not None
                propagator, length = fixpoint.unfounded_events[number]
                cone.support = fixpoint.unfounded[propagator].support
                cone.loop, blockers = fixpoint.unfounded[propagator].loop(
                    fixpoint.assignment, literal, length
                )
                return [*blockers]
            case _:
                assert fixpoint.sums and literal is not None
                return [*fixpoint.sums.premises(fixpoint.assignment, cause, number, literal, position)]

    def _note_instance(self, cone: Cone, cause: Cause, number: int) -> None:
        network = self._fixpoint.network
        batches, used = (
            (network.clauses.batches, cone.clauses)
            if cause is Cause.CLAUSE
            else (network.differences.batches, cone.pairs)
        )
        if instance := batches.instance(number):
            cone.instances[instance] = None
            if not isinstance(instance[0].source, Symbol):
                used += batches.same_instance(number).tolist()
