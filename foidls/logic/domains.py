"""The elements that a structure gives to a type."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np

from foidls.logic.elements import UNDEFINED, Column, Element, Mask, all_plain, decode, encode_all
from foidls.source.records import record


class Domain(ABC):
    @abstractmethod
    def contains(self, codes: Column) -> Mask: ...

    def holds(self, element: Element) -> bool:
        return bool(self.contains(encode_all([element]))[0])


class Finite(Domain):
    """A domain whose elements have positions, in the order in which the user listed them."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def positions(self, codes: Column) -> Column:
        """Return the position of each code, or -1 for one that is not here."""

    @abstractmethod
    def at(self, positions: Column) -> Column: ...

    def codes(self) -> Column:
        """Return every element. Look at `size` first: a range may hold billions."""
        return self.at(np.arange(self.size))

    def contains(self, codes: Column) -> Mask:
        return self.positions(codes) >= 0


@record(slots=False)
class Range(Finite):
    """The integers from `low` to `high`, both included and both their own code."""

    low: int
    high: int

    @property
    def size(self) -> int:
        return max(0, self.high - self.low + 1)

    def contains(self, codes: Column) -> Mask:
        return (codes >= self.low) & (codes <= self.high)

    def holds(self, element: Element) -> bool:
        return self.low <= element <= self.high if isinstance(element, int) else super().holds(element)

    def positions(self, codes: Column) -> Column:
        return np.where(self.contains(codes), codes - self.low, -1)

    def at(self, positions: Column) -> Column:
        return positions + self.low


@record(eq=False, slots=False)
class Listed(Finite):
    members: Column  # distinct codes

    @property
    def size(self) -> int:
        return len(self.members)

    @cached_property
    def _order(self) -> Column:
        return np.argsort(self.members)

    @cached_property
    def _sorted(self) -> Column:
        return self.members[self._order]

    @cached_property
    def _by_code(self) -> tuple[int, Column] | None:
        """A code just below the members', and the position of each code from there until just above."""
        if not _is_dense(self.members):  # names that are interned together have nearby codes
            return None
        below = int(self.members.min()) - 1
        positions = np.full(int(self.members.max()) - below + 2, -1)
        positions[self.members - below] = np.arange(self.size)
        return below, positions

    def positions(self, codes: Column) -> Column:
        if not self.size:
            return np.full(len(codes), -1)
        if self._by_code:
            below, positions = self._by_code
            return positions.take(codes - below, mode="clip")
        slots = np.minimum(np.searchsorted(self._sorted, codes), self.size - 1)
        return np.where(self._sorted[slots] == codes, self._order[slots], -1)

    def at(self, positions: Column) -> Column:
        return self.members[positions]


@record(slots=False)
class Numbers(Domain):
    """All integers or all rationals, from `low` upwards if there is one."""

    integral: bool
    low: int | None = None

    def contains(self, codes: Column) -> Mask:
        if all_plain(codes):
            return np.ones(len(codes), bool) if self.low is None else codes >= self.low
        return _each(self._has, codes)

    def _has(self, element: Element) -> bool:
        if isinstance(element, int) or (isinstance(element, Fraction) and not self.integral):
            return self.low is None or element >= self.low
        return False


@record(slots=False)
class Endless(Domain):
    """Too many elements to list that are not numbers: all strings, or a recursive constructed type."""

    has: Callable[[Element], bool]

    def contains(self, codes: Column) -> Mask:
        return _each(self.has, codes)


def finite_domain(codes: Column) -> Finite:
    """Return the domain of these codes in order of first occurrence, as a range if they form one."""
    if len(codes) and all_plain(codes) and bool((np.diff(codes) == 1).all()):
        return Range(int(codes[0]), int(codes[-1]))
    return Listed(codes[_is_first(codes)])


def sorted_domain(codes: Column) -> Finite:
    """Return the domain of these plain codes in ascending order."""
    if not _is_dense(codes):
        return finite_domain(np.unique(codes))
    low = codes.min()
    present = np.zeros(int(codes.max() - low) + 1, bool)
    present[codes - low] = True
    return finite_domain(np.flatnonzero(present) + low)


def _is_dense(codes: Column) -> bool:
    """Whether an array with a slot for each code between these is cheaper than sorting them."""
    return len(codes) > 0 and int(codes.max()) - int(codes.min()) < 8 * len(codes)


def _is_first(codes: Column) -> Mask:
    rows = np.arange(len(codes))
    slots = codes - codes.min() if _is_dense(codes) else np.unique(codes, return_inverse=True)[1]
    first = np.full(int(slots.max(initial=0)) + 1, len(codes))
    np.minimum.at(first, slots, rows)
    is_first: Mask = first[slots] == rows
    return is_first


def _each(has: Callable[[Element], bool], codes: Column) -> Mask:
    distinct, inverse = np.unique(codes, return_inverse=True)
    found = [code != UNDEFINED and has(decode(code)) for code in distinct.tolist()]
    return np.array(found, bool)[inverse]
