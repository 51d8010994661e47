"""What procedures tell about the blocks that belong together. They are searched, never run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from foidls.source.spans import Extent
from foidls.syntax.tree import Dialect

_STRING = r""""(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'"""
_C_COMMENT = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"
_NOT_CODE = {
    Dialect.IDP3: rf"(?:--)?\[(=*)\[(?s:.*?)(?:\]\1\]|\Z)|--.*|{_C_COMMENT}|{_STRING}",
    Dialect.FODOT: rf"#.*|{_C_COMMENT}|{_STRING}",
}
_INFERENCES = {
    Dialect.IDP3: (
        "modelexpand|modelexpandpartial|modelIterator|onemodel|allmodels|sat|minimize|mx|ground|printgrounding"
        "|propagate|groundpropagate|optimalpropagate|calculatedefinitions|refinedefinitions"
        "|unsatcore|printcore|printunsatcore|explainunsat"
    ),
    Dialect.FODOT: (
        "model_check|model_expand|model_propagate|minimize|maximize|decision_table|determine_relevance"
        "|Theory|Problem"
    ),
}
_NAME = r"[^\W\d]\w*+(?:(?:::|\.)[^\W\d]\w*+)*+"
_MAX_CALL = 2000  # characters
_MAX_PARTS = 20  # of a name


class Word(NamedTuple):
    text: str  # with its scope, and with `::` for Lua's `.`
    at: Extent  # without its scope


Call = tuple[str | None, ...]  # the positional arguments of an inference; None for one that is no plain name


class Usage(NamedTuple):
    """Extents count from the start of the body."""

    calls: tuple[Call, ...]
    words: tuple[Word, ...]
    edited: frozenset[str]  # names that are assigned to, or whose symbols are
    stable: bool  # it switches IDP3 to stable models


def read_procedure(body: str, dialect: Dialect) -> Usage:
    code = re.sub(_NOT_CODE[dialect], lambda match: _blank(match[0]), body)
    starts = re.finditer(rf"(?<![\w.])(?:{_INFERENCES[dialect]})\s*\(", code)
    calls = [call for start in starts for call in _call(code, start)]
    words = [
        Word(_scoped(code[name.start() : part.end()]), Extent(*part.span()))
        for name in re.finditer(rf"\b{_NAME}", code)
        for part in islice(re.compile(r"\w+").finditer(code, *name.span()), _MAX_PARTS)
    ]
    changes = (
        rf"\b(?:make(?:true|false|unknown)|setvocabulary|setconstant)\s*\(\s*({_NAME})",
        rf"\b({_NAME})\s*+(?:\[[^\]\n]{{0,200}}\][\w.]*+\s*+)?=(?!=)",
        rf"=\s*+({_NAME})\s*+\[",  # a table that is kept in a variable can be changed through it
    )
    edited = {_scoped(name) for pattern in changes for name in re.findall(pattern, code)}
    return Usage(
        tuple(calls), tuple(words), frozenset(edited), bool(re.search(r"stablesemantics\s*=\s*true", code))
    )


def _blank(text: str) -> str:
    """A comment becomes spaces and a string a number, so that all places stay as they are."""
    return ("0" if text[0] in "\"'[" else " ") * len(text)


def _scoped(name: str) -> str:
    return name.replace(".", "::")


def _call(code: str, start: re.Match[str]) -> Iterator[Call]:
    arguments, depth, begin = [], 0, start.end()
    for mark in re.compile(r"[(){},]").finditer(code, start.end(), start.end() + _MAX_CALL):
        if depth == 0 and mark[0] in ",)":
            arguments.append(code[begin : mark.start()].strip("[] \t\r\n"))  # older FO(·) passes a list
            begin = mark.end()
        depth += (mark[0] in "({") - (mark[0] in ")}")
        if depth < 0:
            positional = [each for each in arguments if each and not re.match(r"\w+\s*=|\d", each)]
            yield tuple(_scoped(each) if re.fullmatch(_NAME, each) else None for each in positional)
            return
