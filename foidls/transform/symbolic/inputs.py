"""The symbols that data is given for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import field

from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.rule_set import certain_symbol


@record(eq=False)
class Inputs:
    known: tuple[Symbol, ...] = ()  # given in full
    # For a symbol given in part: the predicate that lists its true tuples, or its false ones.
    listed: Mapping[tuple[Symbol, bool], Symbol] = field(default_factory=dict)

    @staticmethod
    def of(known: Iterable[Symbol], parts: Iterable[tuple[Symbol, bool]] = ()) -> Inputs:
        whole = tuple(known)
        return Inputs(whole, {part: certain_symbol(*part) for part in parts if part[0] not in whole})

    @staticmethod
    def given_in(problem: Problem) -> Inputs:
        given = {s: found for s in problem.symbols if (found := problem.structure.interpretations.get(s))}
        parts = [
            (symbol, value)
            for symbol, found in given.items()
            for value, table in ((True, found.true), (False, found.false))
            if table.size or found.rest is value
        ]
        return Inputs.of([symbol for symbol, found in given.items() if found.two_valued], parts)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return (*self.known, *self.listed.values())

    def data(self, structure: Structure) -> Structure:
        """Return the two-valued structure that a partial one gives to the input symbols it interprets."""
        given = structure.interpretations
        found = {
            symbol: given[symbol] for symbol in self.known if symbol in given and given[symbol].two_valued
        }
        for (symbol, value), listing in self.listed.items():
            if whole := given.get(symbol):
                inside, outside = (whole.true, whole.false) if value else (whole.false, whole.true)
                # `rest` can overstate a function: its values exclude others, and a default adds some.
                if whole.rest is value and whole.default is None and not (value and symbol.result):
                    excepted = outside.plus(whole.unknown)
                    found[listing] = Interpretation(inside, excepted, Table.of(len(symbol.columns)), True)
                else:
                    found[listing] = Interpretation.exactly(inside)
        return Structure(structure.domains, found)
