"""Terms and formulas. They are immutable and compare by structure, whatever their place.

A term may be undefined: a partial function without a value, a function or constructor applied outside
its types, a division by zero, the minimum of nothing. So is any term with an undefined operand. An atom
or comparison with an undefined operand is false, as is an atom with an argument outside its type. A
dialect that reads such a case otherwise says so in its lowering, with `HasValue` and `Unsettled`.
"""

from __future__ import annotations

from dataclasses import field
from enum import Enum
from typing import TypeAlias

from foidls.logic.elements import Element
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.source.records import record
from foidls.source.spans import Extent


@record
class Node:
    # Where the user wrote this, inside its sentence, rule or query. None if a pass made it up.
    at: Extent | None = field(default=None, compare=False, repr=False, kw_only=True)


@record
class Variable(Node):
    """No variable is bound again inside its own scope: `serial` tells apart those that share a name."""

    name: str
    type: Type
    serial: int = 0


@record
class Value(Node):
    element: Element


@record
class Apply(Node):
    function: Symbol
    arguments: tuple[Term, ...] = ()


class Operator(Enum):
    ADD = "+"  # two or more operands
    MULTIPLY = "*"  # two or more operands
    NEGATE = "-"
    ABSOLUTE = "abs"
    DIVIDE = "/"  # exact
    QUOTIENT = "div"  # of integers, rounded down; undefined unless the divisor is positive
    REMAINDER = "%"  # what QUOTIENT leaves
    POWER = "^"  # undefined unless the exponent is an integer, and for a negative power of zero


@record
class Arithmetic(Node):
    operator: Operator
    operands: tuple[Term, ...]


@record
class Conditional(Node):
    """Only the branch that is taken has to be defined."""

    condition: Formula
    then: Term
    otherwise: Term


@record
class Construct(Node):
    constructor: Constructor
    arguments: tuple[Term, ...]


@record
class Access(Node):
    """An argument of a constructed value. Undefined on a value of another constructor."""

    constructor: Constructor
    index: int
    operand: Term


@record
class Neighbour(Node):
    """The next (`step` 1) or previous (-1) element of a type in the order of `<`. Undefined past its end."""

    type: Type
    step: int
    operand: Term


@record
class Extreme(Node):
    """The least or greatest element of a type. Undefined if there is none."""

    type: Type
    greatest: bool


class Fold(Enum):
    SUM = "sum"  # a cardinality is the sum of ones
    PRODUCT = "prod"
    MINIMUM = "min"
    MAXIMUM = "max"


@record
class Bag(Node):
    """One value of `term` for each tuple of `variables` for which `condition` holds and `term` is defined."""

    variables: tuple[Variable, ...]
    condition: Formula
    term: Term


@record
class Aggregate(Node):
    fold: Fold
    bags: tuple[Bag, ...]


@record
class Truth(Node):
    value: bool


@record
class Atom(Node):
    """A predicate's atom. Passes also use it for a function's graph, with the value as last argument."""

    symbol: Symbol
    arguments: tuple[Term, ...] = ()


class Comparator(Enum):
    """The other three are these with swapped operands or under `Not`."""

    EQUAL = "="
    LESS = "<"
    AT_MOST = "=<"


@record
class Compare(Node):
    comparator: Comparator
    left: Term
    right: Term


@record
class InType(Node):
    term: Term
    type: Type


@record
class HasValue(Node):
    term: Term


@record
class Not(Node):
    operand: Formula


@record
class And(Node):
    operands: tuple[Formula, ...]


@record
class Or(Node):
    operands: tuple[Formula, ...]


@record
class Implies(Node):
    condition: Formula
    consequence: Formula


@record
class Equivalent(Node):
    left: Formula
    right: Formula


@record
class Forall(Node):
    variables: tuple[Variable, ...]
    body: Formula


@record
class Exists(Node):
    variables: tuple[Variable, ...]
    body: Formula


@record
class Unsettled(Node):
    """A truth value that the dialect leaves open, separately in each instance. No verdict may rest on it."""

    reason: str


Term: TypeAlias = (
    Variable | Value | Apply | Arithmetic | Conditional | Construct | Access | Neighbour | Extreme | Aggregate
)
Formula: TypeAlias = (
    Truth
    | Atom
    | Compare
    | InType
    | HasValue
    | Not
    | And
    | Or
    | Implies
    | Equivalent
    | Forall
    | Exists
    | Unsettled
)
Expression: TypeAlias = Term | Formula | Bag

TRUE = Truth(True)
FALSE = Truth(False)
