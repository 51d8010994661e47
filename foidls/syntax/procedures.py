"""Finds the end of a procedure's body, whatever Lua or Python it holds."""

from __future__ import annotations

import re

from foidls.syntax.lexicon import BLOCK_COMMENT
from foidls.syntax.patterns import match_end, patterns_of
from foidls.syntax.scanning import ends_block
from foidls.syntax.tree import Dialect

_QUOTED = r""""(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'"""

# What hides a brace. The engine's own rule comes first, because every file that it accepts balances so.
_IDP3 = rf""""[^"]*+"|'[{{}}]'|//.*|{BLOCK_COMMENT}"""
_LUA = rf"(?:--)?\[(?P<level>=*)\[(?s:.*?)(?:\](?P=level)\]|\Z)|--.*|{_QUOTED}|//.*|{BLOCK_COMMENT}"
_PYTHON = rf"""(?P<quotes>'''|\"\"\")(?s:.*?)(?:(?P=quotes)|\Z)|#.*|{_QUOTED}"""
_HIDING = {
    Dialect.IDP3: (_IDP3, _LUA, _PYTHON),
    Dialect.FODOT: (rf"{_PYTHON}|//.*|{BLOCK_COMMENT}", _PYTHON, _IDP3, _LUA),
}


def body_end(text: str, start: int, dialect: Dialect) -> tuple[int, bool]:
    """Return where the body that begins at `start` ends, and whether a closing brace stands there."""
    first = None
    for hiding in _HIDING[dialect]:
        close = _closing_brace(text, start, hiding, dialect)
        if close is not None and _may_follow(text, close + 1, dialect):
            return close, True
        first = first or close
    if first:
        return first, True
    # The braces do not balance. If the last one before the next block ends the body, so be it.
    following = _next_header(text, start, dialect)
    close = text.rfind("}", start, following)
    if close >= 0 and text[close - 1] == "\n" and ends_block(text, close + 1, dialect):
        return close, True
    return start + len(text[start:following].rstrip()), False


def _closing_brace(text: str, start: int, hiding: str, dialect: Dialect) -> int | None:
    header = patterns_of(dialect).header
    depth = 1
    for match in re.compile(rf"[{{}}]|\n(?=\w)|{hiding}").finditer(text, start):
        if match[0] == "\n" and header.match(text, match.end()):
            return None
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return match.start()
    return None


def _next_header(text: str, start: int, dialect: Dialect) -> int:
    for line in re.compile(r"\n(?=\w)").finditer(text, start):
        if patterns_of(dialect).header.match(text, line.end()):
            return line.end()
    return len(text)


def _may_follow(text: str, position: int, dialect: Dialect) -> bool:
    patterns = patterns_of(dialect)
    position = match_end(patterns.trivia, text, position)
    if position == len(text) or (dialect is Dialect.IDP3 and text[position] == "}"):
        return True
    return bool(patterns.keyword.match(text, position) or patterns.directive.match(text, position))
