"""Collects a network, a column of nodes or constraints at a time, folding constants on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from foidls.engine.arrays import filled, group_sizes, joined, owners_of, starts_of
from foidls.engine.budget import Budget, TooLarge
from foidls.engine.grounding.fragments import ClauseBlock, DifferenceBlock, Fragment, SumBlock, TestBlock
from foidls.engine.network import (
    FALSE_LITERAL,
    NO_OWNER,
    TRUE_LITERAL,
    Batch,
    Batches,
    Cells,
    Clauses,
    Differences,
    Doubt,
    Network,
    Origin,
    Sums,
    Support,
)
from foidls.engine.quantities import Quantity, QuantityTest
from foidls.engine.zones import Zones
from foidls.logic.elements import Column
from foidls.logic.formulas import Comparator


class Builder:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.owner = NO_OWNER
        self.nodes = 1
        self.stated = np.zeros(1024, np.int8)
        self.stated[0] = 1
        self.literal_count = 0
        self.on_trial = False
        self._sum_count = 0
        self._clauses: list[ClauseBlock] = []
        self._cells: list[tuple[Column, Column]] = []
        self._differences: list[DifferenceBlock] = []
        self._sums: list[SumBlock] = []
        self._tests: list[TestBlock] = []
        self._quantity_tests: list[QuantityTest] = []
        self.supports: list[Support] = []
        self.doubts: list[Doubt] = []

    def allocate(self, count: int) -> int:
        """Return the first of `count` new nodes."""
        self._spend(count)
        first, self.nodes = self.nodes, self.nodes + count
        if self.nodes > len(self.stated):
            self.stated = np.concatenate([self.stated, np.zeros(self.nodes, np.int8)])
        return first

    def fresh(self, count: int) -> Column:
        first = 2 * self.allocate(count)
        return np.arange(first, first + 2 * count, 2)

    def _spend(self, literals: int) -> None:
        if self.literal_count + literals > self.budget.literals:
            raise TooLarge(self.literal_count + literals, self.budget.literals, "ground atoms in all")
        self.literal_count += literals

    def all_of(self, columns: Sequence[Column], size: int) -> Column:
        """Return the conjunction of the columns, row by row."""
        columns = [column for column in columns if column.any()]
        if len(columns) <= 1:
            return columns[0] if columns else filled(size, TRUE_LITERAL)
        return self.all_in_group(*_by_row(columns), size)

    def any_of(self, columns: Sequence[Column], size: int) -> Column:
        return self.all_of([column ^ 1 for column in columns], size) ^ 1

    def all_in_group(self, owners: Column, literals: Column, groups: int) -> Column:
        """Return the conjunction of each group. Repeated and opposite literals stay, as in Kleene's logic."""
        result = filled(groups, TRUE_LITERAL)
        if len(literals) and literals.min() <= FALSE_LITERAL:
            result[owners[literals == FALSE_LITERAL]] = FALSE_LITERAL
            needed = (literals > FALSE_LITERAL) & (result[owners] == TRUE_LITERAL)
            owners, literals = owners[needed], literals[needed]
        result[owners] = literals
        sizes = group_sizes(owners, groups)
        several = sizes > 1
        gates = several.nonzero()[0]
        if len(gates):
            result[gates] = heads = self.fresh(len(gates))
            self.define_gates(heads, literals[several[owners]], sizes[gates])
        return result

    def any_in_group(self, owners: Column, literals: Column, groups: int) -> Column:
        return self.all_in_group(owners, literals ^ 1, groups) ^ 1

    def define_gates(self, heads: Column, inputs: Column, sizes: Column) -> None:
        """Make each fresh literal in `heads` the conjunction of its inputs."""
        owners = owners_of(sizes)
        long = np.empty(len(inputs) + len(heads), np.int64)
        long[starts_of(sizes + 1)[:-1]] = heads
        long[np.arange(1, len(inputs) + 1) + owners] = inputs ^ 1
        short = np.empty(2 * len(inputs), np.int64)
        short[0::2], short[1::2] = heads[owners] ^ 1, inputs
        self._spend(len(long) + len(short))
        self._clauses.append(ClauseBlock.of(long, sizes + 1, Batch(len(heads), self.owner), are_gates=True))
        self._clauses.append(ClauseBlock.of(short, filled(len(inputs), 2), Batch(len(inputs), self.owner)))

    def clauses(self, columns: Sequence[Column], origin: Origin | None, rows: Column | None = None) -> None:
        """Add a clause for each row of the columns. `rows` are the origin's, if they differ from these."""
        self.clauses_by_group(*_by_row(columns), len(columns[0]), origin, rows)

    def clauses_by_group(
        self, owners: Column, literals: Column, groups: int, origin: Origin | None, rows: Column | None = None
    ) -> None:
        """Add a clause for each group. An empty one stays: it is an instance that the data violates."""
        kept = np.arange(groups)
        if len(literals) and literals.min() <= FALSE_LITERAL:
            unsatisfied = np.ones(groups, bool)
            unsatisfied[owners[literals == TRUE_LITERAL]] = False
            needed = (literals > FALSE_LITERAL) & unsatisfied[owners]
            owners, literals, kept = owners[needed], literals[needed], unsatisfied.nonzero()[0]
        if len(kept):
            self._spend(len(literals))
            batch = Batch(len(kept), self.owner, origin, kept if rows is None else rows[kept])
            self._clauses.append(ClauseBlock.of(literals, group_sizes(owners, groups)[kept], batch))

    def cells(self, first: int, count: int, width: int, origin: Origin) -> None:
        """Say that exactly one of each `width` nodes from `first` on is true."""
        self._spend(count * width)
        literals = np.arange(2 * first, 2 * (first + count * width), 2)
        batch = Batch(count, NO_OWNER, origin, np.arange(count), True)
        self._clauses.append(ClauseBlock.of(literals, filled(count, width), batch))
        if width > 1:
            self._cells.append((first + width * np.arange(count), filled(count, width)))

    def differences(self, left: Column, right: Column, origin: Origin, rows: Column) -> None:
        if len(rows):
            self._spend(2 * len(rows))
            self._differences.append(DifferenceBlock(left, right, Batch(len(rows), self.owner, origin, rows)))

    def sums(self, group_counts: Column, option_counts: Column, literals: Column, weights: Column) -> int:
        """Return the number of the first of these new sums."""
        self._spend(len(literals))
        self._sums.append(SumBlock(group_counts, option_counts, literals, weights, self.owner))
        self._sum_count += len(group_counts)
        return self._sum_count - len(group_counts)

    def test_sums(self, sums: Column, bounds: Column, literals: Column, equal: bool) -> None:
        self._tests.append(TestBlock(sums, literals, bounds, filled(len(sums), equal)))

    def test_quantity(self, comparator: Comparator, quantity: Quantity) -> int:
        if len(self._quantity_tests) >= self.budget.quantities:
            raise TooLarge(len(self._quantity_tests) + 1, self.budget.quantities, "comparisons on intervals")
        literal = 2 * self.allocate(1)
        self._quantity_tests.append(QuantityTest(literal, comparator, quantity, self.owner))
        return literal

    def doubt(self, count: int, reason: str) -> Column:
        self.doubts.append(Doubt(self.fresh(count), reason, self.owner))
        return self.doubts[-1].literals

    @property
    def _stores(self) -> tuple[list[Any], ...]:
        """In the order of a Fragment's fields."""
        return self._clauses, self._differences, self._sums, self._tests, self.supports, self.doubts

    def mark(self) -> tuple[int, ...]:
        return (
            self.nodes,
            self._sum_count,
            self.literal_count,
            len(self._quantity_tests),
            *map(len, self._stores),
        )

    def since(self, mark: tuple[int, ...]) -> Fragment | None:
        """Return what was added after a `mark`, unless it has quantities, which cannot be moved."""
        nodes, sums, spent, quantity_tests, *lengths = mark
        if len(self._quantity_tests) > quantity_tests:
            return None
        added = [store[length:] for store, length in zip(self._stores, lengths, strict=True)]
        return Fragment(
            nodes, self.nodes - nodes, sums, self._sum_count - sums, self.literal_count - spent, *added
        )

    def extend(self, fragment: Fragment) -> None:
        moved = fragment.moved(self.allocate(fragment.nodes), self._sum_count)
        self.literal_count += fragment.cost - fragment.nodes
        self._sum_count += fragment.sum_count
        added: list[Any] = [
            moved.clauses,
            moved.differences,
            moved.sums,
            moved.tests,
            moved.supports,
            moved.doubts,
        ]
        for store, blocks in zip(self._stores, added, strict=True):
            store += blocks

    @contextmanager
    def trial(self, assumed: Column) -> Iterator[None]:
        """Read the `assumed` literals as stated for a while, and forget the constraints made meanwhile."""
        nodes = assumed >> 1
        before, spent = self.stated[nodes], self.literal_count
        stores: list[list[Any]] = [*self._stores, self._cells, self._quantity_tests]
        lengths = [len(store) for store in stores]
        self.stated[nodes] = 1 - 2 * (assumed & 1)
        self.literal_count, self.on_trial = 0, True
        try:
            yield
        finally:
            self.stated[nodes], self.literal_count, self.on_trial = before, spent, False
            for store, length in zip(stores, lengths, strict=True):
                del store[length:]

    def finish(self) -> Network:
        batches = Batches([block.batch for block in self._clauses])
        gates = [
            np.arange(start, start + block.batch.size)
            for start, block in zip(batches.starts, self._clauses, strict=False)
            if block.are_gates
        ]
        literals, sizes = _gather(self._clauses, 2)
        zones = Zones([block.zones for block in self._clauses], batches.starts)
        group_counts, option_counts, options, weights = _gather(self._sums, 4)
        owners = joined([filled(len(block.group_counts), block.owner) for block in self._sums])
        test_sums, test_literals, bounds, equal = _gather(self._tests, 4)
        left, right = _gather(self._differences, 2)
        self._clauses.clear()
        return Network(
            self.stated[: self.nodes].copy(),
            Clauses(literals, starts_of(sizes), batches, joined(gates), zones),
            Cells(*_gather(self._cells, 2)),
            Differences(left, right, Batches([block.batch for block in self._differences])),
            Sums(
                starts_of(group_counts),
                starts_of(option_counts),
                options,
                weights,
                test_sums,
                test_literals,
                bounds,
                equal.astype(bool),
                owners,
            ),
            tuple(self._quantity_tests),
            tuple(self.supports),
            tuple(self.doubts),
        )


def _by_row(columns: Sequence[Column]) -> tuple[Column, Column]:
    size, width = len(columns[0]), len(columns)
    if width == 1:
        return np.arange(size), columns[0]
    if size == 1:
        return np.zeros(width, np.int64), np.concatenate(columns)
    return np.arange(size).repeat(width), np.stack(columns, axis=1).ravel()


def _gather(entries: Sequence[tuple[Any, ...]], fields: int) -> list[Column]:
    return [joined([entry[field] for entry in entries]) for field in range(fields)]
