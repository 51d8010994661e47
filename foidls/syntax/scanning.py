"""Finds where statements end, without reading them.

A mistake must not move the end far: a dot ends a sentence even inside an open bracket, and the header
of the next block ends anything. Where a `table` is given, one is already known to stand there.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from foidls.source.spans import Extent
from foidls.syntax.patterns import match_end, patterns_of
from foidls.syntax.tree import Dialect

_OPENS_BRACES = re.compile(r"(?:\b(?:sum|prod|min|max|card|distinct|in|from)|[^\w)'])\Z")

# How the lines of a declaration hang together.
_CONTINUING = ("{", "(", ")", ",", ":", "*", "⨯", "×", "->", "→", "<:", "⊆", "≜", "=", "constructed from")
_UNFINISHED = (":", "*", "⨯", "×", "->", "→", "⊆", "≜", "=", " from", " partial", " total", " in")
_DECLARES = re.compile(r"(?:type|var|import)[ \t]+\w|\[|\w+[ \t]*(?:,|:(?!:))")
_LIST_STOPS = re.compile(r"[^\s,;{][ \t\r]*\n")


def line_start(text: str, position: int) -> int:
    """Return where the line of `position` starts, or some way before it if the line is very long."""
    reach = max(position - 1000, 0)
    return text.rfind("\n", reach, position) + 1 or reach


def indentation(text: str, position: int) -> int:
    line = text[line_start(text, position) : position + 1].expandtabs(4)
    return len(line) - len(line.lstrip())


def starts_line(text: str, position: int) -> bool:
    return not text[line_start(text, position) : position].strip()


def comments_in(text: str, dialect: Dialect) -> tuple[Extent, ...]:
    if "/" not in text and (dialect is Dialect.FODOT or "-" not in text or "--" not in text):
        return ()
    return tuple(
        Extent(*each.span(1)) for each in patterns_of(dialect).next_comment.finditer(text) if each[1]
    )


def blanked(text: str, comments: Iterable[Extent]) -> str:
    """Return the text with spaces for its comments. One that spans lines leaves a line end."""
    parts, position = [], 0
    for start, end in comments:
        parts += [text[position:start], ("\n" if "\n" in text[start:end] else " ").ljust(end - start)]
        position = end
    return "".join([*parts, text[position:]])


def code_end(text: str, start: int, end: int, dialect: Dialect) -> int:
    """Return `end`, moved back over the space and comments before it."""
    code = text[start:end].rstrip()
    for comment in reversed(comments_in(code, dialect)):
        if comment.end >= len(code):
            code = code[: comment.start].rstrip()
    return start + len(code)


def ends_block(text: str, position: int, dialect: Dialect) -> bool:
    """Whether only another block, or nothing, follows `position`."""
    patterns = patterns_of(dialect)
    position = match_end(patterns.trivia, text, position)
    return position == len(text) or patterns.header.match(text, position) is not None


def _header_before(text: str, start: int, brace: int, dialect: Dialect) -> int | None:
    """Return where the header starts, if the brace opens a block whose header has a line of its own."""
    line = line_start(text, brace)
    for candidate in (line, line_start(text, max(line - 1, 0))):
        candidate = match_end(patterns_of(dialect).trivia, text, candidate)
        header = candidate > start and patterns_of(dialect).header.match(text, candidate)
        if header and header.end() == brace + 1:
            return candidate
    return None


def sentence_end(text: str, start: int, dialect: Dialect, dots_end_it: bool = True) -> int:
    """Return the end of the sentence or rule at `start`: after its dot, or before what shows it has none."""
    run = patterns_of(dialect).sentence
    position, depth = start, 0
    while True:
        position = match_end(run, text, position)
        sign = text[position : position + 1]
        if sign == "." and dots_end_it:
            return position + 1
        if sign == "{" and position > start:
            if (header := _header_before(text, start, position, dialect)) is not None:
                return code_end(text, start, header, dialect)
            if not depth and starts_line(text, position):  # a definition, unless an aggregate wants the brace
                end = code_end(text, start, position, dialect)
                if not _OPENS_BRACES.search(text, max(start, end - 10), end):
                    return end
        depth += (sign == "{") - (sign == "}")
        if not sign or depth < 0:
            return code_end(text, start, position, dialect)
        position += 1


def table_end(text: str, brace: int, dialect: Dialect, known: Extent | None) -> tuple[int, bool]:
    """Return the end of the table that opens at `brace`, and whether it is closed."""
    if known and known.start == brace:
        return known.end, True
    close = text.find("}", brace)
    if close >= 0 and all(text.find(sign, brace + 1, close) < 0 for sign in "{=≜⊇:/\"'["):
        may_hide = dialect is Dialect.IDP3 and text.find("-", brace, close) >= 0
        if not may_hide or text.find("--", brace, close) < 0:
            return close + 1, True
    position, depth = brace, 0
    while True:
        sign = text[position : position + 1]
        depth += (sign == "{") - (sign == "}")
        if not depth:
            return position + 1, True
        if not sign:
            return code_end(text, brace, position, dialect), False
        if sign == "{" and (header := _header_before(text, brace, position, dialect)) is not None:
            return code_end(text, brace, header, dialect), False
        if sign not in "{}" and (line := text.rfind("\n", max(brace, position - 200), position)) >= 0:
            return code_end(text, brace, line, dialect), False
        position = match_end(patterns_of(dialect).table, text, position + 1)


def declaration_end(text: str, start: int, dialect: Dialect, in_block: bool, table: Extent | None) -> int:
    """A declaration ends with its line, unless that line or the next shows that it goes on."""
    patterns = patterns_of(dialect)
    position = match_end(patterns.annotations, text, start)
    end = code_end(text, start, position, dialect) if position > start else start
    if position > start and patterns.header.match(text, position):
        return end
    while True:
        run_end = match_end(patterns.line, text, position)
        if code := text[position:run_end].rstrip():
            end = position + len(code)
        position = run_end
        if text.startswith("{", position):
            end, closed = table_end(text, position, dialect, table)
            if closed and in_block and starts_line(text, end - 1) and ends_block(text, end, dialect):
                # That brace is the block's own, so the list stops at the first line that does not go on.
                stop = _LIST_STOPS.search(text, position, end)
                return stop.start() + 1 if stop else position + 1
            if not closed:
                return end
            position = end
            continue
        following = match_end(patterns.trivia, text, position)
        if following == len(text) or text[following] == "}":
            return end
        if text.find("\n", position, following) >= 0 and not _continues(text, start, end, following, dialect):
            return end
        position = following


def _continues(text: str, start: int, end: int, following: int, dialect: Dialect) -> bool:
    if text.startswith(_CONTINUING, following):
        return True
    if patterns_of(dialect).header.match(text, following):
        return False
    if dialect is Dialect.IDP3:
        return text[end - 1] == ","
    if text[end - 1] in ",(":
        return True
    return text.endswith(_UNFINISHED, start, end) and not _DECLARES.match(text, following)


def interpretation_end(text: str, start: int, dialect: Dialect, table: Extent | None) -> int:
    """An interpretation ends with its dot, its value's line, or at the start of the next one."""
    patterns = patterns_of(dialect)
    head = patterns.interpreted.match(text, start)
    end = head.end() if head else start
    complete = False
    while True:
        position = match_end(patterns.trivia, text, end)
        piece = patterns.piece.match(text, position)
        if piece is None or piece[0] == "}":
            return end
        if piece[0] == ".":
            return position + 1
        goes_on = piece[0] in ("else", ",", ")", "{")
        if complete and not goes_on and text.find("\n", end, position) >= 0:
            return end
        if position > start and any(
            pattern.match(text, position)
            for pattern in (patterns.interpreted, patterns.directive, patterns.header)
        ):
            return end
        end = piece.end()
        if piece[0] == "{":
            end, closed = table_end(text, position, dialect, table)
            if not closed:
                return end
        complete = bool(head) and piece[0] not in ("else", ",", "(", "constructed", "from", "procedure")
