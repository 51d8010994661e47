"""Writing facts into a structure: each table that gains any is printed anew, in the old one's place."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from foidls.analysis.editing.actions import structure_after
from foidls.analysis.editing.cells import TRUE, UNKNOWN, Cells, Row
from foidls.analysis.editing.problems import blocks_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.texts import indentation, starts_line, with_its_lines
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
from foidls.source.findings import Edit
from foidls.source.spans import Span
from foidls.syntax.tree import BlockKind, Dialect, Document

_MOST_WRITTEN = 200_000  # tuples of one symbol


def structure_edits(pairing: Pairing, given: Structure, wanted: Structure) -> list[Edit]:
    """Return the edits after which the problem's structures say what `wanted` does."""
    vocabulary, printer = vocabulary_of(pairing), Printer(pairing)
    writer, data = TableWriter(vocabulary, wanted.domains, 0), Data(given)
    # A table in a theory is not the structure's to change, and one with an error would lose its text.
    untouched = {entry.data.target for block in pairing.theories for entry in block.entries}
    untouched |= {
        e.data.target for block in blocks_of(pairing) for e in block.entries if e.data.report.failure
    }
    written: dict[Symbol | Type, list[str]] = {}
    for symbol, meaning in wanted.interpretations.items():
        before = SymbolFacts.of(symbol, None, data).given
        if symbol in untouched or before.counts == Listing(symbol, meaning, data).counts:
            continue
        if max(meaning.true.size, meaning.false.size, meaning.unknown.size) > _MOST_WRITTEN:
            raise RefusedError(f"`{symbol.name}` has more than {_MOST_WRITTEN:,} facts, too many to write.")
        written[symbol] = writer.symbol(
            printer.name(symbol), symbol, _sayable(symbol, meaning, vocabulary.dialect)
        )
    if not any(written.values()):
        raise RefusedError("There is nothing that a structure could say and does not say already.")
    if not pairing.structures:
        lines = [line for each in written.values() for line in each]
        return [structure_after(pairing.program, pairing.theories[-1], lines)]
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
    entries = [entry for block in pairing.structures for entry in block.entries]
    appended: dict[StructureBlock, list[str]] = {}
    for target, lines in written.items():
        if old := [entry.span for entry in entries if entry.data.target is target]:
            yield from _replacing(pairing, old, lines)
            continue
        homes = [b for b in pairing.structures if target in (*b.vocabulary.symbols, *b.vocabulary.types)]
        if not homes:
            raise RefusedError(f"`{target.name}` is not in the vocabulary of the structure.")
        appended.setdefault(homes[-1], []).extend(lines)
    yield from (_appending(pairing, block, lines) for block, lines in appended.items())


def _replacing(pairing: Pairing, old: list[Span], lines: list[str]) -> Iterator[Edit]:
    """The lines take the place of the first old table, below the comments that were inside any of them."""
    documents = [_document_of_tables(pairing, span) for span in old]
    comments = [
        document.text_of(comment)
        for document, span in zip(documents, old, strict=True)
        for comment in document.comments
        if span.start <= comment.start < span.end
    ]
    margin = indentation(documents[0].text, old[0].start)
    yield Edit(old[0], f"\n{margin}".join([*comments, *lines]))
    for document, span in zip(documents[1:], old[1:], strict=True):
        yield Edit(with_its_lines(document.text, span), "")


def _appending(pairing: Pairing, block: StructureBlock, lines: list[str]) -> Edit:
    text, brace = _document_of_tables(pairing, block.name_span).text, block.span.end - 1
    margin = indentation(text, block.span.start)
    own = [entry.span.start for entry in block.entries if block.span.covers(*entry.span[:2])]
    inner = indentation(text, own[-1]) if own and starts_line(text, own[-1]) else margin + "    "
    body = "".join(f"{inner}{line}\n" for line in lines)
    start = len(text[:brace].rstrip(" \t"))
    if starts_line(text, brace):
        return Edit(Span(block.span.path, start, start), body)
    return Edit(Span(block.span.path, start, brace), f"\n{body}{margin}")


def _document_of_tables(pairing: Pairing, span: Span) -> Document:
    view = View(pairing.program, span.path)
    if (block := view.block_at(span.start)) and block.kind is BlockKind.FACTLIST:
        raise RefusedError("Facts cannot be written into a factlist.")
    return view.document
