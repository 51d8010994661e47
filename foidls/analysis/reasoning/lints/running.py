"""Runs the findings that take a solver, unless the problem is large."""

from __future__ import annotations

from foidls.analysis.reasoning.lints import (
    always_true,
    idle_rule,
    implied_sentence,
    impossible_condition,
    partial_definition,
)
from foidls.analysis.reasoning.lints.probing import Probing
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Settings
from foidls.solving.relaxing import size_of
from foidls.source.findings import Finding, Severity

_LINTS = (partial_definition, impossible_condition, idle_rule, always_true, implied_sentence)
_LARGEST = 50_000  # literals and tuples


def run_lints(reasoning: Reasoning, settings: Settings) -> list[Finding]:
    if size_of(reasoning.propagation) > _LARGEST:
        return []
    probing, found = Probing(reasoning), list[Finding]()
    for lint in _LINTS:
        if settings.reports(lint.CODE, Severity.HINT):
            # One remark on a statement is enough, and the earlier ones are more specific.
            told = [finding.span for finding in found]
            found += [x for x in lint.find(probing) if not any(x.span.covers(*span[:2]) for span in told)]
    return found
