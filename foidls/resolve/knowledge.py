"""What the types and the structure of a problem tell about a term, before any reasoning."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from math import inf

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite, Listed, Range
from foidls.logic.elements import all_plain
from foidls.logic.structure import Table
from foidls.logic.traversal import declared_type, symbols_in
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.resolve.builtins import NAT
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.records import record

Interval = tuple[float, float]  # its ends are exact numbers, or infinite
_ANYTHING: Interval = (-inf, inf)
_HUGE = 2**200  # bounds stop here, so that they stay cheap to compute and to compare with infinity


@record(eq=False)
class Knowledge:
    vocabulary: Vocabulary
    domains: Mapping[Type, Domain]
    fixed: frozenset[Symbol]  # those that the structure gives in full
    listed: Mapping[Symbol, Table]  # the tables of functions that are given in part

    def is_open(self, term: f.Expression) -> bool:
        return not self.fixed.issuperset(symbols_in(term))

    def has_elements(self, of_type: Type) -> bool:
        domain = self.domains.get(of_type)
        return domain is not None and (not isinstance(domain, Finite) or domain.size > 0)

    def within(self, term: f.Term, wanted: Type) -> bool:
        """Whether every value that a term can have is in a type."""
        if (found := declared_type(term)) and self.vocabulary.is_subtype(found, wanted):
            return True
        domain = self.domains.get(wanted)
        if isinstance(term, f.Value):
            if domain is None:
                return any(each.name == term.element for each in self.vocabulary.constructors.get(wanted, ()))
            return domain.holds(term.element)
        if not self.integral(term):
            return False
        low, high = self.interval(term)
        if not wanted.span.path and wanted.numeric:
            return low >= 0 or wanted is not NAT
        return isinstance(domain, Range) and domain.low <= low and high <= domain.high

    def numeric(self, term: f.Term) -> bool:
        if isinstance(term, f.Conditional):
            return self.numeric(term.then)
        if found := declared_type(term):
            return self.vocabulary.sort_of(found) in (Sort.INTEGER, Sort.REAL, Sort.DATE)
        return not isinstance(term, f.Value) or isinstance(term.element, int | Fraction)

    def integral(self, term: f.Term) -> bool:
        match term:
            case f.Value():
                return isinstance(term.element, int)
            case f.Arithmetic():
                exact = term.operator is not f.Operator.DIVIDE
                whole = term.operator is not f.Operator.POWER or self.interval(term.operands[1])[0] >= 0
                return exact and whole and all(map(self.integral, term.operands))
            case f.Aggregate():
                return all(self.integral(bag.term) for bag in term.bags)
            case f.Conditional():
                return self.integral(term.then) and self.integral(term.otherwise)
        found = declared_type(term)
        return found is not None and self.vocabulary.sort_of(found) in (Sort.INTEGER, Sort.DATE)

    def interval(self, term: f.Term) -> Interval:
        """Return bounds on a numeric term. The built-in types count as unbounded."""
        match term:
            case f.Value(int() | Fraction() as number):
                return _clamped((number, number))  # type: ignore[arg-type]
            case f.Arithmetic():
                return _clamped(_computed(term.operator, list(map(self.interval, term.operands))))
            case f.Aggregate():
                return (0, inf) if all(self.interval(bag.term)[0] >= 0 for bag in term.bags) else _ANYTHING
        found = declared_type(term)
        if found and found.span.path and (domain := self.domains.get(found)):
            return _ends(domain)
        return (0, inf) if found and self.vocabulary.is_subtype(found, NAT) else _ANYTHING


def _ends(domain: Domain) -> Interval:
    if isinstance(domain, Range):
        return domain.low, domain.high
    if isinstance(domain, Listed) and domain.size and all_plain(domain.members):
        return int(domain.members.min()), int(domain.members.max())
    return _ANYTHING


def _clamped(interval: Interval) -> Interval:
    low, high = interval
    return -inf if low < -_HUGE else min(low, _HUGE), inf if high > _HUGE else max(high, -_HUGE)


def _computed(operator: f.Operator, operands: list[Interval]) -> Interval:
    (low, high), (least, most) = operands[0], operands[-1]
    match operator:
        case f.Operator.ADD:
            return sum(each[0] for each in operands), sum(each[1] for each in operands)
        case f.Operator.NEGATE:
            return -high, -low
        case f.Operator.ABSOLUTE:
            return max(0, low, -high), max(high, -low)
        case f.Operator.MULTIPLY:
            return reduce(_product, operands)
        case f.Operator.REMAINDER if least > 0:
            return 0, most - 1
        case f.Operator.QUOTIENT if least > 0 and low >= 0:
            return 0, high
    return _ANYTHING


def _product(one: Interval, other: Interval) -> Interval:
    corners = [a * b if a and b else 0 for a in one for b in other]
    return _clamped((min(corners), max(corners)))
