"""Reads the ground facts of an IDP3 factlist into one table for each predicate."""

from __future__ import annotations

import re
from collections.abc import Iterator

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.expressions import Name
from foidls.syntax.lexicon import LEXICONS
from foidls.syntax.lexing import lex
from foidls.syntax.limits import MAX_BROKEN
from foidls.syntax.notes import ReadingError, inserting, note
from foidls.syntax.scanning import blanked
from foidls.syntax.slips import mend_spelling
from foidls.syntax.statements import Broken, Content, Include, Interpretation
from foidls.syntax.table_reading import RowCollector, RowReader
from foidls.syntax.tree import Dialect

_SPELLING = LEXICONS[Dialect.IDP3]
FACT_COMMENT = rf"%[^\r\n]*|{_SPELLING.comment}"


def fact_comments(text: str) -> list[Extent]:
    found = re.finditer(f"({FACT_COMMENT})|{_SPELLING.opaque}", text)
    return [Extent(*match.span()) for match in found if match[1]]


def read_facts(text: str, notes: list[Finding]) -> Iterator[Content]:
    """Yield an Interpretation for each predicate, and a Broken for each fact that cannot be read."""
    tokens = mend_spelling(
        list(lex(blanked(text, fact_comments(text)), Dialect.IDP3, {})), Dialect.IDP3, notes
    )
    reader = RowReader(tokens, len(text), Dialect.IDP3)
    tables: dict[str, tuple[Name, RowCollector]] = {}
    while reader.token.kind != "END" and len(notes) <= MAX_BROKEN:
        first = reader.token
        try:
            reader.expect("NAME", "a fact, such as `P(1, a).`")
            if first.text == "include" and reader.accept("STRING"):
                yield Include(reader.previous.text[1:-1], at=reader.previous.at)
                continue
            if first.text not in tables:
                tables[first.text] = Name(first.text, at=first.at), RowCollector()
            _read_arguments(reader, tables[first.text][1])
            if not reader.accept("."):
                if reader.token.kind not in ("NAME", "END"):
                    raise reader.unexpected("`.`")
                last = reader.previous
                notes.append(note("missing-dot", "a fact ends with `.`", last.at, inserting(last.end, ".")))
        except ReadingError as error:
            notes.append(error.finding)
            while reader.advance().kind not in (".", "END"):
                pass
            names = (Name(first.text, at=first.at),) if first.kind == "NAME" else ()
            yield Broken("interpretation", names, at=Extent(first.start, reader.previous.end))
    for name, rows in tables.values():
        yield Interpretation(name, rows.table(name.at), at=name.at)


def _read_arguments(reader: RowReader, rows: RowCollector) -> None:
    name, row = reader.previous, []
    if reader.accept("(") and not reader.accept(")"):
        row.append(reader.cell())
        if reader.accept(".."):
            rows.ranges.append(reader.range_from(row[0]))
            reader.expect(")", "`)`")
            return
        while reader.accept(","):
            row.append(reader.cell())
        reader.expect(")", "`,` or `)`")
    rows.add(row, False, name.at)
