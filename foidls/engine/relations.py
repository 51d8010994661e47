"""Looking up rows of tables by the values in some columns.

Results come in the order of the rows, never of the codes, which differ from one process to the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from foidls.engine.arrays import distinct_values, filled, group_by_key, stable_order
from foidls.logic.elements import Column
from foidls.logic.structure import Table

_WIDEST_DIGIT = 1 << 31
_LARGEST_KEY = 1 << 62


class _Digit:
    """Numbers the values of a column from zero: by their offset if they lie close, else by their rank."""

    def __init__(self, column: Column, ranked: bool = False) -> None:
        self._low = int(column.min())
        self.base = int(column.max()) - self._low + 1
        self._values = distinct_values(column) if ranked or self.base > _WIDEST_DIGIT else None
        if self._values is not None:
            self.base = len(self._values)

    def of_member(self, column: Column) -> Column:
        return column - self._low if self._values is None else self._values.searchsorted(column)

    def of(self, column: Column, absent: np.ndarray) -> Column:
        """Return a digit for each value, and mark in `absent` those that have none."""
        digits = self.of_member(column)
        if self._values is None:
            absent |= digits.view(np.uint64) >= self.base
        else:
            absent |= self._values.take(digits, mode="clip") != column
        return digits


class Index:
    """Gives each row of a non-empty table one integer key, and finds the rows that have a key."""

    def __init__(self, columns: Sequence[Column], size: int) -> None:
        self._steps: list[tuple[_Digit | None, _Digit]] = []
        self.keys, self._span = np.zeros(size, np.int64), 1
        for column in columns if size else ():
            digit, squeeze = _Digit(column), None
            if self._span * digit.base > _LARGEST_KEY:
                squeeze = _Digit(self.keys, ranked=True)
                self.keys, self._span = squeeze.of_member(self.keys), squeeze.base
            digits = digit.of_member(column)
            self.keys = self.keys * digit.base + digits if self._steps else digits
            self._span *= digit.base
            self._steps.append((squeeze, digit))
        self._dense = self._span <= max(8 * size, 4096)

    def _keys_of(self, columns: Sequence[Column], size: int) -> Column:
        """A row that cannot be here gets the one key that no row has."""
        keys, absent = np.zeros(size, np.int64), np.zeros(size, bool)
        for step, ((squeeze, digit), column) in enumerate(zip(self._steps, columns, strict=False)):
            if squeeze:
                keys = squeeze.of(keys, absent)
            digits = digit.of(column, absent)
            keys = keys * digit.base + digits if step else digits
        keys[absent] = self._span
        return keys

    @cached_property
    def _groups(self) -> tuple[Column, Column]:
        if self._dense:
            return group_by_key(self.keys, self._span + 1)
        order = stable_order(self.keys)
        return order, self.keys[order]

    @cached_property
    def _first_by_key(self) -> Column:
        first = filled(self._span + 1, -1)
        first[self.keys[::-1]] = np.arange(len(self.keys) - 1, -1, -1)
        return first

    @property
    def order(self) -> Column:
        return self._groups[0]

    def ranges(self, columns: Sequence[Column], size: int) -> tuple[Column, Column]:
        """Return where in `order` each row's matches start, and how many there are."""
        keys, table = self._keys_of(columns, size), self._groups[1]
        if self._dense:
            firsts = table[keys]
            return firsts, table[keys + 1] - firsts
        firsts = _search(table, keys)
        return firsts, _search(table, keys + 1) - firsts

    def find(self, columns: Sequence[Column], size: int) -> Column:
        """Return the first match of each row, or -1."""
        if not len(self.keys):
            return filled(size, -1)
        keys = self._keys_of(columns, size)
        if self._dense:
            return self._first_by_key[keys]
        order, ordered = self._groups
        slots = np.minimum(_search(ordered, keys), len(order) - 1)
        return np.where(ordered[slots] == keys, order[slots], -1)

    def representatives(self) -> Column:
        """Return for each of the table's rows the first row that equals it."""
        if self._dense:
            return self._first_by_key[self.keys]
        order, ordered = self._groups
        leads = np.concatenate(([True], ordered[1:] != ordered[:-1]))
        found = np.empty_like(order)
        found[order] = order[leads][leads.cumsum() - 1]
        return found


def _search(ordered: Column, keys: Column) -> Column:
    if len(keys) < 5000 or len(ordered) < 5000:
        return ordered.searchsorted(keys)
    # Binary searches in ascending order stay in the cache, which more than pays for the sort.
    order = stable_order(keys)
    slots = np.empty_like(order)
    slots[order] = ordered.searchsorted(keys[order])
    return slots


def distinct_rows(columns: Sequence[Column], size: int) -> tuple[Column, Column]:
    """Return the rows that are the first of their kind, and for each row which of those it equals."""
    if size <= 1 or not columns:
        return np.arange(min(size, 1)), np.zeros(size, np.int64)
    representatives = Index(columns, size).representatives()
    is_first = representatives == np.arange(size)
    return is_first.nonzero()[0], (is_first.cumsum() - 1)[representatives]


def without_repeats(table: Table) -> Table:
    return table.take(distinct_rows(table.columns, table.size)[0])


class Relation:
    """A table, with the indexes that have been needed so far."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._indexes: dict[tuple[int, ...], Index] = {}
        self._projections: dict[tuple[int, ...], Relation] = {}

    def index(self, positions: tuple[int, ...]) -> Index:
        if positions not in self._indexes:
            self._indexes[positions] = Index([self.table.columns[i] for i in positions], self.table.size)
        return self._indexes[positions]

    def find(self, columns: Sequence[Column], size: int) -> Column:
        """Return the row that starts with each of the given rows, or -1."""
        if not size or not self.table.size:
            return filled(size, -1)
        return self.index(tuple(range(len(columns)))).find(columns, size)

    def project(self, positions: tuple[int, ...]) -> Relation:
        if len(positions) == len(self.table.columns):
            return self
        if positions not in self._projections:
            narrow = Table(tuple(self.table.columns[i] for i in positions), self.table.size)
            self._projections[positions] = Relation(without_repeats(narrow))
        return self._projections[positions]
