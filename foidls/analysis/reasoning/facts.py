"""What is known of one symbol, given facts apart from derived ones."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from foidls.engine.data import Data
from foidls.engine.intervals import Interval
from foidls.engine.listing import Counts, Listing
from foidls.engine.refined import Refined
from foidls.logic.elements import Element, Number, decode_all
from foidls.logic.structure import Interpretation, Table
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record

_SEARCHED_PER_DERIVED_ROW = 200
_MOST_SEARCHED = 1_000_000  # rows or values


@record(eq=False, slots=False)
class SymbolFacts:
    """A function is its graph here, except in the counts of `cells`."""

    symbol: Symbol
    given: Listing
    known: Listing  # given and derived

    @staticmethod
    def of(symbol: Symbol, refined: Refined | None, data: Data) -> SymbolFacts:
        """Without a refined structure, nothing is derived."""
        nothing = Table.of(len(symbol.columns))
        said = data.structure.interpretations.get(symbol) or Interpretation.partly(nothing, nothing)
        given = Listing(symbol, said, data)
        if refined is None:
            return SymbolFacts(symbol, given, given)
        return SymbolFacts(
            symbol, given, Listing(symbol, refined.interpretation(symbol), data, refined.ranges(symbol))
        )

    @property
    def ranges(self) -> Mapping[tuple[Element, ...], Interval]:
        """The bounds on values that are not fixed, for a function with too many values to list."""
        return {arguments: each for arguments, each in self.known.ranges.items() if each.point is None}

    @cached_property
    def derived(self) -> Counts:
        """How many more atoms are true and false than were given, and how many are still unknown."""
        known, given = self.known.counts, self.given.counts
        return Counts(_gain(given.true, known.true), _gain(given.false, known.false), known.unknown)

    @cached_property
    def cells(self) -> tuple[int | None, int | None]:
        """How many facts were derived and are unknown. A function has one fact per tuple of arguments."""
        true, false, unknown = self.derived
        if self.symbol.result is None:
            return None if true is None or false is None else true + false, unknown
        cells, valued = self.known.data.space(self.symbol.arguments), self.known.counts.true
        if unknown == 0:
            return true, 0
        return true, None if valued is None or cells == np.inf else int(cells) - valued

    def derived_rows(self, truth: bool, limit: int) -> Table:
        """Return the first atoms that have this truth value, but not by the structure."""
        given, derived = (each.true if truth else each.false for each in (self.given.counts, self.derived))
        # The given rows may all come first.
        searched = limit + min(limit * _SEARCHED_PER_DERIVED_ROW if given is None else given, _MOST_SEARCHED)
        rows = self.known.rows(truth, 0 if derived == 0 else searched)
        return rows.take((self.given.signs(rows) == 0).nonzero()[0][:limit])

    def truth(self, row: tuple[Element, ...]) -> tuple[bool | None, bool]:
        """Return an atom's truth value, and whether the structure gives it. It must be in its types."""
        table = Table.of(len(row), [row])
        sign, value = int(self.known.signs(table)[0]), row[-1] if row else None
        bounds = self.known.ranges.get(row[:-1])
        if not sign and bounds and isinstance(value, Number) and value not in bounds:
            sign = -1
        return (None, True, False)[sign], bool(self.given.signs(table)[0])

    def remaining_values(
        self, arguments: tuple[Element, ...], limit: int
    ) -> tuple[list[Element], int] | None:
        """Return the first values that a function may still take and their number, or None if too many."""
        data, result = self.known.data, self.symbol.columns[-1]
        if data.space([result]) > _MOST_SEARCHED:
            return None
        values = data.finite(result).codes()
        cell = Table.of(len(arguments), [arguments]).take(np.zeros(len(values), np.int64))
        possible = values[self.known.signs(Table((*cell.columns, values), len(values))) >= 0]
        return decode_all(possible[:limit]), len(possible)


def _gain(before: int | None, after: int | None) -> int | None:
    """None is infinitely many, and to those nothing counts as added."""
    if before is None:
        return 0
    return None if after is None else after - before
