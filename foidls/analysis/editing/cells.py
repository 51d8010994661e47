"""Reading what is known of a symbol cell by cell. A cell is a symbol applied to elements."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from foidls.engine.explaining.steps import Defined, Literal
from foidls.engine.listing import Listing
from foidls.engine.relations import Relation, distinct_rows, without_repeats
from foidls.logic.elements import UNDEFINED, Column, Element, decode, encode
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol
from foidls.resolve.printing import Printer

Row = tuple[Element, ...]

# A value is an element's code, UNDEFINED, or one of these.
UNKNOWN = UNDEFINED - 1
TRUE, FALSE = encode("true"), encode("false")

_MOST_CELLS = 1 << 53  # more than this cannot be numbered in JSON


class CellCounts(NamedTuple):
    """None is infinitely many."""

    known: int | None
    unknown: int | None


@dataclass(frozen=True, eq=False)
class Cells:
    """A listing is by tuple of a function's graph. This gives each cell one value instead."""

    listing: Listing

    @cached_property
    def total(self) -> int | None:
        """The number of cells, or None if they cannot be listed."""
        space = self.listing.data.space(self.listing.symbol.arguments)
        return None if space > _MOST_CELLS else int(space)

    def values(self, cells: Table) -> Column:
        said = self.listing.said
        if self.listing.symbol.result is None:
            return np.array([UNKNOWN, TRUE, FALSE])[self.listing.signs(cells)]
        values = np.full(cells.size, self._rest, np.int64)
        values[_rows_of(cells, said.unknown) >= 0] = UNKNOWN
        values[_rows_of(cells, self._without_value) >= 0] = UNDEFINED
        rows = _rows_of(cells, said.true)
        values[rows >= 0] = said.true.columns[-1][rows[rows >= 0]]
        return values

    def value(self, arguments: Row) -> int:
        return int(self.values(Table.of(len(arguments), [arguments]))[0])

    @cached_property
    def counts(self) -> CellCounts:
        said, total = self.listing.said, self.total
        if self.listing.symbol.result is None:
            true, false, unknown = self.listing.counts
            return CellCounts(None if true is None or false is None else true + false, unknown)
        if self._rest == UNKNOWN:
            known = said.true.size + self._without_value.size
            return CellCounts(known, None if total is None else total - known)
        unknown = int((self.values(self._cells_of(said.unknown)) == UNKNOWN).sum())
        return CellCounts(None if total is None else total - unknown, unknown)

    def stored(self) -> Table:
        """Return the known cells that a table names."""
        said = self.listing.said
        cells = self._cells_of(said.true.plus(said.false))
        return cells.take(np.flatnonzero(self.values(cells) != UNKNOWN))

    @property
    def _rest(self) -> int:
        """The value of a function in a cell that no table names."""
        said = self.listing.said
        if said.rest is not False:
            return UNKNOWN
        return UNDEFINED if said.default is None else encode(said.default)

    def _cells_of(self, table: Table) -> Table:
        return without_repeats(Table(table.columns[: len(self.listing.symbol.arguments)], table.size))

    @cached_property
    def _without_value(self) -> Table:
        """The cells of a partial function in which every value is excluded."""
        symbol, false = self.listing.symbol, self.listing.said.false
        if not symbol.partial or not false.size:
            return Table.of(len(symbol.arguments))
        firsts, kinds = distinct_rows(false.columns[:-1], false.size)
        exhausted = np.bincount(kinds) == self.listing.data.space(symbol.columns[-1:])
        return self._cells_of(false.take(firsts[exhausted]))


def more_than(count: int | None, part: int | None) -> int | None:
    """Return by how much a count exceeds a part of it. Two infinite ones are taken as equal."""
    return 0 if part is None else None if count is None else count - part


def fact_of(symbol: Symbol, arguments: Row, value: int) -> Literal | Defined:
    if value == UNDEFINED:
        return Defined(symbol, arguments, False)
    if symbol.result is None:
        return Literal(symbol, arguments, value == TRUE)
    return Literal(symbol, (*arguments, decode(value)))


def spelt(printer: Printer, symbol: Symbol, value: int) -> str | None:
    """Return a known value as a structure has it, or None if it is UNDEFINED."""
    if symbol.result is None:
        return str(decode(value))
    return None if value == UNDEFINED else printer.element(decode(value), symbol.result)


def _rows_of(cells: Table, table: Table) -> Column:
    """Return for each cell a row of the table that starts with it, or -1."""
    return Relation(table).find(cells.columns, cells.size)
