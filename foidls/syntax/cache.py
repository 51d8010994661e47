"""What one parse of a file leaves for the next."""

from __future__ import annotations

from collections import defaultdict

from foidls.syntax.reading import Reading, read_statement
from foidls.syntax.tree import Dialect


class ParseCache:
    """Statements by their text. It holds those of the last parse, so it does not grow with edits."""

    def __init__(self) -> None:
        self._previous: defaultdict[tuple[Dialect, str], dict[str, Reading]] = defaultdict(dict)
        self._current: defaultdict[tuple[Dialect, str], dict[str, Reading]] = defaultdict(dict)
        self.large_tables: dict[Dialect, list[str]] = {}

    def begin(self) -> None:
        self._previous, self._current = self._current, defaultdict(dict)

    def shelves(self, dialect: Dialect, start: str) -> tuple[dict[str, Reading], dict[str, Reading]]:
        """Return the readings of the previous parse and of this one."""
        return self._previous[dialect, start], self._current[dialect, start]

    def read(self, text: str, start: str, dialect: Dialect) -> Reading:
        previous, current = self.shelves(dialect, start)
        reading = previous.get(text) or current.get(text) or read_statement(text, start, dialect)
        current[text] = reading
        return reading
