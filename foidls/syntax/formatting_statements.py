"""Spaces the tokens of one statement or header. The user's line breaks stay where they are."""

from __future__ import annotations

from typing import Literal, TypeAlias

from foidls.syntax.lexicon import KEYWORDS, OPERAND_ENDS, UNICODE, UNICODE_TYPES
from foidls.syntax.lexing import Token, lex
from foidls.syntax.preparing import prepare
from foidls.syntax.slips import split
from foidls.syntax.tree import Dialect

Symbols: TypeAlias = Literal["ascii", "unicode"]

_TO_UNICODE = UNICODE | {name: sign for sign, name in UNICODE_TYPES.items()}
_TO_ASCII = {sign: name for name, sign in _TO_UNICODE.items()}
_FOLDS = ("sum", "prod", "min", "max", "distinct")
_COUNTS = ("#", "card")
_COMPARATORS = ("=", "~=", "<", ">", "=<", ">=")


def statement_lines(
    text: str, symbol: str, dialect: Dialect, symbols: Symbols | None
) -> list[tuple[int, int, str]]:
    """Return each line of the statement: the line ends before it, its first token's offset, and its text."""
    tokens = _tokens(text, symbol, dialect)
    spacing = _Spacing(text, tokens, symbol, dialect)
    lines: list[tuple[int, list[Token], list[str]]] = []
    for index, token in enumerate(tokens):
        gap = spacing.before(index)
        breaks = text.count("\n", tokens[index - 1].end, token.start) if index else 0
        if breaks or not index:
            lines.append((breaks, [], []))
            gap = ""
        spelling = token.text
        if symbols and dialect is Dialect.FODOT:
            spelling = _respelt(token, tokens[index + 1 : index + 2], symbols)
        lines[-1][1].append(token._replace(text=spelling))
        lines[-1][2].extend((gap, spelling))
    return [
        (breaks, own[0].start, _safely_joined(own, parts, symbol, dialect)) for breaks, own, parts in lines
    ]


def _tokens(text: str, symbol: str, dialect: Dialect) -> list[Token]:
    """Return every token, comments and cells too, with the kind that the parser gave it."""
    settled = {
        token.start: token.kind
        for token in prepare(text, symbol, dialect, []).tokens
        if token.start < token.end
    }
    tokens: list[Token] = []
    for token in lex(text, dialect, KEYWORDS[dialect][symbol]):
        kind = settled.get(token.start, "NAME" if token.text.isidentifier() else token.kind)
        if kind == ">=" and symbol == "interpretation":  # as in `P<ct>={1}`
            tokens += split(token, ">", "=")
        else:
            tokens.append(token._replace(kind="{" if kind in ("TABLE", "{:") else kind))
    return tokens


def _respelt(token: Token, following: list[Token], symbols: Symbols) -> str:
    if symbols == "ascii":
        return _TO_ASCII.get(token.text, token.text)
    if token.text in UNICODE_TYPES.values() and not any(each.kind == "(" for each in following):
        return _TO_UNICODE[token.text]
    return UNICODE.get(token.kind, token.text) if token.text == token.kind else token.text


def _safely_joined(tokens: list[Token], parts: list[str], symbol: str, dialect: Dialect) -> str:
    """Join the parts, keeping a space between two tokens that would otherwise fuse, as `- -` does."""
    for index in range(1, len(tokens)):
        left, right = tokens[index - 1].text, tokens[index].text
        if not parts[2 * index] and right not in "(),;[]{}" and left not in "(,[{":
            first = next(lex(left + right, dialect, KEYWORDS[dialect][symbol]))
            if first.text != left:
                parts[2 * index] = " "
    return "".join(parts)


