"""Reading the elements or constructors that are given to a type."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from fractions import Fraction
from typing import cast

import numpy as np

from foidls.logic.domains import Range, finite_domain, sorted_domain
from foidls.logic.elements import LARGEST_PLAIN, Column, all_plain
from foidls.logic.vocabulary import Constructor, Sort, Type
from foidls.resolve.builtins import UNKNOWN
from foidls.resolve.entries import MAX_LISTED, Data, bounds, codes_of, expand
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope
from foidls.source.findings import Edit, Fix
from foidls.source.phrases import counted
from foidls.source.spans import Extent
from foidls.syntax import statements as t
from foidls.syntax import tables
from foidls.syntax.expressions import Name
from foidls.syntax.tree import Dialect

_MAX_EDITS = 2000


def read_type(data: Data, of_type: Type, value: tables.Table | t.Constructors, scope: Scope) -> None:
    data.target = of_type
    idp3 = scope.vocabulary.dialect is Dialect.IDP3
    if not idp3 and isinstance(value, tables.Table) and of_type not in scope.vocabulary.supertypes:
        value = _as_constructors(value, data.report) or value
    if isinstance(value, t.Constructors):
        _read_constructors(data, of_type, value, scope)
        return
    data.source = value
    data.names = {} if idp3 else dict.fromkeys(_names_in(value), of_type)
    if not (
        check_widths(value, of_type.name, 1, idp3, data.report) and check_ranges(value, idp3, data.report)
    ):
        return
    listed = np.concatenate([np.zeros(0, np.int64), *(codes_of(rows.columns[0]) for rows in value.parts)])
    data.columns, data.size = (listed,), len(listed)
    if len(value.ranges) == 1 and not data.size and not isinstance(value.ranges[0].low, str):
        data.domain = Range(*bounds(value.ranges[0]))
    elif (codes := with_ranges(listed, value, data.report)) is not None:
        data.domain = sorted_domain(codes) if value.ranges and all_plain(codes) else finite_domain(codes)


def with_ranges(listed: Column, table: tables.Table, report: Report) -> Column | None:
    if sum(max(0, high - low + 1) for low, high in map(bounds, table.ranges)) > MAX_LISTED:
        report.give_up(f"its ranges hold more than {MAX_LISTED:,} elements")
        return None
    return np.concatenate([listed, *map(expand, table.ranges)])


def check_ranges(table: tables.Table, idp3: bool, report: Report) -> bool:
    for written in table.ranges:
        low, high = bounds(written)
        if max(abs(low), abs(high)) > LARGEST_PLAIN:
            report.give_up("the ends of a range must be below 2^60")
        elif low > high and idp3:
            report.error("descending-range", written.at, "a range must go from low to high")
        elif low > high:
            report.warn("descending-range", written.at, "this range goes from high to low, so it is empty")
    return not report.failure


def check_widths(table: tables.Table, name: str, width: int, idp3: bool, report: Report) -> bool:
    """Report the first tuple that does not have `width` columns."""
    wrong = [rows for rows in table.parts if len(rows.columns) != width]
    if table.ranges and width != 1:
        message = f"a range gives single elements, but a tuple of `{name}` has {counted(width, 'column')}"
        report.error("wrong-arity", table.ranges[0].at, message)
    elif wrong:
        rows = min(
            (each for each in wrong if each.offset == wrong[0].offset), key=lambda each: each.row_extent(0)
        )
        message = (
            f"this tuple has {counted(len(rows.columns), 'column')}, but `{name}` needs {width or 'none'}"
        )
        if idp3 and width and all(each.columns and len(each.columns) % width == 0 for each in wrong):
            message += ": in IDP3, `;` separates tuples and `,` separates the columns of one"
            report.error("table-separator", rows.row_extent(0), message, _semicolons(table, width, report))
        else:
            report.error("wrong-arity", rows.row_extent(0), message)
    return not report.failure


def _semicolons(table: tables.Table, width: int, report: Report) -> Fix | None:
    if sum(rows.size * len(rows.columns) for rows in table.parts) > _MAX_EDITS:
        return None
    gaps = [
        Extent(rows.cell_extent(row, column - 1).end, rows.cell_extent(row, column).start)
        for rows in table.parts
        for row in range(rows.size)
        for column in range(width, len(rows.columns), width)
    ]
    # With no room for a parenthesis after the brace, and none for a comment in a gap, nothing can be lost.
    bare = min(rows.row_extent(0).start for rows in table.parts) == table.at.start + 1
    certain = bare and width == 1 and all(end - start <= 2 for start, end in gaps)
    edits = tuple(Edit(report.origin.part(gap), "; ") for gap in sorted(gaps))
    return Fix("Separate the tuples with ;", edits, certain)


def _read_constructors(data: Data, of_type: Type, node: t.Constructors, scope: Scope) -> None:
    constructors = [
        scope.identities.get(
            Constructor,
            each.name.text,
            tuple(scope.type(part.type, data.report) for part in each.fields),
            of_type,
        )
        for each in node.constructors
    ]
    if any(UNKNOWN in constructor.arguments for constructor in constructors):
        data.report.give_up("one of its constructors has an error")
        accessors = [
            part.accessor.text for each in node.constructors for part in each.fields if part.accessor
        ]
        data.mentions = frozenset(
            [*accessors, *(lead + each.name for each in constructors for lead in ("", "is_"))]
        )
    data.constructors, data.constructors_node = tuple(constructors), node


def _as_constructors(table: tables.Table, report: Report) -> t.Constructors | None:
    """Read `{nil, box(A)}`, which looks like data, as the constructors that it declares."""
    if sort_of_cells(table) is not Sort.CONSTRUCTED or any(len(rows.columns) != 1 for rows in table.parts):
        return None
    found = []
    cells = ((rows, row, cell) for rows in table.parts for row, cell in enumerate(rows.columns[0].cells()))
    for rows, row, cell in cells:
        name, arguments = cell if isinstance(cell, tables.Compound) else (cell, ())
        if not all(isinstance(part, str) for part in (name, *arguments)):
            return None
        at = rows.cell_extent(row, 0)
        fields = tuple(t.Field(Name(str(argument), at=at), at=at) for argument in arguments)
        found.append(
            t.Constructor(Name(str(name), at=Extent(at.start, at.start + len(str(name)))), fields, at=at)
        )
    start = Extent(table.at.start, table.at.start)
    fix = report.edit("Add `constructed from`", start, "constructed from ")
    report.warn("refused-by-idp", table.at, t.BARE_CONSTRUCTORS, fix)
    return t.Constructors(tuple(found), at=table.at)


def sort_of_cells(value: tables.Table | t.Constructors) -> Sort:
    """Return what the elements listed for an FO(·) type make it."""
    if isinstance(value, t.Constructors):
        return Sort.CONSTRUCTED
    kinds = set(_kinds(value))
    if tables.Compound in kinds:
        return Sort.CONSTRUCTED
    if kinds and kinds <= {int, Fraction}:
        return Sort.REAL if Fraction in kinds else Sort.INTEGER
    return Sort.DATE if kinds == {datetime.date} else Sort.OPAQUE


def _kinds(table: tables.Table) -> Iterator[type]:
    yield from (type(written.low) for written in table.ranges)
    for rows in table.parts:
        for column in rows.columns:
            yield from column.kinds


def _names_in(table: tables.Table) -> list[str]:
    names: list[str] = []
    for column in (column for rows in table.parts for column in rows.columns):
        cells = cast("tuple[str, ...]", column.listed or ())
        names += cells if column.kinds == {str} else (cell for cell in cells if isinstance(cell, str))
    return names
