"""The runs of faultless statements before and after an edit, which are not even scanned again."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple

from foidls.source.differences import Common
from foidls.source.findings import Finding, Severity
from foidls.source.spans import Span
from foidls.syntax.notes import placed
from foidls.syntax.tree import Block, BlockKind, Definition, Document, Item, Statement, parts_of

# Where a statement ends can depend on this many of the statements after it.
_LOOK_AHEAD = 2


class Run(NamedTuple):
    items: Sequence[Item]
    findings: list[Finding]
    comments: Sequence[Span]


class Unchanged:
    """Finds the runs of an earlier document that still stand in a new text."""

    def __init__(self, old: Document, findings: list[Finding], text: str, common: Common) -> None:
        self._old = old
        self._findings = sorted(findings, key=_finding_start)
        self._errors = [each.span.start for each in self._findings if each.severity is Severity.ERROR]
        self._shift = len(text) - len(old.text)
        self._edit_start, tail = common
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
        items = parts_of(found)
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
            owner, items = item, parts_of(item)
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
