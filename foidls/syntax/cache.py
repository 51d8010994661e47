"""What one parse of a file leaves for the next.

Statements are kept by their text, so none is read twice. On top of that, runs of faultless statements
before and after the edit are taken over from the last tree, so that they are not even scanned again.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from foidls.source.findings import Finding, Severity
from foidls.source.spans import Span
from foidls.syntax.notes import placed
from foidls.syntax.reading import Reading, read_statement
from foidls.syntax.table_pieces import TableCache
from foidls.syntax.tree import Block, BlockKind, Definition, Dialect, Document, Item, Statement

# Where a statement ends can depend on this many of the statements after it.
_LOOK_AHEAD = 2
_STEP = 1 << 16  # characters compared at a time
_SLACK = 100_000  # characters of statements that may be kept after they have left the file


class Run(NamedTuple):
    items: Sequence[Item]
    findings: list[Finding]
    comments: Sequence[Span]


class Unchanged:
    """Finds the runs of an earlier document that still stand in a new text."""

    def __init__(self, old: Document, findings: list[Finding], text: str) -> None:
        self._old = old
        self._findings = sorted(findings, key=_finding_start)
        self._errors = [each.span.start for each in self._findings if each.severity is Severity.ERROR]
        self._shift = len(text) - len(old.text)
        size = min(len(text), len(old.text))
        self._edit_start = _common_length(size, lambda low, high: text[low:high] == old.text[low:high])
        tail = _common_length(
            size - self._edit_start,
            lambda low, high: text[-high : -low or None] == old.text[-high : -low or None],
        )
        # Indentation counts, so the rest of the edit's last line is not taken over either.
        self._edit_end = text.find("\n", len(text) - tail) % (len(text) + 1)

    def run_at(self, start: int, kind: BlockKind | None) -> Run | None:
        """Return the items from `start` on, in a block of this kind or, without one, in a definition."""
        if self._edit_start <= start <= self._edit_end:
            return None
        shift, limit = (
            (0, self._edit_start) if start < self._edit_start else (self._shift, len(self._old.text))
        )
        start -= shift
        found = self._owner(start)
        if found is None or (found.kind if isinstance(found, Block) else None) is not kind:
            return None
        error = bisect_left(self._errors, start)
        limit = min([limit, *self._errors[error : error + 1]])
        items = _inside(found)
        last = len(items)
        if found.span.end > limit or found.span.end <= items[-1].span.end or not self._is_closed(found):
            last = max(bisect_right(items, limit, key=lambda item: item.span.end) - _LOOK_AHEAD, 0)
        items = items[bisect_left(items, start, key=_item_start) : last]
        return self._run(items, shift) if items else None

    def _is_closed(self, owner: Block | Definition) -> bool:
        return self._old.text[owner.span.end - 1] == "}"

    def _owner(self, start: int) -> Block | Definition | None:
        owner, items = None, self._old.items
        while index := bisect_right(items, start, key=_item_start):
            item = items[index - 1]
            if item.span.start == start:
                return owner
            if isinstance(item, Statement):
                break
            owner, items = item, _inside(item)
        return None

    def _run(self, items: Sequence[Item], shift: int) -> Run:
        path, ends = self._old.path, (items[0].span.start, items[-1].span.end)
        findings = self._findings[
            slice(*(bisect_left(self._findings, end, key=_finding_start) for end in ends))
        ]
        comments = self._old.comments
        comments = comments[slice(*(bisect_left(comments, (path, end)) for end in ends))]
        if not shift:
            return Run(items, findings, comments)
        moved = [Span(path, start + shift, end + shift) for _, start, end in comments]
        return Run(_moved(items, shift), [placed(finding, path, shift) for finding in findings], moved)


def _item_start(item: Item) -> int:
    return item.span.start


def _finding_start(finding: Finding) -> int:
    return finding.span.start


def _inside(owner: Block | Definition) -> tuple[Item, ...]:
    return owner.items if isinstance(owner, Block) else owner.rules


def _moved(items: Sequence[Any], shift: int) -> list[Any]:
    """Move statements and definitions. `tuple.__new__` is twice as quick as the named constructors."""
    new = tuple.__new__
    moved: list[Any] = []
    for item in items:
        path, start, end = item.span
        span = new(Span, (path, start + shift, end + shift))
        if isinstance(item, Definition):
            moved.append(Definition(span, tuple(_moved(item.rules, shift)), item.mode, item.annotations))
        else:
            moved.append(new(Statement, (span, item.content)))
    return moved


def _common_length(size: int, equal: Callable[[int, int], bool]) -> int:
    length, step = 0, _STEP
    while step:
        if length + step <= size and equal(length, length + step):
            length += step
        else:
            step //= 2
    return length


class ParseCache:
    """Belongs to one file. It does not grow with the number of edits."""

    def __init__(self) -> None:
        self._readings: dict[tuple[str, str, Dialect], Reading] = {}
        self._size = 0
        self._tables: TableCache = {}
        self._last: dict[tuple[str, Dialect, BlockKind | None], tuple[Document, list[Finding]]] = {}

    def read(self, text: str, start: str, dialect: Dialect) -> Reading:
        key = text, start, dialect
        if (reading := self._readings.get(key)) is None:
            reading = self._readings[key] = read_statement(text, start, dialect, self._tables)
            self._size += len(text)
        return reading

    def unchanged(self, path: str, text: str, dialect: Dialect, inside: BlockKind | None) -> Unchanged | None:
        last = self._last.pop((path, dialect, inside), None)
        # How far IDP3's `/**/` reaches depends on all that follows it.
        if last is None or (dialect is Dialect.IDP3 and "*" in text and "/**/" in text):
            return None
        return Unchanged(*last, text)

    def keep(self, document: Document, findings: list[Finding], inside: BlockKind | None) -> None:
        """Remember a parse, with the findings that came from its statements and blocks."""
        self._last[document.path, document.dialect, inside] = document, findings
        if self._size > 2 * len(document.text) + _SLACK:
            live = {item.content for item in document.walk() if isinstance(item, Statement)}
            self._readings = {
                key: kept for key, kept in self._readings.items() if not live.isdisjoint(kept.contents)
            }
            self._size = sum(len(text) for text, _, _ in self._readings)
            heads = {text[: text.find("{")] for text, _, _ in self._readings}
            self._tables = {key: pieces for key, pieces in self._tables.items() if key[0] in heads}
