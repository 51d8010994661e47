"""Chooses how to read a table. One odd row, or one being typed, must not slow down all the others.

A large table that the bulk reader refuses is halved between two rows, again and again, so that only
the few rows around the odd one are read a token at a time.
"""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import column_of, flattened, read_in_bulk
from foidls.syntax.notes import ReadingError, placed
from foidls.syntax.table_reading import read_by_token
from foidls.syntax.tables import Column, Places, Range, Rows, Table
from foidls.syntax.tree import Dialect

_WORTH_BULK = 300  # characters; below this NumPy's overhead outweighs its speed
_WORTH_HALVING = 8000


def read_table(text: str, at: Extent, dialect: Dialect, notes: list[Finding]) -> Table:
    """Read the table whose opening brace starts `at`."""
    if at.end - at.start <= _WORTH_BULK and text.find("\n", *at) < 0:
        return read_by_token(text, at, dialect, notes, csv=False)
    data = flattened(text, at, dialect)
    csv = dialect is Dialect.FODOT and _may_be_csv(data)
    closed = data.endswith(b" ")
    if closed and len(data) > _WORTH_BULK and (table := read_in_bulk(text, at, data, dialect, csv)):
        return table
    halves = closed and len(data) > _WORTH_HALVING and (dialect is Dialect.IDP3 or b";" not in data)
    if halves and not (csv and re.search(rb"[^\s,+-]\s+[^\s,]", data)):
        pieces: list[tuple[int, Table]] = []
        found: list[Finding] = []
        _read_halves(text, at.start, data, dialect, pieces, found)
        if not found:  # a slip gets one finding and one fix for the whole table
            return _joined(pieces, at)
    return read_by_token(text, at, dialect, notes, csv)


def _may_be_csv(data: bytes) -> bool:
    return (
        bool(re.match(rb"[ \t\r]*\n", data)) and b"(" not in data and b">" not in data and b".." not in data
    )


def _read_halves(
    text: str,
    start: int,
    data: bytes,
    dialect: Dialect,
    pieces: list[tuple[int, Table]],
    notes: list[Finding],
) -> None:
    """Read the rows in `data`, whose first and last bytes stand for braces and start at `start` in `text`."""
    rows = f"{{{text[start + 1 : start + len(data) - 1]}}}"
    whole = Extent(0, len(rows))
    table = read_in_bulk(rows, whole, data, dialect, csv=False)
    if table is None and len(data) > _WORTH_HALVING and (cut := _middle_separator(data, dialect)):
        _read_halves(text, start, data[: cut + 1] + b" ", dialect, pieces, notes)
        _read_halves(text, start + cut, b" " + data[cut + 1 :], dialect, pieces, notes)
        return
    try:
        pieces.append((start, table or read_by_token(rows, whole, dialect, notes, csv=False)))
    except ReadingError as error:
        raise ReadingError(placed(error.finding, "", start)) from None


def _middle_separator(data: bytes, dialect: Dialect) -> int | None:
    """Find a separator near the middle that is outside all parentheses."""
    separator = b";" if dialect is Dialect.IDP3 else b","
    middle = len(data) // 2
    nearby = data[middle : middle + _WORTH_HALVING // 4]
    before = data.count(b"(", 0, middle) - data.count(b")", 0, middle)
    after = data.count(b")", middle) - data.count(b"(", middle)
    # These differ if the table is broken. `before` is then right unless the first half has the error,
    # in which case any cut will do.
    for depth in (before, after):
        for index, code in enumerate(nearby):
            depth += (code == ord("(")) - (code == ord(")"))
            if depth < 0:
                break
            if code == separator[0] and not depth:
                return middle + index
    return None


def _joined(pieces: list[tuple[int, Table]], at: Extent) -> Table:
    shapes: dict[tuple[int, bool], list[tuple[int, Rows]]] = {}
    ranges = []
    for start, table in pieces:
        for rows in table.parts:
            shapes.setdefault((len(rows.columns), rows.arrow), []).append((start, rows))
        for each in table.ranges:
            ranges.append(Range(each.low, each.high, at=Extent(start + each.at.start, start + each.at.end)))
    return Table(tuple(map(_joined_rows, shapes.values())), tuple(ranges), at=at)


def _joined_rows(pieces: list[tuple[int, Rows]]) -> Rows:
    @cache
    def places() -> Places:
        starts = [rows.places().starts + start for start, rows in pieces]
        ends = [rows.places().ends + start for start, rows in pieces]
        return Places(np.concatenate(starts), np.concatenate(ends))

    columns = zip(*(rows.columns for _, rows in pieces), strict=True)
    size = sum(rows.size for _, rows in pieces)
    return Rows(tuple(map(_joined_column, columns)), size, pieces[0][1].arrow, places)


def _joined_column(columns: tuple[Column, ...]) -> Column:
    if all(column.distinct is None for column in columns):
        return Column(np.concatenate([column.values for column in columns]))
    return column_of([cell for column in columns for cell in column.cells()])
