"""Arithmetic and order on known values, a column at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce

import numpy as np

from foidls.engine.arrays import distinct_values, filled
from foidls.engine.budget import Unsupported
from foidls.engine.relations import distinct_rows
from foidls.logic.elements import (
    LARGEST_PLAIN,
    UNDEFINED,
    Column,
    Element,
    Mask,
    Number,
    all_plain,
    decode,
    encode,
    order_key,
)
from foidls.logic.formulas import Comparator, Operator

MOST_BITS = 10_000


def magnitude(column: Column) -> int:
    return max(-int(column.min()), int(column.max())) if len(column) else 0


def calculate(operator: Operator, operands: Sequence[Column]) -> Column:
    if not all(map(all_plain, operands)):
        defined = np.logical_and.reduce([operand != UNDEFINED for operand in operands])
        if not defined.all():
            result = filled(len(defined), UNDEFINED)
            result[defined] = calculate(operator, [operand[defined] for operand in operands])
            return result
    elif (plain := _on_integers(operator, operands)) is not None:
        return plain
    return map_elements(lambda *elements: on_elements(operator, elements), operands, len(operands[0]))


def _on_integers(operator: Operator, operands: Sequence[Column]) -> Column | None:
    """Return None if the result may not be a plain integer."""
    result: Column
    match operator:
        case Operator.NEGATE:
            return -operands[0]
        case Operator.ABSOLUTE:
            result = np.abs(operands[0])
            return result
        case Operator.ADD if sum(map(magnitude, operands)) <= LARGEST_PLAIN:
            return reduce(np.add, operands)
        case Operator.MULTIPLY if math.prod(max(1, magnitude(x)) for x in operands) <= LARGEST_PLAIN:
            return reduce(np.multiply, operands)
        case Operator.QUOTIENT | Operator.REMAINDER:
            dividend, divisor = operands
            divide = np.floor_divide if operator is Operator.QUOTIENT else np.remainder
            return np.where(divisor > 0, divide(dividend, np.maximum(divisor, 1)), UNDEFINED)
    return None


def on_elements(operator: Operator, elements: Sequence[Element]) -> Number | None:
    numbers = [element for element in elements if isinstance(element, int | Fraction)]
    if len(numbers) < len(elements):
        return None
    result: Number | None = None
    match operator, numbers:
        case Operator.ADD, _:
            result = sum(numbers)
        case Operator.MULTIPLY, _:
            _check_bits(0 if 0 in numbers else sum(_bits(number) - 1 for number in numbers))
            result = 0 if 0 in numbers else math.prod(numbers)
        case Operator.NEGATE, [x]:
            result = -x
        case Operator.ABSOLUTE, [x]:
            result = max(x, -x)
        case Operator.DIVIDE, [x, y] if y:
            result = Fraction(x) / y
        case Operator.QUOTIENT, [int(x), int(y)] if y > 0:
            result = x // y
        case Operator.REMAINDER, [int(x), int(y)] if y > 0:
            result = x % y
        case Operator.POWER, [x, int(y)] if x or y >= 0:
            _check_bits((_bits(x) - 1) * abs(y))
            result = Fraction(x) ** y
    if result is not None:
        _check_bits(_bits(result))
    return result


def _bits(number: Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _check_bits(bits: int) -> None:
    if bits > MOST_BITS:
        raise Unsupported(f"it computes a number of more than {int(MOST_BITS * math.log10(2)):,} digits")


def map_elements(function: Callable[..., Element | None], columns: Sequence[Column], size: int) -> Column:
    """Apply a function on elements to each distinct row. None and UNDEFINED stand for each other."""
    firsts, inverse = distinct_rows(columns, size)
    rows = (
        zip(*(column[firsts].tolist() for column in columns), strict=True) if columns else [()] * len(firsts)
    )
    results = (None if UNDEFINED in row else function(*map(decode, row)) for row in rows)
    return np.array([UNDEFINED if result is None else encode(result) for result in results], np.int64)[
        inverse
    ]


def ranks(*columns: Column) -> list[Column]:
    """Replace codes by plain integers that are in the same order as their elements. UNDEFINED stays."""
    if all(map(all_plain, columns)):
        return list(columns)
    codes = distinct_values(np.concatenate(columns))
    defined = codes[codes != UNDEFINED]
    if all_plain(defined):
        return list(columns)
    ascending = sorted(defined.tolist(), key=lambda code: order_key(decode(code)))
    rank = filled(len(codes), UNDEFINED)
    rank[codes.searchsorted(ascending)] = np.arange(len(ascending))
    return [rank[codes.searchsorted(column)] for column in columns]


def compare(comparator: Comparator, left: Column, right: Column) -> Mask:
    holds: Mask
    if comparator is Comparator.EQUAL:
        holds = left == right
    else:
        left, right = ranks(left, right)
        holds = left < right if comparator is Comparator.LESS else left <= right
    # UNDEFINED is above every plain integer, so only the right side can make a comparison hold wrongly.
    return np.where(right == UNDEFINED, False, holds)
