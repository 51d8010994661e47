"""The canonical form of a bound: a union of conjunctions, each a core, none contained in another.

This plays the part of the paper's first-order decision diagrams. It reads well, it is a query that a
database runs as joins, and leaving a conjunction out only loses precision.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import product

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import order_key
from foidls.logic.formulas import FALSE, TRUE, Comparator, Formula, Term, Variable
from foidls.logic.traversal import free_variables, substitute, walk
from foidls.transform.building import conjoin, disjoin, there_is
from foidls.transform.negation import negate
from foidls.transform.symbolic.containment import (
    Conjunction,
    Containment,
    conjunction,
    literals_of,
    negated_conjunction,
    renamed,
)

MOST_DISTRIBUTED = 8  # clauses that one universal quantifier is split into
ALWAYS = conjunction((), ())


class Unions:
    """Builds unions that imply the given formula, and are equivalent to it unless a cap is reached."""

    def __init__(self, containment: Containment, largest: int, widest: int) -> None:
        self.caps_reached: set[str] = set()
        self._containment = containment
        self._schema = containment.schema
        self._largest = largest
        self._widest = widest

    def of(self, formula: Formula) -> list[Conjunction]:
        """Normalise a formula in negation normal form without equivalences."""
        self._containment.spend(sum(1 for _ in walk(formula)))
        return self._of(renamed(f.Exists((), formula)).body)

    def _of(self, formula: Formula) -> list[Conjunction]:
        match formula:
            case f.Or(operands):
                return self.joined([], (part for operand in operands for part in self._of(operand)))
            case f.And(operands):
                # The literals go first and together: they are cheap, and often refute the rest.
                compound = [
                    operand for operand in operands if isinstance(operand, f.And | f.Or | f.Exists | f.Forall)
                ]
                found = self._union([((), [operand for operand in operands if operand not in compound])])
                for operand in compound:
                    pairs = product(found, self._of(operand) if found else [])
                    found = self._union(
                        ((*a.variables, *b.variables), (*literals_of(a), *literals_of(b))) for a, b in pairs
                    )
                return found
            case f.Exists(variables, body):
                return self._union(((*variables, *c.variables), literals_of(c)) for c in self._of(body))
            case f.Forall(variables, body):
                return self._for_all(variables, sorted(self._of(body), key=size))
        return self._union([((), [formula])])

    def joined(self, union: Sequence[Conjunction], added: Iterable[Conjunction]) -> list[Conjunction]:
        """Return the union of both. What is kept of `union` stays the same objects."""
        found, pending = list(union), sorted(added, key=size)[::-1]
        while pending:
            new = pending.pop()
            if any(self._containment.contains(old, new) for old in found):
                continue
            if wider := self._widened(new, found):
                pending.append(wider)
                continue
            kept = [old for old in found if not self._containment.contains(new, old)]
            widened = [self._widened(old, [new]) for old in kept]
            pending += filter(None, widened)
            found = [*(old for old, wider in zip(kept, widened, strict=True) if not wider), new]
        if len(found) > self._widest:
            self.caps_reached.add("conjunctions")
            return sorted(found, key=size)[: self._widest]
        return found

    def _union(self, parts: Iterable[tuple[Sequence[Variable], Sequence[Formula]]]) -> list[Conjunction]:
        small = []
        for variables, literals in parts:
            hopeless = any(size(literal) > 2 * self._largest for literal in literals)
            whole = None if hopeless else self._simplified(variables, literals, ())
            if hopeless or (whole and size(whole) > self._largest):
                self.caps_reached.add("size")
            elif whole:
                small.append(whole)
        return self.joined([], small)

    def _for_all(self, variables: Sequence[Variable], union: list[Conjunction]) -> list[Conjunction]:
        """If the result is too large, the largest conjunctions of the body give way."""
        while True:
            if sum(map(size, union)) <= 2 * self._largest:
                clauses = [f.Not(renamed(conjunction(variables, way))) for way in self._failures(union)]
                whole = self._simplified((), clauses, ())
                if whole is None or size(whole) <= self._largest or not union:
                    return [whole] if whole else []
            self.caps_reached.add("size")
            union = union[:-1]

    def _failures(self, union: list[Conjunction]) -> list[list[Formula]]:
        """Return the ways in which all of a union fails, each as a list of literals."""
        whole = [[f.Not(part)] for part in union]
        apart = [
            alone if part.variables else [f.Not(conjunction((), [literal])) for literal in literals_of(part)]
            for part, alone in zip(union, whole, strict=True)
        ]
        return [
            list(way)
            for way in product(*(apart if math.prod(map(len, apart)) <= MOST_DISTRIBUTED else whole))
        ]

    def _widened(self, whole: Conjunction, others: Sequence[Conjunction]) -> Conjunction | None:
        """Drop a literal if another conjunction covers the case that it fails."""
        literals = literals_of(whole)
        for index, literal in enumerate(literals if others else ()):
            rest = [*literals[:index], *literals[index + 1 :]]
            inner = negated_conjunction(literal)
            fails = inner or conjunction((), [self._containment.opposite(literal)])
            case = conjunction((*whole.variables, *fails.variables), (*rest, *literals_of(fails)))
            if any(self._containment.contains(other, case) for other in others):
                return self._simplified(whole.variables, rest, ())
        return None

    def _simplified(
        self, variables: Sequence[Variable], literals: Sequence[Formula], context: Sequence[Formula]
    ) -> Conjunction | None:
        """Return a conjunction that is equivalent where `context` holds, or None if it is false there."""
        self._containment.spend(1 + sum(1 for literal in literals for _ in walk(literal)))
        plain = list(dict.fromkeys(self._folded(part) for part in literals if not negated_conjunction(part)))
        plain = [literal for literal in plain if literal != TRUE and literal not in context]
        nested = [inner for literal in literals if (inner := negated_conjunction(literal))]
        facts = [*context, *plain]
        if any(self._refuted(literal, facts) for literal in plain):
            return None
        if solved := self._solved(variables, plain, nested):
            return self._simplified(*solved, context)
        negations: list[Formula] = []
        for index, inner in enumerate(nested):
            simple = self._simplified(inner.variables, literals_of(inner), facts)
            if simple is None:
                continue
            if not simple.variables and len(literals_of(simple)) == 1:
                [only] = literals_of(simple)
                twice = negated_conjunction(only)
                holds = renamed(twice) if twice else conjunction((), [self._containment.opposite(only)])
                rest = [*plain, *negations, *map(f.Not, nested[index + 1 :]), *literals_of(holds)]
                return self._simplified((*variables, *holds.variables), rest, context)
            negations.append(f.Not(simple))
        for index, negation in enumerate(negations):
            others = [*facts, *negations[:index], *negations[index + 1 :]]
            if self._containment.follows(negated_conjunction(negation) or ALWAYS, others, variables):
                return None
        return self._core(conjunction(variables, [*plain, *negations]), context)

    def _core(self, whole: Conjunction, context: Sequence[Formula]) -> Conjunction:
        """Drop the literals that the others imply, and then the variables that say nothing."""
        literals = list(literals_of(whole))
        for literal in reversed(literals_of(whole)):
            rest = [other for other in literals if other is not literal]
            # Without bound variables, a literal can be tested alone.
            alone = not any(variable in whole.variables for variable in free_variables(literal))
            needed = conjunction((), [literal]) if alone else conjunction(whole.variables, literals)
            if self._containment.follows(needed, [*rest, *context], whole.variables):
                literals = rest
        used = free_variables(f.And((*literals, *context)))
        variables = [variable for variable in whole.variables if variable in used]
        for idle in (variable for variable in whole.variables if variable not in used):
            witnessed = any(self._schema.includes(idle.type, other.type) for other in (*used, *variables))
            if not witnessed and not self._schema.inhabited(idle.type):
                variables.append(idle)
        return conjunction(variables, literals)

    def _solved(
        self, variables: Sequence[Variable], plain: list[Formula], nested: list[Conjunction]
    ) -> tuple[list[Variable], list[Formula]] | None:
        """Use one equality to get rid of a variable, or of its other occurrences if it is free."""
        for literal in plain:
            if not (isinstance(literal, f.Compare) and literal.comparator is Comparator.EQUAL):
                continue
            rest = f.And((*(other for other in plain if other is not literal), *map(f.Not, nested)))
            for side, term in ((literal.right, literal.left), (literal.left, literal.right)):
                if isinstance(side, Variable) and side in variables and side not in free_variables(term):
                    others = [variable for variable in variables if variable != side]
                    return others, [f.InType(term, side.type), *substitute(rest, {side: term}).operands]
            side, term = literal.left, literal.right
            if isinstance(side, Variable) and isinstance(term, f.Value) and side in free_variables(rest):
                return list(variables), [literal, *substitute(rest, {side: term}).operands]
            if isinstance(side, Variable) and isinstance(term, Variable) and term in free_variables(rest):
                return list(variables), [literal, *substitute(rest, {term: side}).operands]
        return None

    def _refuted(self, literal: Formula, facts: Sequence[Formula]) -> bool:
        match literal:
            case f.Not(f.InType(term, type_)) if self._containment.belongs(term, type_, facts):
                return True
            case f.Not(f.HasValue(term)) if self._containment.belongs(term, None, facts):
                return True
            case f.Compare(Comparator.LESS, left, right) if f.Compare(Comparator.LESS, right, left) in facts:
                return True
        return literal == FALSE or self._containment.opposite(literal) in facts

    def _folded(self, literal: Formula) -> Formula:
        """Evaluate what needs no data, and write the rest in one way."""
        match literal:
            case f.Not(operand):
                return self._containment.opposite(self._folded(operand))
            case f.Atom(symbol, (*arguments, value)) if symbol.result:
                return self._folded(equal(f.Apply(symbol, tuple(arguments)), value))
            case f.Compare(comparator, f.Value(left), f.Value(right)):
                if left == right:
                    return f.Truth(comparator is not Comparator.LESS)
                return f.Truth(comparator is not Comparator.EQUAL and order_key(left) < order_key(right))
            case f.Compare(comparator, left, right) if left == right:
                return FALSE if comparator is Comparator.LESS else self._folded(f.HasValue(left))
            case f.Compare(Comparator.EQUAL, left, right):
                first, second = sorted((left, right), key=_side_order)
                return equal(first, second)
            case f.InType(f.Value(element), type_) if (
                inside := self._schema.has(type_, element)
            ) is not None:
                return f.Truth(inside)
            case f.InType(term, type_) if self._schema.always_in(term, type_):
                return TRUE
            case f.InType(f.Apply(function) as term, type_) if self._schema.includes(
                type_, function.columns[-1]
            ):
                return f.HasValue(term)
            case f.HasValue(term) if self._schema.always_defined(term):
                return TRUE
        return literal


def size(formula: Formula) -> int:
    """Count atoms and compound terms."""
    free = (Variable, f.Value, f.Not, f.And, f.Or, f.Exists, f.Forall, f.Bag)
    return sum(not isinstance(node, free) for node in walk(formula))


def as_formula(union: Iterable[Conjunction]) -> Formula:
    """Return the union in negation normal form, with bound variables of its own."""

    def plain(whole: Conjunction) -> Formula:
        parts = (
            negate(plain(c)) if (c := negated_conjunction(part)) else part for part in literals_of(whole)
        )
        return there_is(whole.variables, conjoin(parts))

    return disjoin(plain(renamed(whole)) for whole in union)


def _side_order(term: Term) -> tuple[int, int, str]:
    """Compound terms, then variables from old to new, then values."""
    return (
        (1, abs(term.serial), term.name)
        if isinstance(term, Variable)
        else (2 * isinstance(term, f.Value), 0, "")
    )
