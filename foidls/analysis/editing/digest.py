"""Putting reasoning into words once, so that an editor can show it without asking again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from foidls.analysis.editing.atoms import Mention, in_sentences
from foidls.analysis.editing.cells import Cells
from foidls.analysis.editing.notes import cell_line, inlay, symbol_note, tuple_text, type_note
from foidls.analysis.editing.outcomes import AtomNote, Outcome, StatementNote, StatementState, SymbolNote
from foidls.analysis.editing.study import Study
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.queried import answer
from foidls.analysis.reasoning.reviewing import review
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.screening import Screen
from foidls.analysis.settings import Precision
from foidls.engine.budget import Budget
from foidls.logic.structure import Table
from foidls.logic.theory import Query, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.resolve.loose import TextError, read_query
from foidls.resolve.problems import vocabulary_of
from foidls.source.spans import Span

# A hover asks the worker about what lies beyond these.
_MOST_SYMBOLS = 1000
_MOST_ATOMS = 500
# To see whether a sentence is true by now costs as much as instantiating it, so only small problems get that.
_SMALL_NETWORK, _SMALL_THEORY, _SMALL_TEXT = 20_000, 100, 100_000
_SECONDS_FOR_MARKS = 0.5
_SHARE_FOR_QUERIES = 0.25  # of the timeout
_STATES: dict[str, StatementState] = {"true": "true", "conflict": "conflict", "left out": "leftOut"}


def propagated(study: Study, precision: Precision) -> Outcome:
    if precision is Precision.OFF:
        findings = Screen(study.pairing.program, study.settings).apply(study.built.findings)
        return Outcome("open", False, "the project's precision is off", findings=tuple(findings))
    return _outcome(study, study.propagated, final=precision is Precision.FAST)


def refined(study: Study, precision: Precision) -> Outcome:
    return _outcome(study, study.at(precision), final=True)


def _outcome(study: Study, reasoning: Reasoning, *, final: bool) -> Outcome:
    found = [*study.built.findings, *review(reasoning, study.settings)]
    found = [each for each in found if final or each.code != "undecided-expectation"]
    consistent = reasoning.verdict != "inconsistent"
    symbols = dict(_symbols(reasoning))
    return Outcome(
        reasoning.verdict,
        reasoning.complete,
        reasoning.summary(),
        final,
        tuple(Screen(study.pairing.program, study.settings).apply(found)),
        tuple(_statements(reasoning, Budget.of(_SECONDS_FOR_MARKS if final and _is_small(reasoning) else 0))),
        symbols,
        tuple(_atoms(reasoning)),
        dict(_queries(reasoning, Budget.of(study.settings.timeout * _SHARE_FOR_QUERIES)))
        if consistent
        else {},
        _is_settled(reasoning),
        any(reasoning.facts(symbol).cells[0] != 0 for symbol in reasoning.problem.symbols),
    )


def _is_settled(reasoning: Reasoning) -> bool:
    """Whether what is known is the one model."""
    unknown = (reasoning.facts(symbol).derived.unknown for symbol in reasoning.problem.symbols)
    return reasoning.verdict == "satisfiable" and all(count == 0 for count in unknown)


def _is_small(reasoning: Reasoning) -> bool:
    return (
        reasoning.propagation.instantiation.network.size <= _SMALL_NETWORK
        and len(reasoning.problem.theory) <= _SMALL_THEORY
        and sum(map(len, reasoning.program.texts.values())) <= _SMALL_TEXT
    )


def _symbols(reasoning: Reasoning) -> Iterator[tuple[Span, SymbolNote]]:
    # The vocabulary knows where its declarations are now. A symbol may be from before an edit.
    declarations = [each for each in vocabulary_of(reasoning.pairing).declarations() if not each.implicit]
    types = set(vocabulary_of(reasoning.pairing).types)
    for declaration in declarations[:_MOST_SYMBOLS]:
        meaning = declaration.meaning
        if isinstance(meaning, Symbol):
            yield declaration.span, symbol_note(reasoning, meaning)
        elif meaning in types and (note := type_note(reasoning, meaning)):
            yield declaration.span, note


def _statements(reasoning: Reasoning, budget: Budget) -> Iterator[StatementNote]:
    parts = defaultdict(list)
    for part in reasoning.problem.theory:
        parts[part.span].append(part)
    settled = _is_settled(reasoning)
    for span in (statement.span for theory in reasoning.pairing.theories for statement in theory.statements):
        if summary := reasoning.statements.get(span):
            state = _STATES.get(summary.state, "open")
            holding = (
                isinstance(p, Sentence) and budget.seconds_left and reasoning.holds(p, budget)
                for p in parts[span]
            )
            yield StatementNote(
                span, "true" if state == "open" and (settled or all(holding)) else state, summary.text
            )
    for theory in reasoning.pairing.theories:
        for omitted in (each for each in theory.left_out if each.span not in parts):
            yield StatementNote(omitted.span, "leftOut", f"not analysed: {omitted.reason}")


def _atoms(reasoning: Reasoning) -> Iterator[AtomNote]:
    by_symbol: dict[Symbol, list[Mention]] = defaultdict(list)
    for mention in islice(in_sentences(reasoning.pairing, reasoning.problem.structure), _MOST_ATOMS):
        by_symbol[mention.symbol].append(mention)
    for symbol, mentions in by_symbol.items():
        facts = reasoning.facts(symbol)
        cells = Table.of(len(symbol.arguments), (m.arguments for m in mentions))
        before, after = (Cells(listing).values(cells).tolist() for listing in (facts.given, facts.known))
        for mention, given, value in zip(mentions, before, after, strict=True):
            line = cell_line(reasoning, symbol, mention.arguments, given, value)
            yield AtomNote(
                mention.span, (line,), "" if mention.stated else inlay(reasoning, symbol, given, value)
            )


def _queries(reasoning: Reasoning, budget: Budget) -> Iterator[tuple[Span, str]]:
    for block in reasoning.program.queries:
        with suppress(TextError):  # it is over another vocabulary, or has an error
            yield block.name_span, query_answer(reasoning, read_query(reasoning.pairing, block.name), budget)


def query_answer(reasoning: Reasoning, query: Query, budget: Budget, most: int = 4) -> str:
    found = answer(reasoning, query, budget)
    if found.answers is None:
        return "no model" if found.verdict == "inconsistent" else f"not answered: {found.left_out[-1].reason}"
    certain, possible = found.answers.certain, found.answers.possible
    if not query.variables:
        return "certainly true" if certain.size else "unknown" if possible.size else "certainly false"
    types = [variable.type for variable in query.variables]
    first = Table(tuple(column[:most] for column in certain.columns), min(most, certain.size))
    texts = listed([tuple_text(reasoning, row, types) for row in first.rows()], certain.size, most=most)
    others = possible.size - certain.size
    if not others:
        return f"answers: {texts}" if texts else "no answers"
    return f"certain: {texts or 'none'} · {others:,} more possible"
