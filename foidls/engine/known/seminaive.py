"""The least fixpoint of positive rules on known data. Each round joins only what the last one added."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from foidls.engine.arrays import EMPTY, joined
from foidls.engine.budget import Budget, Unsupported
from foidls.engine.data import Data, KnownTable
from foidls.engine.frames import NO_VARIABLES
from foidls.engine.known.answers import evaluator
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.relations import without_repeats
from foidls.logic import formulas as f
from foidls.logic.elements import LARGEST_PLAIN, Column
from foidls.logic.formulas import Formula
from foidls.logic.structure import Table
from foidls.logic.traversal import map_children, symbols_in
from foidls.logic.vocabulary import Symbol, Type
from foidls.source.records import record
from foidls.transform.building import conjoin, there_is
from foidls.transform.rules import NormalRule, flattened

_LARGEST_BITMAP = 1 << 28


@record(eq=False)
class Staged:
    """True tuples, each of which follows from tuples of earlier stages."""

    table: Table
    stages: Column


def as_predicates(symbols: Sequence[Symbol]) -> dict[Symbol, Symbol]:
    """Return for each symbol a new predicate that can hold its graph while that is not a function yet."""
    return {symbol: Symbol(symbol.name, symbol.columns) for symbol in symbols}


def rename(formula: Formula, names: Mapping[Symbol, Symbol]) -> Formula:
    if isinstance(formula, f.Atom):
        return replace(formula, symbol=names.get(formula.symbol, formula.symbol))
    return map_children(formula, lambda part: rename(part, names))


class _Growing:
    """A set of tuples that only grows."""

    def __init__(self, data: Data, types: Sequence[Type]) -> None:
        self._data, self._types = data, types
        self._space = data.space(types)
        self._bitmap = np.zeros(int(self._space), bool) if self._space <= _LARGEST_BITMAP else None
        self._seen: set[Hashable] = set()
        self.layers = [Table.of(len(types))]

    def add(self, pieces: Sequence[Table]) -> Table:
        """Return the tuples that are new. The last layer is only noted now, since often none follows it."""
        found, last = _stacked([self.layers[0], *pieces]), self.layers[-1]
        if self._bitmap is not None:
            self._bitmap[self._positions(last)] = True
            found = found.take((~self._bitmap[self._positions(found)]).nonzero()[0])
        else:
            self._seen.update(self._keys(last))
            if self._seen:
                seen = np.fromiter(map(self._seen.__contains__, self._keys(found)), bool, found.size)
                found = found.take((~seen).nonzero()[0])
        self.layers.append(without_repeats(found))
        return self.layers[-1]

    def _positions(self, table: Table) -> Column:
        return self._data.positions(self._types, table.columns, table.size) if table.size else EMPTY

    def _keys(self, table: Table) -> Iterable[Hashable]:
        if self._space > LARGEST_PLAIN:
            return zip(*(column.tolist() for column in table.columns), strict=True)
        keys: list[int] = self._positions(table).tolist()
        return keys

    def staged(self) -> Staged:
        sizes = [layer.size for layer in self.layers]
        return Staged(_stacked(self.layers), np.arange(len(sizes)).repeat(sizes))


def _stacked(tables: Sequence[Table]) -> Table:
    columns = zip(*(table.columns for table in tables), strict=True)
    return Table(tuple(map(joined, columns)), sum(table.size for table in tables))


class LeastFixpoint:
    def __init__(
        self, symbols: Sequence[Symbol], rules: Sequence[NormalRule], data: Data, budget: Budget
    ) -> None:
        self._all, self._new = as_predicates(symbols), as_predicates(symbols)
        self._sets = {symbol: _Growing(data, symbol.columns) for symbol in symbols}
        nothing = {
            name: KnownTable.exactly(Table.of(len(name.arguments)))
            for name in (*self._all.values(), *self._new.values())
        }
        self._ground = evaluator(data.plus(nothing), budget)
        self._rules = [flattened(replace(rule, body=rename(rule.body, self._all))) for rule in rules]
        self._later_rules = [
            flattened(replace(rule, body=body)) for rule in rules for body in self._changes(rule.body)
        ]
        used = {symbol for rule in self._later_rules for symbol in symbols_in(rule.body)}
        self._needed_in_full = [symbol for symbol in symbols if self._all[symbol] in used]
        self._size = 0

    def _changes(self, formula: Formula) -> list[Formula]:
        """Return formulas that cover each way in which the new tuples can make `formula` true."""
        match formula:
            case f.Atom(symbol) if symbol in self._new:
                return [rename(formula, self._new)]
            case f.Or(operands):
                return [change for operand in operands for change in self._changes(operand)]
            case f.And(operands):
                whole = [rename(operand, self._all) for operand in operands]
                return [
                    conjoin([change, *whole[:i], *whole[i + 1 :]])
                    for i, operand in enumerate(operands)
                    for change in self._changes(operand)
                ]
            case f.Exists(variables, body):
                return [there_is(variables, change) for change in self._changes(body)]
        return [rename(formula, self._all)] if any(s in self._all for s in symbols_in(formula)) else []

    def run(self, rounds: int) -> dict[Symbol, Staged] | None:
        """Return None if that many more rounds are not enough."""
        known = self._ground.data.known
        for _ in range(rounds):
            derived = [(rule.symbol, self._heads(rule)) for rule in self._rules]
            self._rules, before = self._later_rules, self._size
            for symbol, own in self._sets.items():
                new = own.add([table for head, table in derived if head is symbol])
                known[self._new[symbol]] = KnownTable.exactly(new)
                self._size += new.size
            self._ground.budget.check_size(self._size)
            if self._size == before or not self._rules:
                return {symbol: own.staged() for symbol, own in self._sets.items()}
            for symbol in self._needed_in_full:
                known[self._all[symbol]] = KnownTable.exactly(_stacked(self._sets[symbol].layers))
        return None

    def _heads(self, rule: NormalRule) -> Table:
        found = self._ground.witnesses(rule.variables, rule.body, NO_VARIABLES, keep=rule.head)
        heads = found.frame.table(rule.head)
        if not found.undecided:
            return heads
        literals = self._ground.conjunction(found.undecided, found.frame)
        if (literals > FALSE_LITERAL).any():
            raise Unsupported("its value is not settled")
        return heads.take((literals == TRUE_LITERAL).nonzero()[0])
