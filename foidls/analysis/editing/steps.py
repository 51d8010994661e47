"""Why a cell has its value, and why a problem has no model, as steps with the user's text."""

from __future__ import annotations

from foidls.analysis.editing.cells import UNKNOWN, Cells, Row, fact_of
from foidls.analysis.editing.outcomes import Explanation, Step
from foidls.analysis.editing.texts import one_line
from foidls.analysis.reasoning import lines
from foidls.analysis.reasoning.pairings import no_model
from foidls.analysis.reasoning.session import Reasoning
from foidls.engine.explaining.steps import Within
from foidls.logic.vocabulary import Symbol

_WIDEST_SOURCE = 400


def why_cell(reasoning: Reasoning, symbol: Symbol, arguments: Row) -> Explanation:
    facts, words = reasoning.facts(symbol), reasoning.wording
    value = Cells(facts.known).value(arguments)
    if value == UNKNOWN and arguments not in facts.ranges:
        return Explanation(f"{reasoning.printer.term(symbol, arguments)} is unknown")
    fact = (
        Within(symbol, arguments, facts.ranges[arguments])
        if value == UNKNOWN
        else fact_of(symbol, arguments, value)
    )
    text = words.fact(fact)
    if Cells(facts.given).value(arguments) != UNKNOWN:
        return Explanation(f"{text} is given", (Step("given", text, "", "", words.place_of(fact)),))
    found = reasoning.why(fact)
    if found is None:
        return Explanation(f"{text} holds in every model, as a search has shown", complete=False)
    return explained(reasoning, f"{text} holds in every model", found)


def why_no_model(reasoning: Reasoning) -> list[Explanation]:
    found = [explained(reasoning, each.finding.message, each.explanation) for each in reasoning.conflicts]
    return found or [Explanation(f"{no_model(reasoning.pairing)}, as a search has shown", complete=False)]


def explained(reasoning: Reasoning, summary: str, explanation: lines.Explanation) -> Explanation:
    def step(line: lines.Line) -> Step:
        document = reasoning.program.documents.get(line.span.path)
        if line.kind in ("given", "assumed"):
            return Step(line.kind, line.conclusion, "", "", line.span if line.kind == "given" else None)
        source = one_line(document.text_of(line.span), _WIDEST_SOURCE) if document else ""
        return Step(
            "derived" if line.kind == "required" else line.kind,
            line.conclusion,
            line.detail,
            source,
            line.span,
        )

    return Explanation(summary, tuple(map(step, explanation.condensed().lines)), explanation.complete)
