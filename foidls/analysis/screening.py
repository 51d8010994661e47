"""Which findings the user gets to see, and how severe: the settings and the `ignore` comments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from foidls.analysis.directives import Suppression, read_directives
from foidls.analysis.settings import Settings
from foidls.resolve.program import Block, Pairing, Program
from foidls.rules.catalogue import catalogue
from foidls.source.findings import Finding, Severity


class Screen:
    """Remembers which comments hid something, so that the others can be reported afterwards."""

    def __init__(self, program: Program, settings: Settings) -> None:
        self._program = program
        self._settings = settings
        self._used: set[Suppression] = set()
        self._suppressions: dict[str, list[Suppression]] = defaultdict(list)
        self.directives = [read_directives(document) for document in program.documents.values()]
        for directives in self.directives:
            for suppression in directives.suppressions:
                self._suppressions[suppression.code].append(suppression)

    def apply(self, findings: Iterable[Finding]) -> list[Finding]:
        kept = []
        for finding in findings:
            hiding = [s for s in self._suppressions.get(finding.code, ()) if s.hides(finding)]
            self._used.update(hiding)
            if not hiding and self._settings.reports(finding.code, finding.severity):
                severity = self._settings.severities.get(finding.code)
                kept.append(replace(finding, severity=severity) if severity else finding)
        return kept

    def unused(self, *, decided: bool) -> list[Finding]:
        """Report comments that hid nothing; those on data or reasoning only once all is `decided`."""
        if not self._suppressions:
            return []
        # An error keeps other findings from being made, and an included file serves other programs too.
        errors = (finding for finding in self._program.findings if finding.severity is Severity.ERROR)
        if self.apply(errors):
            return []
        return self.apply(
            Finding("unused-ignore", Severity.WARNING, f"there is no `{code}` to ignore here", s.span)
            for code, suppressions in self._suppressions.items()
            if code != "unused-ignore" and (decided or not _depends_on_problems(code))
            for s in suppressions
            if s not in self._used and s.span.path in self._program.paths
        )


def errors_in_the_way(
    program: Program, pairings: Sequence[Pairing], settings: Settings, on_combining: Iterable[Finding] = ()
) -> list[Finding]:
    """Return the errors that keep us from reasoning on these problems.

    Those are the errors of reading, and `on_combining` from a caller that has built the problem. One does
    not count if the user has silenced it, or if it is in a block that none of the problems has.
    """
    errors = [each for each in (*program.findings, *on_combining) if each.severity is Severity.ERROR]
    if not errors:
        return []
    used = {block.span for pairing in pairings for block in (*pairing.theories, *pairing.structures)}
    blocks: list[Block] = [*program.theories, *program.structures, *program.queries, *program.terms]
    aside = [block.span for block in blocks if block.span not in used] if pairings else []
    return [
        each
        for each in Screen(program, settings).apply(errors)
        if each.severity is Severity.ERROR
        and not any(span.covers(each.span.path, each.span.start) for span in aside)
    ]


def _depends_on_problems(code: str) -> bool:
    """Whether a code can come from taking blocks together, which the checks on each keystroke do not do."""
    return catalogue()[code].topic in ("reasoning", "data")
