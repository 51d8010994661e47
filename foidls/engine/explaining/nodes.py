"""Between literals of the network and facts of the problem."""

from __future__ import annotations

from foidls.engine.arrays import filled
from foidls.engine.explaining.steps import Defined, Literal
from foidls.engine.grounding.atoms import ABSENT, Atoms, NumericCells
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.logic.elements import Column, decode, encode


class Dictionary:
    def __init__(self, symbols: OpenSymbols) -> None:
        self._symbols = symbols
        held = symbols.held.values()
        self._slots = [
            (atoms, slots) for atoms in held if isinstance(atoms, Atoms) and len(slots := atoms.slots())
        ]
        cells = (cell for each in held if isinstance(each, NumericCells) for cell in each.cells.values())
        self._defined = {cell.defined >> 1: cell.value for cell in cells if cell.defined}

    def fact(self, literal: int) -> Literal | Defined | None:
        """Return None for a node that is not the user's."""
        node, truth = literal >> 1, not literal & 1
        if (unknown := self._defined.get(node)) and unknown.symbol:
            return Defined(unknown.symbol, unknown.arguments, truth)
        for atoms, slots in self._slots:
            if slots[0] <= node < slots[-1] + atoms.width:
                slot = int(slots.searchsorted(node, "right")) - 1
                offset = node - int(slots[slot])
                if offset < atoms.width:
                    arguments = atoms.arguments_at(filled(1, slot)).rows()[0]
                    if atoms.values is None:
                        return Literal(atoms.symbol, arguments, truth)
                    if offset == atoms.values.size:
                        return Defined(atoms.symbol, arguments, not truth)
                    return Literal(atoms.symbol, (*arguments, decode(int(atoms.value_codes[offset]))), truth)
        return None

    def literal(self, fact: Literal | Defined) -> int | None:
        """Return None if the fact has no node: the data decides it, or no instance mentions it."""
        held = self._symbols.held.get(fact.symbol)
        codes = tuple(map(encode, fact.row if isinstance(fact, Literal) else fact.arguments))
        if isinstance(held, NumericCells):
            cell = held.cells.get(codes) if isinstance(fact, Defined) else None
            return cell.defined ^ (not fact.truth) if cell and cell.defined else None
        if held is None or (isinstance(fact, Defined) and not fact.symbol.partial):
            return None
        columns: list[Column] = [filled(1, code) for code in codes]
        if isinstance(fact, Literal):
            node = int(held.nodes(columns, 1)[0])
            return None if node == ABSENT else 2 * node + (not fact.truth)
        first = int(held.first_nodes(columns, 1)[0])
        return None if first == ABSENT else 2 * (first + held.width - 1) + fact.truth

    def with_consequences(self, literal: int) -> list[int]:
        """Return the literal and, if it gives a function a value, the negations of the other values."""
        for atoms, slots in self._slots if not literal & 1 else ():
            slot = int(slots.searchsorted(literal >> 1, "right")) - 1
            nodes = range(int(slots[slot]), int(slots[slot]) + atoms.width)
            if literal >> 1 in nodes:
                return [literal, *(2 * node + 1 for node in nodes if 2 * node != literal)]
        return [literal]
