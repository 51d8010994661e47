"""What could be written at a place. Text that is being typed seldom parses, so this looks at the text."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from foidls.logic.domains import Listed
from foidls.logic.elements import decode_all
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.entries import Entry
from foidls.resolve.program import Block, Program, StructureBlock
from foidls.resolve.resolved import Placed
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect

MAX_ELEMENTS = 1000  # offered for one type
_LOOK_BACK = 4000  # characters

_NAME = r"[^\W\d][\w']*+"
_TYPED = rf"{_NAME}(?:\s*\[\s*{_NAME}\s*\])?"
_IDP3_BINDER = re.compile(rf"[!?{{][<>=\d\s]*+((?:{_TYPED}[\s,]*+)++):")
_FODOT_BINDER = re.compile(rf"((?:{_NAME}\s*,\s*)*{_NAME})\s*\)?\s*(?:\bin\b|∈)\s*({_NAME})")
_COMPARED = re.compile(
    rf"({_NAME})\s*(?:\((?:[^()]|\([^()]*\))*\))?\s*(?:~=|≠|=<|>=|≤|≥|:=|[=<>])\s*[\w']*\Z"
)


class Surroundings(NamedTuple):
    vocabulary: Vocabulary | None  # None between blocks
    visible: tuple[Declaration, ...]  # variables first, the innermost first; between blocks, the blocks
    expected: Type | None  # of a term at this place


def surroundings(
    program: Program, around: Block | Vocabulary, variables: Sequence[Declaration], place: Span
) -> Surroundings:
    vocabulary = around if isinstance(around, Vocabulary) else around.vocabulary
    members = [*vocabulary.declarations(), *builtins.NAMES[vocabulary.dialect].values()]
    if isinstance(around, Vocabulary):
        return Surroundings(vocabulary, tuple(members), None)
    parts: list[Placed | Entry] = [*around.parts, *around.entries]
    above = [each for each in parts if each.span.path == place.path and each.span.start <= place.start]
    current = max(above, key=lambda each: each.span.start) if above else None
    start = current.span.start if current else around.span.start
    # A statement that has an error may well go on after the place where it seems to end.
    if current and current.span.end < place.start and not current[1].report.failure:
        start = current.span.end
        current = None
    text = program.documents[place.path].text
    before = text[max(start, place.start - _LOOK_BACK) : place.start]
    entry = current if isinstance(current, Entry) else None
    if entry or isinstance(around, StructureBlock):
        return _in_table(around, entry, before, members)
    return _in_formula(vocabulary, variables or _binders(before, vocabulary), before, members)


def _in_table(block: Block, entry: Entry | None, before: str, members: Sequence[Declaration]) -> Surroundings:
    vocabulary = block.vocabulary
    expected = _column(entry.data.target if entry else None, before, vocabulary.dialect)
    domain = block.structure.domains.get(expected) if expected and isinstance(block, StructureBlock) else None
    listed = decode_all(domain.members[:MAX_ELEMENTS]) if isinstance(domain, Listed) else []
    names = {name: expected for name in listed if isinstance(name, str) and name not in vocabulary.names}
    return Surroundings(vocabulary, (*_elements(names or vocabulary.elements, expected), *members), expected)


def _in_formula(
    vocabulary: Vocabulary, variables: Sequence[Declaration], before: str, members: Sequence[Declaration]
) -> Surroundings:
    local = {each.name: each for each in variables}
    if compared := _COMPARED.search(before[-200:]):
        sides = [local[compared[1]]] if compared[1] in local else vocabulary.lookup(compared[1])
        expected = next((each.result for each in sides), None)
    else:
        expected = _argument(before, vocabulary)
    elements = _elements(vocabulary.elements, expected)
    return Surroundings(vocabulary, (*reversed(local.values()), *members, *elements), expected)


def _elements(owners: Mapping[str, Type | None], expected: Type | None) -> list[Declaration]:
    names = sorted(owners, key=lambda name: owners[name] is not expected)[:MAX_ELEMENTS]
    return [Declaration(Kind.ELEMENT, name, result=owners[name]) for name in names]


def _binders(text: str, vocabulary: Vocabulary) -> list[Declaration]:
    if vocabulary.dialect is Dialect.IDP3:
        lists = _IDP3_BINDER.findall(text)
        pairs = [pair for names in lists for pair in re.findall(rf"({_NAME})(?:\s*\[\s*({_NAME}))?", names)]
    else:
        pairs = [
            (name, domain)
            for names, domain in _FODOT_BINDER.findall(text)
            for name in re.findall(_NAME, names)
        ]
    found = []
    for name, domain in pairs:
        unary = [each.arguments[0] for each in vocabulary.lookup(domain) if len(each.arguments) == 1]
        found.append(Declaration(Kind.VARIABLE, name, result=next(iter(unary), None)))
    return found


def _open_parenthesis(text: str, marks: str = "(") -> tuple[int, int]:
    """Return where the innermost unclosed mark stands, or -1, and how many commas follow at its level."""
    depth = commas = 0
    for position in range(len(text) - 1, -1, -1):
        if depth == 0 and text[position] in marks:
            return position, commas
        depth += (text[position] == ")") - (text[position] == "(")
        commas += depth == 0 and text[position] == ","
    return -1, commas


def _argument(text: str, vocabulary: Vocabulary) -> Type | None:
    position, index = _open_parenthesis(text)
    name = re.search(rf"({_NAME})\s*\Z", text[max(0, position - 200) : max(0, position)])
    symbols = vocabulary.lookup(name[1]) if name else ()
    return next((each.arguments[index] for each in symbols if index < len(each.arguments)), None)


def _column(target: Type | Symbol | None, text: str, dialect: Dialect) -> Type | None:
    if not isinstance(target, Symbol) or not target.columns or not re.search("=|≜|:>|⊇", text):
        return None
    if re.search(r"(?:->|→|\belse)\s*[\w']*\Z", text[-200:]) or len(target.columns) == 1:
        return target.columns[-1]
    position, index = _open_parenthesis(text, "({;")
    if dialect is Dialect.FODOT and text[position] != "(":
        index = 0
    return target.columns[index] if index < len(target.columns) else None
