"""Collecting findings and references, and the wording that they share.

What is cached for a statement cannot know where the statement is. Its spans have an empty path and
count from the statement's start, until `placed` moves them into a file.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import field, replace
from functools import lru_cache

from foidls.resolve.declarations import Declaration, Reference
from foidls.source.findings import Edit, Finding, Fix, Related, Severity
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Extent, Span

HAS_ERROR = "it has an error"


@record(eq=False, frozen=False)
class Report:
    origin: Span = NOWHERE  # what extents count from
    findings: list[Finding] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    failure: str | None = None  # why the statement has to be left out

    def add(
        self,
        severity: Severity,
        code: str,
        at: Extent,
        message: str,
        fix: Fix | None = None,
        related: Iterable[Related] = (),
    ) -> None:
        elsewhere = tuple(other for other in related if other.span != NOWHERE)
        finding = Finding(code, severity, message, self.origin.part(at), elsewhere, (fix,) if fix else ())
        if finding not in self.findings[-8:]:
            self.findings.append(finding)

    def error(
        self, code: str, at: Extent, message: str, fix: Fix | None = None, related: Iterable[Related] = ()
    ) -> None:
        self.failure = HAS_ERROR
        self.add(Severity.ERROR, code, at, message, fix, related)

    def warn(self, code: str, at: Extent, message: str, fix: Fix | None = None) -> None:
        self.add(Severity.WARNING, code, at, message, fix)

    def give_up(self, reason: str) -> None:
        """Leave the statement out without a finding: its cause has one elsewhere, or is no fault."""
        self.failure = self.failure or reason

    def unknown(self, code: str, at: Extent, name: str, message: str, known: Iterable[str]) -> None:
        """Report a name that means nothing here, with the known one that is closest to it."""
        if meant := closest(name, known):
            fix = self.edit(f"Change to `{meant}`", at, meant, certain=False)
            self.error(code, at, f"{message}; did you mean `{meant}`?", fix)
        else:
            self.error(code, at, message)

    def edit(self, title: str, at: Extent, text: str, certain: bool = True) -> Fix:
        return Fix(title, (Edit(self.origin.part(at), text),), certain)

    def refer(self, at: Extent, target: Declaration) -> None:
        self.references.append(Reference(self.origin.part(at), target))


def after(at: Extent) -> Extent:
    return Extent(at.end, at.end)


def placed_span(span: Span, statement: Span) -> Span:
    return span if span.path else statement.part(Extent(span.start, span.end))


def placed(finding: Finding, statement: Span) -> Finding:
    fixes = [
        replace(fix, edits=tuple(Edit(placed_span(edit.span, statement), edit.text) for edit in fix.edits))
        for fix in finding.fixes
    ]
    related = [Related(placed_span(other.span, statement), other.message) for other in finding.related]
    return replace(
        finding, span=placed_span(finding.span, statement), related=tuple(related), fixes=tuple(fixes)
    )


def closest(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that `name` is most likely a slip for."""
    return _closest(
        name, tuple(other for other in known if other != name and abs(len(other) - len(name)) < 4)
    )


@lru_cache(maxsize=64)  # a declaration that is being typed leaves one name unknown in many statements
def _closest(name: str, candidates: tuple[str, ...]) -> str | None:
    from difflib import get_close_matches

    similar = {other.lower(): other for other in candidates}
    if name.lower() in similar:
        return similar[name.lower()]
    found = get_close_matches(name.lower(), similar, 1, 0.66 if len(name) > 2 else 0.9)
    return similar[found[0]] if found else None


def listing(names: Sequence[str], last: str = "and") -> str:
    words = [f"`{name}`" for name in names]
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {last} {words[-1]}"
