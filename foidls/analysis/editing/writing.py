"""Edits to the user's data: writing facts into a structure, and taking one out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from foidls.analysis.editing.actions import structure_after
from foidls.analysis.editing.cells import TRUE, UNKNOWN, Cells, Row
from foidls.analysis.editing.problems import blocks_of
from foidls.analysis.editing.texts import RefusedError, indentation, one_line, starts_line, with_its_lines
from foidls.analysis.editing.view import View
from foidls.analysis.reasoning.facts import SymbolFacts
from foidls.engine.data import Data
from foidls.engine.listing import Listing
from foidls.logic.elements import UNDEFINED, decode, decode_all
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.printing import Printer
from foidls.resolve.printing_tables import TableWriter
from foidls.resolve.problems import vocabulary_of
from foidls.resolve.program import Pairing, StructureBlock
from foidls.resolve.rows import occurs_in
from foidls.source.findings import Edit, Finding, Fix
from foidls.source.spans import Span
from foidls.syntax import expressions as s
from foidls.syntax import statements as t
from foidls.syntax import tables
from foidls.syntax.tree import BlockKind, Dialect
from foidls.syntax.walking import descendants

_MOST_WRITTEN = 200_000  # tuples of one symbol
_MOST_REMOVALS = 6
_LITERAL_PARTS = (t.Sentence, s.Not, s.Name, s.Application, s.Comparison, s.Number, s.Text, s.Date)


def structure_edits(pairing: Pairing, given: Structure, wanted: Structure) -> list[Edit]:
    """Return the edits after which the problem's structures say what `wanted` does."""
    vocabulary, printer = vocabulary_of(pairing), Printer(pairing)
    writer, data = TableWriter(vocabulary, wanted.domains, 0), Data(given)
    elsewhere = {entry.data.target for block in pairing.theories for entry in block.entries}
    elsewhere |= {
        e.data.target for block in blocks_of(pairing) for e in block.entries if e.data.report.failure
    }
    written: dict[Symbol | Type, list[str]] = {}
    for symbol, meaning in wanted.interpretations.items():
        before = SymbolFacts.of(symbol, None, data).given
        if symbol in elsewhere or before.counts == Listing(symbol, meaning, data).counts:
            continue
        if max(meaning.true.size, meaning.false.size, meaning.unknown.size) > _MOST_WRITTEN:
            raise RefusedError(f"`{symbol.name}` has more than {_MOST_WRITTEN:,} facts, too many to write.")
        written[symbol] = writer.symbol(
            printer.name(symbol), symbol, _sayable(symbol, meaning, vocabulary.dialect)
        )
    if not any(written.values()):
        raise RefusedError("There is nothing that a structure could say and does not say already.")
    if not pairing.structures:
        return [
            structure_after(
                pairing.program, pairing.theories[-1], [line for each in written.values() for line in each]
            )
        ]
    # A type that gets its elements from the tables would lose those that a shorter table leaves out.
    for of_type in {each for block in pairing.structures for each in block.completed}:
        written[of_type] = writer.type(printer.name(of_type), of_type)
    return list(_edits(pairing, written))


def with_values(given: Structure, values: Mapping[tuple[Symbol, Row], int]) -> Structure:
    """Return a structure in which these cells have these values, if it had none for them."""
    interpretations = dict(given.interpretations)
    for (symbol, arguments), value in values.items():
        data = Data(Structure(given.domains, interpretations))
        listing = SymbolFacts.of(symbol, None, data).given
        if Cells(listing).value(arguments) != UNKNOWN:
            continue
        rows = [(*arguments, decode(value))] if symbol.result and value != UNDEFINED else [arguments]
        if value == UNDEFINED:
            if data.space(symbol.columns[-1:]) > _MOST_WRITTEN:
                raise RefusedError(f"A structure cannot say that `{symbol.name}` has no value in one place.")
            rows = [(*arguments, each) for each in decode_all(data.finite(symbol.columns[-1]).codes())]
        said, new, width = listing.said, Table.of(len(symbol.columns), rows), len(arguments)
        true, false, unknown = (
            table.take(
                np.flatnonzero(~occurs_in(table.columns[:width], table.size, new.columns[:width], new.size))
            )
            for table in (said.true, said.false, said.unknown)
        )
        holds = value != UNDEFINED if symbol.result else value == TRUE
        true, false = (true.plus(new), false) if holds else (true, false.plus(new))
        interpretations[symbol] = replace(said, true=true, false=false, unknown=unknown)
    return Structure(given.domains, interpretations)


def _sayable(symbol: Symbol, meaning: Interpretation, dialect: Dialect) -> Interpretation:
    """FO(·) cannot exclude a function's values."""
    if dialect is Dialect.IDP3 or symbol.result is None or meaning.two_valued:
        return meaning
    nothing = Table.of(len(symbol.columns))
    return replace(meaning, false=nothing, unknown=nothing, rest=None)


