"""What is known about a symbol or one of its cells, in words: given facts apart from derived ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from foidls.analysis.editing.cells import UNKNOWN, Cells, Row, fact_of, more_than, spelt
from foidls.analysis.editing.outcomes import Line, SymbolNote
from foidls.analysis.reasoning.facts import SymbolFacts
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.session import Reasoning
from foidls.engine.intervals import Interval
from foidls.logic.domains import Finite
from foidls.logic.elements import decode, decode_all
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol, Type

_MOST_LISTED = 12
_MOST_HINTED = 6
_MOST_UNKNOWN = 5  # cells of a function, which take a line each
_MOST_SCANNED = 5000  # cells, in search of unknown ones


def symbol_note(reasoning: Reasoning, symbol: Symbol) -> SymbolNote:
    facts, domains = reasoning.facts(symbol), reasoning.problem.structure.domains
    hint = _derived(reasoning, facts)
    if not symbol.arguments:
        given, value = Cells(facts.given).value(()), Cells(facts.known).value(())
        return SymbolNote(
            (cell_line(reasoning, symbol, (), given, value),), hint, inlay(reasoning, symbol, given, value)
        )
    if lacking := [each.name for each in symbol.arguments if each not in domains]:
        return SymbolNote((Line("no elements are given for", ", ".join(dict.fromkeys(lacking))),), hint)
    return SymbolNote(
        tuple(_function(reasoning, facts) if symbol.result else _predicate(reasoning, facts)), hint
    )


def type_note(reasoning: Reasoning, of_type: Type) -> SymbolNote | None:
    domain = reasoning.problem.structure.domains.get(of_type)
    if not isinstance(domain, Finite):
        return None
    first = decode_all(domain.at(np.arange(min(domain.size, _MOST_LISTED))))
    names = [reasoning.printer.element(each, of_type) for each in first]
    return SymbolNote((Line(f"elements ({domain.size:,})", _cut(names, domain.size)),))


def cell_line(reasoning: Reasoning, symbol: Symbol, arguments: Row, given: int, value: int) -> Line:
    term = reasoning.printer.term(symbol, arguments)
    if value == UNKNOWN:
        return Line("unknown", _possibilities(reasoning, symbol, arguments) if symbol.result else term)
    origin = "derived" if given == UNKNOWN else "given"
    if symbol.result is None:
        return Line(f"certainly {decode(value)}, {origin}", term)
    return Line(origin, reasoning.wording.fact(fact_of(symbol, arguments, value)))


def inlay(reasoning: Reasoning, symbol: Symbol, given: int, value: int) -> str:
    if given != UNKNOWN or value == UNKNOWN:
        return ""
    return spelt(reasoning.printer, symbol, value) or "undefined"


def tuple_text(reasoning: Reasoning, row: Row, types: Sequence[Type]) -> str:
    text = ", ".join(map(reasoning.printer.element, row, types))
    return text if len(row) == 1 else f"({text})"


def _derived(reasoning: Reasoning, facts: SymbolFacts) -> str:
    symbol, (count, _) = facts.symbol, facts.cells
    truths = () if count == 0 else (True,) if symbol.result else (True, False)
    atoms = [
        reasoning.printer.atom(symbol, row, truth)
        for truth in truths
        for row in facts.derived_rows(truth, _MOST_HINTED).rows()
    ]
    bounded = _bounded(facts)
    bounds = [_possibilities(reasoning, symbol, row) for row in bounded[:_MOST_HINTED]]
    return "; ".join(filter(None, (_cut(atoms, count, _MOST_HINTED), listed(bounds, len(bounded)))))


def _predicate(reasoning: Reasoning, facts: SymbolFacts) -> Iterator[Line]:
    given, closed = facts.given, facts.given.said.two_valued and facts.given.said.rest is False
    for truth, word in ((True, "certainly true"), (False, "certainly false")):
        if closed and not truth:
            yield Line(f"{word}, given: " + ("all others" if given.counts.true else "all"))
            return
        if given.counts[not truth] != 0:
            yield _listing(
                reasoning, facts, f"{word}, given", given.rows(truth, _MOST_LISTED), given.counts[not truth]
            )
        if (count := facts.derived[not truth]) != 0:
            yield _listing(
                reasoning, facts, f"{word}, derived", facts.derived_rows(truth, _MOST_LISTED), count
            )
    if facts.derived.unknown != 0:
        yield _listing(
            reasoning, facts, "unknown", facts.known.rows(None, _MOST_LISTED), facts.derived.unknown
        )


def _function(reasoning: Reasoning, facts: SymbolFacts) -> Iterator[Line]:
    symbol, known = facts.symbol, Cells(facts.known)
    if facts.given.counts.true != 0:
        yield _listing(
            reasoning, facts, "given", facts.given.rows(True, _MOST_LISTED), facts.given.counts.true
        )
    if facts.derived.true != 0:
        yield _listing(
            reasoning, facts, "derived", facts.derived_rows(True, _MOST_LISTED), facts.derived.true
        )
    if symbol.partial and (undefined := more_than(known.counts[0], facts.known.counts.true)) != 0:
        yield Line(f"undefined ({_amount(undefined)})")
    rows, unknown = _bounded(facts)[:_MOST_UNKNOWN], known.counts[1]
    if unknown and known.total:
        cells = facts.known.data.tuples(symbol.arguments, np.arange(min(known.total, _MOST_SCANNED)))
        rows += cells.take(np.flatnonzero(known.values(cells) == UNKNOWN)[:_MOST_UNKNOWN]).rows()
    rows = list(dict.fromkeys(rows))[:_MOST_UNKNOWN]
    yield from (Line("unknown", _possibilities(reasoning, symbol, row)) for row in rows)
    if (rest := more_than(unknown, len(rows))) != 0:
        yield Line(f"unknown: {_amount(rest)}" + " more" * bool(rows))


def _listing(reasoning: Reasoning, facts: SymbolFacts, words: str, table: Table, count: int | None) -> Line:
    symbol, width = facts.symbol, len(facts.symbol.arguments)
    entries = [
        tuple_text(reasoning, row[:width], symbol.arguments)
        + (f" -> {reasoning.printer.element(row[-1], symbol.result)}" if symbol.result else "")
        for row in table.rows()
    ]
    return Line(words if count == len(entries) else f"{words} ({_amount(count)})", _cut(entries, count))


def _bounded(facts: SymbolFacts) -> list[Row]:
    return [row for row, interval in facts.ranges.items() if interval != Interval()]


def _possibilities(reasoning: Reasoning, symbol: Symbol, arguments: Row) -> str:
    facts, text = reasoning.facts(symbol), reasoning.printer.term(symbol, arguments)
    if (bounds := facts.known.ranges.get(arguments, Interval())) != Interval():
        return reasoning.wording.bounds(symbol, arguments, bounds)
    if remaining := facts.remaining_values(arguments, _MOST_LISTED):
        values = [reasoning.printer.element(each, symbol.result) for each in remaining[0]]
        return f"{text} in {{{_cut(values, remaining[1])}}}" + " or undefined" * symbol.partial
    return text


def _amount(count: int | None) -> str:
    return "infinitely many" if count is None else f"{count:,}"


def _cut(first: Sequence[str], count: int | None, most: int = _MOST_LISTED) -> str:
    return listed(first, count or 0, most=most) + " and more" * (count is None) if first else ""
