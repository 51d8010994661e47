"""Facts and structures of the logic, as the user's dialect writes them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction

from foidls.logic.elements import Element, all_plain
from foidls.logic.structure import Structure, Table
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.resolve.printing_tables import TableWriter, mapped
from foidls.resolve.problems import vocabulary_of
from foidls.resolve.program import Pairing
from foidls.resolve.scope import selector
from foidls.resolve.spelling import spell, spell_application, spell_name
from foidls.syntax.tree import Dialect

Json = int | float | str


class Printer:
    def __init__(self, pairing: Pairing) -> None:
        self._pairing = pairing
        self._vocabulary = vocabulary_of(pairing)
        self._idp3 = self._vocabulary.dialect is Dialect.IDP3

    def name(self, symbol: Symbol | Type) -> str:
        """Return a name that no other symbol of the problem has, and that its dialect reads as this one."""
        overloads = self._vocabulary.names.get(symbol.name, ())
        own = next((each for each in overloads if each.meaning is symbol), None)
        if not self._idp3:
            return spell_name(symbol.name, Dialect.FODOT)
        if own is None or len(overloads) == 1:
            return symbol.name
        rivals = [each for each in overloads if isinstance(symbol, Symbol) or isinstance(each.meaning, Type)]
        written = selector(own) if isinstance(symbol, Symbol) else symbol.name
        if sum(isinstance(symbol, Type) or selector(each) == written for each in rivals) == 1:
            return written
        home = next(each for each in self._pairing.program.vocabularies if own in each.lookup(symbol.name))
        return f"{home.name}::{written if len(home.lookup(symbol.name)) > 1 else symbol.name}"

    def element(self, element: Element, of_type: Type | None = None) -> str:
        return spell(element, of_type, self._vocabulary)

    def json(self, element: Element, of_type: Type | None = None) -> Json:
        """A number stays a number, unless it is too large for a float. All else is text without quotes."""
        if isinstance(element, int) and not (of_type and of_type.sort is Sort.DATE):
            return element
        if isinstance(element, Fraction) and abs(element) < 1e308:
            return float(element)
        return spell(element, of_type, self._vocabulary, quoted=False)

    def json_rows(self, symbol: Symbol | Sequence[Type], table: Table) -> list[list[Json]]:
        """Return the rows of a symbol's table, or of a table whose columns have these types."""
        types = symbol.columns if isinstance(symbol, Symbol) else symbol
        columns = [
            column.tolist()
            if all_plain(column) and of_type.sort is not Sort.DATE
            else mapped(column, of_type, self.json)
            for column, of_type in zip(table.columns, types, strict=True)
        ]
        return list(map(list, zip(*columns, strict=True))) if columns else [[] for _ in range(table.size)]

    def term(self, symbol: Symbol, arguments: Sequence[Element]) -> str:
        return spell_application(self.name(symbol), arguments, symbol.arguments, self._vocabulary)

    def atom(self, symbol: Symbol, row: Sequence[Element], truth: bool = True) -> str:
        """Return `P(a)` or `~P(a)`; for a row of a function's graph, `F(a) = b` or `F(a) ~= b`."""
        if symbol.result is None:
            return "~" * (not truth) + self.term(symbol, row)
        return (
            f"{self.term(symbol, row[:-1])} {'=' if truth else '~='} {self.element(row[-1], symbol.result)}"
        )

    def structure(
        self, structure: Structure, name: str = "S", symbols: Collection[Symbol] | None = None, limit: int = 0
    ) -> str:
        """Return a block that can take the place of the pairing's structures.

        With `symbols` it has only those, and no types. A table with more than `limit` tuples is cut and
        written as a partial one, so that the block still says nothing false. What a dialect has no
        syntax for, such as the values that an FO(·) function cannot take, goes in a comment.
        """
        vocabulary = self._vocabulary
        writer = TableWriter(vocabulary, structure.domains, limit)
        # IDP-Z3 refuses a second interpretation of what a theory interprets.
        given = {
            e.data.target for theory in self._pairing.theories for e in theory.entries if not e.data.partial
        }
        lines: list[str] = []
        for of_type in vocabulary.types if symbols is None else ():
            if of_type not in vocabulary.enumerations and of_type not in given:
                lines += writer.type(self.name(of_type), of_type)
        for symbol in vocabulary.symbols:
            wanted = symbol not in given if symbols is None else symbol in symbols
            if wanted and (meaning := structure.interpretations.get(symbol)):
                lines += writer.symbol(self.name(symbol), symbol, meaning)
        blocks = (*self._pairing.theories, *self._pairing.structures)
        widest = max(
            (block.vocabulary for block in blocks), key=lambda each: len(each.names), default=vocabulary
        )
        header = (
            f"structure {name} : {widest.name} {{" if self._idp3 else f"structure {name}:{widest.name} {{"
        )
        return "\n".join([header, *(f"    {line}" for line in lines), "}"])
