"""The findings of all open files together, by the file that they are in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lsprotocol import types as lsp

from foidls.analysis.editing.problems import label_of
from foidls.analysis.report import join_cells
from foidls.server.analyses import Analysis
from foidls.server.client import Client
from foidls.server.places import Places
from foidls.server.results import Result
from foidls.source.findings import Finding, Severity

DERIVED_FACTS = "derived-facts"
_MOST_SHOWN = 500  # in one file
_MOST_HINTED_PROBLEMS = 3
_SEVERITIES = {
    Severity.ERROR: lsp.DiagnosticSeverity.Error,
    Severity.WARNING: lsp.DiagnosticSeverity.Warning,
    Severity.INFO: lsp.DiagnosticSeverity.Information,
    Severity.HINT: lsp.DiagnosticSeverity.Hint,
}


class Shown(NamedTuple):
    finding: Finding
    places: Places  # of the program that found it
    stale: bool = False


def gather(opened: list[tuple[Analysis, list[Result]]], *, hints: bool) -> dict[str, list[Shown]]:
    own = {analysis.view.path for analysis, _ in opened}
    found: dict[str, dict[object, Shown]] = defaultdict(dict)
    for analysis, results in opened:
        # What another program thinks of an open file only counts if it is an error.
        shown = [
            Shown(each, analysis.places)
            for each in analysis.findings
            if each.span.path == analysis.view.path
            or each.span.path not in own
            or each.severity is Severity.ERROR
        ]
        shown += [
            Shown(each, analysis.places, result.stale) for result in results for each in result.findings()
        ]
        shown += _hints(analysis, results) if hints else ()
        for each in shown:
            if (finding := each.finding).span.path:
                found[finding.span.path].setdefault((finding.span, finding.code, finding.message), each)
    return {path: _most_important(list(shown.values())) for path, shown in found.items()}


def _hints(analysis: Analysis, results: list[Result]) -> Iterator[Shown]:
    for result in results[:_MOST_HINTED_PROBLEMS]:
        label = label_of(analysis.problems[result.problem])
        for span, note in result.outcome.symbols.items():
            hint = Finding(DERIVED_FACTS, Severity.HINT, f"{label} derives {note.derived}", span)
            if note.derived and (placed := result.placed(hint)):
                yield Shown(placed, analysis.places, result.stale)


def _most_important(shown: list[Shown]) -> list[Shown]:
    if len(shown) > _MOST_SHOWN:
        order = list(Severity)
        shown.sort(key=lambda each: (order.index(each.finding.severity), each.finding.span))
        last, hidden = shown[_MOST_SHOWN - 1], len(shown) - _MOST_SHOWN
        message = f"{last.finding.message} ({hidden:,} more findings in this file are not shown)"
        shown = [*shown[: _MOST_SHOWN - 1], last._replace(finding=replace(last.finding, message=message))]
    return sorted(shown, key=lambda each: (each.finding.span, each.finding.code, each.finding.message))


def _step(message: str) -> str:
    """An empty first cell marks data that the step above uses, which a flat list cannot show by indenting."""
    return "… using " * message.startswith("\t") + join_cells(message.split("\t"))


def diagnostic(shown: Shown, client: Client) -> lsp.Diagnostic:
    finding, places, _ = shown
    steps = [(each.span, _step(each.message)) for each in finding.related]
    linked = client.can("text_document.publish_diagnostics.related_information")
    related = [
        lsp.DiagnosticRelatedInformation(places.location(span if span.path else finding.span), message)
        for span, message in steps
    ]
    return lsp.Diagnostic(
        range=places.range(finding.span),
        message="\n".join([finding.message, *(() if linked else (message for _, message in steps))]),
        severity=_SEVERITIES[finding.severity],
        code=finding.code,
        source="foidls",
        tags=[lsp.DiagnosticTag.Unnecessary] if finding.code.startswith("unused-") else None,
        related_information=related if linked and related else None,
    )
