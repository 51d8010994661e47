"""One file as an editor has it: its program, its names, and the items at a place."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from foidls.resolve.index import Index
from foidls.resolve.program import Program
from foidls.source.spans import Span
from foidls.syntax.tree import Block, Document, Item, Statement, parts_of


@dataclass(frozen=True, eq=False)
class View:
    program: Program
    path: str

    @property
    def document(self) -> Document:
        return self.program.documents[self.path]

    @cached_property
    def index(self) -> Index:
        return Index(self.program)

    def text_of(self, span: Span) -> str:
        document = self.program.documents.get(span.path)
        return document.text_of(span) if document else ""

    def items_at(self, offset: int) -> list[Item]:
        """Return the blocks, the definition and the statement around a place, the outermost first."""
        found: list[Item] = []
        items: Sequence[Item] = self.document.items
        while (after := bisect_right(items, offset, key=lambda item: item.span.start)) > 0:
            item = items[after - 1]
            if item.span.end < offset:
                break
            found.append(item)
            items = parts_of(item)
        return found

    def block_at(self, offset: int) -> Block | None:
        return next((item for item in self.items_at(offset)[::-1] if isinstance(item, Block)), None)

    def statement_at(self, offset: int) -> Statement | None:
        return next((item for item in self.items_at(offset) if isinstance(item, Statement)), None)

    def statements(self, start: int, end: int) -> Iterator[Statement]:
        """Yield the statements and rules that touch a part of the file."""
        return _statements(self.document.items, start, end)

    def comment_at(self, offset: int) -> Span | None:
        comments = self.document.comments
        before = bisect_left(comments, offset, key=lambda comment: comment.start)
        if not before:
            return None
        comment = comments[before - 1]
        closed = self.document.text.endswith("*/", comment.start, comment.end)
        return comment if offset <= comment.end - closed else None


def _statements(items: Sequence[Item], start: int, end: int) -> Iterator[Statement]:
    first = bisect_left(items, start, key=lambda item: item.span.end)
    for item in items[first : bisect_right(items, end, key=lambda item: item.span.start)]:
        yield from (item,) if isinstance(item, Statement) else _statements(parts_of(item), start, end)
