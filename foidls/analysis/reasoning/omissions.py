"""Findings for the parts of a problem that reasoning left out."""

from __future__ import annotations

from collections.abc import Iterable

from foidls.logic.theory import LeftOut
from foidls.resolve.program import Pairing
from foidls.source.findings import Finding, Related, Severity

_MOST_RELATED = 10


def omission_findings(left_out: Iterable[LeftOut], pairing: Pairing) -> list[Finding]:
    """Give one finding per reason. What has an error has been told about already."""
    errors = [finding.span for finding in pairing.program.findings if finding.severity is Severity.ERROR]
    by_reason: dict[str, list[LeftOut]] = {}
    for part in dict.fromkeys(left_out):
        if part.span.path and not any(part.span.covers(error.path, error.start) for error in errors):
            by_reason.setdefault(part.reason, []).append(part)
    # A theory without data is normal, so what it cannot be checked for gets only a whisper.
    severity = Severity.INFO if pairing.structures else Severity.HINT
    findings = []
    for reason, (first, *others) in by_reason.items():
        subject = f"this and {len(others):,} more are" if others else "this is"
        related = tuple(Related(part.span, "also left out") for part in others[:_MOST_RELATED])
        findings.append(
            Finding(
                "not-analysed",
                severity,
                f"{subject} not fully analysed, because {reason}",
                first.span,
                related,
            )
        )
    return findings
