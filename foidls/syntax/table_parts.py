"""Chooses how to read a table. One odd row, or one being typed, must not slow down all the others.

A large table is cut into pieces between its rows. A piece that the bulk reader refuses is halved, again
and again, so that only the few rows around the odd one are read a token at a time.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import flattened, read_in_bulk
from foidls.syntax.notes import ReadingError, placed
from foidls.syntax.table_pieces import Piece, Pieces, TableCache
from foidls.syntax.table_reading import read_by_token
from foidls.syntax.tables import Table
from foidls.syntax.tree import Dialect

# All in characters.
_WORTH_BULK = 300  # below this NumPy's overhead outweighs its speed
_WORTH_HALVING = 2000
_PIECE = 1 << 16  # the arrays for this much stay in the processor's cache
_LONGEST_ROW = 2000  # that a cut is looked for after


class _NotInPiecesError(Exception):
    """What there is to say about the table takes a reading of the whole."""


def read_table(text: str, at: Extent, dialect: Dialect, notes: list[Finding], cache: TableCache) -> Table:
    """Read the table whose opening brace starts `at`."""
    if at.end - at.start <= _WORTH_BULK and text.find("\n", *at) < 0:
        return read_by_token(text, at, dialect, notes, csv=False)
    data = flattened(text, at, dialect)
    csv = dialect is Dialect.FODOT and _may_be_csv(data)
    if len(data) <= _WORTH_BULK or not data.endswith(b" "):
        return read_by_token(text, at, dialect, notes, csv)
    small = len(data) <= _WORTH_HALVING
    if small or (dialect is Dialect.FODOT and b";" in data) or (csv and _lacks_comma(data)):
        return read_in_bulk(text, at, data, dialect, csv) or read_by_token(text, at, dialect, notes, csv)
    key = text[: at.start], dialect
    try:
        cache[key] = _Cutter(text, at, data, dialect).read(cache.get(key) or Pieces())
    except _NotInPiecesError:
        return read_by_token(text, at, dialect, notes, csv)
    return cache[key].joined(at)


def _may_be_csv(data: bytes) -> bool:
    return (
        bool(re.match(rb"[ \t\r]*\n", data)) and b"(" not in data and b">" not in data and b".." not in data
    )


def _lacks_comma(data: bytes) -> bool:
    """Whether only space parts two cells."""
    return bool(re.search(rb"\s(?<=[^\s,+-]\s)\s*+[^,]", data))


class _Cutter:
    """Its positions count from the opening brace, as those in the flattened `data` do."""

    def __init__(self, text: str, at: Extent, data: bytes, dialect: Dialect) -> None:
        self._text = text
        self._at = at
        self._data = data
        self._dialect = dialect
        self._separator = ord(";" if dialect is Dialect.IDP3 else ",")

    def read(self, last: Pieces) -> Pieces:
        head, tail = last.unchanged(self._text, self._at.start + 1, self._at.end - 1)
        start = 1 + sum(len(piece.text) for piece in head)
        end = len(self._data) - 1 - sum(len(piece.text) for piece in tail)
        # The edit may have removed a separator, or have put one in a comment.
        while tail and self._data[end - 1] != self._separator:
            end += len(tail.pop(0).text)
        if head and self._data[start - 1] != self._separator:
            return self.read(Pieces())
        pieces = [*head, *self._pieces(start, end, _PIECE), *tail]
        return Pieces(pieces, last.numbers) if head or tail else Pieces(pieces)

    def _pieces(self, start: int, end: int, size: int) -> Iterator[Piece]:
        while start < end:
            cut = self._cut(start, start + size, end) if end - start > size * 3 // 2 else end
            text = self._text[self._at.start + start : self._at.start + cut]
            rows, whole = f"{{{text}}}", Extent(0, len(text) + 2)
            data = b" %b " % self._data[start:cut]
            if table := read_in_bulk(rows, whole, data, self._dialect, csv=False, repeats=True):
                yield Piece(text, table)
            elif size > _WORTH_HALVING:
                yield from self._pieces(start, cut, size // 2)
            else:
                yield Piece(text, self._by_token(rows, start - 1))
            start = cut

    def _cut(self, start: int, near: int, end: int) -> int:
        """Return the place after a separator, if possible one that is outside all parentheses."""
        data, limit = self._data, min(near + _LONGEST_ROW, end)
        depth = data.count(b"(", start, near) - data.count(b")", start, near)
        for index in range(near, limit):
            depth += (data[index] == ord("(")) - (data[index] == ord(")"))
            if data[index] == self._separator and depth <= 0:
                return index + 1
        return data.find(self._separator, limit, end) + 1 or end

    def _by_token(self, rows: str, start: int) -> Table:
        notes: list[Finding] = []
        try:
            table = read_by_token(rows, Extent(0, len(rows)), self._dialect, notes, csv=False)
        except ReadingError as error:
            if error.finding.span.end >= len(rows) and start + len(rows) < len(self._data):
                raise _NotInPiecesError from None  # the cut was inside a row
            raise ReadingError(placed(error.finding, "", self._at.start + start)) from None
        if notes:
            raise _NotInPiecesError  # a slip gets one finding and one fix for the whole table
        return table
