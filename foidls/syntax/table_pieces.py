"""A large table as pieces of whole rows, so that an edit reads only the pieces that it touches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import field
from functools import cache
from itertools import accumulate, count
from typing import TypeAlias

import numpy as np

from foidls.source.records import record
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import plain_or_listed
from foidls.syntax.tables import Cell, Column, Integers, Places, Range, Rows, Table
from foidls.syntax.tree import Dialect


@record(eq=False)
class Piece:
    text: str  # some rows, each with the separator after it
    table: Table  # placed as if the text stood alone between braces; its columns may list a name twice
    numbered: dict[tuple[Rows, int], Integers] = field(
        default_factory=dict
    )  # its columns, by `Pieces.numbers`


@record(eq=False, frozen=False)
class Pieces:
    """The last reading of one table."""

    pieces: Sequence[Piece] = ()
    # Shared by all pieces and kept across edits, which leaves only array work for joining them.
    numbers: dict[Cell, int] = field(default_factory=lambda: defaultdict(count().__next__))

    def unchanged(self, text: str, start: int, end: int) -> tuple[list[Piece], list[Piece]]:
        """Return the pieces with which `text[start:end]` starts, and other ones with which it ends."""
        head: list[Piece] = []
        tail: list[Piece] = []
        for piece in self.pieces[:-1]:  # the last one need not end with a separator
            if not text.startswith(piece.text, start, end):
                break
            head.append(piece)
            start += len(piece.text)
        for piece in reversed(self.pieces[len(head) :]):
            if not text.endswith(piece.text, start, end):
                break
            tail.append(piece)
            end -= len(piece.text)
        return head, tail[::-1]

    def joined(self, at: Extent) -> Table:
        shapes: dict[tuple[int, bool], list[tuple[int, Piece, Rows]]] = {}
        ranges = []
        starts = accumulate((len(piece.text) for piece in self.pieces), initial=at.start)
        for start, piece in zip(starts, self.pieces, strict=False):
            for rows in piece.table.parts:
                shapes.setdefault((len(rows.columns), rows.arrow), []).append((start, piece, rows))
            for each in piece.table.ranges:
                place = Extent(start + each.at.start, start + each.at.end)
                ranges.append(Range(each.low, each.high, at=place))
        return Table(tuple(map(self._joined_rows, shapes.values())), tuple(ranges), at=at)

    def _joined_rows(self, parts: list[tuple[int, Piece, Rows]]) -> Rows:
        @cache
        def places() -> Places:
            starts = [rows.places().starts + start for start, _, rows in parts]
            ends = [rows.places().ends + start for start, _, rows in parts]
            return Places(np.concatenate(starts), np.concatenate(ends))

        first = parts[0][2]
        columns = []
        for index in range(len(first.columns)):
            if all(rows.columns[index].distinct is None for _, _, rows in parts):
                columns.append(Column(np.concatenate([rows.columns[index].values for _, _, rows in parts])))
            else:
                columns.append(self._listed([self._numbered(piece, rows, index) for _, piece, rows in parts]))
        return Rows(tuple(columns), sum(rows.size for _, _, rows in parts), first.arrow, places)

    def _numbered(self, piece: Piece, rows: Rows, index: int) -> Integers:
        if (rows, index) not in piece.numbered:
            values, distinct = rows.columns[index]
            cells = values.tolist() if distinct is None else distinct
            numbers = np.fromiter(map(self.numbers.__getitem__, cells), np.int64, len(cells))
            piece.numbered[rows, index] = numbers if distinct is None else numbers[values]
        return piece.numbered[rows, index]

    def _listed(self, numbered: list[Integers]) -> Column:
        """Return the column that lists only the cells that occur, in the order in which they first do."""
        numbers, known = np.concatenate(numbered), len(self.numbers)
        rows = np.arange(len(numbers))
        first_row = np.full(known, len(numbers))
        np.minimum.at(first_row, numbers, rows)
        occurring = numbers[first_row[numbers] == rows]
        renumbering = np.empty(known, np.int64)
        renumbering[occurring] = np.arange(len(occurring))
        cells = np.fromiter(self.numbers, object, known)[occurring].tolist()
        return plain_or_listed(cells, renumbering[numbers])


# By the text of the statement before the table, which names its symbol.
TableCache: TypeAlias = dict[tuple[str, Dialect], Pieces]
