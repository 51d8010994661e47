"""What search adds to propagation at each precision, and how that is told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from foidls.analysis.reasoning.conflicts import place_of, severity_of
from foidls.analysis.settings import Precision
from foidls.engine.budget import Budget
from foidls.engine.propagation import Propagation, Verdict
from foidls.engine.refined import Refined
from foidls.logic.theory import LeftOut
from foidls.resolve.program import Pairing
from foidls.solving.decisions import REFUTED, Decision
from foidls.solving.limits import Limits, OutOfEffort
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import NOWHERE

# A fixed effort is what `auto` asks for, so using it up leaves nothing out.
OUT_OF_EFFORT = LeftOut(NOWHERE, str(OutOfEffort()))


@record(eq=False)
class Searched:
    decision: Decision
    refined: Refined
    left_out: tuple[LeftOut, ...]  # in place of propagation's; why the search stopped has no place
    for_any_data: Finding | None = None  # a contradiction that symbolic propagation found


def search(propagation: Propagation, precision: Precision, budget: Budget) -> Searched:
    if precision is Precision.EXACT:
        from foidls.solving.consequences import consequences

        exact = consequences(propagation, Limits(budget))
        return Searched(exact.decision, exact.refined, exact.left_out)
    from foidls.solving.search import decide

    decision = decide(propagation, Limits.fixed_effort(budget))
    left_out = dict.fromkeys((*propagation.left_out, *decision.left_out))
    if decision.verdict is Verdict.SATISFIABLE:  # in a model that no doubt matters to
        reasons = {doubt.reason for doubt in propagation.instantiation.network.doubts}
        left_out = {part: None for part in left_out if part.reason not in reasons}
    return Searched(decision, Refined.of(propagation), tuple(left_out))


def contradiction_without_data(propagation: Propagation, pairing: Pairing) -> Finding | None:
    """Look for a conflict that needs no elements, if there is a type whose elements nobody gives.

    It is an error if it is proved, and a warning if an empty type escapes it.
    """
    instantiation = propagation.instantiation
    domains, symbols = instantiation.problem.structure.domains, instantiation.problem.symbols
    if not instantiation.unfinished or all(
        type_ in domains for symbol in symbols for type_ in symbol.columns
    ):
        return None
    from foidls.analysis.exporting.bounds import contradiction_finding
    from foidls.analysis.exporting.subject import Subject

    return contradiction_finding(Subject.of(pairing))


def without_data(searched: Searched, propagation: Propagation, pairing: Pairing) -> Searched:
    if searched.decision.verdict is not Verdict.OPEN:
        return searched
    finding = contradiction_without_data(propagation, pairing)
    if finding is None or finding.severity is not Severity.ERROR:
        return replace(searched, for_any_data=finding)
    return Searched(REFUTED, searched.refined, (), replace(finding, severity=severity_of(pairing)))


def stop_findings(left_out: Sequence[LeftOut], pairing: Pairing, consequence: str) -> list[Finding]:
    """Tell why a search gave less than was asked for. Parts that have a place are told of there."""
    severity = Severity.INFO if pairing.structures else Severity.HINT
    return [
        Finding("search-stopped", severity, f"{consequence}, because {part.reason}", place_of(pairing))
        for part in dict.fromkeys(left_out)
        if part.span == NOWHERE
    ]
