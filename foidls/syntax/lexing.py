"""Cuts text into tokens. Nothing fails here: what has no meaning gets the kind OTHER."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from foidls.source.spans import Extent
from foidls.syntax import lexicon
from foidls.syntax.lexicon import KEYWORDS, LEXICONS, OPERATORS
from foidls.syntax.tree import Dialect

_INVISIBLE = "\ufeff\u200b\u200c\u200d\u2060\x1a"


class Token(NamedTuple):
    # An operator's or keyword's ASCII spelling, or one of NAME, NUMBER, STRING, CHARACTER, DATE, BACKTICKED,
    # ANNOTATION, COMMENT, CURLY (text in curly quotes), TABLE and OTHER.
    kind: str
    text: str
    start: int
    end: int

    @property
    def at(self) -> Extent:
        return Extent(self.start, self.end)


@cache
def _pattern(dialect: Dialect) -> re.Pattern[str]:
    spelling = LEXICONS[dialect]
    operators = {*OPERATORS[dialect], *lexicon.WRONG_OPERATORS, *lexicon.LOOK_ALIKES, ":=", ":-"}
    long_operators = sorted(
        (text for text in operators if len(text) > 1), key=lambda text: (-len(text), text)
    )
    phrases = {word for words in KEYWORDS[dialect].values() for word in words if " " in word}
    groups = {
        "PUNCTUATION": r"[(),]",
        "COMMENT": spelling.comment,
        "PHRASE": "(?:{})\\b".format("|".join(sorted(phrases, reverse=True)).replace(" ", r"\s+")),
        "NAME": spelling.name,
        "NUMBER": spelling.number,
        "STRING": lexicon.STRING,
        "CURLY": r"[‘’“”„][^‘’“”\n]{0,500}+[‘’“”]",
    }
    if dialect is Dialect.IDP3:
        groups["CHARACTER"] = "'.'"
    else:
        groups["DATE"] = lexicon.DATE
        groups["BACKTICKED"] = rf"`(?:{spelling.name})"
        groups["ANNOTATION"] = rf"(?<!\bConcept)(?<!\bConcept ){lexicon.ANNOTATION}"
    groups["OPERATOR"] = "|".join(map(re.escape, long_operators)) + r"|\S"
    return re.compile(r"\s*+(?:{})".format("|".join(f"(?P<{kind}>{rule})" for kind, rule in groups.items())))


def lex(
    text: str, dialect: Dialect, keywords: Mapping[str, str], start: int = 0, end: int | None = None
) -> Iterator[Token]:
    """Yield the tokens of `text[start:end]`, comments too. Other words than `keywords` are names."""
    operators = OPERATORS[dialect]
    match_at = _pattern(dialect).match
    new = tuple.__new__  # twice as quick as the named constructor
    end = len(text) if end is None else end
    while match := match_at(text, start, end):
        kind = match.lastgroup or ""
        spelling = match[kind]
        start = match.end()
        first = start - len(spelling)
        if kind == "NAME":
            kind = keywords.get(spelling, kind)
        elif kind == "PUNCTUATION" or kind == "OPERATOR":
            kind = operators.get(spelling, "OTHER")
        elif kind == "PHRASE":
            words = spelling.split()
            if not (kind := keywords.get(" ".join(words), "")):
                kind, spelling, start = keywords.get(words[0], "NAME"), words[0], first + len(words[0])
        yield new(Token, (kind, spelling, first, start))


def plain_spaces(text: str) -> str:
    """Return text of the same length in which every line ends in LF and invisible marks are spaces."""
    if "\r" in text:
        text = re.sub(r"\r(?!\n)", "\n", text)
    for mark in _INVISIBLE:
        if mark in text:
            text = text.replace(mark, " ")
    return text


def name_text(spelling: str) -> str:
    """Return the name that a NAME or BACKTICKED token spells."""
    if spelling[0] == "`":
        return "`" + name_text(spelling[1:])
    return spelling[1:-1] if spelling[0] == "'" else lexicon.UNICODE_TYPES.get(spelling, spelling)
