"""All findings on a program: those that its text shows, then those that take reasoning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from foidls.analysis.locating import Locator
from foidls.analysis.report import CheckedProblem, Report
from foidls.analysis.screening import Screen
from foidls.analysis.settings import Precision, Settings
from foidls.resolve.program import Pairing, Program
from foidls.rules.running import RuleCache, run_rules
from foidls.source.findings import Finding, Severity


def static_findings(program: Program, settings: Settings, cache: RuleCache | None = None) -> list[Finding]:
    """Return the findings that need no reasoning. With the cache of the last call, an edit costs little."""
    screen = Screen(program, settings)
    return [*_static(program, screen, cache), *screen.unused(decided=False)]


def check_program(
    program: Program, pairings: Sequence[Pairing], settings: Settings, locator: Locator
) -> Report:
    screen = Screen(program, settings)
    findings = _static(program, screen, None)
    path = locator.shown(program.paths[0])
    reasoned = (
        [] if settings.precision is Precision.OFF else [p for p in pairings if p.theories or p.structures]
    )
    problems = []
    for pairing in reasoned:
        from foidls.analysis.reasoning.session import Reasoning

        reasoning = Reasoning(program, pairing, settings.precision, settings.timeout)
        findings += screen.apply(reasoning.findings())
        theories = tuple(theory.name for theory in pairing.theories)
        structures = tuple(structure.name for structure in pairing.structures)
        paths = tuple(locator.path(structure.span) for structure in pairing.structures)
        problems.append(
            CheckedProblem(path, theories, structures, paths, reasoning.verdict, reasoning.complete)
        )
    if list(pairings) == program.pairings:  # whoever chooses a problem does not ask about the others
        findings += screen.apply(_untested(screen, reasoned, settings))
        decided = bool(problems) and all(
            problem.complete and problem.verdict != "open" for problem in problems
        )
        findings += screen.unused(decided=decided)
    failing = (Severity.ERROR, Severity.WARNING) if settings.strict else (Severity.ERROR,)
    complete = not settings.strict or all(problem.complete for problem in problems)
    passed = complete and not any(finding.severity in failing for finding in findings)
    return Report((path,), locator.findings(findings), tuple(problems), passed)


def _static(program: Program, screen: Screen, cache: RuleCache | None) -> list[Finding]:
    from_comments = [finding for directives in screen.directives for finding in directives.findings]
    return screen.apply([*program.findings, *from_comments, *run_rules(program, cache)])


def _untested(screen: Screen, reasoned: Sequence[Pairing], settings: Settings) -> Iterator[Finding]:
    """Report the expectations on structures that no problem has, which would otherwise pass unseen."""
    tested = {structure.span for pairing in reasoned for structure in pairing.structures}
    severity, why = Severity.ERROR, "its structure is part of no problem"
    if settings.precision is Precision.OFF:
        severity, why = Severity.WARNING, "the precision is `off`"
    for directives in screen.directives:
        for expectation in directives.expectations:
            if expectation.structure not in tested:
                yield Finding(
                    "undecided-expectation", severity, f"this is not tested: {why}", expectation.span
                )
