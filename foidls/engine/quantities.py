"""Numbers that no list of values can hold: terms over `Int`, `Real` or a huge range.

Every quantity has a value. Whether the term that it stands for is defined is a literal beside it, so a
division by zero, or a quotient or remainder by less than that, may have any value.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TypeAlias

from foidls.engine.intervals import Interval
from foidls.logic.elements import Element, Number
from foidls.logic.formulas import Comparator, Operator
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record


@record(eq=False)
class Unknown:
    """A function's value on some arguments or, without a symbol, a number that tests pin down."""

    integral: bool
    low: int | None = None
    high: int | None = None
    symbol: Symbol | None = None
    arguments: tuple[Element, ...] = ()

    @property
    def bounds(self) -> Interval:
        """What its type allows."""
        low, high = self.low, self.high
        return Interval(-math.inf if low is None else low, math.inf if high is None else high)


@record(eq=False)
class Choice:
    """The quantity beside the literal that is true. Exactly one always is."""

    options: tuple[tuple[int, Quantity], ...]


@record(eq=False)
class Operation:
    operator: Operator  # never POWER
    operands: tuple[Quantity, ...]


Quantity: TypeAlias = Number | Unknown | Choice | Operation


@record(eq=False)
class QuantityTest:
    """`literal` is true exactly when `quantity` compares so with zero."""

    literal: int
    comparator: Comparator
    quantity: Quantity
    owner: int


def parts(quantity: Quantity) -> Iterator[Unknown | Choice | Operation]:
    """Yield everything in a quantity that is not a plain number, once."""
    seen: set[int] = set()
    pending = [quantity]
    while pending:
        part = pending.pop()
        if isinstance(part, Unknown | Choice | Operation) and id(part) not in seen:
            seen.add(id(part))
            yield part
            if isinstance(part, Choice):
                pending += [option for _, option in part.options]
            elif isinstance(part, Operation):
                pending += part.operands


def is_integral(quantity: Quantity) -> bool:
    match quantity:
        case Unknown():
            return quantity.integral
        case Choice(options):
            return all(is_integral(option) for _, option in options)
        case Operation(operator, operands):
            return operator is not Operator.DIVIDE and all(map(is_integral, operands))
        case _:
            return quantity.denominator == 1


def difference(left: Quantity, right: Quantity) -> Quantity:
    if isinstance(right, Unknown | Choice | Operation):
        return Operation(Operator.ADD, (left, Operation(Operator.NEGATE, (right,))))
    if isinstance(left, Unknown | Choice | Operation):
        return Operation(Operator.ADD, (left, -right))
    return left - right
