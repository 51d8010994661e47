"""Making formulas without connectives and quantifiers that would say nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from foidls.logic import formulas as f
from foidls.logic.elements import Element
from foidls.logic.vocabulary import Type
from foidls.source.spans import Extent


def all_of(formulas: Iterable[f.Formula], at: Extent | None = None) -> f.Formula:
    operands = tuple(formulas)
    return f.And(operands, at=at) if len(operands) > 1 else operands[0] if operands else f.TRUE


def any_of(formulas: Iterable[f.Formula], at: Extent | None = None) -> f.Formula:
    operands = tuple(formulas)
    return f.Or(operands, at=at) if len(operands) > 1 else operands[0] if operands else f.FALSE


def for_every(variables: Sequence[f.Variable], body: f.Formula) -> f.Formula:
    return f.Forall(tuple(variables), body) if variables else body


def for_some(variables: Sequence[f.Variable], body: f.Formula) -> f.Formula:
    return f.Exists(tuple(variables), body) if variables else body


def provided(conditions: Sequence[f.Formula], consequence: f.Formula) -> f.Formula:
    real = [condition for condition in conditions if condition is not f.TRUE]
    return f.Implies(all_of(real), consequence) if real else consequence


def equal(left: f.Term, right: f.Term, at: Extent | None = None) -> f.Formula:
    return f.Compare(f.Comparator.EQUAL, left, right, at=at)


def among(terms: Sequence[f.Term], rows: Iterable[Sequence[Element]]) -> f.Formula:
    return any_of(all_of(map(equal, terms, map(f.Value, row))) for row in rows)


# Far above the depth to which a user's variables can hide each other.
FRESH = 1000


def fresh_variables(types: Sequence[Type], stem: str = "x") -> tuple[f.Variable, ...]:
    """Return variables that differ from all that a user can write."""
    names = [stem] if len(types) == 1 else [f"{stem}{number + 1}" for number in range(len(types))]
    return tuple(f.Variable(name, each, FRESH) for name, each in zip(names, types, strict=True))
