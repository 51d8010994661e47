"""Terms and formulas. They are immutable and compare by structure, whatever their place.

A term may be undefined: a partial function without a value, a function or constructor applied outside
its types, a division by zero, the minimum of nothing. So is any term with an undefined operand. An atom
or comparison with an undefined operand is false, as is an atom with an argument outside its type. A
dialect that reads such a case otherwise says so in its lowering, with `HasValue` and `Unsettled`.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from foidls.logic.elements import Element
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.source.spans import Extent


@dataclass(frozen=True, slots=True)
class Node:
    # Where the user wrote this, inside its sentence, rule or query. None if a pass made it up.
    at: Extent | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Variable(Node):
    """No variable is bound again inside its own scope: `serial` tells apart those that share a name."""

    name: str
    type: Type
    serial: int = 0


@dataclass(frozen=True, slots=True)
class Value(Node):
    element: Element


@dataclass(frozen=True, slots=True)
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


@dataclass(frozen=True, slots=True)
class Arithmetic(Node):
    operator: Operator
    operands: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Conditional(Node):
    """Only the branch that is taken has to be defined."""

    condition: Formula
    then: Term
    otherwise: Term


@dataclass(frozen=True, slots=True)
class Construct(Node):
    constructor: Constructor
    arguments: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Access(Node):
    """An argument of a constructed value. Undefined on a value of another constructor."""

    constructor: Constructor
    index: int
    operand: Term


@dataclass(frozen=True, slots=True)
class Neighbour(Node):
    """The next (`step` 1) or previous (-1) element of a type in the order of `<`. Undefined past its end."""

    type: Type
    step: int
    operand: Term


@dataclass(frozen=True, slots=True)
class Extreme(Node):
    """The least or greatest element of a type. Undefined if there is none."""

    type: Type
    greatest: bool


class Fold(Enum):
    SUM = "sum"  # a cardinality is the sum of ones
    PRODUCT = "prod"
    MINIMUM = "min"
    MAXIMUM = "max"


@dataclass(frozen=True, slots=True)
class Bag(Node):
    """One value of `term` for each tuple of `variables` for which `condition` holds and `term` is defined."""

    variables: tuple[Variable, ...]
    condition: Formula
    term: Term


@dataclass(frozen=True, slots=True)
class Aggregate(Node):
    fold: Fold
    bags: tuple[Bag, ...]


@dataclass(frozen=True, slots=True)
class Truth(Node):
    value: bool


@dataclass(frozen=True, slots=True)
class Atom(Node):
    """A predicate's atom. Passes also use it for a function's graph, with the value as last argument."""

    symbol: Symbol
    arguments: tuple[Term, ...] = ()


class Comparator(Enum):
    """The other three are these with swapped operands or under `Not`."""

    EQUAL = "="
    LESS = "<"
    AT_MOST = "=<"


@dataclass(frozen=True, slots=True)
class Compare(Node):
    comparator: Comparator
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class InType(Node):
    term: Term
    type: Type


@dataclass(frozen=True, slots=True)
class HasValue(Node):
    term: Term


@dataclass(frozen=True, slots=True)
class Not(Node):
    operand: Formula


@dataclass(frozen=True, slots=True)
class And(Node):
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Or(Node):
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Implies(Node):
    condition: Formula
    consequence: Formula


@dataclass(frozen=True, slots=True)
class Equivalent(Node):
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True)
class Forall(Node):
    variables: tuple[Variable, ...]
    body: Formula


@dataclass(frozen=True, slots=True)
class Exists(Node):
    variables: tuple[Variable, ...]
    body: Formula


@dataclass(frozen=True, slots=True)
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
