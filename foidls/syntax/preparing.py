"""Turns a statement into the tokens that the grammar reads, settling what LALR cannot see in time."""

from __future__ import annotations

import re
from typing import NamedTuple

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.lexicon import KEYWORDS, LEXICONS, OPERAND_ENDS
from foidls.syntax.lexing import Token, lex
from foidls.syntax.notes import note, quote, replacing
from foidls.syntax.scanning import table_end
from foidls.syntax.slips import describe_character, mend_spelling, split
from foidls.syntax.tree import Dialect

_FOLDS = frozenset(("#", "card", "sum", "min", "max", "distinct"))
_DECLARING = frozenset(("type", "var", "import", "extern", "partial", "total"))
_CONTEXTUAL = _FOLDS | _DECLARING | {"<-", "<", "Concept", "lambda", "ANNOTATION", "!"}


class Prepared(NamedTuple):
    tokens: list[Token]
    annotations: tuple[str, ...] = ()


def prepare(
    text: str, start: str, dialect: Dialect, notes: list[Finding], table: Extent | None = None
) -> Prepared:
    """With `table`, a table is already known to stand there."""
    tokens = mend_spelling(_tokens(text, start, dialect, table), dialect, notes)
    if dialect is Dialect.IDP3:
        if not text.isascii():
            _check_ascii(tokens, notes)
        return Prepared(tokens)
    count = next((index for index, token in enumerate(tokens) if token.kind != "ANNOTATION"), len(tokens))
    annotations = tuple([token.text[1:-1] for token in tokens[:count]])
    tokens = _settle_words(tokens[count:], start, notes)
    if "{" in text and start not in ("declaration", "interpretation"):
        _settle_aggregates(tokens)
    return Prepared(tokens, annotations)


def _tokens(text: str, start: str, dialect: Dialect, table: Extent | None) -> list[Token]:
    """Lex `text` without its comments. A table is one token, which is not lexed at all."""
    keywords = KEYWORDS[dialect][start]
    if start not in ("declaration", "interpretation"):
        return [token for token in lex(text, dialect, keywords) if token.kind != "COMMENT"]
    tokens: list[Token] = []
    stream = lex(text, dialect, keywords)
    while token := next(stream, None):
        if token.kind == "{" and not (tokens and tokens[-1].kind == "constructed from"):
            at = Extent(token.start, table_end(text, token.start, dialect, table)[0])
            if dialect is Dialect.IDP3 or at == table or not _lists_constructors(text, at, start):
                token = Token("TABLE", "{", *at)
                stream = lex(text, dialect, keywords, at.end)
        if token.kind != "COMMENT":
            tokens.append(token)
    return tokens


def _lists_constructors(text: str, at: Extent, start: str) -> bool:
    """In a vocabulary any application declares a constructor; elsewhere only an accessor shows one."""
    sign, pattern = ("(", r"(?<!#TODAY)\(") if start == "declaration" else (":", r"(?<!:):(?!:)")
    if text.find(sign, *at) < 0:
        return False
    spelling = LEXICONS[Dialect.FODOT]
    code = re.sub(f"{spelling.comment}|{spelling.opaque}", "x", text[at.start : at.end])
    return bool(re.search(pattern, code) and re.search(r"\w\s*\(", code))


def _check_ascii(tokens: list[Token], notes: list[Finding]) -> None:
    for token in tokens:
        if token.kind == "NAME" and not token.text.isascii():
            character = describe_character(next(each for each in token.text if not each.isascii()))
            notes.append(note("refused-by-idp", f"IDP3 reads only ASCII in names, not {character}", token.at))
            return


