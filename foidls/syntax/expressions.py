"""Formulas and terms as they were written, in either dialect.

Precedence is settled, and every spelling of an operator (ASCII, Unicode, English, older) gives the
same node. Nodes compare by identity. No tree is deeper than `limits.MAX_DEPTH`, so recursion is safe.
"""

from __future__ import annotations

import datetime
from dataclasses import field
from fractions import Fraction
from typing import Literal, TypeAlias

from foidls.source.records import record
from foidls.source.spans import Extent

Comparator: TypeAlias = Literal["=", "~=", "<", ">", "=<", ">="]
Operator: TypeAlias = Literal["+", "-", "*", "/", "%", "^"]
Junctor: TypeAlias = Literal["&", "|", "=>", "<=", "<=>"]
Fold: TypeAlias = Literal["card", "sum", "prod", "min", "max", "distinct"]


@record(eq=False)
class Node:
    # Counted from the start of the statement; for the names in a block's header, from the block's start.
    at: Extent = field(kw_only=True, repr=False)


@record(eq=False)
class Name(Node):
    """Any name. As an expression it has no parentheses: a variable, element, constant or proposition.

    `at` covers only `text`, not the scope or the signature. FO(·)'s `'a b'` loses its quotes, its
    `pre::a` and `<http://…>` are one text, and `𝔹 ℤ ℝ` read `Bool Int Real`.
    """

    text: str
    scope: tuple[Name, ...] = ()  # N and V of IDP3's `N::V::P`
    signature: Signature | None = None  # IDP3's `P[A,B]`, `F[A:B]`, `MIN[:A]`; FO(·)'s `Concept[A -> B]`


def qualified(name: Name) -> str:
    return "::".join(part.text for part in (*name.scope, name))


@record(eq=False)
class Signature(Node):
    arguments: tuple[Name, ...]
    result: Name | None


@record(eq=False)
class Truth(Node):
    value: bool


@record(eq=False)
class Number(Node):
    """A Fraction if written with a point or an exponent, even `2.0`. A leading minus is part of it."""

    value: int | Fraction


@record(eq=False)
class Text(Node):
    """IDP3's `"string"` or `'c'`, without the quotes."""

    value: str
    character: bool = False


@record(eq=False)
class Date(Node):
    value: datetime.date  # `#TODAY(y, m, d)` is already worked out


@record(eq=False)
class Concept(Node):
    """A symbol after a backtick."""

    symbol: Name


@record(eq=False)
class Application(Node):
    """A name with parentheses, maybe empty. `abs(x)`, `SUCC(x)` and constructors are among them."""

    symbol: Name
    arguments: tuple[Expression, ...]
    type_arguments: tuple[Name, ...] = ()  # of a template: `all<T>(…)`


@record(eq=False)
class ConceptApplication(Node):
    """`$(concept)(arguments)`."""

    concept: Expression
    arguments: tuple[Expression, ...]


@record(eq=False)
class Group(Node):
    """Parentheses."""

    operand: Expression


@record(eq=False)
class Not(Node):
    operand: Expression


@record(eq=False)
class Minus(Node):
    operand: Expression


@record(eq=False)
class Connective(Node):
    """`&` and `|` have two or more operands, the others two, in the order written: `A <= B` is (A, B)."""

    junctor: Junctor
    operands: tuple[Expression, ...]
    junctors_at: tuple[Extent, ...]


@record(eq=False)
class Comparison(Node):
    """A chain: `comparators[i]` stands between `operands[i]` and `operands[i + 1]`."""

    operands: tuple[Expression, ...]
    comparators: tuple[Comparator, ...]


@record(eq=False)
class Arithmetic(Node):
    """Operators of one precedence level, applied from left to right. `^` always has two operands."""

    operands: tuple[Expression, ...]
    operators: tuple[Operator, ...]


@record(eq=False)
class Binder(Node):
    """Variables and what they range over.

    FO(·)'s `x, y in A` is one binder; IDP3's `x y[A]` is two, of which only the second has a domain.
    With `tupled`, as in `(x, y) in P`, the variables together range over the domain's tuples.
    """

    variables: tuple[Name, ...]
    domain: Name | ConceptDomain | None = None  # a type or a predicate
    tupled: bool = False
    guard: Expression | None = None  # IDP3's `(x, y) sat ψ`


@record(eq=False)
class ConceptDomain(Node):
    """`x in $(concept)`."""

    concept: Expression


@record(eq=False)
class Quantified(Node):
    universal: bool
    binders: tuple[Binder, ...]
    body: Expression


@record(eq=False)
class Counting(Node):
    """`?>=2 x: φ`: the number of tuples, compared with `bound`."""

    comparator: Comparator
    bound: int
    binders: tuple[Binder, ...]
    body: Expression


@record(eq=False)
class Aggregate(Node):
    fold: Fold
    binders: tuple[Binder, ...]
    condition: Expression | None
    term: Expression | None  # None exactly for "card"


@record(eq=False)
class ListAggregate(Node):
    """Over listed operands. "card" counts the true ones in IDP3, and all of them in FO(·)."""

    fold: Fold
    operands: tuple[Expression, ...]


@record(eq=False)
class Conditional(Node):
    condition: Expression
    then: Expression
    otherwise: Expression


@record(eq=False)
class Membership(Node):
    """`f(x) in {a, b}`. With tuples, as in `p(x, y) in {(1, 2)}`, each option is a `Row`."""

    operand: Expression
    options: tuple[Expression | Row, ...]


@record(eq=False)
class Row(Node):
    operands: tuple[Expression, ...]


@record(eq=False)
class Enumerated(Node):
    """`f(x) is enumerated`."""

    operand: Expression


Expression: TypeAlias = (
    Name
    | Truth
    | Number
    | Text
    | Date
    | Concept
    | Application
    | ConceptApplication
    | Group
    | Not
    | Minus
    | Connective
    | Comparison
    | Arithmetic
    | Quantified
    | Counting
    | Aggregate
    | ListAggregate
    | Conditional
    | Membership
    | Enumerated
)
