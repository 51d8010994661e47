"""The part of the index that lies in tables: elements and constructors, found without a step per tuple."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from foidls.logic.elements import Constructed, encode
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.resolve.declarations import Declaration, Kind, Reference
from foidls.resolve.entries import Entry, codes_of, element_of
from foidls.resolve.program import Block, Program
from foidls.resolve.spelling import field_types
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.spans import Span
from foidls.syntax import tables

MAX_INDEXED_CELLS = 20_000  # of one table, when all names of a file are asked for
_WORD = re.compile(r""""[^"]*"|'[^']*'|[^\s,():"]+(?:::[^\s,():"]+)*""")


class _Cell(NamedTuple):
    span: Span
    cell: tables.Cell
    type: Type | None
    vocabulary: Vocabulary


class Elements:
    def __init__(self, program: Program, vocabularies: Sequence[Vocabulary], blocks: Sequence[Block]) -> None:
        self._program = program
        entries = {e: v for v in reversed(vocabularies) for e in v.enumerations.values()}
        entries |= {entry: block.vocabulary for block in blocks for entry in block.entries}
        # An element counts as declared where a type first lists it, and else where it is first used.
        self._entries = sorted(entries.items(), key=lambda pair: not isinstance(pair[0].data.target, Type))
        self._declared: dict[tuple[str, Type], Declaration] = {}

    def declaration(self, name: str, of_type: Type, vocabulary: Vocabulary) -> Declaration:
        if (name, of_type) not in self._declared:
            uses = (
                part
                for part in self._parts_named(name)
                if part.type and vocabulary.related(part.type, of_type)
            )
            first = next(uses, None)
            found = Declaration(Kind.ELEMENT, name, result=of_type)
            if first:
                found = Declaration(Kind.ELEMENT, name, first.span, first.span, result=first.type)
            self._declared[name, of_type] = found
        return self._declared[name, of_type]

    def at(self, path: str, offset: int) -> list[Reference]:
        cells = []
        for entry, vocabulary in self._entries:
            if entry.span.covers(path, offset):
                table = _table(entry)
                if located := table and table.cell_at(offset - entry.span.start):
                    cells.append(
                        _Cell(
                            entry.span.part(located.at),
                            located.cell,
                            _type(entry, located.column),
                            vocabulary,
                        )
                    )
                cells += _singles(entry, vocabulary)
        parts = [part for cell in cells for part in self._parts(cell) if part.span.covers(path, offset)]
        return [reference for part in parts for reference in self._reference(part)]

    def in_part(self, part: Span) -> Iterator[Reference]:
        for entry, vocabulary in self._entries:
            if entry.span.touches(part) and entry.data.size * len(entry.data.columns) <= MAX_INDEXED_CELLS:
                for cell in self._cells(entry, vocabulary, None):
                    if cell.span.touches(part):
                        yield from (each for name in self._parts(cell) for each in self._reference(name))

    def named(self, name: str) -> Iterator[Reference]:
        return (reference for part in self._parts_named(name) for reference in self._reference(part))

    def _parts_named(self, name: str) -> Iterator[_Cell]:
        for entry, vocabulary in self._entries:
            for cell in self._cells(entry, vocabulary, name):
                yield from (part for part in self._parts(cell) if part.cell == name)

    def _cells(self, entry: Entry, vocabulary: Vocabulary, name: str | None) -> Iterator[_Cell]:
        """Yield the cells that hold any name, or at least those that hold this one."""
        table = _table(entry)
        for rows in table.parts if table else ():
            for index, column in enumerate(rows.columns):
                for row in _rows_naming(column, name):
                    span = entry.span.part(rows.cell_extent(row, index))
                    yield _Cell(span, column.cell(row), _type(entry, index), vocabulary)
        yield from _singles(entry, vocabulary)

    def _parts(self, cell: _Cell) -> Iterator[_Cell]:
        """Yield the names in a cell: itself, or those of a constructed value in the order of the text."""
        if isinstance(cell.cell, str):
            yield cell
        elif isinstance(cell.cell, tables.Compound):
            words = _WORD.finditer(
                self._program.documents[cell.span.path].text, cell.span.start, cell.span.end
            )
            for word, (part, of_type) in zip(
                words, _flattened(cell.cell, cell.type, cell.vocabulary), strict=False
            ):
                if isinstance(part, str) and part in word[0]:
                    start = word.end() - len(part) if word[0].endswith(part) else word.start()
                    yield _Cell(Span(cell.span.path, start, word.end()), part, of_type, cell.vocabulary)

    def _reference(self, part: _Cell) -> list[Reference]:
        name, span = str(part.cell), part.span
        if name.startswith("`"):
            return [
                Reference(span._replace(start=span.start + 1), each)
                for each in part.vocabulary.lookup(name[1:])
            ]
        for declaration in part.vocabulary.lookup(name):
            if (
                declaration.kind is Kind.CONSTRUCTOR
                and part.type
                and part.vocabulary.related(declaration.result or part.type, part.type)
            ):
                return [Reference(span, declaration)]
        if part.type is None or part.type.sort is Sort.BOOLEAN:
            return []
        return [Reference(span, self.declaration(name, part.type, part.vocabulary))]


def _table(entry: Entry) -> tables.Table | None:
    return entry.data.source if isinstance(entry.data.source, tables.Table) else None


def _type(entry: Entry, column: int) -> Type | None:
    target = entry.data.target
    types = target.columns if isinstance(target, Symbol) else (target,)
    return types[column] if -len(types) <= column < len(types) else None


def _singles(entry: Entry, vocabulary: Vocabulary) -> list[_Cell]:
    data = entry.data
    valued = isinstance(data.target, Symbol) and data.target.result
    written = {
        each for each in (data.source, data.default_source) if isinstance(each, tables.Single) and valued
    }
    return [_Cell(entry.span.part(each.at), each.cell, _type(entry, -1), vocabulary) for each in written]


def _rows_naming(column: tables.Column, name: str | None) -> list[int]:
    if column.listed is None:
        return []
    if name is not None and tables.Compound not in column.kinds:
        return np.flatnonzero(codes_of(column) == encode(name)).tolist()
    naming = np.array([_holds(cell, name) for cell in column.listed])
    return np.flatnonzero(naming[column.values]).tolist()


def _holds(cell: tables.Cell, name: str | None) -> bool:
    if isinstance(cell, tables.Compound):
        return name is None or cell.name.endswith(name) or any(_holds(part, name) for part in cell.arguments)
    return isinstance(cell, str) and name in (None, cell)


def _flattened(
    cell: tables.Cell, of_type: Type | None, vocabulary: Vocabulary
) -> Iterator[tuple[object, Type | None]]:
    value = element_of(cell)
    if not (isinstance(cell, tables.Compound) and isinstance(value, Constructed)):
        yield value, of_type
        return
    yield value.constructor, of_type
    for part, inner in zip(cell.arguments, field_types(value, of_type, vocabulary), strict=True):
        yield from _flattened(part, inner, vocabulary)
