"""Writing one type or symbol of a structure, a column at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import TypeVar

import numpy as np

from foidls.logic.domains import Domain, Finite, Range
from foidls.logic.elements import Column, Element, all_plain, decode_all, order_key
from foidls.logic.structure import Interpretation, Table
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve.declarations import Kind
from foidls.resolve.rows import occurs_in
from foidls.resolve.spelling import spell, spell_name
from foidls.resolve.vocabulary import Vocabulary
from foidls.syntax.tree import Dialect

T = TypeVar("T")
_WIDTH = 100
_MAX_COMPLEMENT = 5_000_000  # tuples
_MAX_COMMENTED = 200  # tuples


def mapped(column: Column, of_type: Type, change: Callable[[Element, Type], T]) -> list[T]:
    """Apply `change` to each element of a column, computing it once for each distinct one."""
    distinct, inverse = np.unique(column, return_inverse=True)
    changed = np.array([change(element, of_type) for element in decode_all(distinct)], object)
    found: list[T] = changed[inverse].tolist()
    return found


class TableWriter:
    def __init__(self, vocabulary: Vocabulary, domains: Mapping[Type, Domain], limit: int) -> None:
        self._vocabulary = vocabulary
        self._domains = domains
        self._limit = limit or None
        self._idp3 = vocabulary.dialect is Dialect.IDP3
        self._is, self._end = ("=", "") if self._idp3 else (":=", ".")

    def type(self, name: str, of_type: Type) -> list[str]:
        domain, head = self._domains.get(of_type), f"{name} {self._is}"
        if of_type in self._vocabulary.constructors:
            written = list(map(self._constructor, self._vocabulary.constructors[of_type]))
            return self._braced(f"{head} constructed from", written)
        if not isinstance(domain, Finite):
            return []
        if isinstance(domain, Range) and domain.size > 2:
            return self._braced(
                head, [f"{self._spell(domain.low, of_type)}..{self._spell(domain.high, of_type)}"]
            )
        if self._limit and domain.size > self._limit:
            return [f"// {name} has {domain.size:,} elements, which are not shown"]
        return self._braced(head, mapped(domain.codes(), of_type, self._spell))

    def _constructor(self, constructor: Constructor) -> str:
        accessors = {
            each.field: f"{each.name}: "
            for each in self._vocabulary.declarations()
            if each.meaning is constructor and each.kind is Kind.ACCESSOR
        }
        fields = [accessors.get(index, "") + each.name for index, each in enumerate(constructor.arguments)]
        return spell_name(constructor.name, Dialect.FODOT) + (f"({', '.join(fields)})" if fields else "")

    def symbol(self, name: str, symbol: Symbol, meaning: Interpretation) -> list[str]:
        """Write the symbol in full if possible, else with `<u>`, else as what is known of it."""
        true = meaning.true
        if meaning.rest and (rest := self._complement(symbol, meaning.false.plus(meaning.unknown))):
            true, meaning = rest, Interpretation(rest, meaning.false, meaning.unknown, False)
        if self._is_complete(symbol, meaning) and not self._is_cut(true):
            return self._complete(name, symbol, meaning)
        if self._idp3 and meaning.rest is not None and meaning.unknown.size:
            known, tag = (meaning.false, "cf") if meaning.rest else (true, "ct")
            if not (self._is_cut(known) or self._is_cut(meaning.unknown)):
                return self._tagged(name, symbol, {tag: known, "u": meaning.unknown})
        return self._in_part(name, symbol, meaning)

    def _in_part(self, name: str, symbol: Symbol, meaning: Interpretation) -> list[str]:
        true, false = meaning.true, meaning.false
        if meaning.rest is False and meaning.unknown.size:
            false = self._complement(symbol, true.plus(meaning.unknown)) or false
        if symbol.result:  # a value excludes all the others by itself
            valued = occurs_in(false.columns[:-1], false.size, true.columns[:-1], true.size)
            false = false.take(np.flatnonzero(~valued))
        whole = meaning.rest is None or (false is not meaning.false and meaning.unknown.size > 0)
        cut = self._is_cut(true) or self._is_cut(false) or not (whole and meaning.default is None)
        lines = [self._counts(name, symbol, meaning)] * cut
        if self._idp3:
            return lines + self._tagged(
                name, symbol, {k: t for k, t in (("ct", true), ("cf", false)) if t.size}
            )
        return lines + self._partial(name, symbol, true, false)

    def _is_cut(self, table: Table) -> bool:
        return self._limit is not None and table.size > self._limit

    def _size(self, types: Sequence[Type]) -> int | None:
        finite = [domain for domain in map(self._domains.get, types) if isinstance(domain, Finite)]
        return prod(domain.size for domain in finite) if len(finite) == len(types) else None

    def _is_complete(self, symbol: Symbol, meaning: Interpretation) -> bool:
        if meaning.rest is False and not meaning.unknown.size:
            return True
        if symbol.result and meaning.true.size == self._size(symbol.arguments):
            return True
        return meaning.true.size + meaning.false.size == self._size(symbol.columns)

    def _counts(self, name: str, symbol: Symbol, meaning: Interpretation) -> str:
        sizes = {True: meaning.true.size, False: meaning.false.size, None: meaning.unknown.size}
        words = {truth: f"{size:,}" for truth, size in sizes.items()}
        total = self._size(symbol.columns)
        listed = sum(size for truth, size in sizes.items() if truth is not meaning.rest)
        countable = (
            total is not None and meaning.default is None and not (symbol.result and meaning.rest is None)
        )
        words[meaning.rest] = f"{(total or 0) - listed:,}" if countable else "the rest"
        return f"// {name} is shown in part: {words[True]} true, {words[False]} false, {words[None]} unknown"

    def _complement(self, symbol: Symbol, table: Table) -> Table | None:
        total = self._size(symbol.columns)
        if total is None or total > _MAX_COMPLEMENT:
            return None
        domains = [domain for each in symbol.columns if isinstance(domain := self._domains[each], Finite)]
        numbers = np.zeros(table.size, np.int64)
        for domain, column in zip(domains, table.columns, strict=True):
            numbers = numbers * domain.size + domain.positions(column)
        others = np.delete(np.arange(total), numbers)
        positions = (
            np.unravel_index(others, [domain.size for domain in domains])
            if domains and total
            else [others] * len(domains)
        )
        return Table(
            tuple(domain.at(each) for domain, each in zip(domains, positions, strict=True)), len(others)
        )

    def _complete(self, name: str, symbol: Symbol, meaning: Interpretation) -> list[str]:
        head, table = f"{name} {self._is}", meaning.true
        if not symbol.columns:
            return [f"{head} {'true' if table.size else 'false'}{self._end}"]
        if not symbol.arguments and table.size:
            return [f"{head} {self._cells(symbol, table)[0][0]}{self._end}"]
        if meaning.default is None:
            return self._braced(head, self._tuples(symbol, table))
        default = self._spell(meaning.default, symbol.columns[-1])
        return (
            self._braced(head, self._tuples(symbol, table), f" else {default}")
            if table.size
            else [f"{head} {default}."]
        )

    def _tagged(self, name: str, symbol: Symbol, tables: Mapping[str, Table]) -> list[str]:
        return [
            line
            for tag, table in tables.items()
            for line in self._braced(f"{name}<{tag}> =", self._tuples(symbol, table))
        ]

    def _partial(self, name: str, symbol: Symbol, true: Table, false: Table) -> list[str]:
        if not symbol.result:
            sides = ((true, "true"), (false, "false"))
            tuples = [f"{each} -> {truth}" for table, truth in sides for each in self._tuples(symbol, table)]
            return self._braced(f"{name} :>", tuples) if tuples else []
        lines = self._braced(f"{name} :>", self._tuples(symbol, true)) if true.size else []
        excluded = self._tuples(symbol, false, min(self._limit or _MAX_COMMENTED, _MAX_COMMENTED))
        more = f" and {false.size - len(excluded):,} more" if len(excluded) < false.size else ""
        return lines + [f"// {line}" for line in self._braced(f"{name} excludes", excluded, more) if excluded]

    def _spell(self, element: Element, of_type: Type) -> str:
        return spell(element, of_type, self._vocabulary)

    def _cells(self, symbol: Symbol, table: Table, limit: int | None = None) -> list[list[str]]:
        """Return the text of each column, with the rows in the order of the types' elements."""
        keys = [self._ranks(column, each) for column, each in zip(table.columns, symbol.columns, strict=True)]
        order = np.lexsort(keys[::-1])[: limit or self._limit]
        return [
            mapped(column[order], each, self._spell)
            for column, each in zip(table.columns, symbol.columns, strict=True)
        ]

    def _ranks(self, column: Column, of_type: Type) -> Column:
        if all_plain(column):
            return column
        if isinstance(domain := self._domains.get(of_type), Finite):
            return domain.positions(column)
        distinct, inverse = np.unique(column, return_inverse=True)
        keys = list(map(order_key, decode_all(distinct)))
        return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[inverse]

    def _tuples(self, symbol: Symbol, table: Table, limit: int | None = None) -> list[str]:
        if not symbol.columns:
            return ["()"] * table.size
        holes = ["{}"] * len(symbol.arguments)
        pattern = ",".join(holes) if self._idp3 or len(holes) < 2 else f"({', '.join(holes)})"
        pattern = f"{pattern} -> {{}}".lstrip() if symbol.result else pattern
        return list(map(pattern.format, *self._cells(symbol, table, limit)))

    def _braced(self, head: str, items: Sequence[str], tail: str = "") -> list[str]:
        separator = "; " if self._idp3 else ", "
        if (
            len(items) < _WIDTH
            and len(line := f"{head} {{{separator.join(items)}}}{tail}{self._end}") <= _WIDTH
        ):
            return [line]
        step = max(1, _WIDTH // (max(map(len, items), default=0) + 2))
        rows = [separator.join(items[start : start + step]) for start in range(0, len(items), step)]
        # In FO(·), a line end right after the brace would start a table in CSV form.
        lines = [f"{head} {{{rows[0] if rows else ''}", *(f"    {row}" for row in rows[1:])]
        return [*(line + separator[0] for line in lines[:-1]), f"{lines[-1]}}}{tail}{self._end}"]
