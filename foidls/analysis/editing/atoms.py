"""Finding the cells that the text names: in sentences, and as the tuples of tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from foidls.analysis.editing.cells import Row
from foidls.analysis.editing.problems import blocks_of
from foidls.analysis.editing.view import View
from foidls.analysis.reasoning.session import Reasoning
from foidls.logic import formulas as f
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition
from foidls.logic.traversal import walk
from foidls.logic.vocabulary import Symbol
from foidls.resolve.entries import element_of
from foidls.resolve.program import Pairing
from foidls.source.spans import Span
from foidls.syntax import tables


class Mention(NamedTuple):
    span: Span
    symbol: Symbol
    arguments: Row
    stated: bool = False  # its sentence says no more than what its value is


def in_sentences(pairing: Pairing, structure: Structure, place: Span | None = None) -> Iterator[Mention]:
    for statement in (each for theory in pairing.theories for each in theory.statements):
        if place and not statement.span.covers(place.path, place.start):
            continue
        if isinstance(statement, Definition):
            parts = [(rule.span, rule.body) for rule in statement.rules]
        else:
            parts = [(statement.span, statement.formula)]
        for span, formula in parts:
            stated = not isinstance(statement, Definition) and _is_fact(formula)
            for node in walk(formula):
                if isinstance(node, f.Atom | f.Apply) and node.at:
                    symbol = node.symbol if isinstance(node, f.Atom) else node.function
                    row = tuple(each.element for each in node.arguments if isinstance(each, f.Value))
                    if len(row) == len(node.arguments) and is_cell(structure, symbol, row):
                        yield Mention(span.part(node.at), symbol, row, stated)


def mention_at(pairing: Pairing, structure: Structure, place: Span) -> Mention | None:
    """Return the innermost one."""
    found = [*in_sentences(pairing, structure, place), *_in_tables(pairing, structure, place)]
    around = (each for each in found if each.span.covers(place.path, place.start))
    return min(around, key=lambda each: each.span.end - each.span.start, default=None)


def symbol_at(reasoning: Reasoning, place: Span) -> Symbol | None:
    reference = View(reasoning.program, place.path).index.at(place.path, place.start)
    meaning = reference.target.meaning if reference else None
    return meaning if isinstance(meaning, Symbol) and meaning in reasoning.problem.symbols else None


def is_cell(structure: Structure, symbol: Symbol, row: Row) -> bool:
    domains = map(structure.domains.get, symbol.arguments)
    return len(row) == len(symbol.arguments) and all(
        domain is not None and domain.holds(element) for domain, element in zip(domains, row, strict=True)
    )


def _is_fact(formula: f.Formula) -> bool:
    if isinstance(formula, f.Compare):
        return formula.comparator is f.Comparator.EQUAL and f.Value in (
            type(formula.left),
            type(formula.right),
        )
    return _is_fact(formula.operand) if isinstance(formula, f.Not) else isinstance(formula, f.Atom)


def _in_tables(pairing: Pairing, structure: Structure, place: Span) -> Iterator[Mention]:
    for span, data in (entry for block in blocks_of(pairing) for entry in block.entries):
        table, symbol = data.source, data.target
        if not (isinstance(table, tables.Table) and isinstance(symbol, Symbol)):
            continue
        if span.covers(place.path, place.start) and (cell := table.cell_at(place.start - span.start)):
            row = tuple(
                element_of(each.cell(cell.row)) for each in cell.rows.columns[: len(symbol.arguments)]
            )
            if is_cell(structure, symbol, row):
                yield Mention(span.part(cell.rows.row_extent(cell.row)), symbol, row)
