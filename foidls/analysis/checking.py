"""All findings on a program: those that its text shows, then those that take reasoning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from foidls.analysis.directives import Expectation, expectations_of
from foidls.analysis.locating import Locator
from foidls.analysis.report import CheckedProblem, Report, Verdict
from foidls.analysis.screening import Screen
from foidls.analysis.settings import Precision, Settings
from foidls.analysis.watchdog import OverdueError, read_within, reason_within
from foidls.logic.problem import Problem
from foidls.resolve.problems import build_problem
from foidls.resolve.program import Pairing, Program
from foidls.rules.running import RuleCache, run_rules
from foidls.source.findings import Finding, Severity


class Outcome(NamedTuple):
    pairing: Pairing
    verdict: Verdict
    complete: bool


class Checked(NamedTuple):
    findings: list[Finding]
    outcomes: list[Outcome]


def static_findings(program: Program, settings: Settings, cache: RuleCache | None = None) -> list[Finding]:
    """Return the findings that need no reasoning. With the cache of the last call, an edit costs little."""
    screen = Screen(program, settings)
    return [*_static(program, screen, cache), *screen.unused(decided=False)]


def check_findings(program: Program, pairings: Sequence[Pairing], settings: Settings) -> Checked:
    screen = Screen(program, settings)
    findings = read_within(settings.timeout, lambda: _static(program, screen, None))
    outcomes = []
    for pairing in pairings:
        built = read_within(settings.timeout, partial(build_problem, pairing))
        findings += screen.apply(built.findings)
        if settings.precision is not Precision.OFF and (pairing.theories or pairing.structures):
            outcome, found = _reason(pairing, built.problem, settings)
            outcomes.append(outcome)
            findings += screen.apply(found)
    all_problems = list(pairings) == program.pairings
    if all_problems:  # whoever chooses a problem does not ask about the others
        findings += screen.apply(_untested(screen, outcomes, settings))
    decided = bool(outcomes) and all(o.complete and o.verdict != "open" for o in outcomes)
    findings += screen.unused(decided=all_problems and decided)
    return Checked(list(dict.fromkeys(findings)), outcomes)


def check_program(
    program: Program, pairings: Sequence[Pairing], settings: Settings, locator: Locator
) -> Report:
    findings, outcomes = check_findings(program, pairings, settings)
    failing = (Severity.ERROR, Severity.WARNING) if settings.strict else (Severity.ERROR,)
    passed = not any(finding.severity in failing for finding in findings)
    if settings.strict and not all(outcome.complete for outcome in outcomes):
        passed = False  # even if the note that says so is ignored
    problems = tuple(_described(outcome, locator) for outcome in outcomes)
    return Report((locator.shown(program.paths[0]),), locator.findings(findings), problems, passed)


def _static(program: Program, screen: Screen, cache: RuleCache | None) -> list[Finding]:
    from_comments = [finding for directives in screen.directives for finding in directives.findings]
    return screen.apply([*program.findings, *from_comments, *run_rules(program, cache)])


def _reason(pairing: Pairing, problem: Problem, settings: Settings) -> tuple[Outcome, list[Finding]]:
    from foidls.analysis.reasoning.pairings import place_of
    from foidls.analysis.reasoning.reviewing import review
    from foidls.analysis.reasoning.session import Reasoning

    def reason() -> tuple[Outcome, list[Finding]]:
        reasoning = Reasoning.of(pairing, problem, settings.precision, settings.timeout).refine()
        findings = review(reasoning, settings)
        return Outcome(pairing, reasoning.verdict, reasoning.complete), findings

    try:
        return reason_within(settings.timeout, reason)
    except OverdueError as error:
        place = place_of(pairing)
        return Outcome(pairing, "open", complete=False), [
            Finding("not-analysed", Severity.INFO, f"this is not analysed, because {error}", place),
            *(_not_tested(each, Severity.ERROR, str(error)) for each in expectations_of(pairing)),
        ]


def _untested(screen: Screen, outcomes: Sequence[Outcome], settings: Settings) -> Iterator[Finding]:
    """Report the expectations on structures that no problem has, which would otherwise pass unseen."""
    tested = {structure.span for outcome in outcomes for structure in outcome.pairing.structures}
    severity, why = Severity.ERROR, "its structure is part of no problem"
    if settings.precision is Precision.OFF:
        severity, why = Severity.WARNING, "the precision is `off`"
    for directives in screen.directives:
        for expectation in directives.expectations:
            if expectation.structure not in tested:
                yield _not_tested(expectation, severity, why)


def _not_tested(expectation: Expectation, severity: Severity, why: str) -> Finding:
    return Finding("undecided-expectation", severity, f"this is not tested: {why}", expectation.span)


def _described(outcome: Outcome, locator: Locator) -> CheckedProblem:
    pairing = outcome.pairing
    return CheckedProblem(
        locator.path((pairing.theories or pairing.structures)[0].span),
        tuple(theory.name for theory in pairing.theories),
        tuple(structure.name for structure in pairing.structures),
        tuple(locator.path(structure.span) for structure in pairing.structures),
        outcome.verdict,
        outcome.complete,
    )
