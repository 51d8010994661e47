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


def repeated_rows(columns: Sequence[Column], size: int) -> Column:
    """Return the rows that equal an earlier one, in order."""
    keys = row_keys(columns, size)
    if (keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys)).all():
        return np.zeros(0, np.int64)
    repeated = np.ones(size, bool)
    repeated[np.unique(keys, return_index=True)[1]] = False
    return np.flatnonzero(repeated)


def rows_equal_to(row: Sequence[int], columns: Sequence[Column], size: int) -> Column:
    rows = np.flatnonzero(columns[0] == row[0]) if columns else np.arange(size)
    for column, code in zip(columns[1:], row[1:], strict=True):
        rows = rows[column[rows] == code]
    return rows


def occurs_in(columns: Sequence[Column], size: int, others: Sequence[Column], other_size: int) -> Mask:
    keys = row_keys([np.concatenate(pair) for pair in zip(columns, others, strict=True)], size + other_size)
    return np.isin(keys[:size], keys[size:])
