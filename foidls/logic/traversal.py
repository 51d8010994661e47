"""Walking and rebuilding terms and formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from foidls.logic import formulas as f
from foidls.logic.formulas import Expression, Term, Variable
from foidls.logic.vocabulary import Symbol, Type

E = TypeVar("E", bound=Expression)

_CHILD_FIELDS: dict[type, tuple[str, ...]] = {
    f.Apply: ("arguments",),
    f.Arithmetic: ("operands",),
    f.Conditional: ("condition", "then", "otherwise"),
    f.Construct: ("arguments",),
    f.Access: ("operand",),
    f.Neighbour: ("operand",),
    f.Bag: ("condition", "term"),
    f.Aggregate: ("bags",),
    f.Atom: ("arguments",),
    f.Compare: ("left", "right"),
    f.InType: ("term",),
    f.HasValue: ("term",),
    f.Not: ("operand",),
    f.And: ("operands",),
    f.Or: ("operands",),
    f.Implies: ("condition", "consequence"),
    f.Equivalent: ("left", "right"),
    f.Forall: ("body",),
    f.Exists: ("body",),
}
BINDERS = (f.Forall, f.Exists, f.Bag)


def children(node: Expression) -> list[Expression]:
    """Return the direct parts of a node, without the variables that it binds."""
    found: list[Expression] = []
    for name in _CHILD_FIELDS.get(type(node), ()):
        part = getattr(node, name)
        found += part if isinstance(part, tuple) else (part,)
    return found


def map_children(node: E, change: Callable[[Any], Expression]) -> E:
    changed: dict[str, Any] = {}
    for name in _CHILD_FIELDS.get(type(node), ()):
        part = getattr(node, name)
        changed[name] = tuple(map(change, part)) if isinstance(part, tuple) else change(part)
    return replace(node, **changed) if changed else node


def walk(node: Expression) -> Iterator[Expression]:
    """Yield a node and everything in it, parents first, from left to right."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(children(current))


def free_variables(node: Expression) -> tuple[Variable, ...]:
    """Return the free variables in order of first occurrence."""
    if isinstance(node, Variable):
        return (node,)
    bound = node.variables if isinstance(node, BINDERS) else ()
    return tuple({v: None for child in children(node) for v in free_variables(child) if v not in bound})


def symbol_of(node: Expression) -> Symbol | None:
    """Return the predicate or function that this very node applies."""
    if isinstance(node, f.Atom):
        return node.symbol
    return node.function if isinstance(node, f.Apply) else None


def declared_type(term: Term) -> Type | None:
    """Return a type that the term's value is in, if a declaration says so."""
    match term:
        case f.Variable() | f.Neighbour() | f.Extreme():
            return term.type
        case f.Apply(function):
            return function.result
        case f.Construct(constructor):
            return constructor.type
        case f.Access(constructor, index):
            return constructor.arguments[index]
    return None


def symbols_in(node: Expression) -> tuple[Symbol, ...]:
    """Return the predicates and functions in order of first occurrence."""
    return tuple(dict.fromkeys(filter(None, map(symbol_of, walk(node)))))


def substitute(node: E, terms: Mapping[Variable, Term]) -> E:
    """Replace free variables. No variable of `terms` may be bound inside `node`."""

    def visit(part: Any) -> Any:
        return terms.get(part, part) if isinstance(part, Variable) else map_children(part, visit)

    changed: E = visit(node)
    return changed
