"""The error for tokens that do not fit the grammar: a known mistake, or else what was expected."""

from __future__ import annotations

import re

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax.advice import advice, unclosed
from foidls.syntax.automata import END
from foidls.syntax.lalr import parser_of
from foidls.syntax.lexing import Token
from foidls.syntax.notes import inserting, note, quote, replacing
from foidls.syntax.slips import describe_character
from foidls.syntax.tree import Dialect

_ENDINGS = {"sentence": "`.`", "rule": "`.`", "header": "`{`", "declaration": "the end of the line"}
_WORDS = {
    "NAME": "a name", "NUMBER": "a number", "TABLE": "`{`", "{:": "`{`", "|:": "`|`", "TYPED": "", "<<": "",
    "BACKTICKED": "", "Concept": "", "::": "", "...": "",
}  # fmt: skip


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
