"""Formulas as SELECT statements.

A variable takes its values from an atom that must hold or from an equality, and from its type only if
there is neither. A disjunction that hides such an atom is multiplied out first. ∀ is NOT EXISTS.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count

from foidls.logic import formulas as f
from foidls.logic.domains import Finite, Numbers, Range
from foidls.logic.formulas import Comparator, Fold, Formula, Operator, Term, Variable
from foidls.logic.traversal import declared_type
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.transform.building import conjoin, conjuncts, is_plain_atom
from foidls.transform.flattening import as_aggregate
from foidls.transform.naming import InexpressibleError
from foidls.transform.negation import negate
from foidls.transform.schema import Schema, is_integral
from foidls.transform.sql.ranges import generated, opened, relational, solved_variable
from foidls.transform.sql.tables import Tables, element_text, quoted
from foidls.transform.sql.text import Branch, arithmetic, joined, nested, parser_stack

Scope = Mapping[Variable, str]
MOST_BRANCHES = 48  # that multiplying out may make of one SELECT
MOST_NESTED = 7  # quantifiers
PARSER_STACK = 88  # SQLite before 3.46 refuses a statement that needs more than 100 entries
_HOLDS = {Comparator.EQUAL: "=", Comparator.LESS: "<", Comparator.AT_MOST: "<="}
_FAILS = {Comparator.EQUAL: "<>", Comparator.LESS: ">=", Comparator.AT_MOST: ">"}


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
        # Allow ever less nesting, until SQLite can parse the result.
        for depth in range(MOST_NESTED, -1, -1):
            self.reasons, self._aliases, self._depth_left = dict(reasons), count(1), depth
            if parser_stack(text := self._statement(columns, formula, fallback)) <= PARSER_STACK:
                break
        return text

    def _statement(self, columns: Mapping[Variable, str], formula: Formula, fallback: bool) -> str:
        selects = [
            branch.select(
                "DISTINCT "
                + (", ".join(f"{branch.scope[v]} AS {quoted(name)}" for v, name in columns.items()) or "1")
            )
            for branch in self._branches(list(columns), relational(formula), {}, fallback)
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
    ) -> list[Branch]:
        variables, parts = opened(variables, formula)
        if f.FALSE in parts:
            return []
        loose = set(variables) - generated(parts, scope)
        for part in parts:
            cases = part.operands if isinstance(part, f.Or) else ()
            gains = any(loose & generated([*parts, *opened((), case)[1]], scope) for case in cases)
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
    ) -> Branch:
        branch = Branch(dict(scope))
        checks: list[Formula] = []
        links: list[tuple[str, Term]] = []
        for part in parts:
            if not is_plain_atom(part):
                checks.append(part)
                continue
            columns = self._add(branch, part.symbol)
            for column, term, type_ in zip(columns, part.arguments, part.symbol.columns, strict=True):
                if isinstance(term, Variable) and term not in branch.scope:
                    branch.scope[term] = column
                    checks += [] if self._schema.includes(term.type, type_) else [f.InType(term, term.type)]
                else:
                    links.append((column, term))
        while missing := [variable for variable in variables if variable not in branch.scope]:
            if solved := solved_variable(checks, branch.scope):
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

    def _add(self, branch: Branch, source: Symbol | Type) -> list[str]:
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
                return joined("AND" if isinstance(formula, f.And) else "OR", parts)
            case f.Exists(variables, body):
                branches = self._branches(variables, body, scope, fallback)
                return joined("OR", [f"EXISTS {nested(branch.select('1'))}" for branch in branches])
            case f.Forall(variables, body):
                branches = self._branches(
                    variables, negate(body), scope, None if fallback is None else not fallback
                )
                return joined("AND", [f"NOT EXISTS {nested(branch.select('1'))}" for branch in branches])
            case f.Atom(symbol, arguments):
                return f"EXISTS {nested(self._lookup(symbol, arguments, scope)[0].select('1'))}"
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

    def _lookup(self, source: Symbol | Type, terms: Sequence[Term], scope: Scope) -> tuple[Branch, list[str]]:
        branch = Branch({})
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
        return f"EXISTS {nested(self._lookup(type_, [term], scope)[0].select('1'))}"

    def _term(self, term: Term, scope: Scope) -> str:
        """An undefined term is NULL."""
        match term:
            case f.Variable():
                return scope[term]
            case f.Value(element):
                return element_text(element)
            case f.Apply(function, arguments):
                branch, columns = self._lookup(function, arguments, scope)
                return nested(branch.select(f"MIN({columns[-1]})"))
            case f.Conditional(condition, then, otherwise):
                test = self._condition(relational(condition), scope, None)
                return (
                    f"CASE WHEN {test} THEN {self._term(then, scope)} ELSE {self._term(otherwise, scope)} END"
                )
            case f.Arithmetic(Operator.POWER, (base, f.Value(int(times)))) if 0 < times <= 8:
                return self._term(f.Arithmetic(Operator.MULTIPLY, (f.Value(1), *[base] * times)), scope)
            case f.Arithmetic(operator, operands) if is_integral(term):
                return arithmetic(operator, [self._term(operand, scope) for operand in operands])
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
            for branch in self._branches(bag.variables, relational(bag.condition), scope, None):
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
            members = [f"SELECT w FROM {nested(member)} AS bag" for member in members]
        total = "COALESCE(SUM(w), 0)" if aggregate.fold is Fold.SUM else f"{aggregate.fold.value.upper()}(w)"
        rows = nested("\nUNION ALL\n".join(members))
        return nested(f"SELECT {total} FROM {rows} AS bag")


def _check_order(*terms: Term) -> None:
    if any((type_ := declared_type(term)) and type_.sort is Sort.CONSTRUCTED for term in terms):
        raise InexpressibleError("SQL has no constructed values")
