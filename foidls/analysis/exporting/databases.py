"""Queries on a database: `export --to sql`, and running the same statements on SQLite."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Mapping

from foidls.analysis.exporting.bounds import describe_caps
from foidls.analysis.exporting.subject import Export, Subject, commented
from foidls.analysis.report import CannotRunError
from foidls.logic.domains import Domain
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut, Query
from foidls.logic.vocabulary import Symbol, Type
from foidls.source.records import record
from foidls.transform.naming import InexpressibleError
from foidls.transform.sql.queries import Sql, TableNames, faults, to_sql
from foidls.transform.sql.tables import quoted
from foidls.transform.symbolic.bounds import Bounds, Caps
from foidls.transform.symbolic.inputs import Inputs

Row = tuple[int | float | str, ...]

# Each conjunction is a join that the database has to run, so there are fewer and smaller ones than in print.
SQL_CAPS = Caps(size=8, conjunctions=8, effort=400_000, joins=True)


@record
class DatabaseAnswers:
    """The rows are as the database holds them, sorted. On a conflict there are none."""

    certain: list[Row]
    possible: list[Row]
    conflict: bool  # the data leaves the theory no model
    left_out: tuple[LeftOut, ...]
    caps_reached: tuple[str, ...]


def export_sql(subject: Subject, query: Query, inputs: Inputs, caps: Caps = SQL_CAPS) -> Export:
    names = TableNames(subject.problem.symbols).of_inputs(inputs, subject.vocabulary.types)
    bounds = Bounds(subject.problem, inputs, subject.schema, caps)
    sql, left_out = _rewritten(query, bounds, names, Structure(subject.schema.domains, {}))
    header = [
        f"Answers to {subject.quote(query.span) or ' '.join(query.name.split())}",
        "Tables, with their columns in this order, under any names, and without NULL:",
        *(f"  {_signature(source, name)}" for source, name in sql.tables.items()),
        describe_caps(caps, bounds.caps_reached),
        *subject.omissions(left_out),
    ]
    statements = {"certain": sql.certain, "possible": sql.possible, "conflict": sql.conflict}
    titles = (
        "Certain answers.",
        "Possible answers.",
        "A row here means that the data leaves the theory no model.",
    )
    text = commented("--", header) + "".join(
        f"\n-- {title}\n{body};\n" for title, body in zip(titles, statements.values(), strict=True)
    )
    return Export(text, left_out, bounds.caps_reached, statements=statements)


def answer_on_database(
    subject: Subject, query: Query, database: sqlite3.Connection, caps: Caps = SQL_CAPS
) -> DatabaseAnswers:
    """Tables `P`, `P_ct`, `P_cf` and those of types give the data; the structure gives the rest."""
    try:
        listing = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        present = {name.lower() for (name,) in listing}
        table_names = TableNames(subject.problem.symbols)
        inputs, inline = _sources(subject, table_names, present)
        bounds = Bounds(subject.problem, inputs, subject.schema, caps)
        names = table_names.of_inputs(inputs, subject.vocabulary.types)
        sql, left_out = _rewritten(query, bounds, names, inline)
        for source, name in sql.tables.items():
            _check_table(database, source, name, present)
        types = {t for t in subject.vocabulary.types if t in inline.domains or names[t].lower() in present}
        for source, name in sql.tables.items():
            if isinstance(source, Symbol):
                _check_rows(database, name, faults(source, types, names, inline))
        conflict = database.execute(f"{sql.conflict} LIMIT 1").fetchone() is not None
        certain, possible = (
            [] if conflict else _rows(database, text, query) for text in (sql.certain, sql.possible)
        )
    except sqlite3.Error as error:
        raise CannotRunError(f"the database cannot answer: {error}") from None
    return DatabaseAnswers(certain, possible, conflict, left_out, bounds.caps_reached)


def _sources(subject: Subject, names: TableNames, present: set[str]) -> tuple[Inputs, Structure]:
    """Return the input symbols, and the data that comes from the file because the database lacks it."""
    problem, given = subject.problem, subject.inputs()
    whole = [symbol for symbol in problem.symbols if names.of(symbol).lower() in present]
    parts = [
        (s, value)
        for s in problem.symbols
        for value in (True, False)
        if names.of_part(s, value).lower() in present
    ]
    stored = {*whole, *(symbol for symbol, _ in parts)}
    if not stored:
        wanted = ", ".join(names.of(symbol) for symbol in problem.symbols[:8])
        raise CannotRunError(f"the database has no table named after a symbol, such as {wanted}")
    inputs = Inputs.of(
        [*whole, *(symbol for symbol in given.known if symbol not in stored)],
        [*parts, *(part for part in given.listed if part[0] not in stored)],
    )
    # A type whose tuples are in the database has its elements there too, whatever the structure says.
    moved = {type_ for symbol in stored for type_ in symbol.columns}
    domains: dict[Type, Domain] = {
        type_: domain
        for type_, domain in problem.structure.domains.items()
        if type_ in subject.schema.domains or not (type_ in moved or names.of(type_).lower() in present)
    }
    kept = {
        symbol: given for symbol, given in problem.structure.interpretations.items() if symbol not in stored
    }
    return inputs, inputs.data(Structure(domains, kept))


def _rewritten(
    query: Query, bounds: Bounds, names: Mapping[Symbol | Type, str], inline: Structure
) -> tuple[Sql, tuple[LeftOut, ...]]:
    try:
        sql = to_sql(query, bounds, names, inline)
    except InexpressibleError as error:
        raise CannotRunError(f"SQL cannot list the possible answers, because {error}") from None
    return sql, (*bounds.left_out, *(LeftOut(query.span, reason) for reason in sql.weakened))


def _check_table(database: sqlite3.Connection, source: Symbol | Type, name: str, present: set[str]) -> None:
    if name.lower() not in present:
        raise CannotRunError(f"the database needs a table {_signature(source, name)}")
    width = len(source.columns) if isinstance(source, Symbol) else 1
    columns = [
        quoted(column[0]) for column in database.execute(f"SELECT * FROM {quoted(name)} LIMIT 0").description
    ]
    if width and len(columns) != width:
        raise CannotRunError(
            f"table {name} has {len(columns)} columns, but must be {_signature(source, name)}"
        )
    nulls = " OR ".join(f"{column} IS NULL" for column in columns)
    if width and database.execute(f"SELECT 1 FROM {quoted(name)} WHERE {nulls} LIMIT 1").fetchone():
        raise CannotRunError(
            f"table {name} holds a NULL; give what is known of it in {name}_ct and {name}_cf"
        )


def _check_rows(database: sqlite3.Connection, name: str, checks: Iterable[tuple[str, str]]) -> None:
    for fault, statement in checks:
        if row := database.execute(f"{statement} LIMIT 1").fetchone():
            raise CannotRunError(f"table {name} has {fault}: {', '.join(map(repr, row))}")


def _rows(database: sqlite3.Connection, statement: str, query: Query) -> list[Row]:
    width = len(query.variables)
    order = ", ".join(str(index + 1) for index in range(max(1, width)))
    return [row[:width] for row in database.execute(f"{statement} ORDER BY {order}")]


def _signature(source: Symbol | Type, name: str) -> str:
    if isinstance(source, Type):
        return f"{quoted(name)}(element), with all elements of that type"
    if not source.columns:
        return f"{quoted(name)}, with a row if it is true"
    return f"{quoted(name)}({', '.join(type_.name for type_ in source.columns)})"
