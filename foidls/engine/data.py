"""The two-valued part of a structure: domains, given tables and evaluated definitions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import field, replace

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.budget import Budget, Unsupported
from foidls.engine.relations import Relation
from foidls.logic.domains import Domain, Finite
from foidls.logic.elements import UNDEFINED, Column, Mask, encode
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.source.records import record


@record(eq=False)
class KnownTable:
    listed: Relation
    listed_true: bool = True  # else the listed tuples are the false ones
    default: int | None = None  # a function's value on arguments that are not listed

    @staticmethod
    def exactly(table: Table) -> KnownTable:
        return KnownTable(Relation(table))

    @property
    def true(self) -> Relation | None:
        """All true tuples, if they are listed."""
        return self.listed if self.listed_true and self.default is None else None


@record(eq=False)
class Data:
    structure: Structure
    known: dict[Symbol, KnownTable] = field(default_factory=dict)

    @staticmethod
    def given(structure: Structure) -> Data:
        data = Data(structure)
        for symbol, interpretation in structure.interpretations.items():
            if table := data._known_table(symbol, interpretation):
                data.known[symbol] = table
        return data

    def plus(self, tables: dict[Symbol, KnownTable]) -> Data:
        return replace(self, known=self.known | tables)

    def _known_table(self, symbol: Symbol, given: Interpretation) -> KnownTable | None:
        if symbol.result is None:
            if not given.two_valued:
                return None
            return KnownTable(Relation(given.false), False) if given.rest else KnownTable.exactly(given.true)
        space = self.space(symbol.arguments)
        if given.default is not None:
            return KnownTable(Relation(given.true), default=encode(given.default))
        closed = given.rest is False and given.two_valued and (symbol.partial or space == math.inf)
        return KnownTable.exactly(given.true) if closed or given.true.size == space else None

    def domain(self, type_: Type) -> Domain:
        if type_ not in self.structure.domains:
            raise Unsupported(f"no structure gives the elements of {type_.name}")
        return self.structure.domains[type_]

    def finite(self, type_: Type) -> Finite:
        domain = self.domain(type_)
        if not isinstance(domain, Finite):
            size = "too large to list" if type_.sort is Sort.CONSTRUCTED else "infinite"
            raise Unsupported(f"it ranges over all of {type_.name}, which is {size}")
        return domain

    def space(self, types: Iterable[Type]) -> float:
        """Return the number of tuples: exact, or infinity if there is no end or we do not know."""
        domains = [self.structure.domains.get(type_) for type_ in types]
        sizes = [domain.size for domain in domains if isinstance(domain, Finite)]
        return math.prod(sizes) if len(sizes) == len(domains) or 0 in sizes else math.inf

    def in_types(self, types: Sequence[Type], columns: Sequence[Column], size: int) -> Mask:
        inside = np.ones(size, bool)
        for type_, column in zip(types, columns, strict=True):
            inside &= self.domain(type_).contains(column)
        return inside

    def positions(self, types: Sequence[Type], columns: Sequence[Column], size: int) -> Column:
        """Return each tuple's position among all tuples of these types, or -1 if it is not one."""
        positions, outside = np.zeros(size, np.int64), np.zeros(size, bool)
        for type_, column in zip(types, columns, strict=True):
            domain = self.finite(type_)
            digits = domain.positions(column)
            outside |= digits < 0
            positions = positions * domain.size + digits
        positions[outside] = -1
        return positions

    def tuples(self, types: Sequence[Type], positions: Column) -> Table:
        """The inverse of `positions`."""
        if not len(positions):
            return Table.of(len(types))
        columns, size = [], len(positions)
        for type_ in reversed(types[1:]):
            domain = self.finite(type_)
            positions, digits = np.divmod(positions, domain.size)
            columns.append(domain.at(digits))
        columns += [self.finite(first).at(positions) for first in types[:1]]
        return Table(tuple(reversed(columns)), size)

    def all_tuples(self, types: Sequence[Type], budget: Budget) -> Table:
        budget.check_size(space := self.space(types))
        return self.tuples(types, np.arange(int(space)))

    def graph(self, function: Symbol, budget: Budget) -> Table:
        """Return a row for all arguments of a known function that has a default."""
        rows = self.all_tuples(function.arguments, budget)
        return Table((*rows.columns, self.values(function, rows.columns, rows.size)), rows.size)

    def holds(self, symbol: Symbol, columns: Sequence[Column], size: int) -> Mask:
        """Return which atoms of a known predicate, or of a known function's graph, are true."""
        if symbol.result is not None:
            values = self.values(symbol, columns[:-1], size)
            equal: Mask = (values == columns[-1]) & (values != UNDEFINED)
            return equal
        table = self.known[symbol]
        listed = table.listed.find(columns, size) >= 0
        return listed if table.listed_true else ~listed & self.in_types(symbol.arguments, columns, size)

    def values(self, function: Symbol, arguments: Sequence[Column], size: int) -> Column:
        table = self.known[function]
        rows = table.listed.find(arguments, size)
        found = rows >= 0
        if found.all():
            return table.listed.table.columns[-1][rows]
        values = filled(size, UNDEFINED)
        if table.default is not None:
            values[self.in_types(function.arguments, arguments, size)] = table.default
        values[found] = table.listed.table.columns[-1][rows[found]]
        return values
