"""Lays out a file: one statement to a line, indented by its depth, with even spaces inside.

Comments, line breaks inside a statement and the file's line ends are kept. Procedure bodies, factlists,
very large tables and whatever has an error stay as they were written.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence

from foidls.source.findings import Severity
from foidls.source.spans import Span
from foidls.syntax.formatting_statements import Symbols, statement_lines
from foidls.syntax.lexing import lex, plain_spaces
from foidls.syntax.parser import ParseCache, parse
from foidls.syntax.scanning import indentation
from foidls.syntax.statements import Broken, Include, Prefix
from foidls.syntax.tokens import start_symbol
from foidls.syntax.tree import Block, BlockKind, Definition, Dialect, Document, Item, Statement

_LARGE_STATEMENT = 200_000  # characters
_VERBATIM = (BlockKind.PROCEDURE, BlockKind.FOBDD, BlockKind.FACTLIST)
_STRAY = re.compile(r"\S(?:[^\n]*\S)?")


def format_text(
    text: str, dialect: Dialect | None = None, *, symbols: Symbols | None = None, indent: str = "    "
) -> str:
    """Return `text` laid out. With `symbols`, FO(·)'s operators are also written in ASCII or in Unicode."""
    cache = ParseCache()
    document = parse("", text, dialect, cache=cache)
    if document.foreign:
        return text
    formatted = _Writer(document, symbols, indent, cautious=False).file()
    # Recovery from an error goes by indentation. If the new layout changes that, faulty blocks are left out.
    if _error_offsets(document) and _outline(parse("", formatted, dialect, cache=cache)) != _outline(
        document
    ):
        formatted = _Writer(document, symbols, indent, cautious=True).file()
        if _outline(parse("", formatted, dialect, cache=cache)) != _outline(document):
            return text
    return formatted


def _error_offsets(document: Document) -> list[int]:
    return [finding.span.start for finding in document.findings if finding.severity is Severity.ERROR]


def _outline(document: Document) -> tuple[object, ...]:
    kinds = [type(item.content if isinstance(item, Statement) else item) for item in document.walk()]
    return document.dialect, kinds, len(document.comments), len(_error_offsets(document))


