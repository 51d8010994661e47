"""Where a term stands in its statement: under which tests, and whether the statement needs it to hold.

IDP-Z3 accepts a term only if the tests to its left show that it has a value. To IDP3 the order does not
matter, and a term without a value makes its atom false. Neither proof is repeated here: any test on a
term's variable counts as a guard, so that a rule stays silent when in doubt. Only values that plainly pass
all the tests show that these are no guard.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.elements import Element
from foidls.logic.theory import Sentence
from foidls.logic.traversal import children, free_variables, walk
from foidls.logic.vocabulary import Symbol
from foidls.rules.linear import Unknown
from foidls.rules.subjects import Subject, head_of
from foidls.rules.trying import can_be
from foidls.source.records import record

_MOST_PREMISES = 30


class Test(NamedTuple):
    variable: f.Variable | None  # None for a test on constants
    predicate: Symbol | None  # None for a comparison, or a test of type


@record
class Place:
    tests: frozenset[Test] = frozenset()
    sign: int = 1  # 1 where the statement wants the atom true, -1 false, 0 either
    demanded: frozenset[f.Variable] = frozenset()  # the variables for all of whose values it wants that
    atom: f.Formula | None = None  # the innermost atom or comparison
    # What must be true or false for evaluation from the left to get here; None if that is too much to try.
    premises: tuple[tuple[f.Formula, bool], ...] | None = ()

    @property
    def is_at_most(self) -> bool:
        return isinstance(self.atom, f.Compare) and self.atom.comparator is f.Comparator.AT_MOST

    def is_reached(self, values: Mapping[Unknown, Element], is_free: Callable[[Symbol], bool]) -> bool:
        premises = self.premises
        return premises is not None and all(can_be(truth, each, values, is_free) for each, truth in premises)

    def given(self, formulas: Sequence[f.Formula], truth: bool) -> Place:
        if self.premises is None or len(self.premises) + len(formulas) > _MOST_PREMISES:
            return replace(self, premises=None)
        return replace(self, premises=(*self.premises, *((each, truth) for each in formulas)))

    def guards(self, term: f.Term, subject: Subject, by_open_predicates: bool = True) -> bool:
        variables = free_variables(term)
        own = self.atom.symbol if isinstance(self.atom, f.Atom) else None
        return any(
            (not variables or variable in variables)
            and (predicate is None or predicate is not own)
            and (predicate is None or by_open_predicates or not subject.background.is_open(predicate))
            for variable, predicate in self.tests
        )

    def demands(self, term: f.Term) -> bool:
        """Whether the statement can fail through any one instance in which the term's atom is false."""
        return self.sign >= 0 and bool(self.demanded) and self.demanded.issuperset(free_variables(term))

    def is_unguarded_for_idp_z3(self, subject: Subject) -> bool:
        """Whether IDP-Z3 gets here whatever values the variables have."""
        return self.is_reached({}, subject.background.says_nothing)

    def fails_without(self, term: f.Term) -> bool:
        """Whether IDP3 makes the statement false if the term lacks a value. It makes `=<` true instead."""
        return self.demands(term) and not self.is_at_most

    def unsettled_without(self, term: f.Term, subject: Subject) -> str | None:
        """Say that IDP3 leaves the atom unsettled if the term lacks a value, unless that may be guarded."""
        gaps = subject.open_gaps
        if term.at not in gaps.places or (gaps.may_be_tested(term) and self.guards(term, subject)):
            return None
        if subject.background.given is None and not self.demands(term):  # data may yet settle it
            return None
        reader = "`=<` or `>=`" if self.is_at_most else "a negation or a condition"
        return f"IDP3 does not settle what {reader} says then"


def places(subject: Subject) -> Iterator[tuple[f.Expression, Place]]:
    statement = subject.statement
    if isinstance(statement, Sentence):
        yield from _visit(statement.formula, Place(), subject.fodot)
    else:
        yield from _visit(
            head_of(statement),
            Place(_tests(statement.body), sign=-1).given([statement.body], True),
            subject.fodot,
        )
        yield from _visit(statement.body, Place(sign=-1), subject.fodot)


def _visit(node: f.Expression, place: Place, ordered: bool) -> Iterator[tuple[f.Expression, Place]]:
    if isinstance(node, f.Atom | f.Compare | f.InType | f.HasValue):
        place = replace(place, atom=node)
    yield node, place
    for child, inner in _inside(node, place, ordered):
        yield from _visit(child, inner, ordered)


def _inside(node: f.Expression, place: Place, ordered: bool) -> Iterator[tuple[f.Expression, Place]]:
    def under(tests: frozenset[Test], sign: int = 1) -> Place:
        return replace(place, tests=place.tests | tests, sign=place.sign * sign)

    match node:
        case f.Not(operand):
            yield operand, under(frozenset(), -1)
        case f.And(operands) | f.Or(operands):
            for index, tests in enumerate(_sibling_tests(operands, ordered)):
                passed = operands[: min(index, _MOST_PREMISES + 1)]
                yield operands[index], under(tests).given(passed, isinstance(node, f.And))
        case f.Implies(condition, consequence):
            before, after = _sibling_tests((condition, consequence), ordered)
            yield from ((condition, under(before, -1)), (consequence, under(after).given([condition], True)))
        case f.Equivalent():
            yield from ((side, under(frozenset(), 0)) for side in children(node))
        case f.Forall(variables, body) | f.Exists(variables, body):
            universal = place.sign == (1 if isinstance(node, f.Forall) else -1)
            yield body, replace(place, demanded=place.demanded.union(variables)) if universal else place
        case f.Conditional(condition, then, otherwise):
            yield condition, under(frozenset(), 0)
            for branch, truth in ((then, True), (otherwise, False)):
                yield branch, under(_tests(condition)).given([condition], truth)
        case f.Bag(_, condition, term):
            inner = Place(place.tests, -1, premises=place.premises)
            yield condition, inner
            yield term, replace(inner, tests=inner.tests | _tests(condition)).given([condition], True)
        case _:
            yield from ((child, place) for child in children(node))


def _sibling_tests(operands: Sequence[f.Formula], ordered: bool) -> list[frozenset[Test]]:
    """Return for each operand the tests to its left and, unless order matters, to its right."""
    tests = list(map(_tests, operands))
    nothing: frozenset[Test] = frozenset()
    left = list(accumulate(tests[:-1], frozenset.union, initial=nothing))
    if ordered:
        return left
    right = list(accumulate(reversed(tests[1:]), frozenset.union, initial=nothing))
    return [before | after for before, after in zip(left, reversed(right), strict=True)]


def _tests(formula: f.Formula) -> frozenset[Test]:
    return frozenset(
        Test(variable, node.symbol if isinstance(node, f.Atom) else None)
        for node in walk(formula)
        if isinstance(node, f.Atom | f.Compare | f.InType | f.HasValue)
        for variable in free_variables(node) or (None,)
    )
