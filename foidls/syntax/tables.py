"""Data as it was written, in columns. Places are extents in the statement, found only on request."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import field
from fractions import Fraction
from functools import cached_property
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


@record(eq=False, slots=False)
class Column:
    """Without `listed`, the values are the integers themselves, all below 10^18 in size.

    With it they are indexes into `listed`, which holds the cells that occur, each at least once.
    """

    values: Integers
    listed: tuple[Cell, ...] | None = None

    @cached_property
    def kinds(self) -> frozenset[type]:
        return frozenset([int] if self.listed is None else map(type, self.listed))

    def cell(self, row: int) -> Cell:
        value = int(self.values[row])
        return value if self.listed is None else self.listed[value]

    def cells(self) -> list[Cell]:
        values = self.values.tolist()
        return list(values) if self.listed is None else [self.listed[value] for value in values]


class Places(NamedTuple):
    """Offsets, indexed by row and column. A row without cells has one place: itself."""

    starts: Integers
    ends: Integers


@record(eq=False)
class Rows:
    """Tuples of a table that have one shape, in the order written, repeats included."""

    columns: tuple[Column, ...]  # none for `()`
    size: int
    arrow: bool  # the last column follows `->`; a function's CSV rows and IDP3 graphs have no arrow
    places: Callable[[], Places] = field(repr=False)  # remembers its answer
    offset: int = 0  # in the statement, from which the places count

    def row_extent(self, row: int) -> Extent:
        """From the row's first cell to its last."""
        starts, ends = self.places()
        return Extent(self.offset + int(starts[row, 0]), self.offset + int(ends[row, -1]))

    def cell_extent(self, row: int, column: int) -> Extent:
        starts, ends = self.places()
        return Extent(self.offset + int(starts[row, column]), self.offset + int(ends[row, column]))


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
class Piece:
    """Some whole rows of a large table, which outlive an edit elsewhere in it."""

    text: str  # a list is cut after a separator, and CSV before a line end
    table: Table  # placed as if the text stood alone between braces
    comments: tuple[Extent, ...]  # in the text
    csv: bool


@record(eq=False)
class Table(Node):
    """`{…}`. It has a part for each shape of its rows, and a large one has such parts for each piece."""

    parts: tuple[Rows, ...]
    ranges: tuple[Range, ...] = ()
    pieces: tuple[Piece, ...] = field(default=(), repr=False)

    def cell_at(self, offset: int) -> Located | None:
        # Finding places is costly, so only the piece at the offset is asked, and the one that may end there.
        nearest = sorted({rows.offset for rows in self.parts if rows.offset <= offset})[-2:]
        for rows in (rows for rows in self.parts if rows.offset in nearest):
            (starts, ends), inside = rows.places(), offset - rows.offset
            row, column = divmod(int(np.searchsorted(starts.ravel(), inside, "right")) - 1, starts.shape[1])
            if rows.columns and row >= 0 and inside <= ends[row, column]:
                cell = rows.columns[column].cell(row)
                return Located(rows, row, column, cell, rows.cell_extent(row, column))
        return None


@record(eq=False)
class Single(Node):
    """One value without braces: `k := 3`, `Q = true`, or what follows `else`."""

    cell: Cell
