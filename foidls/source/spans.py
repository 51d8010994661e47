"""Places in files. Offsets count code points of the decoded text, line ends as they were saved."""

from __future__ import annotations

from typing import NamedTuple


class Extent(NamedTuple):
    """A place inside a statement, counted from its start, so that it survives edits above it."""

    start: int
    end: int


class Span(NamedTuple):
    path: str
    start: int
    end: int

    def part(self, extent: Extent | None) -> Span:
        """Return where `extent` of the statement at this span lies; without one, the whole statement."""
        if extent is None:
            return self
        return Span(self.path, self.start + extent.start, self.start + extent.end)

    def covers(self, path: str, offset: int) -> bool:
        return self.path == path and self.start <= offset <= self.end

    def touches(self, other: Span) -> bool:
        return self.path == other.path and self.start <= other.end and other.start <= self.end


NOWHERE = Span("", 0, 0)
