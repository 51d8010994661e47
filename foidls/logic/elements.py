"""Domain elements, and the 64-bit codes that stand for them in columns.

An integer of ordinary size is its own code, so arithmetic runs on columns as they are. Every other
element is interned for the life of the process, like a Python identifier, which lets a cached table
outlive the edit that follows it. Such a code depends on what was read before: never sort by it.

A date is its `date.toordinal()`, and its type says so. A truth value used as an element is the name
`true` or `false`; a concept is its symbol's name after a backtick; a nullary constructor is its name.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count, repeat
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foidls.source.records import record

Column: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


@record
class Constructed:
    constructor: str
    arguments: tuple[Element, ...]


Number: TypeAlias = int | Fraction
Element: TypeAlias = int | Fraction | str | Constructed

LARGEST_PLAIN = 1 << 60
UNDEFINED = (1 << 62) - 1  # the code of a term that has no value
FIRST_INTERNED = 1 << 62

_codes: dict[Element, int] = {}
_elements: list[Element] = []
_interning = threading.Lock()


def encode(element: Element) -> int:
    code = _codes.get(element)
    if code is not None:
        return code
    if isinstance(element, Fraction) and element.denominator == 1:
        element = element.numerator
    if isinstance(element, int) and abs(element) <= LARGEST_PLAIN:
        return element
    with _interning:
        if element not in _codes:
            _elements.append(element)
            _codes[element] = FIRST_INTERNED + len(_elements) - 1
    return _codes[element]


def decode(code: int) -> Element:
    return _elements[code - FIRST_INTERNED] if code >= FIRST_INTERNED else code


def encode_all(elements: Iterable[Element]) -> Column:
    return np.fromiter(map(encode, elements), np.int64)


def encode_names(names: Sequence[str]) -> Column:
    """Like `encode_all`, without a Python call for each name."""
    codes = np.fromiter(map(_codes.get, names, repeat(0)), np.int64, len(names))
    if not codes.all():
        rows = np.flatnonzero(codes == 0)
        missing = [names[row] for row in rows.tolist()]
        with _interning:
            new = [name for name in dict.fromkeys(missing) if name not in _codes]
            _elements.extend(new)
            _codes.update(zip(new, count(FIRST_INTERNED + len(_elements) - len(new))))
        codes[rows] = list(map(_codes.__getitem__, missing))
    return codes


def decode_all(codes: Column) -> list[Element]:
    plain: list[Element] = codes.tolist()
    return plain if all_plain(codes) else [decode(code) for code in codes.tolist()]


def all_plain(codes: Column) -> bool:
    """Whether every code is an integer that stands for itself."""
    return codes.size == 0 or int(codes.max()) <= LARGEST_PLAIN


def order_key(element: Element) -> tuple[int, Number | str, tuple[object, ...]]:
    """The order that `<` means: numbers by value, then names by their text, then constructed values."""
    if isinstance(element, Constructed):
        return 2, element.constructor, tuple(map(order_key, element.arguments))
    return (1, element, ()) if isinstance(element, str) else (0, element, ())
