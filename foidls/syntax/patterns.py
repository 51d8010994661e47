"""The regular expressions with which a file is cut into blocks and statements."""

from __future__ import annotations

import re
from functools import cache, cached_property

from foidls.syntax.lexicon import ANNOTATION, BLOCK_KEYWORDS, LEXICONS
from foidls.syntax.tree import Dialect


class Patterns:
    """One dialect's regular expressions, each compiled when it is first needed."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._comment, self._opaque, self._name, self._number = LEXICONS[dialect]

    @cached_property
    def trivia(self) -> re.Pattern[str]:
        return re.compile(rf"(?:\s++|{self._comment})*+")

    @cached_property
    def next_comment(self) -> re.Pattern[str]:
        """Code, and as its group the comment that follows, if any does."""
        code = rf"""[^/"'\[<-]++|{self._opaque}|(?!{self._comment})[/"'\[<-]"""
        return re.compile(f"(?:{code})*+({self._comment})?")

    @cached_property
    def opaque(self) -> re.Pattern[str]:
        return re.compile(f"({self._opaque})")

    @cached_property
    def annotation(self) -> re.Pattern[str]:
        """One annotation, which is the group, with the space and comments after it."""
        return re.compile(f"({ANNOTATION}){self.trivia.pattern}")

    @cached_property
    def annotations(self) -> re.Pattern[str]:
        """Any annotations, with the space and comments after each."""
        return re.compile(
            f"(?:{ANNOTATION}{self.trivia.pattern})*+" if self._dialect is Dialect.FODOT else ""
        )

    @cached_property
    def definition(self) -> re.Pattern[str]:
        """The start of a definition, up to its opening bracket."""
        if self._dialect is Dialect.FODOT:
            return re.compile(rf"{self.annotations.pattern}\{{")
        return re.compile(r"(?:[dD]efine\s*)?\{|(?P<fixpoint>[LG]FD)\s*\[")

    @cached_property
    def keyword(self) -> re.Pattern[str]:
        return re.compile(rf"({'|'.join(BLOCK_KEYWORDS[self._dialect])})\b")

    @cached_property
    def header(self) -> re.Pattern[str]:
        """What can only be the start of a block."""
        names = r"(?:[ \t]*+[\w:']++){0,6}+(?:[ \t]*+//.*)?"
        parameters = r"[ \t]++[\w']++(?:<[\w, ]*>)?[ \t]*+\([^{}\n]{0,500}+"
        return re.compile(rf"{self.keyword.pattern}(?:{parameters}|{names})\s*+\{{")

    @cached_property
    def directive(self) -> re.Pattern[str]:
        if self._dialect is Dialect.FODOT:
            return re.compile(r"@prefix\s+(?P<prefix>\w*)\s*:\s*<(?P<uri>[^\s<>]*)>(?:\s*\.)?")
        include = r"""include\s*(?P<path>"[^"\n]*"|<[^<>\n]*>)"""
        return re.compile(rf"{include}|using\s+(?:namespace|vocabulary)\s+\w[\w']*(?:\s*::\s*[\w']+)*")

    @cached_property
    def interpreted(self) -> re.Pattern[str]:
        """The start of an interpretation. Its group is `=`, which only a structure reads that way."""
        selection = r"(?:::\w++){0,20}+(?:\[[\w\s,:]*\])?\s*+(?:<\s*\w+\s*>\s*)?"
        return re.compile(rf"(?:{self._name}){selection}(?::=|:>|:?⊇|≜|≔|>>|(=))")

    @cached_property
    def sentence(self) -> re.Pattern[str]:
        dots = r"\.\.++(?=[ \t]*[\w#'-])|\.(?=[0-9])"
        return re.compile(rf"""(?:[^.{{}}/"'\[<-]++|{self._comment}|{self._opaque}|{dots}|[^.{{}}])*+""")

    @cached_property
    def line(self) -> re.Pattern[str]:
        """Code up to a brace, a comment or the end of the line."""
        return re.compile(rf"""(?:[^{{}}\n/"'\[<-]++|{self._opaque}|(?!{self._comment})[^{{}}\n])*+""")

    @cached_property
    def piece(self) -> re.Pattern[str]:
        return re.compile(rf"{self._opaque}|{self._name}|{self._number}|\.\.+|\S")

    @cached_property
    def table(self) -> re.Pattern[str]:
        """Data up to a brace, or a sign that only an interpretation or a declaration has."""
        signs = "{}=≜⊇:"
        inner = rf"""[^{signs}/"'\[<-]++|{self._comment}|{self._opaque}|:(?![=>])|[^{signs}]"""
        return re.compile(rf"(?:{inner})*+")


@cache
def patterns_of(dialect: Dialect) -> Patterns:
    return Patterns(dialect)


def match_end(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position
