"""What a term is worth on each row of a frame, from the most to the least that can be known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from foidls.engine.arrays import (
    filled,
    greatest_by_group,
    group_sizes,
    items_of,
    joined,
    least_by_group,
    owners_of,
    stable_order,
    starts_of,
    total_by_group,
)
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.quantities import Quantity
from foidls.logic.elements import LARGEST_PLAIN, UNDEFINED, Column
from foidls.source.records import record


@record(eq=False)
class Known:
    codes: Column

    @property
    def size(self) -> int:
        return len(self.codes)

    def take(self, rows: Column) -> Known:
        return Known(self.codes[rows])


@record(eq=False, slots=False)
class Cases:
    """For each row some values, each with a literal. Exactly one of a row's literals is true."""

    owners: Column
    codes: Column  # UNDEFINED is a case like any other, and a value may occur twice
    literals: Column
    size: int

    @staticmethod
    def of(owners: Column, codes: Column, literals: Column, size: int) -> Cases:
        """Drop the impossible cases. A row without any, in a structure without models, is undefined."""
        possible = literals != FALSE_LITERAL
        if not possible.all():
            owners, codes, literals = owners[possible], codes[possible], literals[possible]
        bare = (group_sizes(owners, size) == 0).nonzero()[0]
        if len(bare):
            owners = np.append(owners, bare)
            codes = np.append(codes, filled(len(bare), UNDEFINED))
            literals = np.append(literals, filled(len(bare), TRUE_LITERAL))
        order = stable_order(owners)
        return Cases(owners[order], codes[order], literals[order], size)

    @staticmethod
    def merged(pieces: Sequence[tuple[Column, Column, Column]], size: int) -> Cases:
        """Like `of`, on several pieces of owners, codes and literals."""
        owners, codes, literals = (joined(column) for column in zip(*pieces, strict=True))
        return Cases.of(owners, codes, literals, size)

    @cached_property
    def starts(self) -> Column:
        return starts_of(group_sizes(self.owners, self.size))

    def take(self, rows: Column) -> Cases:
        items, sizes = items_of(self.starts, rows)
        return Cases(owners_of(sizes), self.codes[items], self.literals[items], len(rows))

    def simplified(self) -> Cases | Known:
        return Known(self.codes) if len(self.codes) == self.size and not self.literals.any() else self


@record(eq=False, frozen=False, slots=False)
class SumBodies:
    """Sums of integers that are each chosen by a row of `groups`."""

    groups: Cases
    owners: Column  # by group: its sum
    size: int
    first_sum: int | None = None  # set once they are in the network

    @cached_property
    def starts(self) -> Column:
        return starts_of(group_sizes(self.owners, self.size))

    @cached_property
    def limits(self) -> tuple[Column, Column]:
        groups = self.groups
        least = least_by_group(groups.owners, groups.codes, groups.size, LARGEST_PLAIN)
        greatest = greatest_by_group(groups.owners, groups.codes, groups.size, -LARGEST_PLAIN)
        return total_by_group(self.owners, least, self.size), total_by_group(self.owners, greatest, self.size)


@record(eq=False)
class Linear:
    """For each row one of some sums plus an offset. Rows share sums, so that many tests can use one."""

    bodies: SumBodies
    which: Column
    offsets: Column
    defined: Column  # literals

    @property
    def size(self) -> int:
        return len(self.which)

    def take(self, rows: Column) -> Linear:
        return Linear(self.bodies, self.which[rows], self.offsets[rows], self.defined[rows])

    def limits(self) -> tuple[Column, Column]:
        least, greatest = self.bodies.limits
        return least[self.which] + self.offsets, greatest[self.which] + self.offsets

    def groups(self) -> tuple[Column, Cases]:
        """Return the groups of all rows, each with the row that it belongs to."""
        items, sizes = items_of(self.bodies.starts, self.which)
        return owners_of(sizes), self.bodies.groups.take(items)

    def negated(self) -> Linear:
        bodies = self.bodies
        groups = replace(bodies.groups, codes=-bodies.groups.codes)
        return Linear(SumBodies(groups, bodies.owners, bodies.size), self.which, -self.offsets, self.defined)

    def scaled(self, factors: Column) -> Linear:
        rows, groups = self.groups()
        weighted = replace(groups, codes=groups.codes * factors[rows][groups.owners])
        return Linear(
            SumBodies(weighted, rows, self.size), np.arange(self.size), self.offsets * factors, self.defined
        )


@record(eq=False)
class Symbolic:
    quantities: Sequence[Quantity]
    defined: Column  # literals

    @property
    def size(self) -> int:
        return len(self.defined)

    def take(self, rows: Column) -> Symbolic:
        return Symbolic([self.quantities[row] for row in rows.tolist()], self.defined[rows])


Values: TypeAlias = Known | Cases | Linear | Symbolic
