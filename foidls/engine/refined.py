"""Reading a fixpoint, or any other truth values of the nodes, as a structure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field

import numpy as np

from foidls.engine.grounding.atoms import ABSENT, Atoms, NumericCells
from foidls.engine.instantiation import Instantiation
from foidls.engine.intervals import Interval
from foidls.engine.propagation import Propagation
from foidls.engine.quantities import Unknown
from foidls.logic.elements import Column, Element, Mask
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record


@record(eq=False)
class Refined:
    """Given and derived facts together. Meaningless if the problem is inconsistent."""

    instantiation: Instantiation
    truth: Mask  # by literal
    intervals: Mapping[Unknown, Interval] = field(default_factory=dict)

    @staticmethod
    def of(propagation: Propagation) -> Refined:
        narrowing = propagation.fixpoint.narrowing
        intervals = {unknown: narrowing.interval(unknown) for unknown in narrowing.latest}
        return Refined(propagation.instantiation, propagation.fixpoint.assignment.truth, intervals)

    def structure(self) -> Structure:
        problem = self.instantiation.problem
        return Structure(
            problem.structure.domains, {symbol: self.interpretation(symbol) for symbol in problem.symbols}
        )

    def interpretation(self, symbol: Symbol) -> Interpretation:
        symbols, nothing = self.instantiation.symbols, Table.of(len(symbol.columns))
        held = symbols.held.get(symbol)
        given = symbols.given.get(symbol) or Interpretation.partly(nothing, nothing)
        if symbol in symbols.data.known:
            return Interpretation.exactly(given.true) if symbol.result and given.default is None else given
        if isinstance(held, NumericCells):
            return self._numeric(held, given)
        if held is None:
            bound = self.instantiation.bounds.get(symbol)
            if bound is None:
                return given
            held = symbols[symbol]
            assert isinstance(held, Atoms)
        true, false, unknown = (which.nonzero()[0] for which in self._masks(held))
        if held.possible or (not len(unknown) if held.exhaustive else given.rest is False):
            return Interpretation(table_at(held, true), nothing, table_at(held, unknown), False)
        rest = None if held.exhaustive else given.rest
        return Interpretation(
            table_at(held, true), table_at(held, false), table_at(held, unknown) if rest else nothing, rest
        )

    def _masks(self, atoms: Atoms) -> tuple[Mask, Mask, Mask]:
        nodes = atom_nodes(atoms)
        stated = self.instantiation.symbols.builder.stated[nodes]
        # A node that was only made after the network, for an explanation, has no more than its stated value.
        inside = np.where(2 * nodes < len(self.truth), nodes, ABSENT)
        true = (stated > 0) | (self.truth[2 * inside] & (inside != ABSENT))
        false = (stated < 0) | self.truth[2 * inside + 1]
        return true, false, ~true & ~false

    def _numeric(self, held: NumericCells, given: Interpretation) -> Interpretation:
        ranges = self.ranges(held.symbol).items()
        fixed = [(*arguments, interval.point) for arguments, interval in ranges if interval.point is not None]
        true = given.true.plus(Table.of(len(held.symbol.columns), fixed))
        if true.size == self.instantiation.symbols.data.space(held.symbol.arguments):
            return Interpretation.exactly(true)
        return Interpretation(true, given.false, given.unknown, given.rest)

    def ranges(self, function: Symbol) -> dict[tuple[Element, ...], Interval]:
        """Return the bounds that were derived on the values of a function that keeps intervals."""
        held = self.instantiation.symbols.held.get(function)
        cells = held.cells.values() if isinstance(held, NumericCells) else ()
        narrowed = (cell for cell in cells if cell.value in self.intervals and self.truth[cell.defined])
        found = ((cell.value, self.intervals[cell.value]) for cell in narrowed)
        return {
            value.arguments: each for value, each in found if each != value.bounds or each.point is not None
        }


def atom_nodes(atoms: Atoms) -> Column:
    """Return the nodes of all atoms, slot by slot. A partial function's "no value" is not an atom."""
    if atoms.values is None:
        return atoms.slots()
    return (atoms.slots()[:, None] + np.arange(atoms.width - atoms.symbol.partial)).ravel()


def table_at(atoms: Atoms, which: Column) -> Table:
    """Return the tuples of some of the `atom_nodes`."""
    if atoms.values is None:
        return atoms.arguments_at(which)
    return atoms.atoms_at(*np.divmod(which, max(1, atoms.width - atoms.symbol.partial)))
