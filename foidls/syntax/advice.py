"""How the construct that a syntax error is in should look, since a list of tokens teaches nobody that."""

from __future__ import annotations

from collections.abc import Sequence

from foidls.syntax.lexing import Token
from foidls.syntax.tree import Dialect

_OPENERS, _CLOSERS = ("(", "[", "{", "{:"), (")", "]", "}")
_AGGREGATES = {
    Dialect.IDP3: {
        **dict.fromkeys(("#", "card"), "#{x[A] : condition}"),
        **{fold: f"{fold}{{x[A] : condition : term}}" for fold in ("sum", "prod", "min", "max")},
    },
    Dialect.FODOT: {
        **dict.fromkeys(("#", "card"), "#{x in A: condition}"),
        **{fold: f"{fold}{{ term | x in A: condition }}" for fold in ("min", "max")},
        "sum": "sum{{ term | x in A: condition }}",
        "distinct": "distinct{{ term | x in A }}",
    },
}
_QUANTIFIERS = {Dialect.IDP3: "x[A] y[B] : formula", Dialect.FODOT: "x in A, y in B: formula"}
_IN_BINDERS = frozenset(("NAME", ",", "in", "[", "]", "(", ")"))


def advice(before: Sequence[Token], found: str, start: str, dialect: Dialect) -> str | None:
    """`found` is the kind of the token that does not fit after those `before` it."""
    kinds, fodot = [token.kind for token in before], dialect is Dialect.FODOT
    if start not in ("sentence", "rule", "query", "lone_expression"):
        return None
    if found == "{" and before and before[-1].text == "count":
        return f"counting is written `{_AGGREGATES[dialect]['#']}`"
    sign = next((kind for kind in reversed(kinds) if kind not in _IN_BINDERS), None)
    if sign in ("!", "?"):
        if fodot and kinds[-1] == "in" and found in ("{", "NUMBER"):
            return "a variable ranges over a type or a predicate, so give these values a name"
        return f"a quantifier is written `{sign}{_QUANTIFIERS[dialect]}`"
    if start == "rule" and found == "~" and kinds[-1:] in ([], [":"]):
        return "a head is never negated, as all that no rule derives is false"
    if fodot and kinds.count("then") > kinds.count("else") and "if" in kinds:
        return "`if` needs its `else`; an implication is written `condition => formula`"
    opener = unclosed(before)
    word = next((t for t in reversed(before[:opener]) if t.kind not in ("{", "{:")), None) if opener else None
    if word and opener and before[opener].kind in ("{", "{:"):
        if word.kind == "in" and found == "..":
            return "no range fits here, so compare, as in `1 =< t =< 3`"
        if form := _AGGREGATES[dialect].get(word.text):
            return f"this aggregate is written `{form}`"
    return None


def unclosed(tokens: Sequence[Token]) -> int | None:
    """Return the index of the last bracket that is still open."""
    openers: list[int] = []
    for index, token in enumerate(tokens):
        if token.kind in _OPENERS:
            openers.append(index)
        elif token.kind in _CLOSERS:
            del openers[-1:]
    return openers[-1] if openers else None
