"""The certain and the possible answers to a query."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from foidls.analysis.locating import Locator
from foidls.analysis.reasoning.omissions import omission_findings
from foidls.analysis.reasoning.pairings import no_model, place_of
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.report import ReportedFinding, Verdict
from foidls.analysis.settings import Precision
from foidls.engine.arithmetic import ranks
from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.known.answers import Answers, answers
from foidls.engine.propagation import Verdict as Proved
from foidls.logic.problem import Problem
from foidls.logic.structure import Table
from foidls.logic.theory import LeftOut, Query
from foidls.resolve.printing import Json
from foidls.resolve.program import Pairing
from foidls.solving.limits import Limits
from foidls.source.findings import Finding, Severity
from foidls.source.spans import NOWHERE

if TYPE_CHECKING:
    import sqlite3


@dataclass(frozen=True, slots=True, eq=False)
class Answered:
    verdict: Verdict
    answers: Answers | None  # sorted; None if there is no model, or they cannot be listed
    left_out: tuple[LeftOut, ...] = ()


def answer(reasoning: Reasoning, query: Query, budget: Budget) -> Answered:
    """Answer in the refined structure and, at precision `exact`, search for the rest."""
    if reasoning.refined is None:
        return Answered("inconsistent", None)
    exact = reasoning.precision is Precision.EXACT
    try:
        found = answers(reasoning.refined.structure(), query.variables, query.formula, budget)
    except OutOfReach as limit:
        if exact and (refined := reasoning.refine(budget)) is not reasoning:
            return answer(refined, query, budget)  # more facts may leave few enough answers
        return Answered(reasoning.verdict, None, (*reasoning.left_out, LeftOut(NOWHERE, str(limit))))
    verdict, left_out = reasoning.verdict, reasoning.left_out
    if exact and (found.certain.size < found.possible.size or verdict == "open"):
        from foidls.solving.answering import exact_answers

        found, searched = exact_answers(reasoning.problem, query, found, Limits(budget))
        verdict, left_out = searched.decision.verdict.value, searched.left_out
        if verdict == "inconsistent":
            return Answered(verdict, None)
    return Answered(verdict, Answers(_sorted(found.certain), _sorted(found.possible)), left_out)


def _sorted(table: Table) -> Table:
    keys = [ranks(column)[0] for column in reversed(table.columns)]
    return table.take(np.lexsort(keys)) if keys else table


@dataclass(frozen=True, slots=True, eq=False)
class Queried:
    verdict: Verdict
    complete: bool
    variables: tuple[str, ...]
    certain: list[list[Json]]
    possible: list[list[Json]] | None  # the certain ones too; None if they cannot be listed
    findings: tuple[ReportedFinding, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "complete": self.complete,
            "variables": list(self.variables),
            "certain": self.certain,
            "possible": self.possible,
            "findings": [finding.to_json() for finding in self.findings],
        }


def on_structure(reasoning: Reasoning, query: Query, locator: Locator) -> Queried:
    found, names = answer(reasoning, query, reasoning.budget), _names(query)
    if found.verdict == "inconsistent" or (
        found.verdict == "open" and reasoning.precision is Precision.EXACT
    ):
        reasoning = reasoning.concluded(Proved(found.verdict))
        if reasoning.verdict == "inconsistent":
            return Queried("inconsistent", True, names, [], [], locator.findings(reasoning.findings()))
    at_stake = "the answers may not be exact" if found.answers else "the answers cannot be listed"
    omissions = omission_findings(found.left_out, reasoning.pairing, at_stake, reasoning.precision)
    findings = locator.findings([*omissions, *reasoning.warnings])
    if found.answers is None:
        return Queried(found.verdict, False, names, [], None, findings)
    types = [variable.type for variable in query.variables]
    certain, possible = (
        reasoning.printer.json_rows(types, table) for table in (found.answers.certain, found.answers.possible)
    )
    return Queried(found.verdict, not found.left_out, names, certain, possible, findings)


def on_database(
    pairing: Pairing,
    problem: Problem,
    query: Query,
    database: sqlite3.Connection,
    seconds: float,
    locator: Locator,
) -> Queried:
    from foidls.analysis.exporting.databases import SQL_CAPS, answer_on_database
    from foidls.analysis.exporting.subject import Subject

    caps = replace(SQL_CAPS, seconds=seconds / 2)  # the other half is for the database
    found = answer_on_database(Subject.of(pairing, problem), query, database, caps)
    if found.conflict:
        message = f"{no_model(replace(pairing, structures=()))} that agrees with the database"
        conflict = Finding("inconsistent-theory", Severity.ERROR, message, place_of(pairing))
        return Queried("inconsistent", True, _names(query), [], [], locator.findings([conflict]))
    left_out = (
        *found.left_out,
        *(LeftOut(NOWHERE, f"the limit on {cap} was reached") for cap in found.caps_reached),
    )
    certain, possible = (list(map(list, rows)) for rows in (found.certain, found.possible))
    findings = locator.findings(omission_findings(left_out, pairing, "the answers may be less precise"))
    return Queried("open", not left_out, _names(query), certain, possible, findings)


def _names(query: Query) -> tuple[str, ...]:
    return tuple(variable.name for variable in query.variables)
