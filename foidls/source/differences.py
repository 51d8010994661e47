"""Where two versions of a long sequence differ, found in large steps rather than item by item."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

_STEP = 1 << 16  # items compared at a time


class Common(NamedTuple):
    """How many items two sequences share at their start, and how many others at their end."""

    head: int
    tail: int


def common_ends(old_size: int, new_size: int, equal: Callable[[int, int, int], bool]) -> Common:
    """`equal(old_start, new_start, length)` compares a stretch of the one with a stretch of the other."""
    size = min(old_size, new_size)
    head = _longest(size, lambda done, step: equal(done, done, step))
    tail = _longest(
        size - head, lambda done, step: equal(old_size - done - step, new_size - done - step, step)
    )
    return Common(head, tail)


def common_text(old: str, new: str) -> Common:
    return common_ends(
        len(old),
        len(new),
        lambda start, new_start, size: new.startswith(old[start : start + size], new_start),
    )


def _longest(most: int, goes_on: Callable[[int, int], bool]) -> int:
    length, step = 0, _STEP
    while step:
        if length + step <= most and goes_on(length, step):
            length += step
        else:
            step //= 2
    return length
