"""Comparing the rows of tables, a column at a time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from foidls.logic.elements import Column, Mask

_ROOM = 1 << 62


def row_keys(columns: Sequence[Column], size: int) -> Column:
    """Return one number for each row, equal exactly where the rows are."""
    keys, bound = np.zeros(size, np.int64), 1
    for column in columns if size else ():
        low = int(column.min())
        width = int(column.max()) - low + 1
        if bound * width >= _ROOM:
            keys, bound = _ranks(keys), size
            column, low, width = _ranks(column), 0, size
        keys = keys * width + (column - low)
        bound *= width
    return keys


def _ranks(values: Column) -> Column:
    return np.unique(values, return_inverse=True)[1]


def first_rows(columns: Sequence[Column], size: int) -> Column | None:
    """Return the rows that repeat no earlier one, in order, or None if that is all of them."""
    keys = row_keys(columns, size)
    if (keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys)).all():
        return None
    return np.sort(np.unique(keys, return_index=True)[1])


def first_repeat(columns: Sequence[Column], size: int) -> tuple[int, int] | None:
    """Return the first row that has an equal before it, after that equal."""
    firsts = first_rows(columns, size)
    if firsts is None:
        return None
    later = int(np.setdiff1d(np.arange(size), firsts)[0])
    keys = row_keys(columns, size)
    return int(np.argmax(keys == keys[later])), later


def occurs_in(columns: Sequence[Column], size: int, others: Sequence[Column], other_size: int) -> Mask:
    keys = row_keys([np.concatenate(pair) for pair in zip(columns, others, strict=True)], size + other_size)
    return np.isin(keys[:size], keys[size:])
