"""Findings of this layer. They are made relative to a statement, and placed in a file afterwards."""

from __future__ import annotations

from foidls.source.findings import Edit, Finding, Fix, Severity
from foidls.source.spans import Extent, Span
from foidls.syntax.limits import MAX_DEPTH

SEVERITIES = {
    "syntax-error": Severity.ERROR,
    "missing-dot": Severity.ERROR,
    "extra-dot": Severity.ERROR,
    "wrong-operator": Severity.ERROR,
    "look-alike": Severity.ERROR,
    "other-dialect": Severity.ERROR,
    "sum-braces": Severity.ERROR,
    "table-separator": Severity.ERROR,
    "limit-exceeded": Severity.ERROR,
    "old-spelling": Severity.WARNING,
    "refused-by-idp": Severity.WARNING,
    "idp-bug": Severity.WARNING,
    "swallowed-code": Severity.WARNING,
    "foreign-file": Severity.INFO,
}


class ReadingError(Exception):
    """Ends the reading of a statement."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.message)
        self.finding = finding


def note(code: str, message: str, at: Extent, *fixes: Fix) -> Finding:
    return Finding(code, SEVERITIES[code], message, Span("", *at), fixes=fixes)


def fix(title: str, *edits: tuple[Extent, str], certain: bool = True) -> Fix:
    return Fix(title, tuple(Edit(Span("", *at), text) for at, text in edits), certain)


def replacing(at: Extent, text: str, certain: bool = True) -> Fix:
    return fix(f"Write {quote(text)}", (at, text), certain=certain)


def inserting(offset: int, text: str, certain: bool = True) -> Fix:
    return fix(f"Insert {quote(text.strip())}", (Extent(offset, offset), text), certain=certain)


def syntax_error(message: str, at: Extent, *fixes: Fix) -> ReadingError:
    return ReadingError(note("syntax-error", message, at, *fixes))


def too_deep(at: Extent) -> ReadingError:
    return ReadingError(note("limit-exceeded", f"this is nested more than {MAX_DEPTH} levels deep", at))


def quote(text: str) -> str:
    """Return the user's text as a message shows it: in backticks, on one short line."""
    line = " ".join(text[:200].split())
    line = "".join(character if character.isprintable() else "?" for character in line)
    return f"`{line}`" if len(line) <= 60 else f"`{line[:57]}...`"


def placed(finding: Finding, path: str, offset: int) -> Finding:
    def move(span: Span) -> Span:
        return Span(path, span.start + offset, span.end + offset)

    fixes = tuple(
        Fix(fix.title, tuple(Edit(move(edit.span), edit.text) for edit in fix.edits), fix.certain)
        for fix in finding.fixes
    )
    return Finding(finding.code, finding.severity, finding.message, move(finding.span), fixes=fixes)
