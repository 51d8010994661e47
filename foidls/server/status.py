"""The notification from which an editor can draw a status bar and gutter marks."""

from __future__ import annotations

from typing import Any

from foidls.analysis.editing.outcomes import Outcome
from foidls.analysis.editing.problems import label_of
from foidls.server.analyses import Analysis
from foidls.server.documents import Documents
from foidls.server.reasoner import State
from foidls.server.results import Result
from foidls.source.spans import Span

STATUS = "foidls/status"
_BLOCKED = Outcome("open", False, "errors prevent reasoning")
_WAITING = Outcome("open", False, "not reasoned about yet")


def status(documents: Documents, analysis: Analysis, results: list[Result], state: State) -> dict[str, Any]:
    document = documents.open[analysis.view.path]
    outcomes = {result.problem: result.outcome for result in results}
    if state != "stale":  # an old verdict must not pass for the present one
        outcomes = {result.problem: result.outcome for result in results if not result.stale}
        outcomes |= dict.fromkeys(analysis.blocked, _BLOCKED)

    def position(offset: int) -> dict[str, int]:
        line, character = document.lines.position(offset, documents.units)
        return {"line": line, "character": character}

    marks: dict[Span, dict[str, Any]] = {}
    for result in results:
        for span, mark, message in result.statements(analysis.view.path):
            if span not in marks:
                where = {"start": position(span.start), "end": position(span.end)}
                marks[span] = {"range": where, "state": mark, "message": message}
    return {
        "uri": document.uri,
        "version": document.version,
        "state": state,
        "problems": [
            problem_json(analysis, each, outcomes.get(each, _WAITING)) for each in analysis.problems
        ],
        "marks": list(marks.values()),
    }


def problem_json(analysis: Analysis, problem: str, outcome: Outcome) -> dict[str, Any]:
    return {
        "id": problem,
        "label": label_of(analysis.problems[problem]),
        "verdict": outcome.verdict,
        "complete": outcome.complete,
        "summary": outcome.summary,
    }
