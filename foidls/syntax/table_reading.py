"""Reads any table, a token at a time."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.bulk_tables import column_of
from foidls.syntax.lexing import Token, lex, name_text
from foidls.syntax.limits import MAX_DEPTH
from foidls.syntax.literals import date_value, number_value
from foidls.syntax.notes import ReadingError, fix, note, quote, syntax_error, too_deep
from foidls.syntax.slips import mend_spelling
from foidls.syntax.tables import Cell, Compound, Places, Range, Rows, Table
from foidls.syntax.tree import Dialect


def read_by_token(text: str, at: Extent, dialect: Dialect, notes: list[Finding], csv: bool) -> Table:
    """Read the table whose opening brace starts `at`. With `csv`, line ends part its rows."""
    tokens = [token for token in lex(text, dialect, {}, at.start + 1, at.end) if token.kind != "COMMENT"]
    tokens = mend_spelling(tokens, dialect, notes)
    reader = RowReader(tokens, at.end, dialect)
    rows = RowCollector()
    if dialect is Dialect.IDP3 or any(token.kind == ";" for token in tokens):
        reader.semicolon_rows(rows)
    elif csv:
        reader.csv_rows(rows, text)
    else:
        reader.comma_rows(rows)
    reader.expect("}", "`;` or `}`" if dialect is Dialect.IDP3 else "`,` or `}`")
    notes += reader.findings()
    return rows.table(at)


class Written(NamedTuple):
    cell: Cell
    start: int
    end: int


class RowCollector:
    """Sorts rows by their shape."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[int, bool], list[Written]] = {}
        self.ranges: list[Range] = []

    def add(self, row: list[Written], arrow: bool, at: Extent) -> None:
        self._shapes.setdefault((len(row), arrow), []).extend(row or [Written("", *at)])

    def table(self, at: Extent) -> Table:
        parts = tuple(_rows(written, *shape) for shape, written in self._shapes.items())
        return Table(parts, tuple(self.ranges), at=at)


def _rows(written: list[Written], width: int, arrow: bool) -> Rows:
    cells, starts, ends = zip(*written, strict=True)
    places = Places(*(np.array(offsets, np.int64).reshape(-1, width or 1) for offsets in (starts, ends)))
    columns = tuple(column_of(cells[index::width]) for index in range(width))
    return Rows(columns, len(places.starts), arrow, lambda: places)


