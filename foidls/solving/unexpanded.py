"""Formulas over `Int` or `Real`, which cannot be instantiated, as text for Z3 with their quantifiers.

An element that is no number is written as its code, and is never compared with a number.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field, replace
from fractions import Fraction
from itertools import count, product
from typing import NamedTuple

from foidls.engine.budget import TooLarge, Unsupported
from foidls.engine.data import Data
from foidls.engine.ordering import extreme_of
from foidls.logic import formulas as f
from foidls.logic.domains import Listed, Numbers, Range
from foidls.logic.elements import UNDEFINED, Element, decode, decode_all, encode
from foidls.logic.formulas import Comparator, Formula, Operator, Term, Variable
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol, Type
from foidls.solving import smtlib
from foidls.solving.smtlib import Numeric, all_of, any_of
from foidls.source.records import record

_EXPANDED, _MOST_TERMS, _HIGHEST_POWER = 64, 50_000, 8


class Written(NamedTuple):
    value: Numeric
    is_number: bool
    defined: str = "true"


@record(eq=False)
class Scope:
    values: Mapping[Variable, Written] = field(default_factory=dict)
    bound: str = ""  # the declarations of the variables that are left to Z3


class Application(NamedTuple):
    symbol: Symbol
    arguments: tuple[Written, ...]
    scope: Scope


def written(element: Element) -> Written:
    is_number = isinstance(element, int | Fraction)
    return Written(
        smtlib.numeral(element if isinstance(element, int | Fraction) else encode(element)), is_number
    )


def equal(left: Written, right: Written) -> str:
    return (
        smtlib.compare(Comparator.EQUAL, left.value, right.value)
        if left.is_number == right.is_number
        else "false"
    )


class Writer:
    """Known symbols are written as their tables. Every method raises OutOfReach for what it cannot write."""

    def __init__(self, data: Data) -> None:
        self._data, self._serials = data, count()
        self.names: dict[Symbol, str] = {}  # of the open symbols
        self.declarations: list[str] = []
        self.applications: list[Application] = []  # of those
        self._size = 0

    def formula(self, formula: Formula, scope: Scope) -> str:
        self.spend(1)
        match formula:
            case f.Truth(value):
                return "true" if value else "false"
            case f.Not(operand):
                return f"(not {self.formula(operand, scope)})"
            case f.And(operands) | f.Or(operands):
                return (all_of if isinstance(formula, f.And) else any_of)(
                    self.formula(x, scope) for x in operands
                )
            case f.Implies(left, right) | f.Equivalent(left, right):
                junctor = "=>" if isinstance(formula, f.Implies) else "="
                return f"({junctor} {self.formula(left, scope)} {self.formula(right, scope)})"
            case f.Exists(variables, body):
                return self._exists(variables, body, scope)
            case f.Forall(variables, body):
                return f"(not {self._exists(variables, f.Not(body), scope)})"
            case f.Atom(symbol, arguments) if symbol.result:
                application = f.Apply(symbol, arguments[:-1])
                return self.formula(f.Compare(Comparator.EQUAL, application, arguments[-1]), scope)
            case f.Atom(symbol, arguments):
                return self._apply(symbol, self._terms(arguments, scope), scope).defined
            case f.Compare(comparator, left, right):
                x, y = self._terms([left, right], scope, numbers=comparator is not Comparator.EQUAL)
                holds = (
                    equal(x, y)
                    if comparator is Comparator.EQUAL
                    else smtlib.compare(comparator, x.value, y.value)
                )
                return all_of([x.defined, y.defined, holds])
            case f.InType(term, type_):
                return self.inside(self._terms([term], scope), [type_])
            case f.HasValue(term):
                return self._term(term, scope).defined
            case f.Unsettled(reason):
                raise Unsupported(reason)

    def _exists(self, variables: Sequence[Variable], body: Formula, scope: Scope) -> str:
        if not variables:
            return self.formula(body, scope)
        first, rest = variables[0], variables[1:]
        if self._data.space([first.type]) <= _EXPANDED:
            return any_of(self._exists(rest, body, inner) for inner in self._instances([first], scope))
        variable = self._of_type(f"x{next(self._serials)}", first.type)
        declaration = f"({variable.value.text} {variable.value.sort})"
        inner = Scope({**scope.values, first: variable}, scope.bound + declaration)
        witness = all_of([self.inside([variable], [first.type]), self._exists(rest, body, inner)])
        return f"(exists ({declaration}) {witness})"

    def _instances(self, variables: Sequence[Variable], scope: Scope) -> Iterator[Scope]:
        domains = [self._data.finite(variable.type) for variable in variables]
        self.spend(self._data.space(variable.type for variable in variables))
        for row in product(*(decode_all(domain.codes()) for domain in domains)):
            yield replace(
                scope, values={**scope.values, **dict(zip(variables, map(written, row), strict=True))}
            )

    def _terms(self, terms: Sequence[Term], scope: Scope, numbers: bool = False) -> tuple[Written, ...]:
        found = tuple(self._term(term, scope) for term in terms)
        if numbers and not all(each.is_number for each in found):
            raise Unsupported("it orders, or calculates with, elements that are not numbers")
        return found

    def _term(self, term: Term, scope: Scope) -> Written:
        self.spend(1)
        match term:
            case Variable():
                return scope.values[term]
            case f.Value(element):
                return written(element)
            case f.Apply(function, arguments):
                return self._apply(function, self._terms(arguments, scope), scope)
            case f.Arithmetic(Operator.POWER, (base, f.Value(int(power)))) if 0 <= power <= _HIGHEST_POWER:
                [x] = self._terms([base], scope, numbers=True)
                return x._replace(
                    value=smtlib.calculate(Operator.MULTIPLY, [smtlib.numeral(1), *[x.value] * power])
                )
            case f.Arithmetic(operator, operands) if operator is not Operator.POWER:
                return _calculate(operator, self._terms(operands, scope, numbers=True))
            case f.Conditional(condition, then, otherwise):
                holds, (x, y) = self.formula(condition, scope), self._terms([then, otherwise], scope)
                if x.is_number == y.is_number:
                    value = smtlib.choose([(holds, x.value), ("true", y.value)])
                    same = x.defined == y.defined
                    return Written(
                        value, x.is_number, x.defined if same else f"(ite {holds} {x.defined} {y.defined})"
                    )
            case f.Extreme(type_, greatest):
                code = extreme_of(self._data.domain(type_), greatest)
                return written(0)._replace(defined="false") if code == UNDEFINED else written(decode(code))
            case f.Aggregate(f.Fold.SUM, bags):
                members = [
                    self._member(bag, inner)
                    for bag in bags
                    for inner in self._instances(bag.variables, scope)
                ]
                return Written(smtlib.calculate(Operator.ADD, [smtlib.numeral(0), *members]), True)
        raise Unsupported("it has a term that the solver cannot take")

    def _member(self, bag: f.Bag, scope: Scope) -> Numeric:
        [term] = self._terms([bag.term], scope, numbers=True)
        present = all_of([self.formula(bag.condition, scope), term.defined])
        return smtlib.choose([(present, term.value), ("true", smtlib.numeral(0))])

    def _apply(self, symbol: Symbol, arguments: tuple[Written, ...], scope: Scope) -> Written:
        """A predicate is a partial function here: its atom is true where it is defined."""
        if symbol in self._data.known:
            return self._look_up(symbol, arguments)
        self.applications.append(Application(symbol, arguments, scope))
        return self.open_term(symbol, arguments)

    def open_term(self, symbol: Symbol, arguments: Sequence[Written]) -> Written:
        sorts = [self._of_type("", type_).value for type_ in symbol.arguments]
        result = self._of_type("", symbol.result) if symbol.result else written(0)
        if symbol not in self.names:
            self.names[symbol] = name = f"s{next(self._serials)}"
            signature = " ".join(each.sort for each in sorts)
            self.declarations += [
                f"(declare-fun {name} ({signature}) {result.value.sort})",
                f"(declare-fun {name}-defined ({signature}) Bool)",
            ]
        texts = " ".join(x.value.as_sort(sort.integral) for x, sort in zip(arguments, sorts, strict=True))
        value, defined = (
            f"({self.names[symbol]}{end} {texts})" if texts else self.names[symbol] + end
            for end in ("", "-defined")
        )
        total = symbol.result and not symbol.partial
        inside = self.inside(arguments, symbol.arguments)
        return Written(
            result.value._replace(text=value),
            result.is_number,
            inside if total else all_of([inside, defined]),
        )

    def _look_up(self, symbol: Symbol, arguments: Sequence[Written]) -> Written:
        known, inside = self._data.known[symbol], self.inside(arguments, symbol.arguments)
        rows = self.matches(arguments, known.listed.table)
        if symbol.result is None:
            listed = any_of(rows) if known.listed_true else f"(not {any_of(rows)})"
            return written(0)._replace(defined=all_of([inside, listed]))
        values = [written(x).value for x in decode_all(known.listed.table.columns[-1])]
        otherwise = written(0 if known.default is None else decode(known.default)).value
        value = smtlib.choose([*zip(rows, values, strict=True), ("true", otherwise)])
        defined = all_of([inside, any_of(rows)]) if known.default is None else inside
        return Written(value, self._of_type("", symbol.result).is_number, defined)

    def matches(self, terms: Sequence[Written], table: Table) -> list[str]:
        """Return for each row that it starts with these terms."""
        self.spend(table.size)
        return [all_of(map(equal, terms, map(written, row))) for row in table.rows()]

    def inside(self, terms: Sequence[Written], types: Sequence[Type]) -> str:
        conditions = [term.defined for term in terms]
        for term, type_ in zip(terms, types, strict=True):
            domain = self._data.domain(type_)
            if isinstance(domain, Listed):
                conditions.append(any_of(self.matches([term], Table((domain.members,), domain.size))))
            elif not isinstance(domain, Range | Numbers):
                raise Unsupported(f"the solver cannot take the elements of {type_.name}")
            elif not term.is_number:
                return "false"
            else:
                conditions += _within(term.value, domain)
        return all_of(conditions)

    def _of_type(self, text: str, type_: Type) -> Written:
        domain = self._data.domain(type_)
        if isinstance(domain, Range | Numbers):
            return Written(Numeric(text, isinstance(domain, Range) or domain.integral), True)
        if isinstance(domain, Listed):
            self.spend(domain.size)
            members = list(map(written, decode_all(domain.members)))
            if len(kinds := {member.is_number for member in members}) <= 1:
                return Written(Numeric(text, all(member.value.integral for member in members)), True in kinds)
        raise Unsupported(f"the solver cannot take the elements of {type_.name}")

    def spend(self, terms: float) -> None:
        if self._size + terms > _MOST_TERMS:
            raise TooLarge(self._size + terms, _MOST_TERMS, "terms")
        self._size += int(terms)


def _within(value: Numeric, domain: Range | Numbers) -> list[str]:
    conditions = [_is_integer(value)] if isinstance(domain, Range) or domain.integral else []
    if domain.low is not None:
        conditions.append(smtlib.compare(Comparator.AT_MOST, smtlib.numeral(domain.low), value))
    if isinstance(domain, Range):
        conditions.append(smtlib.compare(Comparator.AT_MOST, value, smtlib.numeral(domain.high)))
    return conditions


def _is_integer(value: Numeric) -> str:
    return "true" if value.integral else f"(is_int {value.text})"


def _calculate(operator: Operator, operands: Sequence[Written]) -> Written:
    values, zero = [operand.value for operand in operands], smtlib.numeral(0)
    conditions = [operand.defined for operand in operands]
    if operator is Operator.DIVIDE:
        conditions.append(f"(not {smtlib.compare(Comparator.EQUAL, values[1], zero)})")
    elif operator in (Operator.QUOTIENT, Operator.REMAINDER):
        conditions += [smtlib.compare(Comparator.LESS, zero, values[1]), *map(_is_integer, values)]
    return Written(smtlib.calculate(operator, values), True, all_of(conditions))