class _Writer:
    def __init__(self, document: Document, symbols: Symbols | None, indent: str, cautious: bool) -> None:
        self._document = document
        self._source = plain_spaces(document.text)
        self._symbols = symbols
        self._indent = indent
        self._cautious = cautious
        self._errors = _error_offsets(document)
        line_end = re.search(r"\r\n?|\n", document.text)
        self._line_end = line_end[0] if line_end else "\n"
        self._parts: list[str] = []
        self._position = 0

    def file(self) -> str:
        if self._document.text.startswith("\ufeff"):
            self._parts.append("\ufeff")
        self._items(self._document.items, None, 0)
        self._asides(len(self._source), 0)
        written = "".join(self._parts)
        return written + self._line_end if self._position and written[-1] not in "\r\n" else written

    def _has_error(self, start: int, end: int) -> bool:
        return bisect_left(self._errors, start) < bisect_left(self._errors, end)

    def _copy(self, start: int, end: int) -> None:
        self._parts.append(self._document.text[start:end])
        self._position = end

    def _new_line(self, start: int, depth: int, blank: bool | None = None) -> None:
        """Begin the line for what stands at `start`. Unless told, keep one blank line if there were any."""
        if self._position:
            if blank is None:
                blank = self._source.count("\n", self._position, start) > 1
                blank &= self._parts[-1] != "{"
            self._parts.append(self._line_end * (1 + blank))
        self._parts.append(self._indent * depth)

    def _asides(self, end: int, depth: int) -> None:
        """Write what lies between statements up to `end`: comments, and text that is not ours to change."""
        comments = self._document.comments
        while stray := _STRAY.search(self._source, self._position, end):
            start, stop = stray.span()
            index = bisect_left(comments, start, key=lambda comment: comment.start)
            if index < len(comments) and comments[index].start == start:
                stop = comments[index].end
                if len(trimmed := self._source[start:stop].rstrip()) > 2:  # IDP3 misreads an empty one
                    stop = start + len(trimmed)
            elif index < len(comments) and comments[index].start < stop:
                stop = start + len(self._source[start : comments[index].start].rstrip())
            if self._position and "\n" not in self._source[self._position : start]:
                self._parts.append(self._source[self._position : start])
            else:
                self._new_line(start, depth)
            self._copy(start, stop)

    def _items(self, items: Sequence[Item], kind: BlockKind | None, depth: int) -> None:
        for item in items:
            follows_block = kind in (None, BlockKind.NAMESPACE) and self._parts[-1:] == ["}"]
            position = self._position
            self._asides(item.span.start, depth)
            self._new_line(item.span.start, depth, (follows_block and position == self._position) or None)
            match item:
                case Block():
                    self._block(item, depth)
                case Definition():
                    self._definition(item, depth)
                case Statement():
                    self._statement(item, kind, depth)

    def _close(self, brace: int, depth: int) -> None:
        self._asides(brace, depth + 1)
        self._new_line(brace, depth, blank=False)
        self._copy(brace, brace + 1)

    def _block(self, block: Block, depth: int) -> None:
        span, header, body = block.span, block.header, block.body
        plain_brace = self._source[header.end : body.start].strip() == "{"
        if body.end == span.end or self._has_error(span.start, span.end if self._cautious else body.start):
            self._copy(span.start, span.end)
            return
        self._spaced(header, "header", depth)
        self._parts.append(" " if plain_brace else self._document.text[header.end : body.start - 1])
        self._copy(body.start - 1, body.start)
        if block.kind in _VERBATIM:
            self._copy(body.start, body.end)
            self._copy(body.end, span.end)
        elif not self._source[body.start : body.end].strip(" \t"):
            self._copy(body.end, span.end)
        else:
            self._items(block.items, block.kind, depth + 1)
            self._close(body.end, depth)

    def _definition(self, definition: Definition, depth: int) -> None:
        _, start, end = definition.span
        rules = definition.rules
        inner = self._source[start : rules[0].span.start] if rules else ""
        # The marker of an unclosed definition stands on its brace, and LFD's covers all of it.
        if not rules or self._source[rules[-1].span.start] == "{" or rules[-1].span.start == start:
            self._copy(start, end)
        elif len(rules) == 1 and "\n" not in self._source[start:end]:
            self._parts += [inner.rstrip(), " "]
            self._statement(rules[0], BlockKind.THEORY, depth)
            self._parts.append(f" {self._source[self._position : end].strip()}")
            self._position = end
        else:
            self._opening(start, rules[0].span.start, depth)
            self._items(rules, BlockKind.THEORY, depth + 1)
            self._close(end - 1, depth)

    def _opening(self, start: int, first_rule: int, depth: int) -> None:
        """Write a definition's annotations and its brace. A mode follows as an aside."""
        tokens = lex(self._source, self._document.dialect, {}, start, first_rule)
        brace = next(token.start for token in tokens if token.kind == "{")
        if brace > start:
            self._spaced(Span("", start, brace + 1), "sentence", depth, hanging=False)
        else:
            self._copy(start, brace + 1)

    def _statement(self, statement: Statement, kind: BlockKind | None, depth: int) -> None:
        (_, start, end), content = statement
        faulty = isinstance(content, Broken) or self._has_error(start, end)
        if faulty or isinstance(content, Include | Prefix) or end - start > _LARGE_STATEMENT:
            self._copy(start, end)
        else:
            self._spaced(statement.span, start_symbol(content, kind), depth)

    def _spaced(self, span: Span, symbol: str, depth: int, hanging: bool = True) -> None:
        """Write a statement. Later lines keep their indentation from the first, or else get one level."""
        source = self._source
        margin = indentation(source, span.start)
        lines = statement_lines(source[span.start : span.end], symbol, self._document.dialect, self._symbols)
        begun = False  # whether there was more than annotations and comments
        for breaks, offset, line in lines:
            if breaks:
                extra = indentation(source, span.start + offset) - margin
                flush = not (begun and hanging) or line[0] in ")}{"
                spaces = " " * extra if extra > 0 and begun else "" if flush else self._indent
                self._parts.append(self._line_end * min(breaks, 2) + self._indent * depth + spaces)
            self._parts.append(line.replace("\n", "\r") if self._line_end == "\r" else line)
            begun = begun or not (line.startswith("//") or (line[0] == "[" and line[-1] == "]"))
        self._position = span.end
