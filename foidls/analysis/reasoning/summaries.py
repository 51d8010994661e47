"""One line on a problem, and one on each of its statements."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np

from foidls.analysis.reasoning.facts import SymbolFacts
from foidls.analysis.reasoning.lines import listed
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.explaining.contributions import Contribution
from foidls.engine.relations import Relation
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol
from foidls.source.phrases import counted
from foidls.source.records import record

_IN_A_LENS, _MOST_FACTS = 3, 12


@record
class StatementSummary:
    # "true": the data alone makes it so. "silent": nothing follows from it yet, or the problem has no model.
    state: Literal["true", "derives", "silent", "conflict", "left out"]
    text: str  # "derives ~Selected(c2)"
    facts: tuple[str, ...] = ()  # the first of what it derives
    count: int = 0  # of all that it derives, where bounds on a symbol count as one


def problem_summary(facts: Iterable[SymbolFacts]) -> str:
    """Return "4 facts derived, 1 still unknown"."""
    cells = [each.cells for each in facts]
    derived, unknown = ([pair[i] for pair in cells] for i in (0, 1))
    return tally(derived, unknown)


def tally(derived: list[int | None], unknown: list[int | None]) -> str:
    """The counts are by symbol, and None is infinitely many."""
    found = (
        "infinitely many facts" if None in derived else counted(sum(filter(None, derived)), "fact", zero="0")
    )
    if None in unknown:
        return f"{found} derived, others still unknown"
    return f"{found} derived, {f'{sum(filter(None, unknown)):,} still' if any(unknown) else 'none'} unknown"


def statement_summary(
    parts: list[Contribution], facts: Callable[[Symbol], SymbolFacts], wording: Wording, structures: str
) -> StatementSummary:
    """For a statement that is in no conflict. If the problem has no model, there are no `parts`."""
    shown, count = _derived(parts, facts, wording)
    if count:
        text = f"derives {listed(shown, count, most=_IN_A_LENS)}"
        return StatementSummary("derives", text, tuple(shown[:_MOST_FACTS]), count)
    if parts and not any(part.constrains for part in parts):
        return StatementSummary("true", f"already true in {structures}" if structures else "already true")
    return StatementSummary("silent", "derives nothing yet" if parts else "no part of the conflict")


def _derived(
    parts: list[Contribution], facts: Callable[[Symbol], SymbolFacts], wording: Wording
) -> tuple[list[str], int]:
    """Return the first of what a statement derives, in words, and how much that is in all."""
    shown, count = list[str](), 0
    for part in parts:
        tables = [(symbol, table, True) for symbol, table in part.true]
        false = [
            (symbol, _still_telling(facts(symbol), table) if tables else table)
            for symbol, table in part.false
        ]
        tables += [(symbol, table, False) for symbol, table in false]
        count += sum(table.size for _, table, _ in tables)
        for symbol in part.evaluates:
            tables += [
                (symbol, facts(symbol).derived_rows(truth, _MOST_FACTS), truth)
                for truth in (True, False)[: 1 if symbol.result else 2]
            ]
            count += facts(symbol).cells[0] or sum(table.size for own, table, _ in tables if own is symbol)
        for symbol, table, truth in tables:
            rows = table.take(np.arange(min(table.size, max(0, _MOST_FACTS - len(shown))))).rows()
            shown += [wording.printer.atom(symbol, row, truth) for row in rows]
        extra = [f"that most of {wording.printer.name(symbol)} is false" for symbol in part.bounds]
        extra += [
            wording.bounds(cell.symbol, cell.arguments, cell.interval) for cell in part.narrows.values()
        ]
        shown, count = shown + extra, count + len(extra)
    return shown, count


def _still_telling(facts: SymbolFacts, false: Table) -> Table:
    """That a function does not have a value says nothing more once it is known to have another."""
    if facts.symbol.result is None:
        return false
    return false.take((Relation(facts.known.said.true).find(false.columns[:-1], false.size) < 0).nonzero()[0])
