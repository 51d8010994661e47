"""The loop through negation that keeps a definition from deciding some atoms."""

from __future__ import annotations

from collections import deque

import numpy as np

from foidls.engine.budget import Budget
from foidls.engine.data import Data, KnownTable
from foidls.engine.explaining.citing import Citation
from foidls.engine.explaining.evaluated import by_polarity
from foidls.engine.explaining.steps import Link, Literal, Use
from foidls.engine.frames import Frame
from foidls.engine.known.answers import evaluator
from foidls.engine.known.evaluation import Evaluation
from foidls.engine.known.seminaive import as_predicates
from foidls.engine.relations import Relation
from foidls.logic.structure import Table
from foidls.source.records import record

_MOST_ATOMS, _MOST_WITNESSES = 200, 4


@record(eq=False)
class Loop:
    atoms: tuple[Literal, ...]
    links: tuple[Link, ...]  # one for each atom; none if the loop is too long to follow


def loop_of(evaluation: Evaluation, data: Data, budget: Budget) -> Loop:
    """The evaluation must have undecided atoms. Those that only hang on a loop are no part of it."""
    graph = _Graph(evaluation, data, budget)
    symbol, table = next(iter(evaluation.undecided.items()))
    first = Literal(symbol, table.take(np.arange(1)).rows()[0])
    links: dict[Literal, list[Link]] = {}
    pending = deque([first])
    while pending and len(links) < _MOST_ATOMS:
        if (atom := pending.popleft()) not in links:
            links[atom] = graph.links(atom)
            pending += [_atom(link.waits_for) for link in links[atom]]
    negative = (link for own in links.values() for link in own if not link.waits_for.truth)
    cycle = next(filter(None, (_cycle(link, links) for link in negative)), ())
    return Loop(tuple(link.head for link in cycle) or tuple(links), cycle)


def _atom(literal: Literal) -> Literal:
    return Literal(literal.symbol, literal.row)


def _cycle(start: Link, links: dict[Literal, list[Link]]) -> tuple[Link, ...]:
    paths, seen = deque[tuple[Link, ...]]([(start,)]), set[Literal]()
    while paths:
        path = paths.popleft()
        if (atom := _atom(path[-1].waits_for)) == start.head:
            return path
        if atom not in seen:
            seen.add(atom)
            paths += [(*path, link) for link in links.get(atom, ())]
    return ()


class _Graph:
    def __init__(self, evaluation: Evaluation, data: Data, budget: Budget) -> None:
        self._component, symbols = evaluation.component, evaluation.component.symbols
        self._certain, self._possible = as_predicates(symbols), as_predicates(symbols)
        self._undecided = {symbol: Relation(table) for symbol, table in evaluation.undecided.items()}
        known = {}
        for symbol, staged in evaluation.true.items():
            undecided = evaluation.undecided.get(symbol, Table.of(len(symbol.columns)))
            known[self._certain[symbol]] = KnownTable.exactly(staged.table)
            known[self._possible[symbol]] = KnownTable.exactly(staged.table.plus(undecided))
        self._ground = evaluator(data.plus(known), budget)
        self._aliases = {alias: s for names in (self._certain, self._possible) for s, alias in names.items()}

    def links(self, atom: Literal) -> list[Link]:
        found = []
        for rule in (rule for rule in self._component.rules if rule.symbol is atom.symbol):
            body = by_polarity(rule.body, self._possible, self._certain)
            others = [variable for variable in rule.variables if variable not in rule.head]
            head = Frame.of(rule.head, Table.of(len(atom.row), [atom.row]))
            witnesses = self._ground.witnesses(others, body, head).frame
            for row in range(min(witnesses.size, _MOST_WITNESSES)):
                citation = Citation(self._ground, aliases=self._aliases)
                frame = witnesses.take(np.array([row]))
                citation.formula(body, frame)
                use = Use(rule.source, citation.binding | frame.binding(0))
                facts = tuple(fact for fact in citation.facts if fact.symbol not in self._component.symbols)
                waiting = (
                    fact for fact in citation.facts if isinstance(fact, Literal) and self._is_undecided(fact)
                )
                found += [Link(atom, literal, use, facts) for literal in waiting]
        return found

    def _is_undecided(self, literal: Literal) -> bool:
        undecided, row = self._undecided.get(literal.symbol), Table.of(len(literal.row), [literal.row])
        return bool(undecided and undecided.find(row.columns, 1)[0] >= 0)
