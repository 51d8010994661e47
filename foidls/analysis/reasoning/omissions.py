"""Findings on why reasoning gave less than was asked for: a part was left out, or a search stopped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from foidls.analysis.reasoning.pairings import place_of
from foidls.analysis.settings import Precision
from foidls.engine.budget import OutOfTime
from foidls.logic.theory import LeftOut
from foidls.resolve.program import Pairing
from foidls.solving.limits import OutOfEffort
from foidls.source.findings import Finding, Related, Severity
from foidls.source.spans import NOWHERE

OPEN_VERDICT = "it is open whether there is a model"

_MOST_RELATED = 10
_EFFORT, _TIME = str(OutOfEffort()), str(OutOfTime())
_MORE_TIME, _NO_SEARCH = "a longer `--timeout` lets it go on", "`--precision fast` does without a search"
# By why a search stopped, what the user can do. Commands without `--precision` have only the timeout.
_WAYS_ON: Mapping[Precision | None, Mapping[str, str]] = {
    Precision.AUTO: {
        _EFFORT: f"`--precision exact` spends as much effort as `--timeout` allows, and {_NO_SEARCH}",
        _TIME: f"{_MORE_TIME}, and {_NO_SEARCH}",
    },
    Precision.EXACT: {_TIME: f"{_MORE_TIME}, and {_NO_SEARCH}"},
    None: {_TIME: _MORE_TIME},
}


def omission_findings(
    left_out: Sequence[LeftOut], pairing: Pairing, at_stake: str, precision: Precision | None = None
) -> list[Finding]:
    """Give one finding per reason. `at_stake` says what a stopped search leaves open."""
    # A theory without data is normal, so what it cannot be checked for gets only a whisper.
    severity = Severity.INFO if pairing.structures else Severity.HINT
    findings = list(_not_analysed(left_out, pairing, severity))
    for reason in dict.fromkeys(part.reason for part in left_out if part.span == NOWHERE):
        way_on = _WAYS_ON.get(precision, {}).get(reason)
        message = f"{at_stake}, because {reason}" + (f"; {way_on}" if way_on else "")
        findings.append(Finding("search-stopped", severity, message, place_of(pairing)))
    return findings


def _not_analysed(left_out: Sequence[LeftOut], pairing: Pairing, severity: Severity) -> Iterator[Finding]:
    """What has an error has been told about already."""
    errors = [finding.span for finding in pairing.program.findings if finding.severity is Severity.ERROR]
    by_reason: dict[str, list[LeftOut]] = {}
    for part in dict.fromkeys(left_out):
        if part.span.path and not any(part.span.covers(error.path, error.start) for error in errors):
            by_reason.setdefault(part.reason, []).append(part)
    for reason, (first, *others) in by_reason.items():
        subject = f"this and {len(others):,} more are" if others else "this is"
        related = tuple(Related(part.span, "also left out") for part in others[:_MOST_RELATED])
        message = f"{subject} not fully analysed, because {reason}"
        yield Finding("not-analysed", severity, message, first.span, related)
