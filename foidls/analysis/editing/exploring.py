"""A problem under the user's assumptions: its overview, the choices for a cell, and the steps to a value."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from foidls.analysis.editing.assumptions import CellId, Exploration, Reader
from foidls.analysis.editing.cells import FALSE, TRUE, UNKNOWN, Cells, Row, fact_of, more_than, spelt
from foidls.analysis.editing.grids import Layers, Page
from foidls.analysis.editing.outcomes import Explanation, Outcome, Step
from foidls.analysis.editing.steps import why_cell, why_no_model
from foidls.analysis.editing.study import Study
from foidls.analysis.editing.view import View
from foidls.analysis.editing.writing import structure_edits, with_values
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.reasoning.summaries import tally
from foidls.analysis.report import Verdict
from foidls.engine.budget import Budget
from foidls.engine.explaining.steps import Defined, Literal
from foidls.logic.domains import Finite
from foidls.logic.elements import UNDEFINED, encode
from foidls.logic.vocabulary import Symbol
from foidls.solving.limits import Limits
from foidls.source.findings import Edit
from foidls.source.spans import Span


class Overview(NamedTuple):
    outcome: Outcome
    symbols: list[tuple[dict[str, Any], Span | None]]
    rejected: dict[int, str]


def overview(study: Study, exploration: Exploration) -> Overview:
    layers = Layers(study, exploration)
    reasoning, program = layers.reasoning, study.pairing.program
    index = View(program, program.paths[0]).index
    declarations = {each.meaning: each for each in index.declarations()}
    symbols = []
    for symbol in reasoning.problem.symbols:
        declaration = declarations.get(symbol)
        arguments = " * ".join(each.name for each in symbol.arguments) or "()"
        result = symbol.result.name if symbol.result else "Bool"
        summary = {
            "id": reasoning.printer.name(symbol),
            "signature": f"{'partial ' * symbol.partial}{arguments} -> {result}",
            "kind": "function" if symbol.result else "predicate",
            "counts": _counts(layers, symbol),
        }
        if declaration and (description := index.documentation(declaration)):
            summary["description"] = description
        symbols.append((summary, declaration.span if declaration else None))
    outcome = Outcome(
        layers.verdict, reasoning.complete, _summary(layers, [each["counts"] for each, _ in symbols])
    )
    return Overview(outcome, symbols, layers.assumptions.rejected)


def _counts(layers: Layers, symbol: Symbol) -> dict[str, int | None]:
    given, known, chosen = layers.cells(symbol)
    assumed = sum(own is symbol and given.value(row) == UNKNOWN for own, row in layers.assumptions.values)
    unknown = more_than(given.counts.unknown, assumed)
    derived: int | None = 0
    if layers.verdict != "inconsistent":
        unknown = known.counts.unknown
        gained = (
            more_than(known.counts.known, given.counts.known)
            if given.counts.unknown is None
            else more_than(given.counts.unknown, unknown)
        )
        derived = gained if gained is None else max(0, gained - assumed)
    return {
        "given": given.counts.known,
        "assumed": assumed,
        "derived": derived,
        "chosen": unknown if chosen else 0,
        "unknown": 0 if chosen else unknown,
    }


def _summary(layers: Layers, counts: list[Any]) -> str:
    if layers.verdict == "inconsistent":
        return "no model"
    return tally([each["derived"] for each in counts], [each["unknown"] for each in counts])


def choices(study: Study, exploration: Exploration, cell: CellId, page: Page) -> dict[str, Any]:
    reader = Reader(study)
    symbol, row = reader.cell(cell)
    assumptions = reader.assumptions(exploration)
    assumptions.values.pop((symbol, row), None)
    reasoning, budget = study.under(assumptions.facts), Budget.of(study.settings.timeout)
    known = Cells(reasoning.facts(symbol).known).value(row)
    values, total = _candidates(reasoning, symbol, row, known, page)
    found = []
    for value in values:
        excluded = known not in (UNKNOWN, value)
        verdict = "inconsistent" if excluded else _verdict(reasoning, fact_of(symbol, row, value), budget)
        found.append({"value": spelt(reasoning.printer, symbol, value), "verdict": verdict})
    return {"choices": found, "total": total}


def _candidates(
    reasoning: Reasoning, symbol: Symbol, row: Row, known: int, page: Page
) -> tuple[list[int], int | None]:
    """Return a page of a cell's values, and their number. Of infinitely many: its bounds and its value."""
    if symbol.result is None:
        return [(TRUE, FALSE)[each] for each in page.of(2)], 2
    domain = reasoning.problem.structure.domains.get(symbol.result)
    if isinstance(domain, Finite):
        total = domain.size + symbol.partial  # undefined comes last
        shown = page.of(total)
        values = domain.at(np.arange(shown.start, min(shown.stop, domain.size))).tolist()
        return values + [UNDEFINED] * (domain.size in shown), total
    bounds = reasoning.facts(symbol).ranges.get(row)
    ends = ((bounds.low, bounds.low_open), (bounds.high, bounds.high_open)) if bounds else ()
    values = [encode(end) for end, is_open in ends if not is_open and not isinstance(end, float)]
    values += [known] * (known != UNKNOWN) + [UNDEFINED] * symbol.partial
    return list(dict.fromkeys(values)), None


def _verdict(reasoning: Reasoning, fact: Literal | Defined, budget: Budget) -> Verdict:
    if reasoning.verdict == "inconsistent":
        return "inconsistent"
    if not budget.seconds_left:
        return "open"
    return reasoning.assume([fact]).decide(Limits.fixed_effort(budget)).verdict.value


def explain(study: Study, exploration: Exploration, cell: CellId | None) -> Explanation:
    layers = Layers(study, exploration._replace(model=False))
    reasoning = layers.reasoning
    if cell is None:
        if layers.verdict == "inconsistent":
            return why_no_model(reasoning)[0]
        return Explanation("There is a model" if layers.verdict == "satisfiable" else "No conflict was found")
    symbol, row = layers.reader.cell(cell)
    assumed = layers.assumptions.values.get((symbol, row))
    if assumed is None or layers.cells(symbol).given.value(row) != UNKNOWN:
        return why_cell(reasoning, symbol, row)
    text = reasoning.wording.fact(fact_of(symbol, row, assumed))
    return Explanation(f"{text} is assumed", (Step("assumed", text, "", "", None),))


def assumption_edits(study: Study, exploration: Exploration) -> list[Edit]:
    assumptions, given = Reader(study).assumptions(exploration), study.propagated.problem.structure
    wanted = study.model(assumptions.facts) if exploration.model else with_values(given, assumptions.values)
    return structure_edits(study.pairing, given, wanted)
