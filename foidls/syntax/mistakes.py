"""What to say when the tokens do not fit the grammar: the slip that explains it, or what was expected."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.advice import advice, unclosed
from foidls.syntax.automata import END
from foidls.syntax.lalr import parser_of
from foidls.syntax.lexing import Token
from foidls.syntax.notes import fix, inserting, note, quote, replacing
from foidls.syntax.slips import describe_character, split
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


def explain(text: str, tokens: list[Token], failed: int, start: str, dialect: Dialect) -> Finding:
    """Return the one error for a statement whose token at `failed` does not fit."""
    parser = parser_of(dialect)
    expected = parser.expected(parser.follow(start, tokens[:failed])[1])
    found = tokens[failed] if failed < len(tokens) else None
    if known := _known_mistake(text, tokens, failed, start, dialect):
        return known
    wanted = _describe(expected, start)
    form = advice(tokens[:failed], found.kind if found else END, start, dialect)
    hint = f": {form}" if form else ""
    if found is None and not tokens:
        return note("syntax-error", f"expected {wanted}", Extent(0, len(text)))
    if found is None:
        opener = None if (index := unclosed(tokens)) is None else tokens[index]
        if opener and (closer := {"(": ")", "[": "]"}.get(opener.kind, "}")) in expected:
            mend = inserting(tokens[-1].end, closer, certain=False)
            return note("syntax-error", f"this {quote(opener.text)} is never closed", opener.at, mend)
        return note("syntax-error", f"expected {wanted} after {quote(tokens[-1].text)}{hint}", tokens[-1].at)
    at = Extent(found.start, found.start + len(found.text))
    if found.kind == "OTHER" and found.text in "\"'":
        return note("syntax-error", "this quote is never closed", at)
    if found.kind in (")", "]", "}") and unclosed(tokens[:failed]) is None:
        return note("syntax-error", f"this {quote(found.text)} closes nothing", at)
    odd = (
        found.kind == "OTHER"
        and len(found.text) == 1
        and not (found.text.isascii() and found.text.isprintable())
    )
    shown = describe_character(found.text) if odd else quote(found.text)
    return note("syntax-error", f"expected {wanted}, but found {shown}{hint}", at)


def _known_mistake(
    text: str, tokens: list[Token], failed: int, start: str, dialect: Dialect
) -> Finding | None:
    found = tokens[failed] if failed < len(tokens) else Token(END, "", len(text), len(text))
    previous = tokens[failed - 1] if failed else found
    fodot = dialect is Dialect.FODOT
    if start == "declaration" and not fodot:
        return _fodot_declaration(text)
    if start == "sentence" and found.kind == "<-":
        return note("syntax-error", "a rule belongs inside a definition: `{ head <- body. }`", found.at)
    if (
        start == "rule"
        and found.kind in ("=>", "<=>", "&", "|")
        and "<-" not in [t.kind for t in tokens[:failed]]
    ):
        message = (
            f"expected `<-`, but found {quote(found.text)}: a rule is `head <- body.`, with one atom as head"
        )
        return note("syntax-error", message, found.at)
    if start == "interpretation" and failed == 1 and found.kind == "(":
        example = "p := {(1, a), (2, b)}." if fodot else "P = {1, a; 2, b}"
        return note(
            "syntax-error", f"a structure gives a symbol all its tuples at once: `{example}`", found.at
        )
    if found.text == "xor":
        return note("syntax-error", "there is no `xor`: write `~(a <=> b)`", found.at)
    if not fodot:
        if found.kind == "{" and previous.kind == "{":
            return note("other-dialect", "double braces are FO(·): IDP3 writes `sum{x : φ : t}`", found.at)
        return None
    if start == "interpretation" and found.kind == "<":
        message = "`<ct>`, `<cf>` and `<u>` are IDP3: FO(·) gives part of a function with `:>`"
        return note("other-dialect", message, found.at)
    if found.kind == "NUMBER" and previous.kind == "?":
        return note("other-dialect", "FO(·) counts with `?=`", found.at, inserting(found.start, "="))
    if found.kind == "{" and previous.text == "prod":
        return note("other-dialect", "FO(·) has no `prod`", previous.at)
    in_binders = failed >= 2 and tokens[failed - 2].kind == "NAME"  # `!x y in A:`, for which there is advice
    if found.kind == "in" and previous.kind == "NAME" and start in ("sentence", "rule") and not in_binders:
        message = "`in` follows an application, as in `f(x) in {a, b}`, or the variables of a quantifier"
        return note("syntax-error", message, found.at)
    return None


def _fodot_declaration(text: str) -> Finding | None:
    at = Extent(0, len(text))
    if match := re.fullmatch(r"(\w+)\s*:\s*(?:\(\s*\))?([\w\s*⨯]*)(?:->|→)\s*(\w+)", text):
        name, result = match[1], match[3]
        arguments = ", ".join(re.findall(r"\w+", match[2]))
        written = (f"{name}({arguments})" if arguments else name) + (
            f" : {result}" * (result not in ("Bool", "𝔹"))
        )
    elif match := re.fullmatch(r"(type\s[^<⊆]*)(?:<:|⊆)\s*(\w+)", text):
        written = f"{match[1].rstrip()} isa {match[2]}"
    elif match := re.fullmatch(r"import\s+(\w+)", text):
        written = f"extern vocabulary {match[1]}"
    else:
        return None
    written = re.sub(r"\bReal\b", "float", re.sub(r"\bInt\b", "int", written))
    return note("other-dialect", f"this is FO(·): IDP3 writes {quote(written)}", at, replacing(at, written))


_ENDINGS = {"sentence": "`.`", "rule": "`.`", "header": "`{`", "declaration": "the end of the line"}
_WORDS = {
    "NAME": "a name", "NUMBER": "a number", "TABLE": "`{`", "{:": "`{`", "|:": "`|`", "TYPED": "", "<<": "",
    "BACKTICKED": "", "Concept": "", "::": "", "...": "",
}  # fmt: skip


def _describe(expected: set[str], start: str) -> str:
    if {"NAME", "NUMBER", "("} <= expected:
        if "TABLE" in expected or start == "interpretation":
            return "a value or a table"
        return "a formula or a term" if "~" in expected else "a term"
    if "type" in expected and "extern" in expected:
        return "a declaration"
    words = []
    if "+" in expected:  # an operand is complete, so only say what could close it
        words.append("an operator")
        expected = expected & {")", "}", ",", ":", "|:", "then", "else", "<-", END}
    words += sorted({_WORDS.get(kind, f"`{kind}`") for kind in expected - {END}} - {""}, reverse=True)[:6]
    if END in expected:
        words.append(_ENDINGS.get(start, "the end of the statement"))
    return " or ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
