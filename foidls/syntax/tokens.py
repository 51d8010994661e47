"""A document as a stream of tokens, for colours, completion and renaming. Offsets are the file's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

from foidls.syntax.expressions import Name
from foidls.syntax.lexicon import KEYWORDS
from foidls.syntax.lexing import Token, lex, plain_spaces
from foidls.syntax.statements import Broken, Content, Include, Interpretation, Prefix, Rule, Using
from foidls.syntax.tree import Block, BlockKind, Definition, Document, Item, Statement
from foidls.syntax.walking import descendants

Category: TypeAlias = Literal[
    "keyword", "name", "number", "string", "operator", "punctuation", "comment", "annotation", "code", "other"
]

_CATEGORIES: dict[str, Category] = {
    "NAME": "name", "BACKTICKED": "name", "NUMBER": "number", "DATE": "number", "STRING": "string",
    "CHARACTER": "string", "CURLY": "string", "COMMENT": "comment", "ANNOTATION": "annotation",
    "CODE": "code", "OTHER": "other", **dict.fromkeys("()[]{},;.:", "punctuation"),
}  # fmt: skip
_BETWEEN_STATEMENTS = {word: word for word in ("define", "Define", "LFD", "GFD")}
_LONG_STATEMENT = 100_000  # characters


class _Region(NamedTuple):
    start: int
    end: int
    symbol: str  # the grammar's start symbol that reads it, or "code"
    content: Content | None = None


def category(token: Token) -> Category:
    return _CATEGORIES.get(token.kind) or ("keyword" if token.text[0].isalpha() else "operator")


def start_symbol(content: Content, block: BlockKind | None) -> str:
    """Return what the grammar calls such a statement."""
    if isinstance(content, Include | Using | Prefix):
        return "directive"
    if isinstance(content, Interpretation) or (
        isinstance(content, Broken) and content.kind == "interpretation"
    ):
        return "interpretation"
    if block in (BlockKind.VOCABULARY, BlockKind.LTC_VOCABULARY):
        return "declaration"
    return "rule" if isinstance(content, Rule) else "sentence"


def tokenize(document: Document, start: int = 0, end: int | None = None) -> Iterator[Token]:
    """Yield the tokens that touch `start..end`, comments included. A procedure's body is one CODE token."""
    text = plain_spaces(document.text)
    end = len(text) if end is None else end
    position = 0
    for region in (*_regions(document.items, None), _Region(len(text), len(text), "sentence")):
        if region.start < position:  # the predicates of a factlist share one span
            continue
        if region.end >= start:
            between = lex(text, document.dialect, _BETWEEN_STATEMENTS, position, region.start)
            for token in chain(between, _tokens(document, text, region, start)):
                if token.start > end:
                    return
                if token.end >= start:
                    yield token
        position = region.end


def _regions(items: Sequence[Item], kind: BlockKind | None) -> Iterator[_Region]:
    for item in items:
        match item:
            case Statement(span, content):
                symbol = "facts" if kind is BlockKind.FACTLIST else start_symbol(content, kind)
                yield _Region(span.start, span.end, symbol, content)
            case Definition():
                yield from _regions(item.rules, kind)
            case Block():
                yield _Region(item.header.start, item.header.end, "header")
                if item.kind in (BlockKind.PROCEDURE, BlockKind.FOBDD):
                    yield _Region(item.body.start, item.body.end, "code")
                yield from _regions(item.items, item.kind)


def _tokens(document: Document, text: str, region: _Region, wanted: int) -> Iterator[Token]:
    start, end, symbol, content = region
    if symbol == "code":
        if start < end:
            yield Token("CODE", document.text[start:end], start, end)
        return
    nodes = descendants(content) if content else ()
    names = {start + node.at.start for node in nodes if isinstance(node, Name)}
    if end - start > _LONG_STATEMENT:  # data: begin near what is wanted
        start = max(start, text.rfind("\n", start, wanted))
    keywords = KEYWORDS[document.dialect].get(symbol, {})
    while token := next(lex(text, document.dialect, keywords, start, end), None):
        if symbol == "facts" and token.kind == "%":
            line = text[token.start : min(end, text.find("\n", token.start) % (len(text) + 1))].rstrip()
            token = Token("COMMENT", line, token.start, token.start + len(line))
        elif token.start in names and token.text.isidentifier():  # a keyword that is used as a name
            token = token._replace(kind="NAME")
        start = token.end
        yield token
