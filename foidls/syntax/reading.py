"""Reads one statement on its own. The result depends on nothing but its text, so it can be cached."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any, Literal, NamedTuple

from foidls.source.findings import Finding
from foidls.source.spans import Extent
from foidls.syntax import mistakes, repairs
from foidls.syntax import statements as s
from foidls.syntax.automata import END
from foidls.syntax.building import Builder, Header, MeantAtMostError
from foidls.syntax.expressions import Name
from foidls.syntax.known_tables import Recognised
from foidls.syntax.lalr import UnexpectedTokenError, parser_of
from foidls.syntax.lexing import Token, name_text
from foidls.syntax.limits import MAX_DEPTH, MAX_SLIPS
from foidls.syntax.notes import ReadingError, fix, inserting, note, too_deep
from foidls.syntax.preparing import prepare
from foidls.syntax.scanning import comments_in
from foidls.syntax.tree import Dialect
from foidls.syntax.walking import node_below

_ANNOTATED = (s.Sentence, s.Rule, s.SymbolDeclaration, s.TypeDeclaration)
_SEARCHED = 20_000  # characters of a broken table in which names are looked for


class Reading(NamedTuple):
    contents: tuple[s.Content, ...]  # exactly one, except for the body of a factlist
    notes: tuple[Finding, ...] = ()
    comments: tuple[Extent, ...] = ()
    # Of a broken statement: the ends of its parts, if it looks like several that nothing separates.
    cuts: tuple[int, ...] = ()


def read_statement(
    text: str, start: str, dialect: Dialect, known: Recognised | None = None, in_file: bool = True
) -> Reading:
    """Read `text` as the grammar's `start`. Outside a file, a final dot is neither needed nor wrong."""
    notes: list[Finding] = []
    if start == "facts":
        from foidls.syntax.factlists import fact_comments, read_facts

        facts = tuple(read_facts(text, notes))
        return Reading(facts, tuple(notes), tuple(fact_comments(text)))
    comments = tuple(known.comments(text)) if known else comments_in(text, dialect)
    tokens, annotations = prepare(text, start, dialect, notes, known.at if known else None)
    dot = tokens.pop() if tokens and tokens[-1].kind == "." else None
    try:
        content: s.Content = _parse(text, tokens, start, dialect, notes, known)
        if len(tokens) > MAX_DEPTH // 2 and (deep := node_below(content, MAX_DEPTH)):
            raise too_deep(deep.at)
    except ReadingError as error:
        cuts = _cuts(text, tokens, start, dialect) if error.finding.code != "limit-exceeded" else ()
        return Reading((_broken(text, tokens, start),), (error.finding,), comments, cuts)
    if annotations and isinstance(content, _ANNOTATED):
        content = replace(content, annotations=annotations)
    if in_file and (finding := _check_dot(tokens[-1], dot, start, dialect)):
        notes.append(finding)
    return Reading((content,), tuple(notes), comments)


def read_header(text: str, dialect: Dialect) -> tuple[Header | None, list[Finding]]:
    notes: list[Finding] = []
    tokens = prepare(text, "header", dialect, notes).tokens
    try:
        return _parse(text, tokens, "header", dialect, notes, None), notes
    except ReadingError as error:
        return None, [error.finding]


def _builder(text: str, dialect: Dialect, known: Recognised | None) -> Builder:
    if dialect is Dialect.IDP3:
        from foidls.syntax.idp3_building import Idp3Builder

        return Idp3Builder(text, known)
    from foidls.syntax.fodot_statements import FodotBuilder

    return FodotBuilder(text, known)


def _parse(
    text: str,
    tokens: list[Token],
    start: str,
    dialect: Dialect,
    notes: list[Finding],
    known: Recognised | None,
) -> Any:
    """Parse, mending known slips one by one. Raises ReadingError at what cannot be mended."""
    if dialect is Dialect.IDP3 and any(token.kind == "in" for token in tokens):
        tokens = repairs.mend_fodot_binders(tokens, notes)
    for _ in range(MAX_SLIPS):
        builder = _builder(text, dialect, known)
        try:
            result = parser_of(dialect).parse(start, tokens, builder)
        except MeantAtMostError as slip:
            tokens, finding = repairs.at_most(tokens, slip.token)
        except UnexpectedTokenError as error:
            repair = repairs.find_repair(tokens, error.index, start, dialect)
            if repair is None:
                raise ReadingError(mistakes.explain(text, tokens, error.index, start, dialect)) from None
            tokens, finding = repair
        else:
            notes += builder.notes
            return result
        notes.append(finding)
    raise ReadingError(notes[-MAX_SLIPS])


