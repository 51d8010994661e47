"""Reads a large table whose rows all have one shape, with no Python object for an integer cell.

Every character is classed as part of a cell, punctuation or space. With each cell reduced to one
letter and the spaces dropped, a regular table is its first row repeated, which one comparison checks.
Anything else is left to `table_reading`, which also words the errors.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from foidls.source.spans import Extent
from foidls.syntax.lexicon import DATE, LEXICONS, QUOTED_NAME, STRING
from foidls.syntax.lexing import Token, name_text
from foidls.syntax.literals import IDP3_LARGEST_INTEGER, date_value, number_value
from foidls.syntax.notes import ReadingError
from foidls.syntax.patterns import patterns_of
from foidls.syntax.scanning import blanked, comments_in
from foidls.syntax.tables import Cell, Column, Integers, Places, Rows, Table
from foidls.syntax.tree import Dialect

_Key = TypeVar("_Key", bound=Hashable)

_PUNCTUATION = b"(),;>"  # an arrow is blanked down to its `>`
_SPACE = b" \t\r\n\f\v\xa0"
_CLASSES = bytes(code if code in _PUNCTUATION else ord(" " if code in _SPACE else "c") for code in range(256))
_CELLS_ONLY = bytes(ord(" ") if code in _PUNCTUATION + _SPACE else code for code in range(256))
_MAX_PLAIN_DIGITS = 18

# A row and the separator after it.
_SHAPES = {
    Dialect.IDP3: rb"(?:\(c(?:,c)*\)|c(?:,c)*(?:>c)?);",
    Dialect.FODOT: rb"(?:\(c(?:,c)*\)|c)(?:>c)?,",
}


def column_of(cells: Sequence[Cell]) -> Column:
    return _plain_or_listed(*_number_distinct(cells))


def _number_distinct(keys: Sequence[_Key]) -> tuple[list[_Key], Integers]:
    numbers: dict[_Key, int] = defaultdict(count().__next__)
    values = np.fromiter(map(numbers.__getitem__, keys), np.int64, len(keys))
    return list(numbers), values


def _plain_or_listed(distinct: list[Cell], values: Integers) -> Column:
    if all(isinstance(cell, int) and abs(cell) < 10**_MAX_PLAIN_DIGITS for cell in distinct):
        return Column(np.array(distinct, np.int64)[values])
    return Column(values, tuple(distinct))


def read_in_bulk(text: str, at: Extent, data: bytes, dialect: Dialect, csv: bool) -> Table | None:
    """Return the table at `at`, whose flattened text is `data`, or None if it is not a regular one."""
    classes = np.frombuffer(data.translate(_CLASSES), np.uint8)
    in_cell = classes == ord("c")
    marks = classes != ord(" ")
    marks[1:] &= ~(in_cell[1:] & in_cell[:-1])
    skeleton = classes.compress(marks).tobytes()
    shape = _csv_row(data, skeleton, marks & in_cell) if csv else _repeated_row(skeleton, dialect)
    if shape is None:
        return None
    width = shape.count(b"c")
    cells = data.translate(_CELLS_ONLY)
    columns = _integer_columns(cells, width, dialect) or _mixed_columns(text, at, dialect, cells, width)
    if columns is None:
        return None

    @cache
    def places() -> Places:
        edges = _edges(flattened(text, at, dialect).translate(_CELLS_ONLY)) + at.start
        return Places(edges[0::2].reshape(-1, width).copy(), edges[1::2].reshape(-1, width).copy())

    return Table((Rows(columns, len(columns[0].values), b">" in shape, places),), at=at)


def flattened(text: str, at: Extent, dialect: Dialect) -> bytes:
    """Return one byte for each character of the table, with its braces and comments blanked.

    An arrow becomes `>`. So does the last character if it is not the closing brace.
    """
    body = text[at.start : at.end]
    body = blanked(body, comments_in(body, dialect))
    if "/" in body or '"' in body or "'" in body:  # quoted text becomes a cell without punctuation
        parts = patterns_of(dialect).opaque.split(body)
        parts[1::2] = map("?".__mul__, map(len, parts[1::2]))
        body = "".join(parts)
    if ">" in body and body.count(">") != body.count("->"):
        body = re.sub("(?<!-)>", "?", body)
    if ">" in body:
        body = body.replace("->", " >")
    if dialect is Dialect.FODOT:
        body = body.replace("→", ">")
    return f" {body[1:-1]}{' ' if body[-1] == '}' else '>'}".encode("latin-1", "replace")


def is_csv(data: bytes) -> bool:
    """Whether line ends part the rows of a flattened FO(·) table. One that reads as a list is a list."""
    return bool(re.match(rb"[ \t\r]*\n", data)) and may_be_csv(data)


def may_be_csv(data: bytes) -> bool:
    """Whether there are only single cells, two of which have nothing but space between them."""
    if b"(" in data or b">" in data or b";" in data or (b"." in data and b".." in data):
        return False
    return bool(re.search(rb"\s(?<=[^\s,+-]\s)\s*+[^,]", data))


def _edges(cells: bytes) -> Integers:
    """Return the start and the end of each cell, in turn."""
    in_cell = np.frombuffer(cells, np.uint8) != ord(" ")
    return np.flatnonzero(in_cell[1:] != in_cell[:-1]) + 1


def _repeated_row(skeleton: bytes, dialect: Dialect) -> bytes | None:
    separator = _SHAPES[dialect][-1:]
    if not skeleton.endswith(separator):
        skeleton += separator
    row = re.match(_SHAPES[dialect], skeleton)
    return row[0] if row and row[0] * (len(skeleton) // len(row[0])) == skeleton else None


def _csv_row(data: bytes, skeleton: bytes, cell_starts: NDArray[np.bool_]) -> bytes | None:
    if skeleton.translate(None, b"c,") or skeleton[:1] != b"c" or skeleton[-1:] != b"c" or b",," in skeleton:
        return None
    codes = np.frombuffer(data, np.uint8)
    line_ends = np.flatnonzero(codes == ord("\n"))
    starts = np.flatnonzero(cell_starts)
    lines = np.searchsorted(line_ends, starts)
    widths = np.bincount(lines)
    width = int(widths.max())
    # A comma belongs on the line of the cell before it.
    commas = np.flatnonzero(codes == ord(","))
    in_place = np.array_equal(np.searchsorted(line_ends, commas), lines[np.searchsorted(starts, commas) - 1])
    return b"c" * width if in_place and not widths[0] and np.isin(widths, (0, width)).all() else None


def _integer_columns(cells: bytes, width: int, dialect: Dialect) -> tuple[Column, ...] | None:
    if cells.translate(None, b"0123456789- "):
        return None
    if b"-" in cells and (b"- " in cells or cells.count(b"-") != cells.count(b" -")):
        return None
    values = np.fromstring(cells, np.int64, sep=" ")
    # NumPy clamps a number that is too large, so that fails this test as well.
    largest = IDP3_LARGEST_INTEGER if dialect is Dialect.IDP3 else 10**_MAX_PLAIN_DIGITS - 1
    if values.max() > largest or values.min() < -largest:
        return None
    return tuple(Column(values[index::width].copy()) for index in range(width))


def _mixed_columns(
    text: str, at: Extent, dialect: Dialect, cells: bytes, width: int
) -> tuple[Column, ...] | None:
    if b"?" in cells:  # quoted or beyond Latin-1: only the text has the spelling
        edges = (_edges(cells) + at.start).tolist()
        words = [text[start:end] for start, end in zip(edges[0::2], edges[1::2], strict=True)]
    elif cells.translate(None, b"\x1c\x1d\x1e\x1f\x85") == cells:  # which `split` takes for spaces
        words = cells.decode("latin-1").split()
    else:
        return None
    columns = []
    for index in range(width):
        written = words[index::width]
        if names := _names(written, dialect):
            columns.append(Column(np.arange(len(names)), names))
            continue
        spellings, values = _number_distinct(written)
        try:
            meanings = _meanings(spellings, dialect)
        except (ValueError, ReadingError):
            return None
        columns.append(_plain_or_listed(meanings, values))
    return tuple(columns)


def _names(spellings: list[str], dialect: Dialect) -> tuple[str, ...] | None:
    """Return the cells if all are plain names, or all are quoted."""
    listed = ",".join(spellings) + ","
    if re.fullmatch(r"(?:[A-Za-z][A-Za-z0-9_]*+,)*+", listed):
        return tuple(spellings)
    if re.fullmatch(f"(?:{STRING if dialect is Dialect.IDP3 else QUOTED_NAME},)*+", listed):
        return tuple([spelling[1:-1] for spelling in spellings])
    return None


def _meanings(spellings: list[str], dialect: Dialect) -> list[Cell]:
    if re.fullmatch(r"(?:-?[0-9]{1,9}+,)*+", ",".join(spellings) + ","):  # no dialect refuses these
        return list(map(int, spellings))
    spelling = LEXICONS[dialect]
    other = f"(?P<text>{STRING}|'.')" if dialect is Dialect.IDP3 else f"(?P<date>{DATE})"
    name = "_*[A-Za-z][A-Za-z0-9_']*" if dialect is Dialect.IDP3 else f"`?(?:{spelling.name})"
    pattern = re.compile(f"(?P<name>{name})|-?(?P<number>{spelling.number})|{other}")
    return [_meaning(word, pattern.fullmatch(word), dialect) for word in spellings]


def _meaning(word: str, match: re.Match[str] | None, dialect: Dialect) -> Cell:
    if match is None:
        raise ValueError(word)
    if match.lastgroup == "number":
        value = number_value(Token("NUMBER", match["number"], 0, 0), dialect)
        return -value if word[0] == "-" else value
    if match.lastgroup == "date":
        return date_value(Token("DATE", word, 0, 0))
    return name_text(word) if match.lastgroup == "name" else word[1:-1]
