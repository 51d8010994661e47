"""Tokens that are wrong wherever they stand. Each is reported with a fix, and read as it was meant."""

from __future__ import annotations

from foidls.source.findings import Finding
from foidls.syntax.lexicon import LOOK_ALIKES, OPERATORS, UNICODE, WRONG_OPERATORS
from foidls.syntax.lexing import Token
from foidls.syntax.notes import note, quote, replacing
from foidls.syntax.tree import Dialect

_SUSPECT = frozenset(("OTHER", "CURLY", "STRING"))


def describe_character(character: str) -> str:
    import unicodedata

    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f"`{character}` ({code})" if character.isprintable() else code


def mend_spelling(tokens: list[Token], dialect: Dialect, notes: list[Finding]) -> list[Token]:
    if _SUSPECT.isdisjoint([token.kind for token in tokens]):
        return tokens
    mended: list[Token] = []
    for index, token in enumerate(tokens):
        if token.kind not in _SUSPECT:
            mended.append(token)
        elif token.text == ":-":
            mended += split(token, ":", "-")
        elif token.text == "!=" and dialect is Dialect.FODOT and _counts(tokens, index):
            mended += split(token, "!", "=")
        else:
            mended.append((_quotes if token.kind != "OTHER" else _operator)(token, dialect, notes))
    return mended


def split(token: Token, first: str, second: str) -> tuple[Token, Token]:
    middle = token.start + 1
    return Token(first, first, token.start, middle), Token(second, second, middle, token.end)


def _counts(tokens: list[Token], index: int) -> bool:
    """Whether this is the `!=` of `!=2 x in A:`."""
    return [token.kind for token in tokens[index + 1 : index + 3]] in (["NUMBER", "NAME"], ["NUMBER", "("])


def _operator(token: Token, dialect: Dialect, notes: list[Finding]) -> Token:
    text = token.text
    if kind := WRONG_OPERATORS.get(text, ""):
        code, message = "wrong-operator", f"{quote(text)} is not an operator here: write `{kind}`"
    elif kind := LOOK_ALIKES.get(text, ""):
        character = describe_character(next(each for each in text if not each.isascii()))
        code, message = "look-alike", f"{character} only looks like an operator: write `{kind}`"
    elif text == ":=" or text == UNICODE[":="]:
        kind = "="
        code, message = "other-dialect", f"{quote(text)} is FO(·): IDP3 writes `=`"
    elif text in UNICODE.values() and (kind := OPERATORS[Dialect.FODOT][text]) in OPERATORS[dialect]:
        code, message = "other-dialect", f"IDP3 reads only ASCII: write `{kind}` for {quote(text)}"
    elif text == UNICODE["in"]:
        return token._replace(kind="in")
    else:
        return token
    notes.append(note(code, message, token.at, replacing(token.at, f" {kind} " if kind == "in" else kind)))
    return token._replace(kind=kind)


def _quotes(token: Token, dialect: Dialect, notes: list[Finding]) -> Token:
    mark, kind = ('"', "STRING") if dialect is Dialect.IDP3 else ("'", "NAME")
    inside = token.text[1:-1]
    if mark in inside or token.kind == kind:
        return token
    if token.kind == "CURLY":
        code, message = "look-alike", f"{describe_character(token.text[0])} is a curly quote: write `{mark}`"
    else:
        code, message = "other-dialect", "FO(·) has no strings: a name goes in single quotes"
    notes.append(note(code, message, token.at, replacing(token.at, mark + inside + mark)))
    return token._replace(kind=kind, text=mark + inside + mark)
