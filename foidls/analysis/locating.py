"""From offsets in a program's texts to the paths, lines and columns that a report shows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from foidls.analysis.report import (
    Excerpt,
    Position,
    Range,
    ReportedEdit,
    ReportedFinding,
    ReportedFix,
    ReportedRelated,
    in_order,
)
from foidls.source.findings import Finding, Fix, Related
from foidls.source.lines import LineIndex
from foidls.source.spans import Span

EXCERPT_WIDTH = 140  # a table may be megabytes on one line
CONTEXT_WIDTH = 30


class Locator:
    def __init__(self, texts: Mapping[str, str], shown: Callable[[str], str] = str) -> None:
        """`shown` turns the path of a span into the one that the user reads."""
        self._lines = {path: LineIndex(text) for path, text in texts.items()}
        self.shown = shown

    def findings(self, findings: Iterable[Finding]) -> tuple[ReportedFinding, ...]:
        return in_order(map(self._finding, findings))

    def related(self, related: Related) -> ReportedRelated:
        span, cells = related.span, tuple(related.message.split("\t"))
        return ReportedRelated(cells, self.path(span), self.range(span), self.excerpt(span))

    def path(self, span: Span) -> str:
        """Return "" for what is written nowhere, such as a built-in type."""
        return span.path and self.shown(span.path)

    def range(self, span: Span) -> Range:
        start, end = map(self._index(span).position, (span.start, span.end))
        return Range(Position(start.line + 1, start.column + 1), Position(end.line + 1, end.column + 1))

    def excerpt(self, span: Span) -> Excerpt:
        lines = self._index(span)
        line = lines.line_of(span.start)
        first, last = lines.starts[line], lines.line_end(line)
        left = max(first, min(span.start - CONTEXT_WIDTH, last - EXCERPT_WIDTH))
        if span.end - first <= EXCERPT_WIDTH:
            left = first
        right = min(last, left + EXCERPT_WIDTH)
        start, end = min(span.start, right), min(span.end, right)
        before, marked, after = lines.text[left:start], lines.text[start:end], lines.text[end:right]
        return Excerpt("..." * (left > first) + before, marked, after + "..." * (right < last))

    def _index(self, span: Span) -> LineIndex:
        return self._lines.get(span.path) or LineIndex("")

    def _finding(self, finding: Finding) -> ReportedFinding:
        return ReportedFinding(
            finding.code,
            finding.severity,
            finding.message,
            self.path(finding.span),
            self.range(finding.span),
            tuple(map(self.related, finding.related)),
            tuple(map(self._fix, finding.fixes)),
            self.excerpt(finding.span),
        )

    def _fix(self, fix: Fix) -> ReportedFix:
        edits = (ReportedEdit(self.path(edit.span), self.range(edit.span), edit.text) for edit in fix.edits)
        return ReportedFix(fix.title, tuple(edits), fix.certain)
