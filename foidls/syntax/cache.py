"""What one parse of a file leaves for the next: its tree, its statements by their text, and its tables."""

from __future__ import annotations

from typing import NamedTuple

from foidls.source.differences import Common, common_text
from foidls.source.findings import Finding
from foidls.syntax.known_tables import KnownTables, Recognised
from foidls.syntax.lexing import plain_spaces
from foidls.syntax.reading import Reading, read_statement
from foidls.syntax.statements import Content, Interpretation, TypeDeclaration
from foidls.syntax.tables import Table
from foidls.syntax.tree import BlockKind, Dialect, Document, Statement
from foidls.syntax.unchanged import Unchanged

# Both in characters.
_SLACK = 100_000  # of statements that may be kept after they have left the file
_HASHED = 20_000  # of a longer statement only the start is hashed, and the rest compared


class _Read(NamedTuple):
    text: str
    reading: Reading


class ParseCache:
    """Belongs to one file. It does not grow with the number of edits."""

    def __init__(self) -> None:
        self.tables = KnownTables()
        self._readings: dict[tuple[str, int, str, Dialect], _Read] = {}
        self._size = 0
        self._last: dict[tuple[str, Dialect, BlockKind | None], tuple[Document, list[Finding]]] = {}
        self._text = self._plain = self._plain_before = ""
        self._common = Common(0, 0)  # to the last two plain texts

    def plain(self, text: str) -> str:
        """Go on to a new text and return its `plain_spaces`, for which only the edit is gone through."""
        old, old_plain = self._text, self._plain
        head, tail = common_text(old, text)
        start, end = max(head - 1, 0), len(text) - tail  # what becomes of a CR depends on the next character
        edited = plain_spaces(text[start : end + 1])[: end - start]
        if old_plain is old and text.startswith(edited, start):
            self._plain = text
        else:
            self._plain = "".join((old_plain[:start], edited, old_plain[len(old) - tail :]))
        self._text, self._plain_before, self._common = text, old_plain, Common(start, tail)
        return self._plain

    def read(self, text: str, start: str, dialect: Dialect, known: Recognised | None = None) -> Reading:
        key = text[:_HASHED], len(text), start, dialect
        if (last := self._readings.get(key)) and last.text == text:
            return last.reading
        reading = read_statement(text, start, dialect, known)
        self._readings[key] = _Read(text, reading)
        self._size += len(text)
        if reading.contents and (table := _table_in(reading.contents[0])):
            self.tables.learn(table, start, dialect, known)
        return reading

    def unchanged(self, path: str, text: str, dialect: Dialect, inside: BlockKind | None) -> Unchanged | None:
        last = self._last.pop((path, dialect, inside), None)
        # How far IDP3's `/**/` reaches depends on all that follows it.
        if last is None or (dialect is Dialect.IDP3 and "*" in text and "/**/" in text):
            return None
        document, findings = last
        is_latest = document.text is self._plain_before and text is self._plain
        return Unchanged(
            document, findings, text, self._common if is_latest else common_text(document.text, text)
        )

    def keep(self, document: Document, findings: list[Finding], inside: BlockKind | None) -> None:
        """Remember a parse, with the findings that came from its statements and blocks."""
        self._last[document.path, document.dialect, inside] = document, findings
        room = 2 * len(document.text) + _SLACK
        self.tables.shrink_to(room)
        if self._size > room:
            live = {item.content for item in document.walk() if isinstance(item, Statement)}
            self._readings = {
                key: kept
                for key, kept in self._readings.items()
                if not live.isdisjoint(kept.reading.contents)
            }
            self._size = sum(len(kept.text) for kept in self._readings.values())


def _table_in(content: Content) -> Table | None:
    match content:
        case Interpretation(value=Table() as table) | TypeDeclaration(elements=Table() as table):
            return table
    return None
