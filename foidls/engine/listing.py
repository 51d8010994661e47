"""Counting and listing a symbol's true, false and unknown atoms, most of which are never stored."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foidls.engine.arrays import filled
from foidls.engine.data import Data
from foidls.engine.intervals import Interval
from foidls.engine.relations import Relation
from foidls.logic.domains import Range
from foidls.logic.elements import Element, Mask, encode
from foidls.logic.structure import Interpretation, Table
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record

_SIGNS = {True: 1, False: -1, None: 0}
_FIRST_CHUNK, _CHUNK = 1 << 10, 1 << 18
_LARGEST_SPACE = 1 << 62


class Counts(NamedTuple):
    """None is infinitely many, or a number that depends on a type whose elements we do not know."""

    true: int | None
    false: int | None
    unknown: int | None


@record(eq=False, slots=False)
class Listing:
    symbol: Symbol
    said: Interpretation
    data: Data
    ranges: Mapping[tuple[Element, ...], Interval] = field(default_factory=dict)  # of a function's values

    @cached_property
    def _relations(self) -> tuple[Relation, Relation, Relation]:
        return Relation(self.said.true), Relation(self.said.false), Relation(self.said.unknown)

    @cached_property
    def _open_ranges(self) -> dict[tuple[Element, ...], Interval]:
        """The intervals that exclude some values of a finite type, and do not fix one."""
        finite = (
            isinstance(self.data.structure.domains.get(self.symbol.columns[-1]), Range)
            if self.ranges
            else False
        )
        return {arguments: each for arguments, each in self.ranges.items() if finite and each.point is None}

    @property
    def _long_range(self) -> Range | None:
        """The values of a function, if they are too many to try them all for each argument."""
        domain = self.data.structure.domains.get(self.symbol.result) if self.symbol.result else None
        return domain if isinstance(domain, Range) and domain.size > _CHUNK else None

    def signs(self, table: Table) -> NDArray[np.int8]:
        """Return 1, -1 or 0 for each tuple of the symbol's types that is true, false or unknown."""
        said, (true, false, unknown) = self.said, self._relations
        signs = np.full(table.size, _SIGNS[said.rest], np.int8)
        if said.default is not None:
            signs[table.columns[-1] == encode(said.default)] = 1
        signs[unknown.find(table.columns, table.size) >= 0] = 0
        signs[false.find(table.columns, table.size) >= 0] = -1
        if self.symbol.result:
            signs[true.find(table.columns[:-1], table.size) >= 0] = -1
        signs[self._out_of_range(table)] = -1
        signs[true.find(table.columns, table.size) >= 0] = 1
        return signs

    def _out_of_range(self, table: Table) -> Mask:
        if not self._open_ranges:
            return np.zeros(table.size, bool)
        cells = Relation(Table.of(len(self.symbol.arguments), self._open_ranges))
        rows, values = cells.find(table.columns[:-1], table.size), table.columns[-1]
        low, high = np.array([(each.low, each.high) for each in self._open_ranges.values()], np.int64)[rows].T
        outside: Mask = (rows >= 0) & ((values < low) | (values > high))
        return outside

    @cached_property
    def counts(self) -> Counts:
        said, data, symbol = self.said, self.data, self.symbol
        space = data.space(symbol.columns)
        true: float = data.space(symbol.arguments) if said.default is not None else said.true.size
        unknown: float = int((self.signs(said.unknown) == 0).sum())
        false: float = said.false.size
        if said.rest is False:
            single = symbol.result is not None and data.space([symbol.result]) == 1
            false = 0 if single and true == math.inf else _less(space, true + unknown)
        elif said.rest:
            true = _less(space, false + unknown)
        else:
            if symbol.result:
                values = data.space([symbol.result])
                false = self._false_in_open_cells().size + (true * (values - 1) if true else 0)
                false += sum(
                    values - int(each.high) + int(each.low) - 1 for each in self._open_ranges.values()
                )
            settled = symbol.result is not None and true == data.space(symbol.arguments)
            unknown = 0 if settled else _less(space, true + false)
        return Counts(*(None if count == math.inf else int(count) for count in (true, false, unknown)))

    def _false_in_open_cells(self) -> Table:
        false = self.said.false
        keep = self._relations[0].find(false.columns[:-1], false.size) < 0
        keep &= ~self._out_of_range(false)
        return false.take(keep.nonzero()[0])

    def rows(self, truth: bool | None, limit: int | None = None) -> Table:
        """Return the first atoms with this truth value. Of infinitely many, only those that are stored."""
        said = self.said
        stored = {True: said.true, False: said.false, None: said.unknown}[truth]
        count = self.counts[[True, False, None].index(truth)]
        if count is None or count == stored.size or self.data.space(self.symbol.columns) > _LARGEST_SPACE:
            return stored.take(np.arange(stored.size if limit is None else min(limit, stored.size)))
        wanted, found = count if limit is None else min(limit, count), [stored.take(filled(0, 0))]
        missing = wanted
        for chunk in self._candidates(truth) if wanted else ():
            found.append(chunk.take((self.signs(chunk) == _SIGNS[truth]).nonzero()[0][:missing]))
            if not (missing := missing - found[-1].size):
                break
        return Table(
            tuple(map(np.concatenate, zip(*(table.columns for table in found), strict=True))),
            wanted - missing,
        )

    def _candidates(self, truth: bool | None) -> Iterator[Table]:
        """Yield tuples that include all with this truth value, and not too many others."""
        symbol, said, data = self.symbol, self.said, self.data
        if truth and said.default is not None:
            for arguments in _chunks(int(data.space(symbol.arguments))):
                table = data.tuples(symbol.arguments, arguments)
                rows = self._relations[0].find(table.columns, table.size)
                values = np.append(said.true.columns[-1], encode(said.default))[rows]
                yield Table((*table.columns, values), table.size)
        elif truth is False and said.rest is None and symbol.result:
            yield self._false_in_open_cells()
            domain = data.finite(symbol.result)
            for positions in _chunks(said.true.size * domain.size):
                cells = said.true.take(positions // domain.size)
                yield Table((*cells.columns[:-1], domain.at(positions % domain.size)), cells.size)
            for cell, kept in self._open_ranges.items():
                assert isinstance(domain, Range)
                yield from _graph(cell, Range(domain.low, int(kept.low) - 1))
                yield from _graph(cell, Range(int(kept.high) + 1, domain.high))
        elif truth is None and said.rest is None and (everything := self._long_range):
            for arguments in _chunks(int(data.space(symbol.arguments))):
                table = data.tuples(symbol.arguments, arguments)
                without_value = self._relations[0].find(table.columns, table.size) < 0
                for cell in table.take(without_value.nonzero()[0]).rows():
                    left = self._open_ranges.get(cell, everything)
                    yield from _graph(cell, Range(int(left.low), int(left.high)))
        else:
            for positions in _chunks(int(data.space(symbol.columns))):
                yield data.tuples(symbol.columns, positions)


def _chunks(count: int) -> Iterator[NDArray[np.int64]]:
    """They start small, because most listings only want the first few rows."""
    start, size = 0, _FIRST_CHUNK
    while start < count:
        yield np.arange(start, min(count, start + size))
        start, size = start + size, min(16 * size, _CHUNK)


def _graph(cell: tuple[Element, ...], values: Range) -> Iterator[Table]:
    for positions in _chunks(values.size):
        yield Table(
            (*(filled(len(positions), encode(x)) for x in cell), values.at(positions)), len(positions)
        )


def _less(space: float, taken: float) -> float:
    return space if space == math.inf else space - taken
