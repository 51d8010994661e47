"""Formulas as SELECT statements.

A variable takes its values from an atom that must hold or from an equality, and from its type only if
there is neither. A disjunction that hides such an atom is multiplied out first. ∀ is NOT EXISTS.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from textwrap import indent

from foidls.logic import formulas as f
from foidls.logic.domains import Finite, Numbers, Range
from foidls.logic.formulas import Comparator, Fold, Formula, Operator, Term, Variable
from foidls.logic.traversal import free_variables, symbols_in
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.transform.building import conjoin, conjuncts
from foidls.transform.flattening import as_aggregate
from foidls.transform.graphs import unnest_functions
from foidls.transform.naming import InexpressibleError
from foidls.transform.negation import expand_equivalences, negate
from foidls.transform.schema import Schema, declared_type, is_integral
from foidls.transform.sql.tables import Tables, element_text, quoted
from foidls.transform.symbolic.containment import renamed

Scope = Mapping[Variable, str]
MOST_BRANCHES = 48  # that multiplying out may make of one SELECT
MOST_NESTED = 7  # quantifiers
PARSER_STACK = 88  # SQLite before 3.46 refuses a statement that needs more than 100 entries
_HOLDS = {Comparator.EQUAL: "=", Comparator.LESS: "<", Comparator.AT_MOST: "<="}
_FAILS = {Comparator.EQUAL: "<>", Comparator.LESS: ">=", Comparator.AT_MOST: ">"}


@dataclass(slots=True)
class _Branch:
    scope: dict[Variable, str]
    sources: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)

    def select(self, columns: str) -> str:
        text = f"SELECT {columns}" + (f" FROM {', '.join(self.sources)}" if self.sources else "")
        if not self.conditions:
            return text
        short = f"{text} WHERE {' AND '.join(self.conditions)}"
        return (
            short
            if len(short) < 90 and "\n" not in short
            else f"{text}\nWHERE " + "\nAND ".join(self.conditions)
        )


class Selector:
    """What SQL cannot say becomes `fallback`, the truth value that errs on the safe side. None raises."""

    def __init__(self, tables: Tables, schema: Schema) -> None:
        self.reasons: dict[str, None] = {}  # for the fallbacks taken
        self._tables = tables
        self._schema = schema
        self._aliases = count(1)
        self._depth_left = MOST_NESTED

    def statement(self, columns: Mapping[Variable, str], formula: Formula, fallback: bool) -> str:
        """Select the tuples that satisfy the formula. Without variables that is one row, or none."""
        reasons = dict(self.reasons)
        for depth in range(MOST_NESTED, -1, -1):
            self.reasons, self._aliases, self._depth_left = dict(reasons), count(1), depth
            if _parser_stack(text := self._statement(columns, formula, fallback)) <= PARSER_STACK:
                break
        return text

    def _statement(self, columns: Mapping[Variable, str], formula: Formula, fallback: bool) -> str:
        selects = [
            branch.select(
                "DISTINCT "
                + (", ".join(f"{branch.scope[v]} AS {quoted(name)}" for v, name in columns.items()) or "1")
            )
            for branch in self._branches(list(columns), _relational(formula), {}, fallback)
        ]
        nothing = (
            f"SELECT {', '.join(f'NULL AS {quoted(name)}' for name in columns.values()) or 1} WHERE FALSE"
        )
        body = "\nUNION\n".join(selects) or nothing
        return self._tables.with_clause(body) + body

    def _branches(
        self,
        variables: Sequence[Variable],
        formula: Formula,
        scope: Scope,
        fallback: bool | None,
        room: int = MOST_BRANCHES,
    ) -> list[_Branch]:
        variables, parts = _opened(variables, formula)
        if f.FALSE in parts:
            return []
        loose = set(variables) - _generated(parts, scope)
        for part in parts:
            cases = part.operands if isinstance(part, f.Or) else ()
            gains = any(loose & _generated([*parts, *_opened((), case)[1]], scope) for case in cases)
            if cases and (len(parts) == 1 or (gains and len(cases) <= room)):
                rest, left = [other for other in parts if other is not part], max(1, room // len(cases))
                return [
                    b
                    for case in cases
                    for b in self._branches(variables, conjoin([*rest, case]), scope, fallback, left)
                ]
        try:
            return [self._join(variables, parts, scope, fallback)]
        except InexpressibleError as error:
            if fallback is not False:
                raise
            self.reasons[str(error)] = None
            return []

    def _join(
        self, variables: list[Variable], parts: list[Formula], scope: Scope, fallback: bool | None
    ) -> _Branch:
        branch = _Branch(dict(scope))
        checks: list[Formula] = []
        links: list[tuple[str, Term]] = []
        for part in parts:
            if not (
                isinstance(part, f.Atom) and all(isinstance(t, Variable | f.Value) for t in part.arguments)
            ):
                checks.append(part)
                continue
            for column, term, type_ in zip(
                self._add(branch, part.symbol), part.arguments, part.symbol.columns, strict=True
            ):
                if isinstance(term, Variable) and term not in branch.scope:
                    branch.scope[term] = column
                    checks += [] if self._schema.includes(term.type, type_) else [f.InType(term, term.type)]
                else:
                    links.append((column, term))
        while missing := [variable for variable in variables if variable not in branch.scope]:
            if solved := _solved(checks, branch.scope):
                check, variable, term = solved
                checks.remove(check)
                try:
                    branch.scope[variable] = self._term(term, branch.scope)
                    checks += conjuncts(self._schema.fit([term], [variable.type]))
                    continue
                except InexpressibleError:
                    checks.append(check)
                    missing = [variable]
            # An unlistable variable waits: an equality may give it a value once the others have one.
            variable = min(
                missing, key=lambda v: isinstance(self._tables.inline.domains.get(v.type), Numbers)
            )
            [branch.scope[variable]] = self._add(branch, variable.type)
        branch.conditions += [f"{column} = {self._term(term, branch.scope)}" for column, term in links]
        branch.conditions += [self._condition(check, branch.scope, fallback) for check in checks]
        return branch

    def _add(self, branch: _Branch, source: Symbol | Type) -> list[str]:
        alias = f"t{next(self._aliases)}"
        branch.sources.append(f"{self._tables.view(source)} AS {alias}")
        return [
            f"{alias}.c{index + 1}"
            for index in range(len(source.columns) if isinstance(source, Symbol) else 1)
        ]

    def _condition(self, formula: Formula, scope: Scope, fallback: bool | None) -> str:
        nests = isinstance(formula, f.Exists | f.Forall)
        self._depth_left -= nests
        try:
            if self._depth_left < 0:
                raise InexpressibleError("SQLite cannot nest subqueries this deeply")
            return self._exact_condition(formula, scope, fallback)
        except InexpressibleError as error:
            if fallback is None:
                raise
            self.reasons[str(error)] = None
            return str(fallback).upper()
        finally:
            self._depth_left += nests

    def _exact_condition(self, formula: Formula, scope: Scope, fallback: bool | None) -> str:
        match formula:
            case f.Truth(value):
                return str(value).upper()
            case f.And(operands) | f.Or(operands):
                parts = [self._condition(operand, scope, fallback) for operand in operands]
                return _joined("AND" if isinstance(formula, f.And) else "OR", parts)
            case f.Exists(variables, body):
                branches = self._branches(variables, body, scope, fallback)
                return _joined("OR", [f"EXISTS {_nested(branch.select('1'))}" for branch in branches])
            case f.Forall(variables, body):
                branches = self._branches(
                    variables, negate(body), scope, None if fallback is None else not fallback
                )
                return _joined("AND", [f"NOT EXISTS {_nested(branch.select('1'))}" for branch in branches])
            case f.Atom(symbol, arguments):
                return f"EXISTS {_nested(self._lookup(symbol, arguments, scope)[0].select('1'))}"
            case f.Compare():
                return self._comparison(formula, _HOLDS, scope)
            case f.HasValue(term):
                return f"{self._term(term, scope)} IS NOT NULL"
            case f.InType(term, type_):
                return self._membership(term, type_, scope)
            case f.Not(f.Compare(_, left, right) as compare) if all(
                map(self._schema.always_defined, (left, right))
            ):
                return self._comparison(compare, _FAILS, scope)
            case f.Not(operand):
                text = self._exact_condition(operand, scope, None)
                return f"NOT {text}" if text.startswith("EXISTS") else f"NOT COALESCE({text}, FALSE)"
        raise InexpressibleError("the dialect leaves a truth value open")

    def _lookup(
        self, source: Symbol | Type, terms: Sequence[Term], scope: Scope
    ) -> tuple[_Branch, list[str]]:
        branch = _Branch({})
        columns = self._add(branch, source)
        branch.conditions += [
            f"{column} = {self._term(term, scope)}" for column, term in zip(columns, terms, strict=False)
        ]
        return branch, columns

    def _comparison(self, compare: f.Compare, signs: Mapping[Comparator, str], scope: Scope) -> str:
        if compare.comparator is not Comparator.EQUAL:
            _check_order(compare.left, compare.right)
        left, right = self._term(compare.left, scope), self._term(compare.right, scope)
        return f"{left} {signs[compare.comparator]} {right}"

    def _membership(self, term: Term, type_: Type, scope: Scope) -> str:
        domain = self._tables.inline.domains.get(type_)
        if isinstance(domain, Range) and is_integral(term):
            return f"{self._term(term, scope)} BETWEEN {domain.low} AND {domain.high}"
        if isinstance(domain, Numbers) and (is_integral(term) or not domain.integral):
            return self._term(term, scope) + (" IS NOT NULL" if domain.low is None else f" >= {domain.low}")
        if domain is not None and not isinstance(domain, Finite):
            raise InexpressibleError(f"the type {type_.name} is infinite")
        return f"EXISTS {_nested(self._lookup(type_, [term], scope)[0].select('1'))}"

    def _term(self, term: Term, scope: Scope) -> str:
        """An undefined term is NULL."""
        match term:
            case f.Variable():
                return scope[term]
            case f.Value(element):
                return element_text(element)
            case f.Apply(function, arguments):
                branch, columns = self._lookup(function, arguments, scope)
                return _nested(branch.select(f"MIN({columns[-1]})"))
            case f.Conditional(condition, then, otherwise):
                test = self._condition(_relational(condition), scope, None)
                return (
                    f"CASE WHEN {test} THEN {self._term(then, scope)} ELSE {self._term(otherwise, scope)} END"
                )
            case f.Arithmetic(Operator.POWER, (base, f.Value(int(times)))) if 0 < times <= 8:
                return self._term(f.Arithmetic(Operator.MULTIPLY, (f.Value(1), *[base] * times)), scope)
            case f.Arithmetic(operator, operands) if is_integral(term):
                return _arithmetic(operator, [self._term(operand, scope) for operand in operands])
            case f.Arithmetic():
                raise InexpressibleError("SQL does not compute exactly with fractions")
            case f.Neighbour() | f.Extreme():
                return self._term(as_aggregate(term), scope)
            case f.Aggregate():
                return self._aggregate(term, scope)
        raise InexpressibleError("SQL has no constructed values")

    def _aggregate(self, aggregate: f.Aggregate, scope: Scope) -> str:
        if aggregate.fold is Fold.PRODUCT or (aggregate.fold is Fold.SUM and not is_integral(aggregate)):
            raise InexpressibleError("SQL has no exact product, nor an exact sum of fractions")
        _check_order(*(bag.term for bag in aggregate.bags))
        members = []
        for bag in aggregate.bags:
            selects = []
            for branch in self._branches(bag.variables, _relational(bag.condition), scope, None):
                keys = (
                    f"{branch.scope[variable]} AS k{index}" for index, variable in enumerate(bag.variables)
                )
                selects.append(
                    branch.select(
                        "DISTINCT " + ", ".join([f"{self._term(bag.term, branch.scope)} AS w", *keys])
                    )
                )
            members += ["\nUNION\n".join(selects)] if selects else []
        if not members:
            return "0" if aggregate.fold is Fold.SUM else "NULL"
        if len(members) > 1:
            members = [f"SELECT w FROM {_nested(member)} AS bag" for member in members]
        total = "COALESCE(SUM(w), 0)" if aggregate.fold is Fold.SUM else f"{aggregate.fold.value.upper()}(w)"
        rows = _nested("\nUNION ALL\n".join(members))
        return _nested(f"SELECT {total} FROM {rows} AS bag")


def _relational(formula: Formula) -> Formula:
    """Return negation normal form without equivalences, with functions as tables and fresh variables."""
    return renamed(f.Exists((), expand_equivalences(unnest_functions(formula, symbols_in(formula))))).body


def _opened(variables: Iterable[Variable], formula: Formula) -> tuple[list[Variable], list[Formula]]:
    """Return the conjuncts, and the variables with those of the existential quantifiers among them."""
    found, parts = list(variables), []
    for part in conjuncts(formula):
        if isinstance(part, f.Exists):
            found, inner = _opened([*found, *part.variables], part.body)
            parts += inner
        else:
            parts.append(part)
    return found, parts


def _generated(parts: Sequence[Formula], scope: Iterable[Variable]) -> set[Variable]:
    atoms = [
        p
        for p in parts
        if isinstance(p, f.Atom) and all(isinstance(t, Variable | f.Value) for t in p.arguments)
    ]
    found = {*scope, *(variable for atom in atoms for variable in free_variables(atom))}
    while solved := _solved(parts, found):
        found.add(solved[1])
    return found


def _solved(parts: Sequence[Formula], bound: Iterable[Variable]) -> tuple[Formula, Variable, Term] | None:
    """Find an equality that gives a value to one more variable."""
    have = set(bound)
    for part in parts:
        if isinstance(part, f.Compare) and part.comparator is Comparator.EQUAL:
            for side, term in ((part.left, part.right), (part.right, part.left)):
                if isinstance(side, Variable) and side not in have and have.issuperset(free_variables(term)):
                    return part, side, term
    return None


def _check_order(*terms: Term) -> None:
    if any((type_ := declared_type(term)) and type_.sort is Sort.CONSTRUCTED for term in terms):
        raise InexpressibleError("SQL has no constructed values")


def _arithmetic(operator: Operator, operands: list[str]) -> str:
    first, last = operands[0], operands[-1]
    match operator:
        case Operator.NEGATE:
            return f"(- {first})"
        case Operator.ABSOLUTE:
            return f"ABS({first})"
        case Operator.QUOTIENT | Operator.REMAINDER:  # SQL rounds towards zero
            remainder = f"({first} % {last} + {last}) % {last}"
            result = (
                remainder
                if operator is Operator.REMAINDER
                else f"CAST(({first} - {remainder}) / {last} AS BIGINT)"
            )
            return f"CASE WHEN {last} > 0 THEN {result} END"
    return "(" + f" {operator.value} ".join(operands) + ")"


def _joined(word: str, parts: list[str]) -> str:
    if len(parts) < 2:
        return parts[0] if parts else str(word == "AND").upper()
    return _nested(
        (" " if sum(map(len, parts)) < 80 else "\n").join([parts[0], *(f"{word} {p}" for p in parts[1:])])
    )


def _parser_stack(statement: str) -> int:
    """Estimate from above how many entries SQLite's parser needs."""
    open_costs, most = [0], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|\(\s*SELECT|[()]|\bCASE\b|\bEND\b""", statement):
        if token in (")", "END"):
            open_costs.pop()
        elif token[0] not in "'\"":
            open_costs.append(open_costs[-1] + (12 if token.endswith("SELECT") else 4))
            most = max(most, open_costs[-1])
    return most


def _nested(text: str) -> str:
    return f"(\n{indent(text, '  ')})" if "\n" in text else f"({text})"
