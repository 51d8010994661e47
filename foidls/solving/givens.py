"""What a structure says, as single facts."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from foidls.engine.budget import Budget, Unsupported
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.instantiation import instantiate
from foidls.engine.listing import Listing
from foidls.engine.relations import Relation
from foidls.logic.elements import UNDEFINED, decode
from foidls.logic.problem import Problem
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol
from foidls.solving.residual import mentioned_nodes

MOST_FACTS = 3_000  # that are switched one by one


def is_partial(symbol: Symbol, data: Data) -> bool:
    """Whether its table lists all that it says, and leaves something open."""
    return data.structure.interpretations[symbol].rest is None and symbol not in data.known


def all_facts(symbol: Symbol, data: Data) -> list[Literal | Defined]:
    """Raises Unsupported if they are too many."""
    given = data.structure.interpretations[symbol]
    if given.rest is None:
        _check_count(given.true.size + given.false.size)
        tables = ((given.true, True), (given.false, False))
        return [Literal(symbol, row, truth) for table, truth in tables for row in table.rows()]
    _check_count(space := data.space(symbol.arguments))
    return facts_at(symbol, data.tuples(symbol.arguments, np.arange(int(space))), data)


def facts_at(symbol: Symbol, cells: Table, data: Data) -> list[Literal | Defined]:
    """Return all that is given of a symbol on these arguments. Raises Unsupported if that is too much."""
    _check_count(cells.size)
    given, width = data.structure.interpretations[symbol], len(symbol.arguments)

    def listed(table: Table, truth: bool) -> list[Literal | Defined]:
        rows = (Relation(cells).find(table.columns[:width], table.size) >= 0).nonzero()[0]
        return [Literal(symbol, row, truth) for row in table.take(rows).rows()]

    facts = [*listed(given.true, True), *listed(given.false, False)] if cells.size else []
    if symbol.result and symbol in data.known:
        values = data.values(symbol, cells.columns, cells.size).tolist()
        facts += [
            Defined(symbol, row, False) if value == UNDEFINED else Literal(symbol, (*row, decode(value)))
            for row, value in zip(cells.rows(), values, strict=True)
        ]
    elif given.rest is not None and cells.size:
        atoms = _open_graph(symbol, cells, data) if symbol.result else cells
        signs = Listing(symbol, given, data).signs(atoms).tolist()
        facts += [
            Literal(symbol, row, sign > 0) for row, sign in zip(atoms.rows(), signs, strict=True) if sign
        ]
    return list(dict.fromkeys(facts))


def _open_graph(function: Symbol, cells: Table, data: Data) -> Table:
    valued = Relation(data.structure.interpretations[function].true).find(cells.columns, cells.size) >= 0
    cells, domain = cells.take((~valued).nonzero()[0]), data.finite(function.columns[-1])
    _check_count(size := cells.size * domain.size)
    repeated = cells.take(np.arange(cells.size).repeat(domain.size))
    return Table((*repeated.columns, np.tile(domain.codes(), cells.size)), size)


def facts_that_matter(
    bare: Problem, symbols: Iterable[Symbol], data: Data, budget: Budget
) -> dict[Symbol, list[Literal | Defined]]:
    """Return the facts of `data` that a problem without those tables looks at, where they can be listed."""
    instantiation = instantiate(bare, budget)
    if instantiation.unfinished:
        return {}
    nothing_decided = np.arange(2 * instantiation.network.size) == 0
    mentioned, found = mentioned_nodes(instantiation.network, nothing_decided, budget), {}
    for symbol in symbols:
        held = instantiation.symbols.held.get(symbol)
        try:
            if held is None or symbol in instantiation.bounds:
                found[symbol] = all_facts(symbol, data)
            elif isinstance(held, Atoms):
                used = mentioned[held.slots()[:, None] + np.arange(held.width)].any(axis=1)
                found[symbol] = facts_at(symbol, held.arguments_at(used.nonzero()[0]), data)
            else:
                rows = (tuple(map(decode, codes)) for codes in held.cells)
                found[symbol] = facts_at(symbol, Table.of(len(symbol.arguments), rows), data)
        except Unsupported:
            continue
    return found


def _check_count(count: float) -> None:
    if count > MOST_FACTS:
        raise Unsupported("its table is too large to take apart")