def _settle_words(tokens: list[Token], start: str, notes: list[Finding]) -> list[Token]:
    """Decide between keywords and names, drop inner annotations, and find the arrow of a rule."""
    settled: list[Token] = []
    wants_arrow = start == "rule"
    for index, token in enumerate(tokens):
        kind = token.kind
        if kind not in _CONTEXTUAL:
            # An `if` that follows a whole operand can only be the arrow.
            wants_arrow &= not (kind == "if" and bool(settled) and settled[-1].kind in OPERAND_ENDS)
            settled.append(token)
            continue
        ahead = [each.kind for each in tokens[index + 1 : index + 3]]
        if kind == "ANNOTATION":
            if settled and settled[-1].kind == "NAME" and start != "declaration":
                settled.append(
                    token._replace(kind="TYPED") if token.text[1:-1].strip().isidentifier() else token
                )
                if ahead[:1] == ["NAME"]:
                    settled.append(Token(",", ",", token.end, token.end))
        elif kind == "<-" and token.text == "<-" and not wants_arrow and _compares(tokens, index):
            settled += split(token, "<", "-")
        elif kind == "<" and start != "header" and _opens_types(tokens, index):
            settled.append(token._replace(kind="<<"))
        elif token.text.isidentifier() and not _is_keyword(kind, ahead, settled):
            settled.append(token._replace(kind="NAME"))
        else:
            wants_arrow &= kind != "<-"
            if token.text.startswith("for") and token.text.endswith("each"):
                message = f"IDP-Z3 does not read {quote(token.text)}: write `for all`"
                notes.append(note("refused-by-idp", message, token.at, replacing(token.at, "for all")))
            settled.append(token)
    return settled


def _is_keyword(kind: str, ahead: list[str], before: list[Token]) -> bool:
    following = ahead[0] if ahead else ""
    if kind in _FOLDS:
        return following == "{" or (ahead == ["(", "lambda"] and kind in ("sum", "min", "max"))
    if kind == "Concept":
        return following == "["
    if kind == "lambda":
        return len(before) > 1 and before[-1].kind == "(" and before[-2].kind in _FOLDS
    if kind in ("partial", "total") and before:
        return before[-1].kind == ":" and following not in ("->", "*", "")
    return following not in (":", ",", "(", "")


def _compares(tokens: list[Token], index: int) -> bool:
    """Whether `<-` is meant as in `k()<-1`. With a space and no number after it, it is a misplaced rule."""
    following = tokens[index + 1 : index + 2]
    return any(token.kind == "NUMBER" or token.start == tokens[index].end for token in following)


def _opens_types(tokens: list[Token], index: int) -> bool:
    """Whether this is the `<` of `name<A, B>(`."""
    if not index or tokens[index - 1].kind != "NAME" or tokens[index - 1].end != tokens[index].start:
        return False
    while [token.kind for token in tokens[index + 1 : index + 3]] == ["NAME", ","]:
        index += 2
    return [token.kind for token in tokens[index + 1 : index + 4]] == ["NAME", ">", "("]


def _settle_aggregates(tokens: list[Token]) -> None:
    """Mark the braces that open with variables, and the bar that follows an aggregate's term."""
    undecided: list[int | None] = []  # for each open bracket, its index if it may still be either
    for index, token in enumerate(tokens):
        kind = token.kind
        if kind == "(":
            undecided.append(None)
        elif kind == "{":
            before = [each.kind for each in tokens[max(index - 2, 0) : index]]
            if before[-1:] in (["#"], ["card"]):
                ahead = [each.kind for each in tokens[index + 1 : index + 3]]
                if ahead not in (["NAME", "("], ["$", "("]):
                    tokens[index] = token._replace(kind="{:")
                undecided.append(None)
            else:
                in_fold = before and (before[-1] in _FOLDS or (before[-1] == "{" and before[0] in _FOLDS))
                undecided.append(index if in_fold else None)
        elif kind in (")", "}"):
            del undecided[-1:]
        elif kind in ("|", ":") and undecided and (brace := undecided[-1]) is not None:
            if kind == "|":
                tokens[index] = token._replace(kind="|:")
            else:
                tokens[brace] = tokens[brace]._replace(kind="{:")
            undecided[-1] = None
