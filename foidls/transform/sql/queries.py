"""A query as three statements: its certain answers, its possible answers, and a check of the data."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Formula
from foidls.logic.structure import Structure
from foidls.logic.theory import Query
from foidls.logic.vocabulary import Symbol, Type
from foidls.source.records import record
from foidls.transform.building import (
    conjoin,
    conjuncts,
    disjoin,
    disjuncts,
    for_all,
    fresh_variable,
    there_is,
)
from foidls.transform.naming import Names
from foidls.transform.schema import Schema
from foidls.transform.sql.ranges import generated, opened, relational
from foidls.transform.sql.selecting import Selector
from foidls.transform.sql.tables import Tables
from foidls.transform.symbolic.bounds import Answers, Bounds
from foidls.transform.symbolic.inputs import Inputs


@record(eq=False)
class Sql:
    certain: str  # gives only certain answers
    possible: str  # gives every possible answer
    conflict: str  # gives a row only if the data leaves the theory no model
    tables: Mapping[Symbol | Type, str]  # those of the database that the statements read
    weakened: tuple[str, ...]  # why a condition was taken for unknown


class TableNames:
    """A symbol's or type's own name, with a number if another has it: SQL ignores case."""

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self._names = Names(fold=str.lower)
        for symbol in symbols:
            self.of(symbol)

    def of(self, source: Symbol | Type) -> str:
        return self._names.of(source, source.name)

    def of_part(self, symbol: Symbol, value: bool) -> str:
        return self._names.of((symbol, value), f"{self.of(symbol)}_{'ct' if value else 'cf'}")

    def of_inputs(self, inputs: Inputs, types: Iterable[Type]) -> dict[Symbol | Type, str]:
        sources: list[Symbol | Type] = [*inputs.known, *types]
        parts: dict[Symbol | Type, str] = {
            listing: self.of_part(*part) for part, listing in inputs.listed.items()
        }
        return {**{source: self.of(source) for source in sources}, **parts}


def to_sql(query: Query, bounds: Bounds, names: Mapping[Symbol | Type, str], inline: Structure) -> Sql:
    """`inline` holds the types and input symbols that the database does not.

    Raises InexpressibleError if the possible answers cannot be listed.
    """
    tables = Tables(names, inline)
    selector = Selector(tables, bounds.schema)
    headings = Names(fold=str.lower)
    columns = {variable: headings.of(variable, variable.name) for variable in query.variables}
    answers = bounds.answers(query)
    certain = selector.statement(columns, _within_possible(query, answers), False)
    possible = selector.statement(columns, answers.possible, True)
    conflict = selector.statement({}, disjoin(bounds.conflicts()), False)
    return Sql(certain, possible, conflict, tables.read, tuple(selector.reasons))


def _within_possible(query: Query, answers: Answers) -> Formula:
    """A certain answer is a possible one, so a table that has all of those can replace a product of types."""
    tables = [part for part in conjuncts(answers.possible) if isinstance(part, f.Atom)]
    return disjoin(
        case
        if generated(opened((), relational(case))[1], ()).issuperset(query.variables)
        else conjoin([*tables, case])
        for case in disjuncts(answers.certain)
    )


def faults(
    symbol: Symbol, types: Container[Type], names: Mapping[Symbol | Type, str], inline: Structure
) -> Iterator[tuple[str, str]]:
    """Yield what can be wrong with a symbol's table, each with a statement for the rows at fault."""
    selector = Selector(Tables(names, inline), Schema())
    row = tuple(map(fresh_variable, symbol.columns))
    columns = {variable: f"c{index + 1}" for index, variable in enumerate(row)}
    for variable in row:
        if variable.type in types:
            stray = conjoin([f.Atom(symbol, row), f.Not(f.InType(variable, variable.type))])
            yield (
                f"a row with a value outside {variable.type.name}",
                selector.statement(columns, stray, False),
            )
    if symbol.result:
        other = fresh_variable(symbol.result)
        twice: list[Formula] = [
            f.Atom(symbol, row),
            f.Atom(symbol, (*row[:-1], other)),
            f.Not(equal(row[-1], other)),
        ]
        yield (
            "two values for one argument",
            selector.statement(columns, there_is([other], conjoin(twice)), False),
        )
    if symbol.result and not symbol.partial and all(type_ in types for type_ in symbol.arguments):
        del columns[row[-1]]
        missing = for_all(row[-1:], f.Not(f.Atom(symbol, row)))
        yield "no value for an argument", selector.statement(columns, missing, False)
