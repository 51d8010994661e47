"""All that `check` and the editor have to say about one problem."""

from __future__ import annotations

from foidls.analysis.directives import expectations_of
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Settings
from foidls.source.findings import Finding


def review(reasoning: Reasoning, settings: Settings) -> list[Finding]:
    expectations = expectations_of(reasoning.pairing)
    findings = reasoning.omissions() if expectations else reasoning.findings()
    if expectations:
        from foidls.analysis.reasoning.expectations import tested

        findings += tested(reasoning, expectations)
    if reasoning.thorough and reasoning.verdict != "inconsistent":
        from foidls.analysis.reasoning.lints.running import run_lints

        findings += run_lints(reasoning, settings)
    return findings
