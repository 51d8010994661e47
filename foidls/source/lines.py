"""Offsets to lines and columns, and back. Both count from 0, and only LF, CRLF and CR end a line."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

# What a column counts, by the names that LSP uses. "utf-32" is code points.
Units: TypeAlias = Literal["utf-8", "utf-16", "utf-32"]

_LINE_END = re.compile(r"\r\n?|\n")
_LARGE_TEXT = 100_000


class Position(NamedTuple):
    line: int
    column: int


class LineIndex:
    """Free to make: the text is only searched when the first question comes."""

    __slots__ = ("_starts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self._starts: Sequence[int] | None = None

    @property
    def starts(self) -> Sequence[int]:
        """The offset of each line. After a final line end comes one more, empty line."""
        if self._starts is None:
            self._starts = _line_starts(self.text)
        return self._starts

    def edited(self, start: int, end: int, replacement: str) -> LineIndex:
        """Return the index of the text with this part replaced, without searching a large text again."""
        text = self.text
        new = LineIndex("".join((text[:start], replacement, text[end:])))
        if self._starts is not None and len(text) >= _LARGE_TEXT:
            import numpy as np

            # A line on either side is searched too, because the edit may join or part a CR and an LF.
            first, last = max(self.line_of(start) - 1, 0), self.line_of(end) + 1
            old, growth = np.asarray(self._starts), len(new.text) - len(text)
            low, high = int(old[first]), int(old[last]) + growth if last < len(old) else len(new.text)
            between = np.asarray(_line_starts(new.text[low:high])) + low
            new._starts = np.concatenate((old[:first], between, old[last + 1 :] + growth)).data
        return new

    def line_of(self, offset: int) -> int:
        return bisect_right(self.starts, max(offset, 0)) - 1

    def line_end(self, line: int) -> int:
        """Return the offset just before the line's LF, CRLF or CR."""
        if line + 1 >= len(self.starts):
            return len(self.text)
        following = self.starts[line + 1]
        return following - (2 if self.text.endswith("\r\n", 0, following) else 1)

    def line_text(self, line: int) -> str:
        return self.text[self.starts[line] : self.line_end(line)] if line < len(self.starts) else ""

    def position(self, offset: int, units: Units = "utf-32") -> Position:
        offset = max(0, min(offset, len(self.text)))
        line = self.line_of(offset)
        start = self.starts[line]
        if units == "utf-32" or self.text.isascii():
            return Position(line, offset - start)
        return Position(line, width(self.text[start:offset], units))

    def offset(self, line: int, column: int, units: Units = "utf-32") -> int:
        """A place past the end of its line or the text means that end; one inside a character, its start."""
        if line >= len(self.starts):
            return len(self.text)
        line, column = max(line, 0), max(column, 0)
        start = self.starts[line]
        end = min(self.line_end(line), start + column)
        if units == "utf-32" or self.text.isascii():
            return end
        head = self.text[start:end]
        fitting = bisect_right(range(len(head) + 1), column, key=lambda size: width(head[:size], units))
        return start + fitting - 1


def width(text: str, units: Units) -> int:
    if units == "utf-32" or text.isascii():
        return len(text)
    if units == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _line_starts(text: str) -> Sequence[int]:
    if len(text) < _LARGE_TEXT:
        return [0, *(match.end() for match in _LINE_END.finditer(text))]
    import numpy as np

    # One byte for each code point, so that indexes are offsets.
    codes = np.frombuffer(text.encode("latin-1", "replace"), np.uint8)
    ends = codes == ord("\n")
    if "\r" in text:
        returns = codes == ord("\r")
        returns[:-1] &= ~ends[1:]
        ends |= returns
    return np.concatenate(([0], np.flatnonzero(ends) + 1)).data
