"""The text that the command `explain` shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import PurePath

from foidls.analysis.editing.atoms import mention_at, symbol_at
from foidls.analysis.editing.cells import UNKNOWN, Cells, Row, fact_of
from foidls.analysis.editing.digest import query_answer
from foidls.analysis.editing.notes import symbol_note
from foidls.analysis.editing.outcomes import Explanation
from foidls.analysis.editing.problems import label_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.steps import explained, why_cell, why_no_model
from foidls.analysis.editing.study import Study
from foidls.analysis.editing.texts import one_line
from foidls.analysis.editing.view import View
from foidls.analysis.reasoning.judging import judge, model_lines, reason_for
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision
from foidls.engine.assumptions import formula_of
from foidls.engine.budget import Budget
from foidls.engine.listing import Listing
from foidls.logic.vocabulary import Symbol
from foidls.resolve.loose import TextError, read_query
from foidls.solving.limits import Limits
from foidls.source.lines import LineIndex
from foidls.source.spans import Span

_MOST_ANSWERS = 1000
_MOST_CHAINS = 3  # for one sentence


def explanation(study: Study, precision: Precision, place: Span | None) -> str:
    """Explain the conflict, or else the atom, symbol, sentence, query or problem at a place."""
    reasoning = study.at(precision)
    if reasoning.verdict == "inconsistent":
        remarks = [each.message for conflict in reasoning.conflicts for each in conflict.finding.related]
        chains = [_chain(reasoning, each) for each in why_no_model(reasoning)]
        return "\n\n".join([*chains, *(each for each in remarks if each.startswith("way out"))])
    return (place and _about_place(reasoning, place)) or _about_problem(reasoning)


def _about_place(reasoning: Reasoning, place: Span) -> str | None:
    statements = [(span, each) for span, each in reasoning.statements.items() if span.covers(*place[:2])]
    mention = mention_at(reasoning.pairing, reasoning.problem.structure, place)
    # A sentence's lens stands at its start, which may be that of an atom too.
    if mention and not (statements and statements[0][0].start == place.start and not mention.stated):
        return _about_cell(reasoning, mention.symbol, mention.arguments)
    for span, summary in statements:
        quote = one_line(View(reasoning.program, span.path).text_of(span), 400)
        if not summary.facts:
            return f"{one_line(quote, 80)} {summary.text[:1].upper()}{summary.text[1:]}."
        return "\n\n".join([quote, *_derivations(reasoning, summary.facts, summary.count)])
    for block in (each for each in reasoning.program.queries if each.span.covers(*place[:2])):
        try:
            query = read_query(reasoning.pairing, block.name)
        except TextError as error:
            raise RefusedError(str(error)) from None
        answer = query_answer(reasoning, query, Budget.of(reasoning.seconds), _MOST_ANSWERS)
        return f"{block.name}\n\n{answer}"
    symbol = symbol_at(reasoning, place)
    return _about_symbol(reasoning, symbol) if symbol else None


def _about_cell(reasoning: Reasoning, symbol: Symbol, arguments: Row) -> str:
    """Of an unknown cell, the explanation is two models that differ on it."""
    known = _chain(reasoning, why_cell(reasoning, symbol, arguments))
    listing, limits = reasoning.facts(symbol).known, Limits(Budget.of(reasoning.seconds))
    if Cells(listing).value(arguments) != UNKNOWN or (model := reasoning.decide(limits).model) is None:
        return known
    value = Cells(Listing(symbol, model.interpretations[symbol], listing.data)).value(arguments)
    fact = fact_of(symbol, arguments, value)
    formula, text = formula_of(fact), reasoning.wording.fact(fact)
    judgement = judge(reasoning, formula, limits)
    if judgement.truth:
        summary, reason = f"{text} holds in every model", reason_for(reasoning, formula, text, limits)
        return _chain(reasoning, explained(reasoning, summary, reason)) if reason else summary
    if (other := judgement.if_false.model) is None:
        return known
    lines = [f"{reasoning.printer.term(symbol, arguments)} is unknown, because two models differ on it."]
    for heading, own, unlike in (("One has:", model, other), ("The other has:", other, model)):
        lines += ["", heading, *(f"    {x.conclusion}" for x in model_lines(reasoning, own, formula, unlike))]
    return "\n".join(lines)


def _derivations(reasoning: Reasoning, facts: tuple[str, ...], count: int) -> Iterator[str]:
    yield "derives " + listed(facts, count, most=len(facts))
    cells = {
        reasoning.printer.atom(symbol, row, truth): (symbol, row[: len(symbol.arguments)])
        for symbol in reasoning.problem.symbols
        for truth in ((True,) if symbol.result else (True, False))
        for row in reasoning.facts(symbol).derived_rows(truth, _MOST_ANSWERS).rows()
    }
    for fact in [each for each in facts if each in cells][:_MOST_CHAINS]:
        yield _chain(reasoning, why_cell(reasoning, *cells[fact]))


def _about_problem(reasoning: Reasoning) -> str:
    heading = f"{label_of(reasoning.pairing)}: {reasoning.summary()} · {reasoning.verdict}"
    where = _locator(reasoning)
    omitted = [f"{where(each.span)}: left out because {each.reason}" for each in reasoning.left_out]
    return "\n\n".join(
        [heading, *omitted, *(_about_symbol(reasoning, each) for each in reasoning.problem.symbols)]
    )


def _about_symbol(reasoning: Reasoning, symbol: Symbol) -> str:
    lines = (": ".join(filter(None, line[:2])) for line in symbol_note(reasoning, symbol).lines)
    return "\n    ".join([reasoning.printer.name(symbol), *lines])


def _chain(reasoning: Reasoning, found: Explanation) -> str:
    lines = [found.summary + ":" * bool(found.steps)]
    lines += ["     (some steps are left out)"] * (bool(found.steps) and not found.complete)
    where = _locator(reasoning)
    for number, (kind, conclusion, detail, source, span) in enumerate(found.steps, 1):
        lines.append(f"{number:3}. {conclusion}    ({detail or kind})")
        if span and span.path:
            lines.append(f"       {where(span)}  {source}".rstrip())
    return "\n".join(lines)


def _locator(reasoning: Reasoning) -> Callable[[Span], str]:
    """Return what spells a place as `file:line`, and searches each file for its lines only once."""
    lines = {path: LineIndex(text) for path, text in reasoning.program.texts.items()}
    return lambda span: (
        f"{PurePath(span.path).name}:{lines.get(span.path, LineIndex('')).line_of(span.start) + 1}"
    )
