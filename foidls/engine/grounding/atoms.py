"""The nodes that stand for the ground atoms of symbols that the data leaves open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from foidls.engine.arrays import EMPTY, filled
from foidls.engine.data import Data
from foidls.engine.frames import Frame
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL, Origin
from foidls.engine.quantities import Unknown
from foidls.engine.relations import Relation, without_repeats
from foidls.logic import formulas as f
from foidls.logic.domains import Finite, Numbers, Range
from foidls.logic.elements import UNDEFINED, Column, Mask, decode
from foidls.logic.structure import Interpretation, Table
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.building import fresh_variable

ABSENT = 0  # in place of a first node: there is no such atom


class Atoms:
    """A run of `width` nodes for each tuple of arguments: one for a predicate, a cell for a function."""

    def __init__(self, symbol: Symbol, data: Data, builder: Builder, fold_true: bool) -> None:
        self.symbol, self._data, self._builder = symbol, data, builder
        # A true atom of a recursive definition still needs support, so it has to stay a node.
        self._fold_true = fold_true
        self.fold_false = True  # unless a definition may leave it undecided, which no constant can show
        self.values: Finite | None = data.finite(symbol.result) if symbol.result else None
        self.width = 1 if self.values is None else self.values.size + symbol.partial
        self.possible: Relation | None = None  # if set, every atom that is not in it is false
        self.first_node = builder.nodes
        self._rest: bool | None = None

    def first_nodes(self, arguments: Sequence[Column], size: int) -> Column:
        raise NotImplementedError

    def slots(self) -> Column:
        """Return the first node of every tuple of arguments that has one, in ascending order."""
        raise NotImplementedError

    def arguments_at(self, slots: Column) -> Table:
        raise NotImplementedError

    @property
    def exhaustive(self) -> bool:
        """Whether every atom that may be true has a node."""
        raise NotImplementedError

    @cached_property
    def value_codes(self) -> Column:
        """By offset in a cell: the value that the node stands for."""
        assert self.values is not None
        return np.append(self.values.codes(), filled(int(self.symbol.partial), UNDEFINED))

    def nodes(self, columns: Sequence[Column], size: int) -> Column:
        """Return the node of each atom of the predicate or of the function's graph, or ABSENT."""
        if self.values is None:
            return self.first_nodes(columns, size)
        firsts, offsets = self.first_nodes(columns[:-1], size), self.values.positions(columns[-1])
        return np.where((firsts != ABSENT) & (offsets >= 0), firsts + offsets, ABSENT)

    def literals(self, nodes: Column) -> Column:
        """Return each node's literal, or a constant where the structure has decided it."""
        stated = self._builder.stated[nodes]
        literals = 2 * nodes
        if stated.any():
            if self._fold_true or self._builder.on_trial:
                literals[stated > 0] = TRUE_LITERAL
            if self.fold_false or self._builder.on_trial:
                literals[stated < 0] = FALSE_LITERAL
            literals[nodes == ABSENT] = FALSE_LITERAL
        return literals

    def atoms_at(self, slots: Column, offsets: Column) -> Table:
        arguments = self.arguments_at(slots)
        if self.values is None:
            return arguments
        return Table((*arguments.columns, self.value_codes[offsets]), arguments.size)

    def _allocate(self, count: int, arguments: Table | None) -> int:
        builder = self._builder
        first = builder.allocate(count * self.width)
        if self._rest is not None:
            stated = builder.stated[first : first + count * self.width].reshape(count, self.width)
            stated[:, : self.width - self.symbol.partial] = 1 if self._rest else -1
        if self.values is not None and count:
            assert arguments is not None
            variables = tuple(map(fresh_variable, self.symbol.arguments))
            has_value = f.HasValue(f.Apply(self.symbol, variables))
            builder.cells(
                first, count, self.width, Origin(self.symbol, has_value, Frame.of(variables, arguments))
            )
        return first

    def _state(self, given: Interpretation | None) -> None:
        if given is None:
            return
        unknown, false, true = (
            self.nodes(t.columns, t.size) for t in (given.unknown, given.false, given.true)
        )
        stated = self._builder.stated
        stated[unknown], stated[false] = 0, -1
        if self.values is not None:
            firsts = true - self.values.positions(given.true.columns[-1])
            others = (firsts[:, None] + np.arange(self.width)).ravel()
            stated[others[stated[others] == 0]] = -1
        stated[true], stated[ABSENT] = 1, 1