def _check_dot(last: Token, dot: Token | None, start: str, dialect: Dialect) -> Finding | None:
    if start in ("sentence", "rule") or (start == "interpretation" and dialect is Dialect.FODOT):
        if dot:
            return None
        at, mend = Extent(last.end - len(last.text), last.end), inserting(last.end, ".")
        if start == "interpretation":
            return note("old-spelling", "IDP-Z3 now wants a `.` after an interpretation", at, mend)
        return note("missing-dot", f"a {start} ends with `.`", at, mend)
    if dot is None:
        return None
    what = {"declaration": "a declaration", "interpretation": "an interpretation in IDP3"}.get(start, "this")
    return note("extra-dot", f"no `.` comes after {what}", dot.at, fix("Remove the dot", (dot.at, "")))


def _cuts(text: str, tokens: list[Token], start: str, dialect: Dialect) -> tuple[int, ...]:
    """Find sentences or rules on separate lines without a dot between, or FO(·) declarations on one line."""
    shares_lines = start == "declaration" and dialect is Dialect.FODOT
    if start not in ("sentence", "rule") and not shares_lines:
        return ()
    parser = parser_of(dialect)
    cuts: list[int] = []
    first = 0
    while True:
        failed, states = parser.follow(start, tokens, first)
        if failed in (first, len(tokens)) or not parser.after(states, END):
            return tuple(cuts)
        end = tokens[failed - 1].end
        if shares_lines:
            ahead = [token.kind for token in tokens[failed : failed + 2]]
            if ahead not in (["NAME", ":"], ["NAME", ","]) and ahead[0] not in ("type", "var", "import"):
                return tuple(cuts)
        elif "\n" not in text[end : tokens[failed].start] or parser.follow(start, [tokens[failed]])[0] == 0:
            return tuple(cuts)
        cuts.append(end)
        first = failed


def _broken(text: str, tokens: list[Token], start: str) -> s.Broken:
    words = [token for token in tokens if token.kind == "NAME" or token.text.isidentifier()]
    mentions = {name_text(token.text) for token in words}
    kind: Literal["type", "symbol", "sentence", "rule", "interpretation", "other"] = "other"
    about: list[Token] = []
    if start == "declaration":
        is_type = len(words) > 1 and tokens[0].text == "type"
        kind, about = ("type", words[1:2]) if is_type else ("symbol", _declared(tokens))
    elif start == "interpretation":
        kind, about = "interpretation", _first_path(tokens)
    elif start == "rule":
        kind, about = "rule", _first_path(_without_quantifiers(tokens))
    elif start == "sentence":
        kind = "sentence"
    for token in tokens:
        if token.kind == "TABLE":
            # Sentences may use any element of a declared type, so that table is searched whole.
            end = token.end if kind == "type" else min(token.end, token.start + _SEARCHED)
            mentions.update(re.findall(r"[^\W\d]\w*", text[token.start : end]))
    names = tuple(Name(name_text(token.text), at=token.at) for token in about)
    return s.Broken(kind, names, frozenset(mentions), at=Extent(0, len(text)))


def _declared(tokens: list[Token]) -> list[Token]:
    """Return the names of the `p, q, r` that the tokens start with."""
    tokens = tokens[1:] if tokens and tokens[0].kind == "partial" else tokens
    commas = len(list(takewhile(lambda token: token.kind == ",", tokens[1::2])))
    return [token for token in tokens[: 2 * commas + 1 : 2] if token.kind == "NAME"]


def _first_path(tokens: list[Token]) -> list[Token]:
    """Return the last name of the `A::B::C` that the tokens start with."""
    index = 0
    while index + 2 < len(tokens) and tokens[index + 1].kind == "::":
        index += 2
    return [token for token in tokens[index : index + 1] if token.kind == "NAME"]


def _without_quantifiers(tokens: list[Token]) -> list[Token]:
    index = 0
    while index < len(tokens) and tokens[index].kind == "!":
        index = next((i + 1 for i in range(index, len(tokens)) if tokens[i].kind == ":"), len(tokens))
    return tokens[index:]
