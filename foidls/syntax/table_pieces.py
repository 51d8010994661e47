"""Reads a table in pieces, so that one odd row, or one being typed, does not slow down all the others.

A large table is cut between its rows. A piece that the bulk reader refuses is halved, again and again,
so that only the few rows around the odd one are read a token at a time.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from foidls.source.differences import common_text
from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import flattened, is_csv, read_in_bulk
from foidls.syntax.known_tables import Recognised
from foidls.syntax.notes import ReadingError, placed
from foidls.syntax.scanning import comments_in
from foidls.syntax.table_reading import read_by_token
from foidls.syntax.tables import Piece, Range, Rows, Table
from foidls.syntax.tree import Dialect

# All in characters.
_WORTH_BULK = 300  # below this NumPy's overhead outweighs its speed
_WORTH_HALVING = 2000
_PIECE = 1 << 15  # the arrays for this much stay in the processor's cache
_LONGEST_ROW = 2000  # that a cut is looked for after
_AROUND_EDIT = 100


class _NotInPiecesError(Exception):
    """What there is to say about the table takes a reading of the whole."""


def read_table(
    text: str, at: Extent, dialect: Dialect, notes: list[Finding], known: Recognised | None = None
) -> Table:
    """Read the table whose opening brace starts `at`. Of a known one, only what was edited is read."""
    if known and known.at == at:
        with suppress(_NotInPiecesError):
            return _joined(_reread(text, known, dialect), at)
    if at.end - at.start <= _WORTH_BULK and text.find("\n", *at) < 0:
        return read_by_token(text, at, dialect, notes, csv=False)
    data = flattened(text, at, dialect)
    csv = dialect is Dialect.FODOT and is_csv(data)
    if len(data) <= _WORTH_BULK or not data.endswith(b" "):
        return read_by_token(text, at, dialect, notes, csv)
    if len(data) <= _WORTH_HALVING or (dialect is Dialect.FODOT and b";" in data):
        return read_in_bulk(text, at, data, dialect, csv) or read_by_token(text, at, dialect, notes, csv)
    cutter = _Cutter(text, at.start, data, dialect, csv, ends_table=True)
    try:
        return _joined(list(cutter.pieces(1, len(data) - 1, _PIECE)), at)
    except _NotInPiecesError:
        return read_by_token(text, at, dialect, notes, csv)


def _reread(text: str, known: Recognised, dialect: Dialect) -> list[Piece]:
    """The rows around the edit become a small piece of their own, which is all that the next key touches."""
    cutter = _Cutter(text, known.edited.start - 1, known.data, dialect, known.csv, ends_table=not known.tail)
    cuts, end = [1], len(known.data) - 1
    head, tail = common_text(known.replaced, text[slice(*known.edited)])
    if head > _WORTH_HALVING:
        cuts.append(cutter.cut(1, head - _AROUND_EDIT, end))
    if tail > _WORTH_HALVING:
        cuts.append(cutter.cut(cuts[-1], max(end - tail + _AROUND_EDIT, cuts[-1]), end))
    new = [piece for stretch in pairwise([*cuts, end]) for piece in cutter.pieces(*stretch, _PIECE)]
    return [*known.head, *new, *known.tail]


def _joined(pieces: Sequence[Piece], at: Extent) -> Table:
    parts: list[Rows] = []
    ranges: list[Range] = []
    start = at.start
    for piece in pieces:
        for rows in piece.table.parts:
            parts.append(Rows(rows.columns, rows.size, rows.arrow, rows.places, start))
        for each in piece.table.ranges:
            ranges.append(Range(each.low, each.high, at=Extent(start + each.at.start, start + each.at.end)))
        start += len(piece.text)
    return Table(tuple(parts), tuple(ranges), tuple(pieces), at=at)


class _Cutter:
    """Cuts the rows that stand in `text` after `origin`. Its positions are those in the flattened `data`."""

    def __init__(
        self, text: str, origin: int, data: bytes, dialect: Dialect, csv: bool, ends_table: bool
    ) -> None:
        self._text = text
        self._origin = origin
        self._data = data
        self._dialect = dialect
        self._csv = csv
        self._ends_table = ends_table

    def pieces(self, start: int, end: int, size: int) -> Iterator[Piece]:
        while start < end:
            cut = self.cut(start, start + size, end) if end - start > size * 3 // 2 else end
            text = self._text[self._origin + start : self._origin + cut]
            # The line end keeps the brace out of a comment.
            rows, data = f"{{{text}\n}}", b" %b\n " % self._data[start:cut]
            table = read_in_bulk(rows, Extent(0, len(rows)), data, self._dialect, self._csv)
            if table is None and size > _WORTH_HALVING:
                yield from self.pieces(start, cut, size // 2)
            else:
                table = table or self._by_token(rows, start, cut)
                yield Piece(text, table, comments_in(text, self._dialect), self._csv)
            start = cut

    def cut(self, start: int, near: int, end: int) -> int:
        """Return a place between two rows from `near` on, if possible one that is outside all parentheses."""
        if self._csv:
            return self._line_end(near, end)
        data, limit = self._data, min(near + _LONGEST_ROW, end)
        separator = ord(";" if self._dialect is Dialect.IDP3 else ",")
        depth = data.count(b"(", start, near) - data.count(b")", start, near)
        for index in range(near, limit):
            depth += (data[index] == ord("(")) - (data[index] == ord(")"))
            if data[index] == separator and depth <= 0:
                return index + 1
        return data.find(separator, limit, end) + 1 or end

    def _line_end(self, near: int, end: int) -> int:
        while (near := self._data.find(b"\n", near + 1, end)) >= 0:
            if self._text[self._origin + near] == "\n":  # and not what is left of a comment
                return near
        return end

    def _by_token(self, rows: str, start: int, end: int) -> Table:
        notes: list[Finding] = []
        try:
            table = read_by_token(rows, Extent(0, len(rows)), self._dialect, notes, self._csv)
        except ReadingError as error:
            is_last = self._ends_table and end == len(self._data) - 1
            if error.finding.span.end >= len(rows) and not is_last:
                raise _NotInPiecesError from None  # the cut was inside a row
            raise ReadingError(placed(error.finding, "", self._origin + start - 1)) from None
        if notes:
            raise _NotInPiecesError  # a slip gets one finding and one fix for the whole table
        return table
