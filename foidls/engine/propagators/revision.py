"""One look at a test on quantities: bounds go up each term, and the required range comes down."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from operator import add, mul, or_
from typing import TYPE_CHECKING

from foidls.engine.intervals import Interval
from foidls.engine.propagators.assignment import Assignment, Contradiction
from foidls.engine.quantities import Choice, Operation, Quantity, QuantityTest, Unknown
from foidls.logic.elements import Number
from foidls.logic.formulas import Comparator, Operator
from foidls.source.records import record

if TYPE_CHECKING:
    from foidls.engine.propagators.narrowing import Narrowing

_WHERE_TRUE = {
    Comparator.EQUAL: Interval.at(0),
    Comparator.LESS: Interval(high=0, high_open=True),
    Comparator.AT_MOST: Interval(high=0),
}
_WHERE_FALSE = {Comparator.LESS: Interval(0), Comparator.AT_MOST: Interval(0, low_open=True)}


@record(eq=False)
class Event:
    """What one revision of a test started from and, if it narrowed an unknown, to what."""

    test: QuantityTest
    literals: tuple[int, ...]
    earlier: tuple[Event, ...]
    unknown: Unknown | None = None
    interval: Interval | None = None


class Revision:
    def __init__(
        self,
        state: Narrowing,
        assignment: Assignment,
        test: QuantityTest,
        literals: list[int],
        unknowns: list[Unknown],
    ) -> None:
        self._state, self._assignment, self._test = state, assignment, test
        truth = self._truth = assignment.truth.data
        self._literals = tuple(x if truth[x] else x ^ 1 for x in literals if truth[x] or truth[x ^ 1])
        # Shared by all events of this revision: a long sum would otherwise cost the square of its length.
        self._earlier = state.events_of(unknowns)
        self._narrowed: dict[Unknown, Event] = {}
        self._bounds: dict[int, Interval] = {}
        self._open_options: dict[int, list[tuple[int, Quantity]]] = {}

    def run(self) -> None:
        test = self._test
        bounds, wanted = self._up(test.quantity), _WHERE_TRUE[test.comparator]
        if (bounds & wanted).is_empty:
            self._assignment.assign_one(test.literal ^ 1, self._reason())
        elif bounds & wanted == bounds:
            self._assignment.assign_one(test.literal, self._reason())
        elif self._truth[test.literal]:
            self._down(test.quantity, wanted)
        elif self._truth[test.literal ^ 1]:
            if test.comparator is Comparator.EQUAL:
                self._avoid(test.quantity, 0)
            else:
                self._down(test.quantity, _WHERE_FALSE[test.comparator])

    def _reason(self) -> int:
        return self._state.reason(Event(self._test, self._literals, self._earlier))

    def _options(self, choice: Choice) -> list[tuple[int, Quantity]]:
        """Judge by the literals that the reasons cite, not by those that this revision has set since."""
        if id(choice) not in self._open_options:
            truth = self._truth
            chosen = [option for option in choice.options if truth[option[0]]]
            self._open_options[id(choice)] = chosen[:1] or [
                option for option in choice.options if not truth[option[0] ^ 1]
            ]
        return self._open_options[id(choice)]

    def _up(self, quantity: Quantity) -> Interval:
        if isinstance(quantity, int | Fraction):
            return Interval.at(quantity)
        if id(quantity) not in self._bounds:
            if isinstance(quantity, Unknown):
                bounds = self._state.interval(quantity)
            elif isinstance(quantity, Choice):
                options = [self._up(option) for _, option in self._options(quantity)]
                if not options:
                    raise Contradiction(self._reason())
                bounds = reduce(or_, options)
            else:
                bounds = _calculate(quantity.operator, [self._up(operand) for operand in quantity.operands])
            self._bounds[id(quantity)] = bounds
        return self._bounds[id(quantity)]

    def _down(self, quantity: Quantity, wanted: Interval) -> None:
        bounds = self._up(quantity)
        wanted &= bounds
        if wanted.is_empty:
            raise Contradiction(self._reason())
        if wanted == bounds:
            return
        match quantity:
            case Unknown():
                self._narrow(quantity, wanted)
            case Choice():
                options = self._options(quantity)
                for literal, option in options:
                    if (self._up(option) & wanted).is_empty:
                        self._assignment.assign_one(literal ^ 1, self._reason())
                if len(options) == 1:
                    self._down(options[0][1], wanted)
            case Operation(Operator.NEGATE, (operand,)):
                self._down(operand, -wanted)
            case Operation(Operator.ABSOLUTE, (operand,)):
                sides = [
                    side
                    for side in (wanted & self._up(operand), -wanted & self._up(operand))
                    if not side.is_empty
                ]
                self._down(operand, reduce(or_, sides) if sides else wanted)
            case Operation(Operator.ADD, operands):
                for operand, rest in zip(operands, self._others(operands, add, 0), strict=True):
                    self._down(operand, wanted + -rest)
            case Operation(Operator.MULTIPLY, operands):
                for operand, rest in zip(operands, self._others(operands, mul, 1), strict=True):
                    self._down_a_factor(operand, rest, wanted)
            case Operation(Operator.DIVIDE, (dividend, divisor)) if 0 not in self._up(divisor):
                self._down(dividend, wanted * self._up(divisor))
            case Operation(Operator.QUOTIENT, (dividend, int(divisor))) if divisor > 0:
                self._down(dividend, (wanted + Interval(0, 1, high_open=True)) * Interval.at(divisor))

    def _down_a_factor(self, factor: Quantity, rest: Interval, wanted: Interval) -> None:
        if isinstance(factor, Choice):
            for literal, option in self._options(factor):
                if (self._up(option) * rest & wanted).is_empty:
                    self._assignment.assign_one(literal ^ 1, self._reason())
        if inverse := rest.inverse():
            self._down(factor, wanted * inverse)

    def _others(
        self, operands: Sequence[Quantity], operator: Callable[[Interval, Interval], Interval], neutral: int
    ) -> list[Interval]:
        """Return for each operand the fold of all the others."""
        bounds = [self._up(operand) for operand in operands]
        before = accumulate(bounds[:-1], operator, initial=Interval.at(neutral))
        after = list(accumulate(bounds[:0:-1], operator, initial=Interval.at(neutral)))
        return list(map(operator, before, reversed(after)))

    def _avoid(self, quantity: Quantity, number: Number) -> None:
        match quantity:
            case Choice():
                for literal, option in self._options(quantity):
                    if self._up(option).point == number:
                        self._assignment.assign_one(literal ^ 1, self._reason())
            case Operation(Operator.NEGATE, (operand,)):
                self._avoid(operand, -number)
            case Operation(Operator.ADD, operands):
                for operand, rest in zip(operands, self._others(operands, add, 0), strict=True):
                    if rest.point is not None:
                        self._avoid(operand, number - rest.point)
            case Operation(Operator.MULTIPLY, operands):
                for operand, rest in zip(operands, self._others(operands, mul, 1), strict=True):
                    if rest.point:
                        self._avoid(operand, Fraction(number) / rest.point)
        self._down(quantity, self._up(quantity).without(number))

    def _narrow(self, unknown: Unknown, wanted: Interval) -> None:
        current = self._state.interval(unknown)
        narrower = (current & wanted).integers() if unknown.integral else current & wanted
        # This very revision may have met the unknown before.
        earlier = (*self._earlier, again) if (again := self._narrowed.get(unknown)) else self._earlier
        if narrower.is_empty:
            raise Contradiction(self._state.reason(Event(self._test, self._literals, earlier)))
        event = Event(self._test, self._literals, earlier, unknown, narrower)
        if narrower != current and self._state.narrow(event):
            self._narrowed[unknown] = event


def _calculate(operator: Operator, operands: list[Interval]) -> Interval:
    match operator, operands:
        case Operator.ADD, _:
            return reduce(add, operands)
        case Operator.MULTIPLY, _:
            return reduce(mul, operands)
        case Operator.NEGATE, [x]:
            return -x
        case Operator.ABSOLUTE, [x]:
            return abs(x)
        case Operator.DIVIDE, [x, y] if inverse := y.inverse():
            return x * inverse
        case Operator.QUOTIENT, [x, y] if y.low > 0 and (inverse := y.inverse()):
            return (x * inverse + Interval(-1, 0, low_open=True)).integers()
        case Operator.REMAINDER, [x, y] if x.point is not None and y.point is not None and y.point > 0:
            return Interval.at(x.point % y.point)
        case Operator.REMAINDER, [_, y] if y.low > 0:
            return Interval(0, y.high, high_open=True)
    return Interval()
