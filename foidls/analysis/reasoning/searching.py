"""What search adds to propagation at each precision, and how that is told."""

from __future__ import annotations

from dataclasses import replace

from foidls.analysis.reasoning.pairings import severity_of
from foidls.analysis.settings import Precision
from foidls.engine.budget import Budget
from foidls.engine.propagation import Propagation, Verdict
from foidls.engine.refined import Refined
from foidls.logic.theory import LeftOut
from foidls.resolve.program import Pairing
from foidls.solving.decisions import REFUTED, Decision
from foidls.solving.limits import Limits
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import NOWHERE


@record(eq=False)
class Searched:
    decision: Decision
    refined: Refined
    left_out: tuple[LeftOut, ...]  # in place of propagation's; why the search stopped has no place
    contradiction: Finding | None = None  # that symbolic propagation found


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


def without_data(searched: Searched, propagation: Propagation, pairing: Pairing) -> Searched:
    """If the search is undecided and some type's elements are not given, look for a conflict without any."""
    problem = propagation.instantiation.problem
    has_types = all(
        each in problem.structure.domains for symbol in problem.symbols for each in symbol.columns
    )
    if searched.decision.verdict is not Verdict.OPEN or has_types or not propagation.instantiation.unfinished:
        return searched
    from foidls.analysis.exporting.bounds import contradiction_finding
    from foidls.analysis.exporting.subject import Subject

    written = tuple(each for each in problem.theory if each.span != NOWHERE)  # and not assumed
    finding = contradiction_finding(Subject.of(pairing, replace(problem, theory=written)))
    if finding is None or finding.severity is not Severity.ERROR:
        return replace(searched, contradiction=finding)
    return Searched(REFUTED, searched.refined, (), replace(finding, severity=severity_of(pairing)))
