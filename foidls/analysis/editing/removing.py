"""The fixes for a conflict: taking one fact out of a table or a theory."""

from __future__ import annotations

import re

from foidls.analysis.editing.texts import one_line, with_its_lines
from foidls.analysis.editing.view import View
from foidls.source.findings import Edit, Finding, Fix
from foidls.source.spans import Span
from foidls.syntax import expressions as s
from foidls.syntax import statements as t
from foidls.syntax import tables
from foidls.syntax.tree import BlockKind, Dialect
from foidls.syntax.walking import descendants

_MOST_REMOVALS = 6
_LOOK_BACK = 200  # characters
_LITERAL_PARTS = (t.Sentence, s.Not, s.Name, s.Application, s.Comparison, s.Number, s.Text, s.Date)


def removals(view: View, conflict: Finding) -> list[Fix]:
    """Return a fix for each given tuple and each single fact in a theory that a conflict rests on."""
    spans = dict.fromkeys((conflict.span, *(each.span for each in conflict.related)))
    fixes = (
        _removal(View(view.program, span.path), span) for span in spans if span.path in view.program.documents
    )
    return list(dict.fromkeys(filter(None, fixes)))[:_MOST_REMOVALS]


def _removal(view: View, span: Span) -> Fix | None:
    statement, block, text = view.statement_at(span.start), view.block_at(span.start), view.document.text
    if statement is None or (block and block.kind is BlockKind.FACTLIST):
        return None
    content, whole = statement.content, Edit(with_its_lines(text, statement.span), "")
    if isinstance(content, t.Interpretation) and isinstance(content.value, tables.Table):
        cell = content.value.cell_at(span.start - statement.span.start)
        if cell is None or (cell.rows.arrow and not (content.partial or content.tag or content.default)):
            return None  # a function that is given in full would then lack a value
        row = _with_parentheses(text, statement.span.part(cell.rows.row_extent(cell.row)))
        title = f"Remove {one_line(view.text_of(row), 60)} from {content.symbol.text}"
        return Fix(title, (Edit(_with_separator(text, row, view.document.dialect), ""),), certain=False)
    single = isinstance(content, t.Interpretation) and isinstance(content.value, tables.Single)
    if single or (
        isinstance(content, t.Sentence) and all(isinstance(n, _LITERAL_PARTS) for n in descendants(content))
    ):
        return Fix(
            f"Remove {one_line(view.text_of(statement.span), 60).rstrip('.')}", (whole,), certain=False
        )
    return None


def _with_parentheses(text: str, row: Span) -> Span:
    """A row's extent runs from its first cell to its last, as in `a, b) -> c`."""
    if not _before(text, row).rstrip().endswith("("):
        return row
    start = text.rindex("(", 0, row.start)
    balanced = text.count("(", row.start, row.end) == text.count(")", row.start, row.end)
    return Span(row.path, start, text.index(")", row.end) + 1 if balanced else row.end)


def _with_separator(text: str, row: Span, dialect: Dialect) -> Span:
    separator = ";" if dialect is Dialect.IDP3 else ","
    if following := re.compile(rf"\s*{separator}[ \t]*").match(text, row.end):
        return with_its_lines(text, row._replace(end=following.end()))
    if _before(text, row).rstrip().endswith(separator):  # the last row takes the one before it along
        return row._replace(start=text.rindex(separator, 0, row.start))
    return with_its_lines(text, row)


def _before(text: str, row: Span) -> str:
    return text[max(0, row.start - _LOOK_BACK) : row.start]