def _edits(pairing: Pairing, written: dict[Symbol | Type, list[str]]) -> Iterator[Edit]:
    appended: dict[StructureBlock, list[str]] = {}
    for target, lines in written.items():
        old = [
            entry.span
            for block in pairing.structures
            for entry in block.entries
            if entry.data.target is target
        ]
        if not old:
            homes = [b for b in pairing.structures if target in (*b.vocabulary.symbols, *b.vocabulary.types)]
            if not homes:
                raise RefusedError(f"`{target.name}` is not in the vocabulary of the structure.")
            appended.setdefault(homes[-1], []).extend(lines)
            continue
        views = [_view_of_tables(pairing, span) for span in old]
        comments = [
            view.text_of(comment)
            for view, span in zip(views, old, strict=True)
            for comment in view.document.comments
            if span.start <= comment.start < span.end
        ]
        margin = indentation(views[0].document.text, old[0].start)
        yield Edit(old[0], f"\n{margin}".join([*comments, *lines]))
        for view, span in zip(views[1:], old[1:], strict=True):
            yield Edit(with_its_lines(view.document.text, span), "")
    for block, lines in appended.items():
        text, brace = _view_of_tables(pairing, block.name_span).document.text, block.span.end - 1
        margin = indentation(text, block.span.start)
        own = [entry.span for entry in block.entries if block.span.covers(*entry.span[:2])]
        inner = (
            indentation(text, own[-1].start) if own and starts_line(text, own[-1].start) else margin + "    "
        )
        body = "".join(f"{inner}{line}\n" for line in lines)
        if starts_line(text, brace):
            start = brace - len(indentation(text, brace))
            yield Edit(Span(block.span.path, start, start), body)
        else:
            yield Edit(Span(block.span.path, brace, brace), f"\n{body}{margin}")


def _view_of_tables(pairing: Pairing, span: Span) -> View:
    view = View(pairing.program, span.path)
    if (block := view.block_at(span.start)) and block.kind is BlockKind.FACTLIST:
        raise RefusedError("Facts cannot be written into a factlist.")
    return view


def removals(view: View, conflict: Finding) -> list[Fix]:
    """Return a fix for each given tuple and each single fact in a theory that a conflict rests on."""
    spans = dict.fromkeys((conflict.span, *(each.span for each in conflict.related)))
    fixes = (
        _removal(View(view.program, span.path), span) for span in spans if span.path in view.program.documents
    )
    return list(dict.fromkeys(filter(None, fixes)))[:_MOST_REMOVALS]


def _removal(view: View, span: Span) -> Fix | None:
    statement, block, text = view.statement_at(span.start), view.block_at(span.start), view.document.text
    if statement is None or (block and block.kind is BlockKind.FACTLIST):
        return None
    content, whole = statement.content, Edit(with_its_lines(text, statement.span), "")
    if isinstance(content, t.Interpretation) and isinstance(content.value, tables.Table):
        cell = content.value.cell_at(span.start - statement.span.start)
        if cell is None or (cell.rows.arrow and not (content.partial or content.tag or content.default)):
            return None  # a function that is given in full would then lack a value
        row = _with_parentheses(text, statement.span.part(cell.rows.row_extent(cell.row)))
        title = f"Remove {one_line(view.text_of(row), 60)} from {content.symbol.text}"
        return Fix(title, (Edit(_with_separator(text, row, view.document.dialect), ""),), certain=False)
    single = isinstance(content, t.Interpretation) and isinstance(content.value, tables.Single)
    if single or (
        isinstance(content, t.Sentence) and all(isinstance(n, _LITERAL_PARTS) for n in descendants(content))
    ):
        return Fix(
            f"Remove {one_line(view.text_of(statement.span), 60).rstrip('.')}", (whole,), certain=False
        )
    return None


def _with_parentheses(text: str, row: Span) -> Span:
    """A row's extent runs from its first cell to its last, as in `a, b) -> c`."""
    before = text[max(0, row.start - 200) : row.start].rstrip()
    if not before.endswith("("):
        return row
    start = text.rindex("(", 0, row.start)
    balanced = text.count("(", row.start, row.end) == text.count(")", row.start, row.end)
    return Span(row.path, start, text.index(")", row.end) + 1 if balanced else row.end)


def _with_separator(text: str, row: Span, dialect: Dialect) -> Span:
    separator = ";" if dialect is Dialect.IDP3 else ","
    if following := re.compile(rf"\s*{separator}[ \t]*").match(text, row.end):
        return with_its_lines(text, row._replace(end=following.end()))
    earlier = re.search(rf"{separator}[ \t]*\Z", text[max(0, row.start - 200) : row.start])
    if earlier:
        return row._replace(start=row.start - len(earlier[0]))
    before = text[max(0, row.start - 200) : row.start].rstrip()
    if before.endswith(separator):  # on an earlier line
        return row._replace(start=text.rindex(separator, 0, row.start))
    return with_its_lines(text, row)
