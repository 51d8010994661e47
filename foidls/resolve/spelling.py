"""Elements as a dialect writes them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from foidls.logic.elements import Constructed, Element
from foidls.logic.vocabulary import Sort, Type
from foidls.resolve.vocabulary import Vocabulary
from foidls.syntax.tree import Dialect

_IDP3_NAME = re.compile(r"_*[A-Za-z][A-Za-z0-9_']*")
_IDP3_RESERVED = frozenset(["true", "false", "procedure", "generate", "include", "using"])
_FODOT_NAME = re.compile(r"`?[^\W\d]\w*(?:::[^\W\d]\w*)?|<[^<>\s']*:[^<>\s']*>")


def spell(element: Element, of_type: Type | None, vocabulary: Vocabulary, quoted: bool = True) -> str:
    if isinstance(element, str):
        return spell_name(element, vocabulary.dialect) if quoted else element
    if isinstance(element, Constructed):
        types = field_types(element, of_type, vocabulary)
        parts = [
            spell(part, each, vocabulary, quoted) for part, each in zip(element.arguments, types, strict=True)
        ]
        return f"{spell(element.constructor, None, vocabulary, quoted)}({', '.join(parts)})"
    if isinstance(element, Fraction):
        return (element.denominator > 1 and _decimal(element)) or str(element)
    if of_type and of_type.sort is Sort.DATE and 1 <= element <= datetime.date.max.toordinal():
        return f"#{datetime.date.fromordinal(element).isoformat()}"
    return str(element)


@lru_cache(maxsize=4096)
def spell_name(name: str, dialect: Dialect) -> str:
    if dialect is Dialect.FODOT:
        return name if _FODOT_NAME.fullmatch(name) else f"'{name}'"
    if _IDP3_NAME.fullmatch(name) and name not in _IDP3_RESERVED:
        return name
    return "'\"'" if name == '"' else f'"{name}"'


def spell_application(
    name: str, row: Sequence[Element], types: Sequence[Type], vocabulary: Vocabulary
) -> str:
    if not row and vocabulary.dialect is Dialect.IDP3:
        return name
    return (
        f"{name}({', '.join(spell(part, each, vocabulary) for part, each in zip(row, types, strict=True))})"
    )


def field_types(value: Constructed, of_type: Type | None, vocabulary: Vocabulary) -> Sequence[Type | None]:
    for owner in vocabulary.ancestors(of_type) if of_type else ():
        for constructor in vocabulary.constructors.get(owner, ()):
            if constructor.name == value.constructor and len(constructor.arguments) == len(value.arguments):
                return constructor.arguments
    return [None] * len(value.arguments)


def _decimal(number: Fraction) -> str | None:
    """Return the exact decimal notation, if there is one."""
    places = number.denominator.bit_length()  # more than its factors 2, and than its factors 5
    scaled, remainder = divmod(abs(number.numerator) * 10**places, number.denominator)
    if remainder:
        return None
    digits = str(scaled).rjust(places + 1, "0")
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:].rstrip('0') or '0'}"
