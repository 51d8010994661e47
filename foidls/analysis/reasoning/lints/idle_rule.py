"""A rule's body holds for nothing, so the rule never derives its head."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.reasoning.lints.probing import Probing
from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables
from foidls.source.findings import Finding, Severity
from foidls.transform.building import there_is

CODE = "idle-rule"


def find(probing: Probing) -> Iterator[Finding]:
    # `p <- false` is the way to define that nothing is p.
    rules = [rule for rule in probing.rules if not isinstance(rule.body, f.Truth)]
    probes = [there_is(free_variables(rule.body), rule.body) for rule in rules]
    for index, by_data in probing.impossible(probes).items():
        rule = rules[index]
        if by_data and not free_variables(rule.body):  # a case about constants is often not this one
            continue
        message = f"this rule never fires: its body cannot hold {probing.where(by_data)}"
        yield Finding(CODE, Severity.HINT, message, rule.span)
