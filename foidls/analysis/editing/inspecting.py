"""Questions about one place in the text, and the commands that take reasoning."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import PurePath

from foidls.analysis.editing.atoms import mention_at
from foidls.analysis.editing.cells import UNKNOWN, Cells, Row
from foidls.analysis.editing.digest import query_answer
from foidls.analysis.editing.notes import cell_line, symbol_note
from foidls.analysis.editing.outcomes import Explanation, Line
from foidls.analysis.editing.problems import label_of
from foidls.analysis.editing.steps import why_cell, why_no_model
from foidls.analysis.editing.study import Study
from foidls.analysis.editing.texts import RefusedError, one_line
from foidls.analysis.editing.view import View
from foidls.analysis.editing.writing import structure_edits
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision
from foidls.engine.budget import Budget
from foidls.logic.vocabulary import Symbol
from foidls.resolve.loose import TextError, read_query
from foidls.source.findings import Edit
from foidls.source.lines import LineIndex
from foidls.source.spans import Span

_MOST_HOVERED_STEPS = 8
_MOST_ANSWERS = 1000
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
    if symbol_here := _symbol_at(reasoning, place):
        lines = list(symbol_note(reasoning, symbol_here).lines)
        lines += _reasons(reasoning, symbol_here, ()) if not symbol_here.arguments else ()
        return [*lines, *_whatever_the_data(study, symbol_here)]
    for span, summary in reasoning.statements.items() if known else ():
        if span.covers(place.path, place.start) and summary.facts and known == [Line(summary.text)]:
            return [Line("derives", listed(summary.facts, summary.count, most=len(summary.facts)))]
    return known


def _symbol_at(reasoning: Reasoning, place: Span) -> Symbol | None:
    reference = View(reasoning.program, place.path).index.at(place.path, place.start)
    meaning = reference.target.meaning if reference else None
    return meaning if isinstance(meaning, Symbol) and meaning in reasoning.problem.symbols else None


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

    return [Line("", line) for line in hover_lines(Subject.of(study.pairing), symbol)]


def explanation(study: Study, precision: Precision, place: Span | None) -> str:
    """Explain the conflict, or else the atom, symbol, sentence, query or problem at a place."""
    reasoning = study.at(precision)
    if reasoning.verdict == "inconsistent":
        return "\n\n".join(_chain(reasoning, each) for each in why_no_model(reasoning))
    return (place and _about_place(reasoning, place)) or _about_problem(reasoning)


def _about_place(reasoning: Reasoning, place: Span) -> str | None:
    statements = [(span, each) for span, each in reasoning.statements.items() if span.covers(*place[:2])]
    mention = mention_at(reasoning.pairing, reasoning.problem.structure, place)
    # A sentence's lens stands at its start, which may be that of an atom too.
    if mention and not (statements and statements[0][0].start == place.start and not mention.stated):
        return _chain(reasoning, why_cell(reasoning, mention.symbol, mention.arguments))
    for span, summary in statements:
        quote = one_line(View(reasoning.program, span.path).text_of(span), 400)
        if not summary.facts:
            return f"{one_line(quote, 80)} {summary.text.capitalize()}."
        return "\n\n".join([quote, *_derivations(reasoning, summary.facts, summary.count)])
    for block in (each for each in reasoning.program.queries if each.span.covers(*place[:2])):
        try:
            query = read_query(reasoning.pairing, block.name)
        except TextError as error:
            raise RefusedError(str(error)) from None
        return (
            f"{block.name}\n\n{query_answer(reasoning, query, Budget.of(reasoning.seconds), _MOST_ANSWERS)}"
        )
    symbol = _symbol_at(reasoning, place)
    return _about_symbol(reasoning, symbol) if symbol else None


def _derivations(reasoning: Reasoning, facts: tuple[str, ...], count: int) -> Iterator[str]:
    yield "derives " + listed(facts, count, most=len(facts))
    cells = {
        reasoning.printer.atom(symbol, row, truth): (symbol, row[: len(symbol.arguments)])
        for symbol in reasoning.problem.symbols
        for truth in ((True,) if symbol.result else (True, False))
        for row in reasoning.facts(symbol).derived_rows(truth, _MOST_ANSWERS).rows()
    }
    for fact in [each for each in facts if each in cells][:3]:
        yield _chain(reasoning, why_cell(reasoning, *cells[fact]))


def _about_problem(reasoning: Reasoning) -> str:
    heading = f"{label_of(reasoning.pairing)}: {reasoning.summary()} · {reasoning.verdict}"
    omitted = [
        f"{_where(reasoning, each.span)}: left out because {each.reason}" for each in reasoning.left_out
    ]
    return "\n\n".join(
        [heading, *omitted, *(_about_symbol(reasoning, each) for each in reasoning.problem.symbols)]
    )


def _about_symbol(reasoning: Reasoning, symbol: Symbol) -> str:
    lines = (": ".join(filter(None, line[:2])) for line in symbol_note(reasoning, symbol).lines)
    return "\n    ".join([reasoning.printer.name(symbol), *lines])


def _chain(reasoning: Reasoning, found: Explanation) -> str:
    lines = [found.summary + ":" * bool(found.steps)]
    lines += ["     (some steps are left out)"] * (bool(found.steps) and not found.complete)
    indexes: dict[str, LineIndex] = {}
    for number, (kind, conclusion, detail, source, span) in enumerate(found.steps, 1):
        lines.append(f"{number:3}. {conclusion}    ({detail or kind})")
        if span and span.path:
            lines.append(f"       {_where(reasoning, span, indexes)}  {source}".rstrip())
    return "\n".join(lines)


def _where(reasoning: Reasoning, span: Span, indexes: dict[str, LineIndex] | None = None) -> str:
    lines = (indexes if indexes is not None else {}).setdefault(
        span.path, LineIndex(reasoning.program.texts.get(span.path, ""))
    )
    return f"{PurePath(span.path).name}:{lines.line_of(span.start) + 1}"


def model_text(study: Study) -> str:
    structure = study.propagated.printer.structure(study.model(), "Model", limit=_MOST_PRINTED)
    return f"// One model of {one_line(label_of(study.pairing))}.\n{structure}"


def derived_edits(study: Study, precision: Precision) -> list[Edit]:
    reasoning = study.at(precision)
    if reasoning.refined is None:
        raise RefusedError("There is no model, so there are no derived facts.")
    return structure_edits(study.pairing, reasoning.problem.structure, reasoning.refined.structure())
