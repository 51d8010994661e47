"""The few array idioms that the engine is made of.

Ragged data is one flat array plus either `starts` (one more than there are groups) or `owners` (the group
of each item, ascending).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from foidls.logic.elements import Column

EMPTY: Column = np.zeros(0, np.int64)


def filled(size: int, value: int) -> Column:
    column = np.empty(size, np.int64)
    column.fill(value)
    return column


def joined(columns: Sequence[Column]) -> Column:
    return columns[0] if len(columns) == 1 else np.concatenate(columns) if columns else EMPTY


def starts_of(sizes: Column) -> Column:
    starts = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=starts[1:])
    return starts


def owners_of(sizes: Column) -> Column:
    return np.arange(len(sizes)).repeat(sizes)


def group_sizes(owners: Column, groups: int) -> Column:
    return np.bincount(owners, minlength=groups)


def expand_ranges(firsts: Column, sizes: Column) -> Column:
    """Return `first, first + 1, ...` for each range, one range after the other."""
    ends = sizes.cumsum()
    items: Column = (firsts - ends + sizes).repeat(sizes)
    items += np.arange(len(items))
    return items


def items_of(starts: Column, groups: Column) -> tuple[Column, Column]:
    """Return the items of some groups, and how many each group has."""
    firsts = starts[groups]
    sizes = starts[groups + 1] - firsts
    return expand_ranges(firsts, sizes), sizes


def stable_order(keys: Column) -> Column:
    """Return the stable sorting permutation of keys that are not negative."""
    if len(keys) < 500:
        return keys.argsort(kind="stable")
    if (keys[1:] >= keys[:-1]).all():
        return np.arange(len(keys))
    shift = len(keys).bit_length()
    if int(keys.max()).bit_length() + shift > 63:
        return keys.argsort(kind="stable")
    # Sorting values is several times quicker than argsort, so each key carries its own position.
    packed: Column = keys << shift
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << shift) - 1
    return packed


def group_by_key(keys: Column, span: int) -> tuple[Column, Column]:
    """Return `order` and `starts` such that the items with key k are `order[starts[k] : starts[k + 1]]`."""
    return stable_order(keys), starts_of(group_sizes(keys, span))


def distinct_values(values: Column) -> Column:
    """Return the values in ascending order, each once."""
    ordered = np.sort(values)
    return ordered[np.concatenate(([True], ordered[1:] != ordered[:-1]))] if len(ordered) else ordered


def distinct_below(values: Column, limit: int) -> Column:
    """Like `distinct_values`, for values from 0 up to `limit`: without a sort, unless they are few."""
    if 100 * len(values) < limit:
        return distinct_values(values)
    present = np.zeros(limit, bool)
    present[values] = True
    return present.nonzero()[0]


def total_by_group(owners: Column, values: Column, groups: int) -> Column:
    totals = np.zeros(groups, np.int64)
    np.add.at(totals, owners, values)
    return totals


def least_by_group(owners: Column, values: Column, groups: int, none: int) -> Column:
    least = filled(groups, none)
    np.minimum.at(least, owners, values)
    return least


def greatest_by_group(owners: Column, values: Column, groups: int, none: int) -> Column:
    greatest = filled(groups, none)
    np.maximum.at(greatest, owners, values)
    return greatest
