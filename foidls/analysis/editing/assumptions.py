"""From the strings in which an explorer names cells and values, to the logic."""

from __future__ import annotations

import datetime
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from foidls.analysis.editing.cells import FALSE, TRUE, Row, fact_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.study import Assumed, Study
from foidls.logic.domains import Listed
from foidls.logic.elements import UNDEFINED, Constructed, Element, decode, decode_all, encode
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.syntax import expressions as s
from foidls.syntax.parser import parse_expression
from foidls.syntax.statements import Term
from foidls.syntax.tree import Dialect

_LONGEST_NUMBER = 400  # characters


class CellId(NamedTuple):
    symbol: str
    arguments: tuple[str, ...]


class Fact(NamedTuple):
    cell: CellId
    value: str | None


class Exploration(NamedTuple):
    assumptions: tuple[Fact, ...]
    model: bool = False


class Reader:
    """Each method raises RefusedError for what the problem does not have."""

    def __init__(self, study: Study) -> None:
        self._printer = study.propagated.printer
        self._problem = study.propagated.problem
        self._dialect = study.pairing.dialect
        self._spellings: dict[Type, dict[str, Element]] = {}

    def symbol(self, name: str) -> Symbol:
        for symbol in self._problem.symbols:
            if self._printer.name(symbol) == name:
                return symbol
        raise RefusedError(f"There is no symbol {name}.")

    def cell(self, cell: CellId) -> tuple[Symbol, Row]:
        symbol = self.symbol(cell.symbol)
        if len(cell.arguments) != len(symbol.arguments):
            raise RefusedError(f"{cell.symbol} does not take {len(cell.arguments)} arguments.")
        return symbol, tuple(map(self._element, cell.arguments, symbol.arguments))

    def value(self, symbol: Symbol, text: str | None) -> int:
        if text is None and symbol.partial:
            return UNDEFINED
        if text is None:
            raise RefusedError(f"{symbol.name} always has a value.")
        if symbol.result:
            return encode(self._element(text, symbol.result))
        if text not in ("true", "false"):
            raise RefusedError(f"{symbol.name} is true or false, not {text}.")
        return TRUE if text == "true" else FALSE

    def assumptions(self, exploration: Exploration) -> Assumptions:
        values: dict[tuple[Symbol, Row], int] = {}
        rejected = {}
        for index, (cell, text) in enumerate(exploration.assumptions):
            try:
                symbol, row = self.cell(cell)
                values[symbol, row] = self.value(symbol, text)
            except RefusedError as refusal:
                rejected[index] = str(refusal)
        return Assumptions(values, rejected)

    def _element(self, text: str, of_type: Type) -> Element:
        domain = self._problem.structure.domains.get(of_type)
        if isinstance(domain, Listed):
            if of_type not in self._spellings:
                elements = decode_all(domain.members)
                self._spellings[of_type] = {self._printer.element(each, of_type): each for each in elements}
            element = self._spellings[of_type].get(text)
        else:
            element = _unlisted(text, of_type, self._dialect)
        if element is None or domain is None or not domain.holds(element):
            raise RefusedError(f"{text} is not an element of {of_type.name}.")
        return decode(encode(element))


class Assumptions(NamedTuple):
    values: dict[tuple[Symbol, Row], int]
    rejected: dict[int, str]  # why, by index

    @property
    def facts(self) -> Assumed:
        return tuple(fact_of(*cell, value) for cell, value in self.values.items())


def _unlisted(text: str, of_type: Type, dialect: Dialect) -> Element | None:
    """Read an element of a type that has no list of them: a date, a number or a constructed value."""
    with suppress(ValueError, ZeroDivisionError):
        if of_type.sort is Sort.DATE:
            return datetime.date.fromisoformat(text.removeprefix("#")).toordinal()
        if "e" not in text.lower() and len(text) <= _LONGEST_NUMBER:  # an exponent could be huge
            return Fraction(text)
    content, _ = parse_expression(text, dialect)
    return _written(content.term) if isinstance(content, Term) else None


def _written(node: s.Expression) -> Element | None:
    match node:
        case s.Name(text=value) | s.Text(value=value):
            return value
        case s.Number(value=number):
            return number
        case s.Truth(value=truth):
            return "true" if truth else "false"
        case s.Date(value=date):
            return date.toordinal()
        case s.Application(symbol=name, arguments=arguments):
            parts = [part for part in map(_written, arguments) if part is not None]
            return Constructed(name.text, tuple(parts)) if len(parts) == len(arguments) else None
    return None
