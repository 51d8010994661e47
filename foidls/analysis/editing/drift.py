"""Following places through edits, so that a result for an older text is never shown on the wrong lines."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from foidls.source.differences import common_text
from foidls.source.spans import Span


class Change(NamedTuple):
    """The characters from `start` to `end` are replaced by `text`."""

    start: int
    end: int
    text: str


class _Kept(NamedTuple):
    """A stretch of the original text that no edit has touched, and how far it has moved."""

    start: int
    end: int
    shift: int


class Drift:
    def __init__(self, original: str) -> None:
        self.original = original
        self.text = original
        self._kept = [_Kept(0, len(original), 0)]

    @property
    def unchanged(self) -> bool:
        return self.text is self.original

    def follow(self, text: str, change: Change | None = None) -> None:
        """Go on to a newer text. Without the change that led to it, take the smallest single one."""
        if text is self.text:
            return
        if text == self.original:
            self.original = text  # which makes the next comparison one of identity
            self._kept = [_Kept(0, len(text), 0)]
        elif text != self.text:
            self._apply(change or difference(self.text, text))
        self.text = text

    def moved(self, span: Span) -> Span | None:
        """Return where a place of the original text is now, or None if an edit touched it."""
        index = bisect_right(self._kept, span.start, key=lambda kept: kept.start) - 1
        if index < 0 or span.end > (kept := self._kept[index]).end:
            return None
        return Span(span.path, span.start + kept.shift, span.end + kept.shift)

    def _apply(self, change: Change) -> None:
        growth = len(change.text) - (change.end - change.start)
        kept = []
        for start, end, shift in self._kept:
            before = _Kept(start, min(end, change.start - shift), shift)
            after = _Kept(max(start, change.end - shift), end, shift + growth)
            kept += [part for part in (before, after) if part.start < part.end]
        self._kept = kept


def difference(old: str, new: str) -> Change:
    """Return the one change from `old` to `new` that leaves their common start and end alone."""
    head, tail = common_text(old, new)
    return Change(head, len(old) - tail, new[head : len(new) - tail])
