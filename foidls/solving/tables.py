"""One symbol's table in a solution, and the cells of it that nothing bears on."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import count, islice, product
from typing import TypeAlias

import numpy as np

from foidls.engine.arrays import EMPTY, filled
from foidls.engine.budget import Unsupported
from foidls.engine.grounding.atoms import Atoms, NumericCell, NumericCells
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.quantities import Unknown
from foidls.engine.relations import Relation
from foidls.logic.domains import Domain, Finite, Numbers
from foidls.logic.elements import UNDEFINED, Column, Element, Mask, Number, decode, encode, encode_all
from foidls.logic.structure import Interpretation, Table
from foidls.logic.vocabulary import Symbol
from foidls.solving.solver import Candidate
from foidls.source.records import record

Row: TypeAlias = tuple[Element, ...]
Setting: TypeAlias = Element | None  # of a cell: a function's value or none; a predicate's 1 or none

_LISTED_IN_FULL = 100_000  # arguments; a function with more has a default value
_LONGEST_COUNT = 400_000  # bits


@record(eq=False)
class FreeCell:
    """An atom, or a function on some arguments, that may take any of its settings in every model."""

    symbol: Symbol
    arguments: Row
    settings: Iterator[Setting]


class OpenTable:
    """A symbol has nodes or unknown numbers for some arguments. On all others it is free, or as given."""

    def __init__(
        self, symbol: Symbol, symbols: OpenSymbols, decided: Mask, mentioned: Mask, numbers: set[Unknown]
    ) -> None:
        """`decided` is by literal. Constraints bear on the `mentioned` nodes and on the `numbers`."""
        self.symbol, self._data = symbol, symbols.data
        self._given = symbols.given.get(symbol)
        self._values = self._data.domain(symbol.result) if symbol.result else None
        listable = self._values is None or isinstance(self._values, Finite | Numbers)
        self._held = held = symbols[symbol] if listable else None
        self.nodes: Column = EMPTY  # that tell models apart, and that the solver has to choose
        self.cells: list[NumericCell] = []  # the same
        self._free_sizes: Column = EMPTY
        self._fixed = self._given.true if self._given else Table.of(len(symbol.columns))
        self._listed = Table(self._fixed.columns[: len(symbol.arguments)], self._fixed.size)
        if isinstance(held, Atoms):
            self._sort_slots(held, symbols.builder.stated, decided, mentioned)
        elif isinstance(held, NumericCells):
            self._sort_cells(held, decided, mentioned, numbers)
        elif self._given and self._given.false.size:
            raise Unsupported("it excludes values of a function into a type without end")
        closed = (isinstance(held, Atoms) and held.exhaustive) or (
            self._given and self._given.rest is not None
        )
        self._unlisted = 0 if closed else self._data.space(symbol.arguments) - self._listed.size

    def _sort_slots(
        self, atoms: Atoms, stated: np.typing.NDArray[np.int8], decided: Mask, mentioned: Mask
    ) -> None:
        """Find the slots that the solver has to fill, and the free ones, on which no constraint bears.

        The arrays have a row for each slot, and a column for each of a function's values.
        """
        self._grid = grid = atoms.slots()[:, None] + np.arange(atoms.width)
        self._listed = atoms.arguments_at(np.arange(len(grid)))
        self._inside = inside = grid < len(mentioned)  # nodes may have been made after the network
        own = np.where(inside, grid, 0)
        true = np.where(inside, decided[2 * own], stated[grid] > 0)
        self._possible = np.where(inside, ~decided[2 * own + 1], stated[grid] >= 0)
        undecided = self._possible & ~true.any(axis=1)[:, None]
        bound = (undecided & inside & mentioned[own]).any(axis=1)
        self.nodes = grid[undecided & bound[:, None]]
        self._free = (~bound & ~true.any(axis=1) & (undecided.any(axis=1) | bool(self._values))).nonzero()[0]
        self._free_sizes = undecided[self._free].sum(axis=1) + (self._values is None)
        first = self._possible & (self._possible.cumsum(axis=1) == 1)
        self._usual = first if self._values else true  # for a slot that is not in the network

    def _sort_cells(self, held: NumericCells, decided: Mask, mentioned: Mask, numbers: set[Unknown]) -> None:
        """Keep the cells whose value, or whether they have one, matters to the network."""
        self.cells = [
            cell
            for cell in held.cells.values()
            if cell.value in numbers
            or (
                self.symbol.partial
                and cell.defined < len(decided)
                and (mentioned[cell.defined >> 1] or decided[cell.defined] or decided[cell.defined ^ 1])
            )
        ]
        rows = [cell.value.arguments for cell in self.cells]
        self._listed = self._listed.plus(Table.of(len(self.symbol.arguments), rows))

    @property
    def _settings(self) -> float:
        """How many settings an unlisted cell has."""
        return (
            2 if self.symbol.result is None else self._data.space([self.symbol.result]) + self.symbol.partial
        )

    @property
    def impossible(self) -> bool:
        """Whether some arguments have no value to take."""
        known = all(type_ in self._data.structure.domains for type_ in self.symbol.arguments)
        return bool(known and self._unlisted and not self._settings) or bool((self._free_sizes == 0).any())

    @property
    def has_one_meaning(self) -> bool:
        """Whether this is a total function into a single value."""
        known = all(type_ in self._data.structure.domains for type_ in self.symbol.arguments)
        return bool(known and self._values and self._settings == 1 and not self.symbol.partial)

    def variations(self) -> float:
        """Return in how many ways the free cells can be set. Raises Unsupported."""
        for type_ in self.symbol.arguments:
            self._data.domain(type_)
        sizes, counts = np.unique(self._free_sizes, return_counts=True)
        powers = [*zip(sizes.tolist(), counts.tolist(), strict=True), (self._settings, self._unlisted)]
        powers = [(size, cells) for size, cells in powers if size > 1 and cells]
        if any(math.inf in power for power in powers):
            return math.inf
        if sum(cells * math.log2(size) for size, cells in powers) > _LONGEST_COUNT:
            raise Unsupported("their number has more than 100,000 digits")
        return math.prod(size**cells for size, cells in powers)

    def free_cells(self) -> Iterator[FreeCell]:
        """Yield those with more than one setting."""
        if isinstance(self._held, Atoms):
            for slot in self._free[self._free_sizes > 1].tolist():
                codes = (
                    self._held.value_codes[self._possible[slot]].tolist() if self._values else [UNDEFINED, 1]
                )
                settings = (None if code == UNDEFINED else decode(code) for code in codes)
                yield FreeCell(self.symbol, self._listed.take(filled(1, slot)).rows()[0], settings)
        if self._unlisted and self._settings > 1:
            listed = set(self._listed.rows())
            enough = len(listed) + 100  # that many free cells make more models than anyone lists
            axes = [list(islice(elements(self._data.domain(t)), enough)) for t in self.symbol.arguments]
            for row in product(*axes):
                if row not in listed:
                    yield FreeCell(self.symbol, row, self._all_settings())

    def _all_settings(self) -> Iterator[Setting]:
        if self._values is None or self.symbol.partial:
            yield None
        yield from elements(self._values) if self._values else [1]

    def interpretation(self, candidate: Candidate, settings: Mapping[Row, Setting]) -> Interpretation:
        """`settings` are for free cells."""
        true, width = self._true_table(candidate), len(self.symbol.arguments)
        if settings:
            kept = [row for row in true.rows() if row[:width] not in settings]
            added = [
                (*row, value)[: len(true.columns)] for row, value in settings.items() if value is not None
            ]
            true = Table.of(len(true.columns), kept + added)
        nothing = Table.of(len(true.columns))
        if self._values is None and self._given and self._given.rest:
            return Interpretation(true, _without(self._listed, true), nothing, True)
        if self._values is None or self.symbol.partial or not self._unlisted:
            return Interpretation.exactly(true)
        usual, space = next(elements(self._values), None), self._data.space(self.symbol.arguments)
        if usual is None:
            raise Unsupported(f"{self.symbol.name} has no value to take")
        if space > _LISTED_IN_FULL:
            return Interpretation(true, nothing, nothing, False, usual)
        others = _without(self._data.tuples(self.symbol.arguments, np.arange(int(space))), true)
        return Interpretation.exactly(
            true.plus(Table((*others.columns, filled(others.size, encode(usual))), others.size))
        )

    def _true_table(self, candidate: Candidate) -> Table:
        if isinstance(self._held, Atoms):
            chosen = np.where(self._inside, candidate.truth[2 * self._grid * self._inside], self._usual)
            return self._held.atoms_at(*chosen[:, : self._held.width - self.symbol.partial].nonzero())
        valued = (cell for cell in self.cells if candidate.truth[cell.defined])
        rows = [(*cell.value.arguments, value_of(cell, candidate)) for cell in valued]
        return self._fixed.plus(Table.of(len(self.symbol.columns), rows))


def value_of(cell: NumericCell, candidate: Candidate) -> Number:
    return candidate.numbers.get(cell.value, cell.value.low or 0)


def _without(arguments: Table, table: Table) -> Table:
    found = (
        Relation(table).find(arguments.columns, arguments.size) if table.size else filled(arguments.size, -1)
    )
    return arguments.take((found < 0).nonzero()[0])


def elements(domain: Domain) -> Iterator[Element]:
    """Yield all elements, or without end some of them. Raises Unsupported."""
    if isinstance(domain, Finite):
        yield from (decode(int(domain.at(filled(1, position))[0])) for position in range(domain.size))
    elif isinstance(domain, Numbers):
        yield from count(max(domain.low or 0, 0))
    elif domain.contains(encode_all(["a0", "a1"])).all():
        yield from (f"a{number}" for number in count())
    else:
        raise Unsupported("its values are of a constructed type that is too large to list")
