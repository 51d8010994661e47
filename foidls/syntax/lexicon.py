"""How each dialect spells things. A token's kind is its ASCII spelling."""

from __future__ import annotations

from typing import NamedTuple

from foidls.syntax.tree import Dialect

# An unclosed comment runs to the end, as it does in every editor's colours.
BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
# Strings and annotations may span lines, but a stray quote or bracket must not reach past its block.
STRING = r'"(?:[^"\n]++|\n(?![ \t]*\})){0,2000}+"'
ANNOTATION = r"\[(?:[^\[\]\n]++|\[|\n(?![ \t]*\})){0,100}+\]"
URI = r"<(?:\w+://|urn:|mailto:)[^\s<>]*+>"
QUOTED_NAME = r"'(?:[^'\\\n]++|\\.){0,100}+'"
DATE = r"#\d{4}-\d\d-\d\d|#TODAY(?:\(\s*[-+]?\d+\s*,\s*[-+]?\d+\s*,\s*[-+]?\d+\s*\))?"


class Lexicon(NamedTuple):
    comment: str
    opaque: str  # text other than comments in which dots and braces mean nothing
    name: str
    number: str


LEXICONS = {
    Dialect.IDP3: Lexicon(
        # `/**` is one token to IDP3, so `/**/` goes on to the next `*/`.
        comment=rf"(?://|--)[^\r\n]*|/\*\*/(?s:.*?)\*/|{BLOCK_COMMENT}",
        opaque=rf"{STRING}|(?<![\w'])'.'",
        name=r"_*+[^\W\d][\w']*+",
        number=r"[0-9]*\.[0-9]+|[0-9]+",
    ),
    Dialect.FODOT: Lexicon(
        comment=rf"//[^\r\n]*|{BLOCK_COMMENT}",
        opaque=rf"{QUOTED_NAME}|{URI}|{ANNOTATION}",
        name=rf"[^\W\d]\w*+(?:::\w++)?|{QUOTED_NAME}|{URI}",
        number=r"(?:[0-9]*\.[0-9]+|[0-9]+)(?:[eE][-+]?[0-9]+)?",
    ),
}

# FO(·)'s Unicode spellings. `⊇` stands for `:>`.
UNICODE = {
    "!": "∀", "?": "∃", "~": "¬", "&": "∧", "|": "∨", "=>": "⇒", "<=": "⇐", "<=>": "⇔", "in": "∈",
    "~=": "≠", "=<": "≤", ">=": "≥", ":=": "≜", "<-": "←", "->": "→", "<:": "⊆", ":>": "⊇", "*": "⨯",
}  # fmt: skip
UNICODE_TYPES = {"𝔹": "Bool", "ℤ": "Int", "ℝ": "Real"}

ENGLISH = {
    "for all": "!", "for each": "!", "there is a": "?", "not": "~", "and": "&", "or": "|",
    "are sufficient conditions for": "=>", "are necessary conditions for": "<=",
    "are necessary and sufficient conditions for": "<=>", "is the same as": "<=>",
    "is": "=", "is not": "~=", "is strictly less than": "<", "is less than": "=<",
    "is strictly greater than": ">", "is greater than": ">=",
}  # fmt: skip

_PHRASES = "such that,the sum of,the minimum of,the maximum of,not in,is enumerated,is not enumerated"
_OPERATORS = "! ? ~ & | => <= <=> = ~= < > =< >= + - * / % ^ <- -> ( ) [ ] { } , : ; . .. #"


def _themselves(spellings: str, separator: str = " ") -> dict[str, str]:
    return {spelling: spelling for spelling in spellings.split(separator)}


OPERATORS = {
    Dialect.IDP3: _themselves(f"{_OPERATORS} :: ..."),
    Dialect.FODOT: _themselves(f"{_OPERATORS} := <: :> $")
    | {unicode: kind for kind, unicode in UNICODE.items()}
    | {":>=": ":>", ":⊇": ":>", ">>": ":>", "∉": "not in"},
}

_IDP3_BLOCKS = _themselves("vocabulary theory structure namespace procedure query term")
BLOCK_KEYWORDS = {
    Dialect.IDP3: _IDP3_BLOCKS
    | {keyword.capitalize(): keyword for keyword in _IDP3_BLOCKS}
    | _themselves("LTCvocabulary factlist fobdd")
    | {"Aspstructure": "factlist"},
    Dialect.FODOT: _themselves("vocabulary theory structure procedure display template"),
}

_IDP3_LOGIC = _themselves("true false card sum prod min max in sat")
_FODOT_LOGIC = (
    _themselves("true false card sum min max distinct lambda in if then else Concept")
    | _themselves(_PHRASES, ",")
    | ENGLISH
)
_CONSTRUCTED = {"constructed from": "constructed from"}

# By dialect and by the grammar's start symbol.
KEYWORDS = {
    Dialect.IDP3: dict.fromkeys(("sentence", "rule", "query", "lone_expression"), _IDP3_LOGIC)
    | {
        "header": BLOCK_KEYWORDS[Dialect.IDP3],
        "directive": _themselves("include using namespace vocabulary"),
        "declaration": _themselves("type partial isa contains extern vocabulary") | _CONSTRUCTED,
        "interpretation": _themselves("true false procedure generate"),
    },
    Dialect.FODOT: dict.fromkeys(("sentence", "rule", "query", "lone_expression"), _FODOT_LOGIC)
    | {
        "header": BLOCK_KEYWORDS[Dialect.FODOT] | {"Concept": "Concept"},
        "directive": {},
        "declaration": _themselves("type var import extern vocabulary partial total in Concept")
        | _CONSTRUCTED
        | {"is": "="},
        "interpretation": _themselves("true false else") | _CONSTRUCTED,
    },
}

# The kinds of token with which an operand can end.
OPERAND_ENDS = frozenset(
    (*")]}", "NAME", "NUMBER", "STRING", "CHARACTER", "DATE", "BACKTICKED", "true", "false")
)

# Operators of programming languages, which mean nothing in either dialect.
WRONG_OPERATORS = {
    "==": "=", "!=": "~=", "<>": "~=", "=/=": "~=", "\\=": "~=", "&&": "&", "||": "|", "/\\": "&",
    "\\/": "|", "<->": "<=>", "<==>": "<=>", "==>": "=>", "<==": "<=", "**": "^",
}  # fmt: skip

# What slides and word processors put in place of an operator.
LOOK_ALIKES = {
    character: kind
    for kind, characters in {
        "*": "× ✕ ✖ · ⋅ ∗ ⨉ ＊", "-": "− – — ‐ ‑ ‒ －", "/": "÷ ∕ ⁄", "~": "∼ ˜ ～ ￢", "&": "⋀ ＆",
        "|": "⋁ ∣ ǀ │ ｜", "=>": "⟹ ⇨", "<=": "⟸ ⇦", "<=>": "⟺ ↔ ⟷ ≡", "->": "⟶ ➔ ➝ ↦ −> –>",
        "<-": "⟵ <− <–", "=<": "⩽ ≦", ">=": "⩾ ≧", "in": "∊", ":=": "≔", "..": "… ‥", ":": "∶ ：",
        ";": "\u037e ；", ",": "，", "(": "（", ")": "）", "=": "＝", "<": "＜", ">": "＞", "+": "＋",
        "!": "！", "?": "？", "^": "ˆ", "#": "＃",
    }.items()
    for character in characters.split()
}  # fmt: skip
