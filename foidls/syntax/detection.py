"""Tells the dialects apart, and both from FreeFem++, whose files have the same extension."""

from __future__ import annotations

import re
from functools import lru_cache

from foidls.syntax.lexicon import BLOCK_COMMENT, STRING
from foidls.syntax.tree import Dialect

_SAMPLE = 20_000  # characters; the rest is only looked at if these do not tell

# A search is several times as quick if each branch starts with a plain character.
_NOISE = re.compile(rf"//.*|--.*|{BLOCK_COMMENT}|{STRING}")
_VOCABULARY = re.compile(r"[vV]ocabulary\b[^{}]{0,200}\{((?:[^{}]++|\{[^{}]*+\})*+)")
_FODOT_DECLARATION = r"(?m)^.*?(?:->|→|:=|≜|<:|⊆)|^[ \t]*+(?:import|var)[ \t]++\w"
_IDP3_DECLARATION = (
    r"(?m)^(?!.*(?:->|→|:=|≜|<:|⊆))[ \t]*+(?:.*\b(?:isa|contains|constructed from|extern)\b"
    r"|type[ \t]++\w++[ \t]*+=|(?:partial[ \t]++)?\w++[ \t]*+(?:[(:]|\r?$))"
)
_ONLY_FODOT = r"\n[ \t]*+(?:(?:vocabulary|theory|structure|display)\s*+\{|@prefix\b)"
_VERSION_LINE = r"\s*+#!\s*+IDP-Z3"
_FODOT_SIGNS = r":=|:>|[≜⊇∀∃∧∨¬⇒⇔]|\b(?:pretty_print|model_expand|model_check|model_propagate)\b"
_IDP3_SIGNS = (
    r"(?m)^[ \t]*+(?:include\s*+[<\"]|(?:using|namespace|query|term|factlist|LTCvocabulary)[ \t]++\w)"
    r"|<c[tf]>|[!?]\s*+\w++\[|\b(?:modelexpand|printmodels|stdoptions)\b|\bstructure\b[^{}]{0,200}\{\s*+\w++\s*+="
)
_ANY_BLOCK = (
    r"(?mi)^[ \t]*+(?:(?:ltc)?vocabulary|theory|structure|procedure|namespace|factlist)\b.{0,200}\s*+\{"
)
_FREEFEM = (
    r"(?m)^[ \t]*+(?:(?:mesh[3SL]?|fespace|varf|macro|func|border|solve|problem|matrix|load|IFMACRO)[ \t(]"
    r"|(?:real|int|string|complex|bool)(?:\[|[ \t]++\w++[ \t]*+[=;,(])|cout\s*+<<)"
)


def detect_dialect(text: str) -> Dialect | None:
    """Return the dialect that `text` shows, if it shows one."""
    return _detect_sample(text[:_SAMPLE]) or (_detect(text) if len(text) > _SAMPLE else None)


@lru_cache(maxsize=8)
def _detect_sample(sample: str) -> Dialect | None:
    return _detect(sample)


def _without_noise(text: str) -> str:
    return _NOISE.sub(lambda match: '""' if match[0][0] == '"' else " ", text)


def _detect(text: str) -> Dialect | None:
    code = _without_noise(text)
    if re.match(_VERSION_LINE, code) or re.search(_ONLY_FODOT, f"\n{code}"):
        return Dialect.FODOT
    bodies = "\n".join(_VOCABULARY.findall(code))
    declarations = re.sub(r"\[[^\[\]]*\]|\{[^{}]*\}", "[]", bodies)
    # Lines vote, so that one slip into the other dialect is reported as such and does not turn the file.
    fodot = len(re.findall(_FODOT_DECLARATION, declarations))
    idp3 = len(re.findall(_IDP3_DECLARATION, declarations))
    if fodot and idp3:
        fodot += 2 * bool(re.search(_FODOT_SIGNS, _VOCABULARY.sub("", code)))
        idp3 += 2 * bool(re.search(_IDP3_SIGNS, code))
    if fodot or idp3:
        return Dialect.FODOT if fodot >= idp3 else Dialect.IDP3
    if re.search(_FODOT_SIGNS, code):
        return Dialect.FODOT
    return Dialect.IDP3 if re.search(_IDP3_SIGNS, code) else None


def is_freefem(text: str) -> bool:
    code = _without_noise(text[:_SAMPLE])
    return bool(re.search(_FREEFEM, code)) and not re.search(_ANY_BLOCK, code)