class DenseAtoms(Atoms):
    """Every atom has a node, found by arithmetic."""

    def __init__(
        self, symbol: Symbol, data: Data, builder: Builder, fold_true: bool, given: Interpretation | None
    ) -> None:
        super().__init__(symbol, data, builder, fold_true)
        self._rest = given.rest if given else None
        self._count = int(data.space(symbol.arguments))
        arguments = self.arguments_at(np.arange(self._count)) if symbol.result else None
        self._allocate(self._count, arguments)
        self._state(given)

    def first_nodes(self, arguments: Sequence[Column], size: int) -> Column:
        if not self._count or not self.width:
            return filled(size, ABSENT)
        positions = self._data.positions(self.symbol.arguments, arguments, size)
        nodes = self.first_node + positions * self.width
        nodes[positions < 0] = ABSENT
        return nodes

    def slots(self) -> Column:
        return self.first_node + self.width * np.arange(self._count)

    def arguments_at(self, slots: Column) -> Table:
        return self._data.tuples(self.symbol.arguments, slots)

    @property
    def exhaustive(self) -> bool:
        return True


class SparseAtoms(Atoms):
    """Only the `possible` atoms have nodes or, if we do not know those, the atoms that were asked for."""

    def __init__(
        self,
        symbol: Symbol,
        data: Data,
        builder: Builder,
        fold_true: bool,
        given: Interpretation | None,
        possible: Relation | None,
    ) -> None:
        super().__init__(symbol, data, builder, fold_true)
        self._rest = given.rest if given else None
        self._arguments, self._firsts = Relation(Table.of(len(symbol.arguments))), EMPTY
        if possible:
            self._grow(possible.table)
            self.possible = self._arguments = possible
        self._state(given)

    def _grow(self, arguments: Table) -> None:
        first = self._allocate(arguments.size, arguments)
        self._firsts = np.append(self._firsts, first + self.width * np.arange(arguments.size))
        self._arguments = Relation(self._arguments.table.plus(arguments))

    def first_nodes(self, arguments: Sequence[Column], size: int) -> Column:
        slots = self._arguments.find(arguments, size)
        if self.possible is None and (slots < 0).any():
            new = (slots < 0) & self._data.in_types(self.symbol.arguments, arguments, size)
            self._grow(without_repeats(Table(tuple(arguments), size).take(new.nonzero()[0])))
            slots = self._arguments.find(arguments, size)
        if not len(self._firsts) or not self.width:
            return filled(size, ABSENT)
        return np.where(slots < 0, ABSENT, self._firsts[slots])

    def slots(self) -> Column:
        return self._firsts

    def arguments_at(self, slots: Column) -> Table:
        return self._arguments.table.take(slots)

    @property
    def exhaustive(self) -> bool:
        return self.possible is not None


@record
class NumericCell:
    value: Unknown
    defined: int  # a literal


class NumericCells:
    """A function with too many values to list: an unknown number for each tuple that was asked for."""

    def __init__(self, symbol: Symbol, data: Data, builder: Builder, given: Interpretation | None) -> None:
        self.symbol, self._builder = symbol, builder
        self.given = Relation(given.true if given else Table.of(len(symbol.columns)))
        self.cells: dict[tuple[int, ...], NumericCell] = {}
        domain = data.domain(symbol.columns[-1])
        assert isinstance(domain, Numbers | Range)
        self.domain = domain

    def cell(self, codes: tuple[int, ...]) -> NumericCell:
        if codes not in self.cells:
            domain, arguments = self.domain, tuple(map(decode, codes))
            integral, high = (True, domain.high) if isinstance(domain, Range) else (domain.integral, None)
            defined = 2 * self._builder.allocate(1) if self.symbol.partial else TRUE_LITERAL
            self.cells[codes] = NumericCell(
                Unknown(integral, domain.low, high, self.symbol, arguments), defined
            )
        return self.cells[codes]


def constants(truths: Mask) -> Column:
    """Return TRUE_LITERAL or FALSE_LITERAL for each truth value."""
    return (~truths).astype(np.int64)
