"""Data as it was written, in columns. Places are extents in the statement, found only on request."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import field
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from foidls.source.records import record
from foidls.source.spans import Extent
from foidls.syntax.expressions import Node

Integers: TypeAlias = NDArray[np.int64]


class Compound(NamedTuple):
    """A constructor's application. The name keeps its scope, as in `V::Box`."""

    name: str
    arguments: tuple[Cell, ...]


# A str is a name, string or character without its quotes, `true` or `false`, or a concept with its backtick.
Cell: TypeAlias = int | Fraction | str | datetime.date | Compound


class Column(NamedTuple):
    """Without `distinct`, the values are the integers themselves, all below 10^18 in size.

    With it they are indexes into `distinct`, which holds each cell that occurs exactly once.
    """

    values: Integers
    distinct: tuple[Cell, ...] | None = None

    def cell(self, row: int) -> Cell:
        value = int(self.values[row])
        return value if self.distinct is None else self.distinct[value]

    def cells(self) -> list[Cell]:
        values = self.values.tolist()
        return list(values) if self.distinct is None else [self.distinct[value] for value in values]

    def rows_with(self, cell: Cell) -> list[int]:
        if self.distinct is None:
            return np.flatnonzero(self.values == cell).tolist() if isinstance(cell, int) else []
        if cell not in self.distinct:
            return []
        return np.flatnonzero(self.values == self.distinct.index(cell)).tolist()


class Places(NamedTuple):
    """Offsets in the statement, indexed by row and column. A row without cells has one place: itself."""

    starts: Integers
    ends: Integers


@record(eq=False)
class Rows:
    """The tuples of a table that have one shape, in the order written, repeats included."""

    columns: tuple[Column, ...]  # none for `()`
    size: int
    arrow: bool  # the last column follows `->`; a function's CSV rows and IDP3 graphs have no arrow
    places: Callable[[], Places] = field(repr=False)  # remembers its answer

    def row_extent(self, row: int) -> Extent:
        """From the row's first cell to its last."""
        starts, ends = self.places()
        return Extent(int(starts[row, 0]), int(ends[row, -1]))

    def cell_extent(self, row: int, column: int) -> Extent:
        starts, ends = self.places()
        return Extent(int(starts[row, column]), int(ends[row, column]))


@record(eq=False)
class Range(Node):
    """`1..3`, `a..e` or two dates, ends included and of one kind. It may descend, or be huge."""

    low: int | str | datetime.date
    high: int | str | datetime.date


class Located(NamedTuple):
    rows: Rows
    row: int
    column: int
    cell: Cell
    at: Extent


@record(eq=False)
class Table(Node):
    """`{…}`. A well-formed one has at most one `Rows`; `{}` has none. More than one means mixed shapes."""

    parts: tuple[Rows, ...]
    ranges: tuple[Range, ...] = ()

    def cell_at(self, offset: int) -> Located | None:
        for rows in self.parts:
            starts, ends = rows.places()
            row, column = divmod(int(np.searchsorted(starts.ravel(), offset, "right")) - 1, starts.shape[1])
            if rows.columns and row >= 0 and offset <= ends[row, column]:
                cell = rows.columns[column].cell(row)
                return Located(rows, row, column, cell, rows.cell_extent(row, column))
        return None


@record(eq=False)
class Single(Node):
    """One value without braces: `k := 3`, `Q = true`, or what follows `else`."""

    cell: Cell
