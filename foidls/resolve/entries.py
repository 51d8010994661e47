"""One interpretation as columns of element codes, before it meets the domains of its types."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import field
from typing import Literal, NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np

from foidls.logic.domains import Domain, Finite
from foidls.logic.elements import Column, Constructed, Element, Mask, encode_all, encode_names
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve.reporting import Report
from foidls.resolve.row_checks import RowChecks
from foidls.source.records import record
from foidls.source.spans import Extent, Span
from foidls.syntax import statements as t
from foidls.syntax import tables

MAX_LISTED = 20_000_000  # elements that ranges may add to a table, or to a type that is not one range

# The pieces of a table outlive an edit, and so do their codes.
_codes: WeakKeyDictionary[tables.Column, Column] = WeakKeyDictionary()


@record(eq=False, frozen=False)
class Data:
    """What an interpretation says, wherever it stands. If `report` has a failure, only `target` counts."""

    report: Report
    name_at: Extent
    target: Type | Symbol | None = None
    source: tables.Table | tables.Single | None = None
    tag: Literal["ct", "cf", "u"] | None = None
    partial: bool = False  # what is not listed is unknown
    columns: tuple[Column, ...] = ()  # distinct rows; of a type, only the elements outside its ranges
    size: int = 0
    written: Column | None = None  # for each row, which one it is in the text, if repeats were dropped
    truth: Mask | None = None  # for each row of a predicate that is written as `a -> true`
    default: Element | None = None
    default_source: tables.Single | None = None
    domain: Finite | None = None  # of a type that is listed
    names: dict[str, Type] = field(default_factory=dict)  # that such a type lets formulas use
    constructors: tuple[Constructor, ...] | None = None  # of a type that is constructed
    constructors_node: t.Constructors | None = None
    mentions: frozenset[str] = frozenset()  # the names that a type with an error may have been given
    checks: RowChecks = field(default_factory=RowChecks)

    def place(self, row: int, column: int | None = None) -> Extent:
        """Return where a row or one of its cells is written."""
        if not isinstance(self.source, tables.Table):
            return self.source.at if self.source else self.name_at
        row = row if self.written is None else int(self.written[row])
        for rows in self.source.parts:
            if row < rows.size:
                return rows.row_extent(row) if column is None else rows.cell_extent(row, column)
            row -= rows.size
        for written in self.source.ranges:
            low, high = bounds(written)
            if row <= high - low:
                return written.at
            row -= max(0, high - low + 1)
        return self.source.at

    def outside(self, column: int, domain: Domain) -> Column:
        """Return the rows whose cell in this column is not in the domain."""
        return self.checks.outside(column, self.columns[column], domain)


class Entry(NamedTuple):
    span: Span
    data: Data

    @property
    def name_span(self) -> Span:
        return self.span.part(self.data.name_at)

    def locator(self, rows: Column | None = None) -> Callable[[int], Span]:
        """Return how to find the rows of a table that holds all of these, or those in `rows`."""
        return lambda row: self.span.part(self.data.place(row if rows is None else int(rows[row])))


def element_of(cell: tables.Cell) -> Element:
    if isinstance(cell, tables.Compound):
        name = cell.name.rpartition("::")[2] if not cell.name.startswith("<") else cell.name
        return Constructed(name, tuple(map(element_of, cell.arguments))) if cell.arguments else name
    return cell.toordinal() if isinstance(cell, datetime.date) else cell


def codes_of(column: tables.Column) -> Column:
    if column.listed is None:
        return column.values
    if (codes := _codes.get(column)) is None:
        if column.kinds == {str}:
            listed = encode_names(cast("tuple[str, ...]", column.listed))
        else:
            listed = encode_all(map(element_of, column.listed))
        codes = _codes[column] = listed[column.values]
    return codes


def bounds(written: tables.Range) -> tuple[int, int]:
    """Return the ends of a range as numbers: a letter's code point, a date's ordinal."""

    def number(end: int | str | datetime.date) -> int:
        return ord(end[0]) if isinstance(end, str) else end if isinstance(end, int) else end.toordinal()

    return number(written.low), number(written.high)


def expand(written: tables.Range) -> Column:
    low, high = bounds(written)
    if isinstance(written.low, str):
        return encode_all(map(chr, range(low, high + 1)))
    return np.arange(low, high + 1, dtype=np.int64)
