"""Conjunctive queries with nested negation, and when one implies another.

A conjunction is `Exists(variables, And(literals))`, also if either list is empty. A literal is an atomic
formula, its negation, or the negation of another conjunction. The test for containment is the classical
one, a homomorphism, turned round under each negation. It is sound, and complete without negation.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import Comparator, Formula, Term, Variable
from foidls.logic.traversal import BINDERS, children, free_variables, map_children, substitute
from foidls.logic.vocabulary import Type
from foidls.transform.building import fresh_variable
from foidls.transform.matching import Match, match_all
from foidls.transform.negation import negate, reverse_inequality
from foidls.transform.schema import Schema

Conjunction = f.Exists


class OutOfEffortError(Exception):
    """The message names the cap."""


def conjunction(variables: Iterable[Variable], literals: Iterable[Formula]) -> Conjunction:
    return f.Exists(tuple(variables), f.And(tuple(literals)))


def literals_of(whole: Conjunction) -> tuple[Formula, ...]:
    assert isinstance(whole.body, f.And)
    return whole.body.operands


def negated_conjunction(literal: Formula) -> Conjunction | None:
    return literal.operand if isinstance(literal, f.Not) and isinstance(literal.operand, f.Exists) else None


def shape(literal: Formula) -> object:
    """Return what a fact must share with a literal to match it, or None if it may follow otherwise."""
    atom = literal.operand if isinstance(literal, f.Not) else literal
    if isinstance(atom, f.Exists) or isinstance(literal, f.InType | f.HasValue):
        return None
    return atom is literal, atom.symbol if isinstance(atom, f.Atom) else type(atom)


def renamed(whole: Conjunction) -> Conjunction:
    """Return a copy in which every bound variable is fresh, so that no substitution can capture one."""

    def visit(node: Any, renaming: dict[Variable, Variable]) -> Any:
        if isinstance(node, Variable):
            return renaming.get(node, node)
        if isinstance(node, BINDERS) and node.variables:
            fresh = {variable: fresh_variable(variable.type, variable.name) for variable in node.variables}
            node, renaming = replace(node, variables=tuple(fresh.values())), renaming | fresh
        return map_children(node, lambda child: visit(child, renaming))

    copy: Conjunction = visit(whole, {})
    return copy


class Containment:
    """Counts its steps against `effort`, so that without `seconds` every machine gets the same result."""

    def __init__(self, schema: Schema, effort: int, seconds: float = math.inf) -> None:
        self.schema = schema
        self.effort = effort
        self._deadline = time.monotonic() + seconds

    def spend(self, steps: int = 1) -> None:
        self.effort -= steps
        if self.effort < 0 or time.monotonic() > self._deadline:
            raise OutOfEffortError("effort" if self.effort < 0 else "time")

    def contains(self, general: Conjunction, special: Conjunction) -> bool:
        """Whether `special` implies `general`, for all values of their free variables."""
        return self.follows(general, literals_of(special), special.variables)

    def follows(
        self, general: Conjunction, facts: Sequence[Formula], witnesses: Sequence[Variable] = ()
    ) -> bool:
        self.spend()
        shapes = set(map(shape, facts))
        matched: list[Formula] = []
        checked: list[Formula] = []
        for literal in literals_of(general):
            if (own := shape(literal)) is not None and own not in shapes:
                return False
            (checked if own is None else matched).append(literal)
        self.spend(len(facts) * (len(matched) + len(checked)))
        plain = [fact for fact in facts if not negated_conjunction(fact)]
        excluded = [inner for fact in facts if (inner := negated_conjunction(fact))]
        for partial in match_all(matched, plain, general.variables, {}):
            for found in self._completed(partial, general.variables, facts, witnesses):
                self.spend()
                if all(self.belongs(term, v.type, plain) for v, term in found.items()) and all(
                    self._holds(substitute(literal, found), plain, excluded) for literal in checked
                ):
                    return True
        return False

    def belongs(self, term: Term, type_: Type | None, facts: Sequence[Formula]) -> bool:
        """Whether the facts put the term in the type. Without a type, whether they give it a value."""
        if type_ is None:
            return self.schema.always_defined(term) or any(term in _valued(fact) for fact in facts)
        if self.schema.always_in(term, type_):
            return True
        if isinstance(term, f.Apply) and self.schema.includes(type_, term.function.columns[-1]):
            return self.belongs(term, None, facts)
        places = (place for fact in facts for place in _typed_places(fact))
        return any(other == term and self.schema.includes(type_, column) for other, column in places)

    def opposite(self, literal: Formula) -> Formula:
        """Negate a literal. An inequality between terms that have values needs no negation sign."""
        match literal:
            case f.Compare(Comparator.LESS | Comparator.AT_MOST, left, right):
                if self.schema.always_defined(left) and self.schema.always_defined(right):
                    return reverse_inequality(literal)
        return negate(literal)

    def _completed(
        self,
        found: Match,
        variables: Sequence[Variable],
        facts: Sequence[Formula],
        witnesses: Sequence[Variable],
    ) -> Iterator[Match]:
        """Try every term at hand for the variables that no literal has matched."""
        missing = [variable for variable in variables if variable not in found]
        if not missing:
            yield found
            return
        at_hand: list[Term] = [*witnesses, *free_variables(f.And(tuple(facts)))]
        at_hand += [fact.term for fact in facts if isinstance(fact, f.InType)]
        options = [[t for t in dict.fromkeys(at_hand) if self.belongs(t, v.type, facts)] for v in missing]
        for terms in product(*options):
            yield found | dict(zip(missing, terms, strict=True))

    def _holds(self, literal: Formula, plain: list[Formula], excluded: list[Conjunction]) -> bool:
        if isinstance(literal, f.InType | f.HasValue):
            type_ = literal.type if isinstance(literal, f.InType) else None
            return literal in plain or self.belongs(literal.term, type_, plain)
        inner = negated_conjunction(literal)
        assert inner is not None
        supposed = literals_of(inner)
        if any(self.opposite(part) in plain for part in supposed):
            return True
        return any(self.follows(other, [*supposed, *plain], inner.variables) for other in excluded)


def _valued(fact: Formula) -> Iterator[Term]:
    """Yield the terms that have a value if the fact holds."""
    pending = children(fact) if isinstance(fact, f.Atom | f.Compare | f.InType | f.HasValue) else []
    while pending:
        term = pending.pop()
        assert isinstance(term, Term)
        yield term
        if not isinstance(term, f.Aggregate | f.Conditional):
            pending += children(term)


def _typed_places(fact: Formula) -> Iterator[tuple[Term, Type]]:
    if isinstance(fact, f.Atom):
        yield from zip(fact.arguments, fact.symbol.columns, strict=True)
    elif isinstance(fact, f.InType):
        yield fact.term, fact.type
    for term in _valued(fact):
        if isinstance(term, f.Apply):
            yield from zip(term.arguments, term.function.arguments, strict=True)