class RowReader:
    def __init__(self, tokens: Iterable[Token], end: int, dialect: Dialect) -> None:
        self._dialect = dialect
        self._end = Token("END", "", end, end)
        self._tokens: Iterator[Token] = iter(tokens)
        self.token = next(self._tokens, self._end)
        self.previous = self.token
        self._separators: list[Token] = []
        self._enclosed: list[Extent] = []  # parentheses around a function's arguments
        self._bare: list[Extent] = []  # tuples without parentheses

    def advance(self) -> Token:
        self.previous, self.token = self.token, next(self._tokens, self._end)
        return self.previous

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    def expect(self, kind: str, expected: str) -> None:
        if not self.accept(kind):
            raise self.unexpected(expected)

    def unexpected(self, expected: str) -> ReadingError:
        if self.token is self._end:
            return syntax_error(f"expected {expected} after {quote(self.previous.text)}", self.previous.at)
        return syntax_error(f"expected {expected}, but found {quote(self.token.text)}", self.token.at)

    def cell(self, depth: int = 0) -> Written:
        first = self.token
        value: Cell
        if first.kind == "NAME":
            value = self._named(depth)
        elif first.kind == "NUMBER":
            value = number_value(self.advance(), self._dialect)
        elif first.kind in ("-", "+"):
            self.advance()
            self.expect("NUMBER", "a number")
            value = number_value(self.previous, self._dialect) * (-1 if first.kind == "-" else 1)
        elif first.kind == "BACKTICKED":
            value = name_text(self.advance().text)
        elif first.kind == "DATE":
            value = date_value(self.advance())
        elif first.kind in ("STRING", "CHARACTER") and self._dialect is Dialect.IDP3:
            value = self.advance().text[1:-1]
        else:
            raise self.unexpected("an element")
        return Written(value, first.start, self.previous.end)

    def _named(self, depth: int) -> Cell:
        name = name_text(self.advance().text)
        while self.accept("::"):
            self.expect("NAME", "a name")
            name += "::" + self.previous.text
        if self.token.kind != "(":
            return name
        if depth >= MAX_DEPTH:
            raise too_deep(self.token.at)
        arguments = self.enclosed_cells(depth + 1)
        return Compound(name, tuple([each.cell for each in arguments])) if arguments else name

    def enclosed_cells(self, depth: int = 0) -> list[Written]:
        self.advance()
        cells = [] if self.token.kind == ")" else [self.cell(depth)]
        while self.accept(","):
            cells.append(self.cell(depth))
        self.expect(")", "`,` or `)`")
        return cells

    def range_from(self, low: Written) -> Range:
        high = self.cell()
        at = Extent(low.start, high.end)
        match low.cell, high.cell:
            case (int() as first, int() as last):
                return Range(first, last, at=at)
            case (datetime.date() as first_day, datetime.date() as last_day):
                return Range(first_day, last_day, at=at)
            case (str() as one, str() as other) if (
                self._dialect is Dialect.IDP3 and len(one) == len(other) == 1
            ):
                return Range(one, other, at=at)
        others = "two single letters" if self._dialect is Dialect.IDP3 else "two dates"
        raise syntax_error(f"a range runs between two integers or {others}", at)

    def _row(self, rows: RowCollector, open_ended: bool) -> None:
        """Read one tuple or range. With `open_ended`, commas part its cells even without parentheses."""
        first = self.token
        if first.kind == "(":
            row = self.enclosed_cells()
            if self.token.kind == "->":
                self._enclosed += [first.at, self.previous.at]
        else:
            row = [] if first.kind == "->" else [self.cell()]
            if row and self.accept(".."):
                rows.ranges.append(self.range_from(row[0]))
                return
            while open_ended and self.accept(","):
                row.append(self.cell())
            if len(row) > 1:
                self._bare.append(Extent(first.start, self.previous.end))
        if arrow := self.accept("->"):
            row.append(self.cell())
        rows.add(row, arrow, Extent(first.start, self.previous.end))

    def comma_rows(self, rows: RowCollector) -> None:
        while self.token.kind != "}":
            self._row(rows, open_ended=False)
            if not self.accept(","):
                return

    def semicolon_rows(self, rows: RowCollector) -> None:
        while self.token.kind != "}":
            self._row(rows, open_ended=True)
            if self.token.kind not in (",", ";"):
                return
            self._separators.append(self.advance())

    def csv_rows(self, rows: RowCollector, text: str) -> None:
        while self.token.kind != "}":
            row = [self.cell()]
            while self.token.kind != "}" and "\n" not in text[self.previous.end : self.token.start]:
                if not self.accept(",") or "\n" not in text[self.previous.end : self.token.start]:
                    row.append(self.cell())
            rows.add(row, False, Extent(row[0].start, row[-1].end))

    def findings(self) -> Iterator[Finding]:
        """Say where the table is punctuated as in the other dialect."""
        wrong, right = (",", ";") if self._dialect is Dialect.IDP3 else (";", ",")
        edits = [(token.at, right) for token in self._separators if token.kind == wrong]
        if self._dialect is Dialect.FODOT and edits:
            first = edits[0][0]
            for start, end in self._bare:
                edits += [(Extent(start, start), "("), (Extent(end, end), ")")]
            message = (
                "this is an older spelling that IDP-Z3 no longer reads: write tuples as `(1, a), (2, b)`"
            )
            yield note("old-spelling", message, first, fix("Part the tuples with commas", *sorted(edits)))
        elif edits:
            message = "IDP3 parts the tuples of a table with `;`, not `,`"
            yield note("table-separator", message, edits[0][0], fix("Part the tuples with `;`", *edits))
        if self._dialect is Dialect.IDP3 and self._enclosed:
            removal = fix("Remove the parentheses", *((each, "") for each in self._enclosed))
            message = "IDP3 does not read parentheses around the arguments in a function's table"
            yield note("refused-by-idp", message, self._enclosed[0], removal)
