"""Known slips that keep tokens from fitting the grammar. Each is reported with a fix, and mended."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.advice import unclosed
from foidls.syntax.automata import END
from foidls.syntax.lalr import parser_of
from foidls.syntax.lexing import Token
from foidls.syntax.notes import fix, inserting, note, quote, replacing
from foidls.syntax.slips import split
from foidls.syntax.tree import Dialect

_LOOK_BACK = 3  # a slip is noticed at most this many tokens late
_IDP3_WORDS = {"and": "&", "or": "|", "not": "~"}
_QUANTIFIER_WORDS = {"forall": "!", "exists": "?"}


class Repair(NamedTuple):
    tokens: list[Token]
    finding: Finding


def at_most(tokens: list[Token], wrong: Token) -> Repair:
    message = f'{quote(wrong.text)} is implication from right to left: for "at most" write `=<`'
    finding = note("wrong-operator", message, wrong.at, replacing(wrong.at, "=<"))
    return Repair([token._replace(kind="=<") if token == wrong else token for token in tokens], finding)


def find_repair(tokens: list[Token], failed: int, start: str, dialect: Dialect) -> Repair | None:
    """Return a known slip near the failure whose mending lets the parser get well past it."""
    parser = parser_of(dialect)
    for index in range(min(failed, len(tokens) - 1), max(failed - _LOOK_BACK, 0) - 1, -1):
        for count, replacement, finding in _candidates(tokens, index, start, dialect):
            mended = [*tokens[:index], *replacement, *tokens[index + count :]]
            reached, states = parser.follow(start, mended)
            # An operator in words is no guess, and the next one may be near.
            far = failed if index == failed and tokens[index].text in _IDP3_WORDS else failed + _LOOK_BACK
            if parser.after(states, END) if reached == len(mended) else reached > far:
                return Repair(mended, finding)
    return None


def _candidates(
    tokens: list[Token], index: int, start: str, dialect: Dialect
) -> Iterator[tuple[int, list[Token], Finding]]:
    """Yield how many tokens to replace from `index` on, by what, and what to say."""
    token = tokens[index]

    def respelt(kind: str, code: str, why: str, text: str = "") -> tuple[int, list[Token], Finding]:
        message = f"{quote(token.text)} {why}: write `{text or kind}`"
        return (
            1,
            [token._replace(kind=kind)],
            note(code, message, token.at, replacing(token.at, text or kind)),
        )

    following = tokens[index + 1] if index + 1 < len(tokens) else None
    if token.text in _QUANTIFIER_WORDS and following and following.kind == "NAME":
        yield respelt(_QUANTIFIER_WORDS[token.text], "wrong-operator", "is not a quantifier here")
    elif token.kind == "?" and following and following.kind == "!":
        at = Extent(token.start, following.end)
        message = f'{quote(token.text + "!")} is not a quantifier here: for "exactly one" write `?=1`'
        finding = note("wrong-operator", message, at, replacing(at, "?=1 "))
        yield 2, [token, Token("=", "=", *following.at), Token("NUMBER", "1", *following.at)], finding
    elif token.kind == ";" and not following and start == "declaration":
        mend = fix("Remove the `;`", (token.at, ""))
        yield 1, [], note("syntax-error", "no `;` comes after a declaration", token.at, mend)
    elif token.kind == "," and start == "rule" and any(each.kind == "<-" for each in tokens[:index]):
        if unclosed(tokens[:index]) is None:
            message = "`,` does not join the conditions of a rule: write `&`"
            finding = note("wrong-operator", message, token.at, replacing(token.at, " &"))
            yield 1, [token._replace(kind="&")], finding
    elif token.kind == "->" and start == "declaration" and dialect is Dialect.IDP3:
        yield respelt(":", "other-dialect", "is FO(·)")
    elif token.kind == "->":
        yield respelt("=>", "wrong-operator", "is not implication")
    elif token.text == "!":
        yield respelt("~", "wrong-operator", 'means "for all", not "not"')
    elif token.kind == "=>" and start in ("declaration", "header"):
        yield respelt("->", "wrong-operator", "is implication")
    elif token.kind == "<=" and start == "rule":
        yield respelt("<-", "wrong-operator", "is not the arrow of a rule")
    elif token.kind == ":" and start == "rule" and following == _minus_after(token):
        arrow = Token("<-", ":-", token.start, token.end + 1)
        message = "`:-` is not the arrow of a rule: write `<-`"
        yield 2, [arrow], note("wrong-operator", message, arrow.at, replacing(arrow.at, "<-"))
    elif dialect is Dialect.FODOT:
        if token.text == "isa":
            yield respelt("<:", "other-dialect", "is IDP3")
        elif token.text in ("x", ",") and start == "declaration":
            yield respelt("*", "wrong-operator", "does not join the types of arguments")
        elif token.kind == "NAME" and start in ("sentence", "rule") and _lacks_comma(tokens, index):
            end = tokens[index - 1].end
            message = "FO(·) puts a `,` between the variables of a quantifier"
            finding = note("other-dialect", message, token.at, inserting(end, ","))
            yield 0, [Token(",", ",", end, end)], finding
        elif token.kind == ":=":
            yield respelt("=", "wrong-operator", "does not compare")
    elif token.text in _IDP3_WORDS:
        yield respelt(_IDP3_WORDS[token.text], "other-dialect", "is FO(·)")
    elif token.kind == "<-" and following and following.kind == "NUMBER":
        message = "IDP3 reads `<-` as the arrow of a rule: write `< -`"
        finding = note("wrong-operator", message, token.at, replacing(token.at, "< -"))
        yield 1, list(split(token, "<", "-")), finding


def _lacks_comma(tokens: list[Token], index: int) -> bool:
    """Whether a variable with its `in` follows a domain at once, as `y` does in `!x in A y in B:`."""
    return [token.kind for token in tokens[max(index - 2, 0) : index + 2]] == ["in", "NAME", "NAME", "in"]


def _minus_after(token: Token) -> Token:
    return Token("-", "-", token.end, token.end + 1)


def mend_fodot_binders(tokens: list[Token], notes: list[Finding]) -> list[Token]:
    """Read `!x, y in A:` in IDP3 as it was meant. IDP3 itself takes `in` and `A` for more variables."""
    mended: list[Token] = []
    first = None  # where in `mended` the variables that have no type yet begin
    index = 0
    while index < len(tokens):
        token = tokens[index]
        ahead = [each.kind for each in tokens[index + 1 : index + 3]]
        binds = token.kind == "in" and first is not None
        variables = [each for each in mended[first:] if each.kind == "NAME"] if binds else []
        if variables and ahead[:1] == ["NAME"] and ahead[1:] in ([":"], [","]):
            domain = tokens[index + 1]
            at = Extent(variables[0].start, domain.end)
            written = " ".join(f"{variable.text}[{domain.text}]" for variable in variables)
            message = f"{quote(token.text)} in a quantifier is FO(·): IDP3 writes {quote(written)}"
            notes.append(note("other-dialect", message, at, replacing(at, written)))
            del mended[first:]
            for variable in variables:
                mended += [variable, Token("[", "[", *token.at), domain, Token("]", "]", *domain.at)]
            mended += tokens[index + 2 : index + 3]
            first = len(mended) if ahead[1] == "," else None
            index += 3
            continue
        mended.append(token)
        if token.kind in ("!", "?", "{") or (token.kind == "NUMBER" and first is not None):
            first = len(mended)
        elif token.kind not in ("NAME", ",", "=", "<", ">", "=<", ">="):
            first = None
        index += 1
    return mended
