"""What the statements that have no end of instances say, tied to the network's nodes and numbers.

Every model satisfies all of this, so a conflict with it is real. The converse does not hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from foidls.engine.budget import OutOfReach
from foidls.engine.grounding.atoms import Atoms, NumericCells
from foidls.engine.instantiation import Instantiation
from foidls.logic.elements import decode_all, encode
from foidls.logic.theory import Sentence, Statement
from foidls.logic.traversal import BINDERS, walk
from foidls.logic.vocabulary import Symbol
from foidls.solving.smtlib import all_of, any_of
from foidls.solving.solver import Unexpanded
from foidls.solving.unexpanded import Application, Scope, Writer, equal, written
from foidls.transform.building import for_all
from foidls.transform.completion import completion
from foidls.transform.flattening import symbols_of

_FEW_ARGUMENTS = 100


def unexpanded(instantiation: Instantiation) -> Unexpanded | None:
    statements = [each for each in instantiation.unfinished if _is_unbounded(each, instantiation)]
    found = _Translation(instantiation).run(statements) if statements else None
    return found if found and found.formulas else None


def _is_unbounded(statement: Statement, instantiation: Instantiation) -> bool:
    bodies = (
        [statement.formula]
        if isinstance(statement, Sentence)
        else [for_all(r.variables, r.body) for r in statement.rules]
    )
    types = [
        v.type for body in bodies for node in walk(body) if isinstance(node, BINDERS) for v in node.variables
    ]
    types += [type_ for symbol in symbols_of(statement) for type_ in symbol.columns]
    data, most = instantiation.symbols.data, instantiation.symbols.builder.budget.listed_values
    return any(type_ in data.structure.domains and data.space([type_]) > most for type_ in types)


class _Translation:
    def __init__(self, instantiation: Instantiation) -> None:
        self._symbols, self._size = instantiation.symbols, instantiation.network.size
        self._writer = Writer(self._symbols.data)
        self._found = Unexpanded(self._writer.declarations, [], [], [])

    def run(self, statements: list[Statement]) -> Unexpanded:
        writer = self._writer
        for statement in statements:
            for sentence in [statement] if isinstance(statement, Sentence) else completion(statement):
                with suppress(OutOfReach):
                    self._found.formulas.append(writer.formula(sentence.formula, Scope()))
        for use in {use[:2]: use for use in writer.applications}.values():
            with suppress(OutOfReach):
                self._confine(use)
        for symbol in list(writer.names):
            with suppress(OutOfReach):
                self._tie(symbol)
        return self._found

    def _confine(self, use: Application) -> None:
        """A function's value is in its type, and a true atom is among the possible ones."""
        term, held = self._writer.open_term(use.symbol, use.arguments), self._symbols.held.get(use.symbol)
        if use.symbol.result:
            confined = self._writer.inside([term._replace(defined="true")], [use.symbol.result])
        elif isinstance(held, Atoms) and held.possible:
            confined = any_of(self._writer.matches(use.arguments, held.possible.table))
        else:
            return
        if confined != "true":
            formula = f"(=> {term.defined} {confined})"
            self._found.formulas.append(
                f"(forall ({use.scope.bound}) {formula})" if use.scope.bound else formula
            )

    def _tie(self, symbol: Symbol) -> None:
        held = self._symbols.held.get(symbol)
        if isinstance(held, Atoms):
            self._found.literals.extend(self._atoms(held))
        elif isinstance(held, NumericCells):
            for *row, value in held.given.table.rows():
                term = self._writer.open_term(symbol, tuple(map(written, row)))
                self._found.formulas.append(all_of([term.defined, equal(term, written(value))]))
            for codes in self._few_arguments(held):
                held.cell(codes)
            for cell in held.cells.values():
                if cell.defined >> 1 < self._size:
                    term = self._writer.open_term(symbol, tuple(map(written, cell.value.arguments)))
                    self._found.literals.append((cell.defined, term.defined))
                    self._found.numbers.append((cell.value, term.value))

    def _few_arguments(self, held: NumericCells) -> list[tuple[int, ...]]:
        """Return the codes of arguments whose values are worth deriving, though no instance has asked."""
        data, types = self._symbols.data, held.symbol.arguments
        if held.symbol.partial or data.space(types) > _FEW_ARGUMENTS:
            return []
        rows = data.tuples(types, np.arange(int(data.space(types))))
        rows = rows.take((held.given.find(rows.columns, rows.size) < 0).nonzero()[0])
        return [tuple(map(encode, row)) for row in rows.rows()]

    def _atoms(self, atoms: Atoms) -> Iterator[tuple[int, str]]:
        slots = (atoms.slots() < self._size).nonzero()[0]
        values = [written(x) for x in decode_all(atoms.values.codes())] if atoms.values else []
        self._writer.spend(len(slots) * atoms.width)
        for first, row in zip(atoms.slots()[slots].tolist(), atoms.arguments_at(slots).rows(), strict=True):
            term = self._writer.open_term(atoms.symbol, tuple(map(written, row)))
            if atoms.values is None:
                yield 2 * first, term.defined
            for node, value in enumerate(values, first):
                yield 2 * node, all_of([term.defined, equal(term, value)])
