"""Chooses how each open symbol is held, when it is first needed."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import field

from foidls.engine.budget import Budget
from foidls.engine.data import Data
from foidls.engine.grounding.atoms import Atoms, DenseAtoms, NumericCells, SparseAtoms
from foidls.engine.grounding.builder import Builder
from foidls.engine.relations import Relation, without_repeats
from foidls.logic.domains import Numbers, Range
from foidls.logic.structure import Interpretation
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record

_FEW_VALUES = 256


@record(eq=False)
class OpenSymbols:
    data: Data
    builder: Builder
    given: Mapping[Symbol, Interpretation]
    bounds: Mapping[Symbol, Relation] = field(default_factory=dict)  # of predicates: what may be true
    recursive: Set[Symbol] = frozenset()
    delicate: Set[Symbol] = frozenset()  # recursive ones that their definition may leave undecided
    held: dict[Symbol, Atoms | NumericCells] = field(default_factory=dict)

    def __getitem__(self, symbol: Symbol) -> Atoms | NumericCells:
        if symbol not in self.held:
            self.held[symbol] = held = self._hold(symbol)
            if isinstance(held, Atoms):
                held.fold_false = symbol not in self.delicate
        return self.held[symbol]

    def keeps_interval(self, symbol: Symbol) -> bool:
        return keeps_interval(symbol, self.data, self.builder.budget)

    def _hold(self, symbol: Symbol) -> Atoms | NumericCells:
        data, builder, given = self.data, self.builder, self.given.get(symbol)
        if self.keeps_interval(symbol):
            return NumericCells(symbol, data, builder, given)
        fold_true = symbol not in self.recursive
        possible = self.bounds.get(symbol)
        if symbol.result is None and given and given.rest is False and symbol not in self.delicate:
            possible = Relation(without_repeats(given.true.plus(given.unknown)))
        atoms = data.space(symbol.arguments) * max(1, data.finite(symbol.result).size if symbol.result else 1)
        if possible is None and atoms <= builder.budget.dense_atoms:
            return DenseAtoms(symbol, data, builder, fold_true, given)
        return SparseAtoms(symbol, data, builder, fold_true, given, possible)


def keeps_interval(symbol: Symbol, data: Data, budget: Budget) -> bool:
    """Whether this is a function with too many values to give each a node."""
    domain = data.structure.domains.get(symbol.result) if symbol.result else None
    if not isinstance(domain, Range):
        return isinstance(domain, Numbers)
    crowded = domain.size > _FEW_VALUES and data.space(symbol.columns) > budget.dense_atoms
    return crowded or domain.size > budget.listed_values
