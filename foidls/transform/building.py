"""Constructors that flatten and drop constants. They never use a law that fails in three-valued logic."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import TypeGuard

from foidls.logic import formulas as f
from foidls.logic.building import all_of, any_of
from foidls.logic.formulas import FALSE, TRUE, Formula, Variable
from foidls.logic.vocabulary import Type
from foidls.source.spans import Extent

_serials = count(-1, -1)


def fresh_variable(type_: Type, name: str = "v") -> Variable:
    return Variable(name, type_, next(_serials))


def is_fresh(variable: Variable) -> bool:
    """Whether a pass made this variable up, so that it means nothing to the user."""
    return variable.serial < 0


def is_plain_atom(formula: Formula) -> TypeGuard[f.Atom]:
    """Whether it is an atom of variables and values only, which is a mere look-up in a table."""
    return isinstance(formula, f.Atom) and all(isinstance(t, Variable | f.Value) for t in formula.arguments)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.operands if isinstance(formula, f.And) else () if formula == TRUE else (formula,)


def disjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.operands if isinstance(formula, f.Or) else () if formula == FALSE else (formula,)


def conjoin(operands: Iterable[Formula], at: Extent | None = None) -> Formula:
    flat = tuple(part for operand in operands for part in conjuncts(operand))
    return FALSE if FALSE in flat else all_of(flat, at)


def disjoin(operands: Iterable[Formula], at: Extent | None = None) -> Formula:
    flat = tuple(part for operand in operands for part in disjuncts(operand))
    return TRUE if TRUE in flat else any_of(flat, at)


def for_all(variables: Iterable[Variable], body: Formula, at: Extent | None = None) -> Formula:
    bound = tuple(variables)
    if not bound or body == TRUE:
        return body
    if isinstance(body, f.Forall) and not set(bound) & set(body.variables):
        return f.Forall(bound + body.variables, body.body, at=at)
    return f.Forall(bound, body, at=at)


def there_is(variables: Iterable[Variable], body: Formula, at: Extent | None = None) -> Formula:
    bound = tuple(variables)
    if not bound or body == FALSE:
        return body
    if isinstance(body, f.Exists) and not set(bound) & set(body.variables):
        return f.Exists(bound + body.variables, body.body, at=at)
    return f.Exists(bound, body, at=at)
