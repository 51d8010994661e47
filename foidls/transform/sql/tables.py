"""The tables that a statement reads. Columns count by position, so their names are free."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product

from foidls.logic.domains import Finite, Range
from foidls.logic.elements import Constructed, Element, decode_all
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.vocabulary import Symbol, Type
from foidls.transform.naming import InexpressibleError, Names

LARGEST_INTEGER = 2**62
LARGEST_INLINE = 10**6  # rows that a statement lists or counts up itself


class Tables:
    """The statement itself carries `inline`. All else is a table of the database, called `names`."""

    def __init__(self, names: Mapping[Symbol | Type, str], inline: Structure) -> None:
        self.inline = inline
        self.read: dict[Symbol | Type, str] = {}  # the tables of the database in use
        self._names = names
        self._views = Names(names.values(), str.lower)
        self._definitions: dict[Symbol | Type, str] = {}

    def view(self, source: Symbol | Type) -> str:
        """Return the name of a relation with the columns c1, c2, ..."""
        name = quoted(self._views.of(source, f"{source.name}_rows"))
        if source not in self._definitions:
            width = len(source.columns) if isinstance(source, Symbol) else 1
            columns = ", ".join(f"c{index + 1}" for index in range(max(1, width)))
            self._definitions[source] = f"{name}({columns}) AS {self._rows(source, name, width)}"
        return name

    def with_clause(self, statement: str) -> str:
        used = [text for source, text in self._definitions.items() if f"{self.view(source)} AS" in statement]
        return "WITH RECURSIVE\n" + ",\n".join(f"  {text}" for text in used) + "\n" if used else ""

    def _rows(self, source: Symbol | Type, view: str, width: int) -> str:
        if isinstance(source, Symbol) and source in self.inline.interpretations:
            return _values(self._true_rows(source, self.inline.interpretations[source]), source.columns)
        if isinstance(source, Type) and source in self.inline.domains:
            domain = self._listable(source)
            if isinstance(domain, Range) and domain.size:
                step = f"SELECT c1 + 1 FROM {view} WHERE c1 < {domain.high}"
                return f"(SELECT CAST({domain.low} AS BIGINT) UNION ALL {step})"
            return _values([(element,) for element in decode_all(domain.codes())], [source])
        self.read[source] = self._names[source]
        # SQLite indexes such a copy by itself where a subquery needs it, which it does not do for a table.
        return f"MATERIALIZED (SELECT {'*' if width else '1'} FROM {quoted(self._names[source])})"

    def _true_rows(self, symbol: Symbol, given: Interpretation) -> list[tuple[Element, ...]]:
        rows = given.true.rows()
        if given.default is not None:
            listed = {row[:-1] for row in rows}
            return rows + [
                (*row, given.default) for row in self._tuples(symbol.arguments) if row not in listed
            ]
        if given.rest:
            false = set(given.false.rows())
            return [row for row in self._tuples(symbol.columns) if row not in false]
        return rows

    def _tuples(self, types: Sequence[Type]) -> Iterable[tuple[Element, ...]]:
        domains = list(map(self._listable, types))
        if math.prod(domain.size for domain in domains) > LARGEST_INLINE:
            raise InexpressibleError("a table in the file has too many tuples to list")
        return product(*(decode_all(domain.codes()) for domain in domains))

    def _listable(self, type_: Type) -> Finite:
        domain = self.inline.domains.get(type_)
        if not isinstance(domain, Finite) or domain.size > LARGEST_INLINE:
            raise InexpressibleError(f"the type {type_.name} is too large to list")
        return domain


def quoted(name: str, quote: str = '"') -> str:
    return quote + name.replace(quote, quote * 2) + quote


def element_text(element: Element) -> str:
    """Names and constructed values are text, whatever they look like."""
    if isinstance(element, str | Constructed):
        text = _plain(element)
        if "\0" in text or len(f"{text}.".splitlines()) > 1:  # indenting the statement would change it
            raise InexpressibleError("a name has a line end or a NUL character in it")
        return quoted(text, "'")
    if abs(element.numerator) > LARGEST_INTEGER or (
        element.denominator != 1 and Fraction(str(float(element))) != element
    ):
        raise InexpressibleError(f"SQL has no exact number {element}")
    text = str(element) if element.denominator == 1 else str(float(element))
    return f"({text})" if element < 0 else text


def _plain(element: Element) -> str:
    if isinstance(element, Constructed):
        return f"{element.constructor}({','.join(map(_plain, element.arguments))})"
    return str(element)


def _values(rows: Sequence[Sequence[Element]], types: Sequence[Type]) -> str:
    if not rows:
        nulls = ", ".join(f"CAST(NULL AS {'BIGINT' if type_.numeric else 'TEXT'})" for type_ in types)
        return f"(SELECT {nulls or 1} WHERE FALSE)"
    return "(VALUES " + ", ".join(f"({', '.join(map(element_text, row)) or 1})" for row in rows) + ")"
