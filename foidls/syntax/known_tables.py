"""Knows a large table again after an edit, by the pieces with which it still starts and ends.

Those pieces are compared, and neither scanned nor read. That is sound if the text between them, like
each of them, holds nothing that reaches beyond it: no open comment or quote, and no sign that ends a table.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from foidls.source.records import record
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import flattened, is_csv, may_be_csv
from foidls.syntax.scanning import comments_in
from foidls.syntax.tables import Piece, Table
from foidls.syntax.tree import Dialect

_WORTH_KNOWING = 1 << 16  # characters
_UP_TO_BRACE = re.compile(r"[\w \t:=<>≜⊇]{1,200}+\s*+(?=\{)")
_MAY_OPEN_CSV = re.compile(r"\{[ \t\r]*[\n/]")
_SIGNS = b'{}=:"[<'  # that end a table, list constructors, or open something


class _Known(NamedTuple):
    pieces: tuple[Piece, ...]
    size: int
    symbol: str  # of the grammar, as which its statement was read
    dialect: Dialect


@record(eq=False)
class Recognised:
    """Its extents count from the start of the statement."""

    at: Extent  # of the table, with its braces
    head: Sequence[Piece]
    tail: Sequence[Piece]
    edited: Extent  # what lies between those
    data: bytes  # that stretch, flattened as if it were a table
    replaced: str  # the text that stood there
    known: _Known

    @property
    def csv(self) -> bool:
        return self.known.pieces[0].csv

    def comments(self, text: str) -> Iterator[Extent]:
        """Yield all comments of the statement."""
        dialect = self.known.dialect
        edited, rest = text[slice(*self.edited)], text[self.at.end - 1 :]
        stretches = [
            *((piece.text, piece.comments) for piece in self.head),
            (edited, comments_in(edited, dialect)),
            *((piece.text, piece.comments) for piece in self.tail),
            (rest, comments_in(rest, dialect)),
        ]
        offset = self.at.start + 1
        for stretch, comments in stretches:
            for start, end in comments:
                yield Extent(offset + start, offset + end)
            offset += len(stretch)


class KnownTables:
    """The last faultless reading of each large table of one file, oldest first."""

    def __init__(self) -> None:
        self._known: list[_Known] = []

    def learn(self, table: Table, symbol: str, dialect: Dialect, before: Recognised | None) -> None:
        if before:
            self._known = [each for each in self._known if each is not before.known]
        if table.pieces and (size := table.at.end - table.at.start) >= _WORTH_KNOWING:
            self._known.append(_Known(table.pieces, size, symbol, dialect))

    def shrink_to(self, size: int) -> None:
        while sum(each.size for each in self._known) > size:
            del self._known[0]

    def recognise(self, text: str, start: int, symbol: str, dialect: Dialect) -> Recognised | None:
        """Look at the statement that starts here in a file."""
        opening = _UP_TO_BRACE.match(text, start) if self._known else None
        if opening is None or (close := text.find("}", opening.end())) - start < _WORTH_KNOWING:
            return None
        for known in reversed(self._known):
            alike = (known.symbol, known.dialect) == (symbol, dialect)
            if alike and (found := _recognised(known, text, start, opening.end(), close)):
                return found
        return None


def _recognised(known: _Known, text: str, origin: int, brace: int, close: int) -> Recognised | None:
    pieces, start, end = known.pieces, brace + 1, close
    first, last = 0, len(pieces)  # the edit replaced the pieces from the one up to the other
    # The last piece need not end as the others do, so nothing may follow it.
    while first < last - 1 and _starts_with(pieces[first], text, start, end):
        start, first = start + len(pieces[first].text), first + 1
    while first < last and text.endswith(pieces[last - 1].text, start, end):
        end, last = end - len(pieces[last - 1].text), last - 1
    if last - first == len(pieces):
        return None
    data = _flattened_rows(text, start, end, close, known)
    if data is None and last < len(pieces):  # the edit may have taken a separator away
        end, last = end + len(pieces[last].text), last + 1
        data = _flattened_rows(text, start, end, close, known)
    if data is None or not (start == end or _same_layout(text, brace, data, known)):
        return None
    at, edited = Extent(brace - origin, close + 1 - origin), Extent(start - origin, end - origin)
    replaced = "".join(piece.text for piece in pieces[first:last])
    return Recognised(at, pieces[:first], pieces[last:], edited, data, replaced, known)


def _starts_with(piece: Piece, text: str, start: int, end: int) -> bool:
    return text.startswith(piece.text, start, end) and (
        not piece.csv or text[start + len(piece.text)] == "\n"
    )


def _flattened_rows(text: str, start: int, end: int, close: int, known: _Known) -> bytes | None:
    """Flatten a stretch as if it were a table, if it ends where a row does and reaches no further."""
    rows, csv = text[start:end], known.pieces[0].csv
    line_end = "\n" if csv and text[end] == "\n" else ""  # which closes a comment
    data = flattened(f"{{{rows}{line_end}}}", Extent(0, len(rows + line_end) + 2), known.dialect)
    if not data.endswith(b" ") or "≜" in rows or "⊇" in rows or _reaches_further(data, known):
        return None
    separator = b"; " if known.dialect is Dialect.IDP3 else b", "
    return data[: len(rows) + 1] + b" " if csv or end in (start, close) or data.endswith(separator) else None


def _reaches_further(data: bytes, known: _Known) -> bool:
    code = re.sub(rb"::(?=\w)", b"", data) if b":" in data else data
    if any(sign in code for sign in _SIGNS):
        return True
    if known.dialect is Dialect.IDP3:  # whose names may end in primes
        return b"'" in code and bool(re.search(rb"'(?<![\w']')", code))
    return b"'" in code or (known.symbol == "declaration" and b"(" in code)


def _same_layout(text: str, brace: int, data: bytes, known: _Known) -> bool:
    """In FO(·), a single row can decide how all of a table is read."""
    if known.dialect is Dialect.IDP3:
        return True
    if known.pieces[0].csv:
        return is_csv(data)
    return b";" not in data and not (_MAY_OPEN_CSV.match(text, brace) and may_be_csv(data))