class _Spacing:
    """Asked once for each token, in order."""

    def __init__(self, text: str, tokens: list[Token], symbol: str, dialect: Dialect) -> None:
        self._text, self._tokens, self._symbol = text, tokens, symbol
        self._idp3 = dialect is Dialect.IDP3
        self._open: list[str] = []  # "(", "[", "<", "{", "padded" braces, or a "block" of aligned data
        self._after_arrow = False
        self._closed_types = False  # the last bracket that was closed was a `<`

    def before(self, index: int) -> str:
        tokens = self._tokens
        token = tokens[index]
        opens = self._opens(index)
        gap = self._gap(index, opens) if index else ""
        if opens:
            self._open.append(opens)
        elif token.kind in (")", "]", "}") or (token.kind == ">" and self._open[-1:] == ["<"]):
            self._closed_types = self._open[-1:] == ["<"]
            del self._open[-1:]
        self._after_arrow |= token.kind == "->"
        return gap

    def _kind(self, index: int) -> str:
        return self._tokens[index].kind if 0 <= index < len(self._tokens) else ""

    def _opens(self, index: int) -> str:
        token, previous = self._tokens[index], self._kind(index - 1)
        if token.kind == "<<" or (token.kind == "<" and self._symbol in ("header", "interpretation")):
            return "<"
        if token.kind != "{":
            return token.kind if token.kind in ("(", "[") else ""
        if self._symbol in ("declaration", "interpretation"):
            return "block" if "\n" in self._text[token.start :] else "{"
        if self._kind(index + 1) == "{":
            return "{"
        in_fold = previous in _FOLDS or (previous == "{" and self._kind(index - 2) in _FOLDS)
        return "padded" if in_fold and not self._idp3 else "{"

    def _gap(self, index: int, opens: str) -> str:
        left, right = self._tokens[index - 1], self._tokens[index]
        written = self._text[left.end : right.start]
        inside = self._open[-1] if self._open else ""
        if "block" in self._open or "COMMENT" in (left.kind, right.kind):
            return written
        if "<-" in (left.text, right.text) and "<" in (left.kind, right.kind):
            return written  # as in `k()<-x()`, where a space would make it an arrow
        if right.kind == "TYPED" or (
            self._symbol == "declaration" and self._kind(0) == "extern" and "/" in self._text
        ):
            return written[:1] and " "
        if inside == "padded" and (left.kind == "{" or right.kind == "}"):
            return " "
        if (left.kind, right.kind) == ("<-", "."):
            return " "
        if right.kind == ":":
            tight = not self._idp3 or inside == "["
            return "" if tight and (left.kind, self._symbol) != ("structure", "header") else " "
        if left.kind == ":":
            return (
                ""
                if (self._idp3 and inside == "[")
                or (self._symbol == "header" and not self._idp3 and not inside)
                else " "
            )
        if right.kind in (",", ";", ".", ")", "]", "}", "::", "..") or opens == "<":
            return ""
        if left.kind in ("(", "[", "{", "::", "..", "$") or (inside == "<" and left.kind != ","):
            return ""
        return "" if self._binds_to_next(index - 1) or self._is_applied(index) else " "

    def _binds_to_next(self, index: int) -> bool:
        token = self._tokens[index]
        if token.kind in ("~", "!", "?"):
            return not token.text[0].isalpha()
        if token.kind in _COMPARATORS:
            return self._kind(index - 1) in ("!", "?") and not token.text[0].isalpha()
        if token.kind not in ("-", "+", "*", "/", "%", "^"):
            return False
        before = next(
            (kind for back in range(1, index + 1) if (kind := self._kind(index - back)) != "COMMENT"), ""
        )
        return before not in OPERAND_ENDS

    def _is_applied(self, index: int) -> bool:
        left, right = self._kind(index - 1), self._kind(index)
        if right == "{":
            return left in _FOLDS or left in _COUNTS
        if right == "(" and self._symbol == "declaration" and self._after_arrow and not self._open:
            return False  # before `(domain: d)`
        if right == "(" and left == ">":
            return self._closed_types and self._kind(index - 3) in ("<", "<<", ",")
        return right in ("(", "[") and left in ("NAME", ")", "]", "Concept", *_FOLDS, *_COUNTS)
