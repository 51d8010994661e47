"""Terms as quantities, one Python object per row: the way of last resort for numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.budget import TooLarge, Unsupported
from foidls.engine.grounding.atoms import constants
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.values import Cases, Known, Linear, Symbolic, Values
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.quantities import Choice, Operation, Quantity, Unknown, difference, is_integral
from foidls.logic.elements import UNDEFINED, Column, Mask, Number, decode
from foidls.logic.formulas import Comparator, Operator

_HIGHEST_POWER = 64


def check_count(builder: Builder, count: int) -> None:
    builder.budget.check_time()
    if count > builder.budget.quantities:
        raise TooLarge(count, builder.budget.quantities, "terms over intervals")


def as_symbolic(builder: Builder, values: Values) -> Symbolic:
    """A value that is not a number becomes undefined."""
    match values:
        case Known(codes):
            check_count(builder, len(codes))
            numbers, numeric = _numbers(codes)
            return Symbolic(numbers, constants(numeric))
        case Cases(owners, codes, literals, size):
            check_count(builder, len(codes))
            numbers, numeric = _numbers(codes)
            defined = builder.any_in_group(owners[~numeric], literals[~numeric], size) ^ 1
            return Symbolic(choices(values.starts, literals, numbers), defined)
        case Linear(bodies, which, offsets, defined):
            groups = as_symbolic(builder, bodies.groups).quantities
            sums = [groups[start:end] for start, end in pairwise(bodies.starts.tolist())]
            rows = zip(which.tolist(), offsets.tolist(), strict=True)
            return Symbolic([Operation(Operator.ADD, (offset, *sums[i])) for i, offset in rows], defined)
    return values


def _numbers(codes: Column) -> tuple[list[Number], Mask]:
    elements = [None if code == UNDEFINED else decode(code) for code in codes.tolist()]
    numbers = [element if isinstance(element, int | Fraction) else 0 for element in elements]
    return numbers, np.array([isinstance(element, int | Fraction) for element in elements], bool)


def choices(starts: Column, literals: Column, quantities: Sequence[Quantity]) -> list[Quantity]:
    options = list(zip(literals.tolist(), quantities, strict=True))
    groups = (options[start:end] for start, end in pairwise(starts.tolist()))
    return [group[0][1] if len(group) == 1 else Choice(tuple(group)) for group in groups]


def compare(builder: Builder, comparator: Comparator, left: Symbolic, right: Symbolic) -> Column:
    defined = builder.all_of([left.defined, right.defined], left.size)
    rows = zip(left.quantities, right.quantities, defined.tolist(), strict=True)
    tests = [
        FALSE_LITERAL if known == FALSE_LITERAL else test(builder, comparator, x, y) for x, y, known in rows
    ]
    return builder.all_of([defined, np.array(tests, np.int64)], left.size)


def test(builder: Builder, comparator: Comparator, left: Quantity, right: Quantity) -> int:
    gap = 0 if left is right else difference(left, right)
    if not isinstance(gap, int | Fraction):
        return builder.test_quantity(comparator, gap)
    holds = {Comparator.EQUAL: gap == 0, Comparator.LESS: gap < 0, Comparator.AT_MOST: gap <= 0}[comparator]
    return TRUE_LITERAL if holds else FALSE_LITERAL


def is_integer(builder: Builder, values: Symbolic) -> Column:
    literals, floors = filled(values.size, TRUE_LITERAL), []
    for row, quantity in enumerate(values.quantities):
        if not is_integral(quantity):
            floor = Unknown(integral=True)
            floors.append(test(builder, Comparator.AT_MOST, floor, quantity))
            floors.append(test(builder, Comparator.LESS, quantity, difference(floor, -1)))
            literals[row] = test(builder, Comparator.EQUAL, floor, quantity)
    builder.clauses([np.array(floors, np.int64)], None)
    return literals


def calculate(builder: Builder, operator: Operator, operands: Sequence[Symbolic]) -> Symbolic:
    size = operands[0].size
    defined = [operand.defined for operand in operands]
    rows = list(zip(*(operand.quantities for operand in operands), strict=True))
    zero = Symbolic([0] * size, filled(size, TRUE_LITERAL))
    if operator is Operator.POWER:
        return Symbolic([_power(*row) for row in rows], builder.all_of(defined, size))
    if operator is Operator.DIVIDE:
        defined.append(compare(builder, Comparator.EQUAL, operands[1], zero) ^ 1)
    elif operator in (Operator.QUOTIENT, Operator.REMAINDER):
        defined.append(compare(builder, Comparator.LESS, zero, operands[1]))
        defined += [is_integer(builder, operand) for operand in operands]
    return Symbolic([Operation(operator, row) for row in rows], builder.all_of(defined, size))


def _power(base: Quantity, exponent: Quantity) -> Quantity:
    if not isinstance(exponent, int) or not 0 <= exponent <= _HIGHEST_POWER:
        raise Unsupported("it raises an unknown number to an unknown, negative or very high power")
    return Operation(Operator.MULTIPLY, (1, *[base] * exponent))
