"""Terms in SMT-LIB's notation. Z3 reads text many times faster than its Python objects are built."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from foidls.logic.elements import Number
from foidls.logic.formulas import Comparator, Operator

_COMPARATORS = {Comparator.EQUAL: "=", Comparator.LESS: "<", Comparator.AT_MOST: "<="}


class Numeric(NamedTuple):
    text: str
    integral: bool

    @property
    def sort(self) -> str:
        return "Int" if self.integral else "Real"

    def as_sort(self, integral: bool) -> str:
        """A real that is read as an integer is rounded down."""
        return (
            self.text if integral == self.integral else f"({'to_int' if integral else 'to_real'} {self.text})"
        )


def numeral(number: Number) -> Numeric:
    integral = number.denominator == 1
    size = str(abs(number)) if integral else f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return Numeric(f"(- {size})" if number < 0 else size, integral)


def all_of(formulas: Iterable[str]) -> str:
    return _joined("and", "true", [formula for formula in formulas if formula != "true"])


def any_of(formulas: Iterable[str]) -> str:
    return _joined("or", "false", [formula for formula in formulas if formula != "false"])


def _joined(operator: str, neutral: str, operands: Sequence[str]) -> str:
    return f"({operator} {' '.join(operands)})" if len(operands) > 1 else operands[0] if operands else neutral


def compare(comparator: Comparator, left: Numeric, right: Numeric) -> str:
    integral = left.integral and right.integral
    return f"({_COMPARATORS[comparator]} {left.as_sort(integral)} {right.as_sort(integral)})"


def choose(options: Sequence[tuple[str, Numeric]]) -> Numeric:
    """Return the first option whose condition holds, or else the last."""
    integral = all(option.integral for _, option in options)
    opened = "".join(f"(ite {condition} {option.as_sort(integral)} " for condition, option in options[:-1])
    return Numeric(opened + options[-1][1].as_sort(integral) + ")" * (len(options) - 1), integral)


def calculate(operator: Operator, operands: Sequence[Numeric]) -> Numeric:
    """Where the operation is undefined, this has some value. POWER is not among the operators."""
    integral = operator in (Operator.QUOTIENT, Operator.REMAINDER) or (
        operator is not Operator.DIVIDE and all(operand.integral for operand in operands)
    )
    texts = [operand.as_sort(integral) for operand in operands]
    if len(texts) == 1 and operator in (Operator.ADD, Operator.MULTIPLY):
        return operands[0]
    return Numeric(
        f"({'mod' if operator is Operator.REMAINDER else operator.value} {' '.join(texts)})", integral
    )
