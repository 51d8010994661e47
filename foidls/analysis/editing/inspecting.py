"""What a hover, a model and the writing of derived facts ask of a study."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.editing.atoms import mention_at, symbol_at
from foidls.analysis.editing.cells import UNKNOWN, Cells, Row
from foidls.analysis.editing.notes import cell_line, symbol_note
from foidls.analysis.editing.outcomes import Line
from foidls.analysis.editing.problems import label_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.steps import why_cell
from foidls.analysis.editing.study import Study
from foidls.analysis.editing.texts import one_line
from foidls.analysis.editing.writing import structure_edits
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision
from foidls.logic.vocabulary import Symbol
from foidls.source.findings import Edit
from foidls.source.spans import Span

_MOST_HOVERED_STEPS = 8
_MOST_PRINTED = 100_000  # tuples of one symbol in a model


def hover(study: Study, precision: Precision, place: Span, known: list[Line]) -> list[Line]:
    """Return the lines of a hover, which are those `known` already unless there is more to say."""
    if precision is Precision.OFF:
        return known
    reasoning = study.at(precision)
    if mention := mention_at(study.pairing, reasoning.problem.structure, place):
        _, symbol, arguments, _ = mention
        facts = reasoning.facts(symbol)
        line = cell_line(
            reasoning, symbol, arguments, *(Cells(x).value(arguments) for x in (facts.given, facts.known))
        )
        return [line, *_reasons(reasoning, symbol, arguments)]
    if symbol_here := symbol_at(reasoning, place):
        lines = list(symbol_note(reasoning, symbol_here).lines)
        lines += _reasons(reasoning, symbol_here, ()) if not symbol_here.arguments else ()
        return [*lines, *_whatever_the_data(study, symbol_here)]
    for span, summary in reasoning.statements.items() if known else ():
        if span.covers(place.path, place.start) and summary.facts and known == [Line(summary.text)]:
            return [Line("derives", listed(summary.facts, summary.count, most=len(summary.facts)))]
    return known


def _reasons(reasoning: Reasoning, symbol: Symbol, arguments: Row) -> Iterator[Line]:
    if Cells(reasoning.facts(symbol).given).value(arguments) != UNKNOWN:
        return
    steps = why_cell(reasoning, symbol, arguments).steps
    if len(steps) > _MOST_HOVERED_STEPS:
        yield Line(f"after {len(steps) - _MOST_HOVERED_STEPS:,} earlier steps", step=True)
    for kind, conclusion, detail, source, _ in steps[-_MOST_HOVERED_STEPS:]:
        yield Line(kind if not source else detail, conclusion, one_line(source, 100), step=True)


def _whatever_the_data(study: Study, symbol: Symbol) -> list[Line]:
    if study.pairing.structures:
        return []
    from foidls.analysis.exporting.bounds import hover_lines
    from foidls.analysis.exporting.subject import Subject

    return [Line("", line) for line in hover_lines(Subject.of(study.pairing, study.built.problem), symbol)]


def model_text(study: Study) -> str:
    structure = study.propagated.printer.structure(study.model(), "Model", limit=_MOST_PRINTED)
    return f"// One model of {one_line(label_of(study.pairing))}.\n{structure}"


def derived_edits(study: Study, precision: Precision) -> list[Edit]:
    reasoning = study.at(precision)
    if reasoning.refined is None:
        raise RefusedError("There is no model, so there are no derived facts.")
    return structure_edits(study.pairing, reasoning.problem.structure, reasoning.refined.structure())
