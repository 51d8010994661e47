"""Partial structures, as columns of element codes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field

import numpy as np

from foidls.logic.domains import Domain
from foidls.logic.elements import Column, Element, decode_all, encode_all
from foidls.logic.vocabulary import Symbol, Type
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span


@record(eq=False)
class Table:
    """Distinct tuples, each inside its column's type. A true proposition is one tuple with no columns."""

    columns: tuple[Column, ...] = ()
    size: int = 0
    # Finds where a row is written. Large tables are read in bulk, so this is only worked out on demand.
    locate: Callable[[int], Span] | None = field(default=None, repr=False)

    @staticmethod
    def of(width: int, rows: Iterable[Sequence[Element]] = ()) -> Table:
        listed = list(rows)
        return Table(tuple(encode_all(row[i] for row in listed) for i in range(width)), len(listed))

    def rows(self) -> list[tuple[Element, ...]]:
        return list(zip(*map(decode_all, self.columns), strict=True)) if self.columns else [()] * self.size

    def take(self, rows: Column) -> Table:
        return Table(tuple(column[rows] for column in self.columns), len(rows))

    def plus(self, other: Table) -> Table:
        pairs = zip(self.columns, other.columns, strict=True)
        return Table(tuple(np.concatenate(pair) for pair in pairs), self.size + other.size)


@record(eq=False)
class Interpretation:
    """What a structure says about one symbol. All three tables have the symbol's columns.

    A tuple in both `true` and `false` makes the structure inconsistent. A true tuple of a function's
    graph excludes its other values, whatever `rest` says; `true` never gives two values for one argument.
    """

    true: Table
    false: Table
    unknown: Table
    rest: bool | None  # the truth of every tuple in none of the tables; None is unknown
    # For a function whose `true` table is all there is (`rest` False): its value on all other arguments.
    default: Element | None = None
    span: Span = NOWHERE

    @staticmethod
    def exactly(true: Table, span: Span = NOWHERE) -> Interpretation:
        nothing = Table.of(len(true.columns))
        return Interpretation(true, nothing, nothing, False, span=span)

    @staticmethod
    def partly(true: Table, false: Table, span: Span = NOWHERE) -> Interpretation:
        return Interpretation(true, false, Table.of(len(true.columns)), None, span=span)

    @property
    def two_valued(self) -> bool:
        return self.rest is not None and not self.unknown.size


@record(eq=False)
class Structure:
    """A type without a domain has elements that we do not know; a symbol not here is wholly unknown."""

    domains: Mapping[Type, Domain]
    interpretations: Mapping[Symbol, Interpretation]
