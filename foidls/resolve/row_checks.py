"""The checks that look at every row of a table. After an edit they look only at the rows that changed."""

from __future__ import annotations

from collections.abc import Sequence
from operator import is_
from typing import NamedTuple

import numpy as np

from foidls.logic.domains import Domain
from foidls.logic.elements import Column
from foidls.resolve.rows import repeated_rows, rows_equal_to
from foidls.source.differences import Common, common_ends

_WORTH_COMPARING = 1000  # rows
_FEW = 32  # changed rows, each of which costs a pass over one column
_MAX_REMEMBERED = 16


class _Answer(NamedTuple):
    columns: Sequence[Column]
    rows: Column  # that the check found, in order


class _Joined(NamedTuple):
    pieces: Sequence[Column]
    column: Column
    before: Column | None
    common: Common  # to those two columns, at least


class _Change(NamedTuple):
    """The rows from `start` to `old_end` gave way to those from `start` to `end`."""

    start: int
    old_end: int
    end: int

    def moved(self, rows: Column, new: Column) -> Column:
        """Return where those of some old rows are that still stand, with `new` between them."""
        after = rows[rows >= self.old_end] + (self.end - self.old_end)
        return np.concatenate([rows[rows < self.start], new, after])


class RowChecks:
    """Shared by all versions of one table. An answer never depends on which version came before."""

    def __init__(self) -> None:
        self._joined: dict[int, _Joined] = {}  # by column
        self._repeated: dict[int, _Answer] = {}  # by the number of columns
        self._outside: dict[tuple[int, Domain], _Answer] = {}

    def join(self, index: int, pieces: Sequence[Column]) -> Column:
        """Return one column made of these. The pieces that it had last time need not be compared."""
        if len(pieces) == 1:
            return pieces[0]
        column, last = np.concatenate(pieces), self._joined.get(index)
        old = last.pieces if last else ()
        head, tail = common_ends(
            len(old), len(pieces), lambda i, j, n: all(map(is_, old[i : i + n], pieces[j : j + n]))
        )
        common = Common(sum(map(len, pieces[:head])), sum(map(len, pieces[len(pieces) - tail :])))
        self._joined[index] = _Joined(pieces, column, last.column if last else None, common)
        return column

    def repeated(self, columns: Sequence[Column], size: int) -> Column:
        """Return the rows that equal an earlier one."""
        if size < _WORTH_COMPARING or not columns:
            return repeated_rows(columns, size)
        last = self._repeated.get(len(columns))
        rows = _repeated_now(last, columns, self._change(last.columns, columns)) if last else None
        rows = repeated_rows(columns, size) if rows is None else rows
        self._repeated[len(columns)] = _Answer(columns, rows)
        return rows

    def outside(self, index: int, column: Column, domain: Domain) -> Column:
        """Return the rows whose cell in a column is not in the domain."""
        last = self._outside.get((index, domain))
        if last and last.columns[0] is column:
            return last.rows
        if last and len(column) >= _WORTH_COMPARING:
            change = self._change(last.columns, [column])
            new = np.flatnonzero(~domain.contains(column[change.start : change.end])) + change.start
            rows = change.moved(last.rows, new)
        else:
            rows = np.flatnonzero(~domain.contains(column))
        if len(self._outside) > _MAX_REMEMBERED:
            self._outside.clear()
        self._outside[index, domain] = _Answer([column], rows)
        return rows

    def _change(self, old: Sequence[Column], new: Sequence[Column]) -> _Change:
        pairs = list(zip(old, new, strict=True))
        first, last = map(min, zip(*(self._surely_common(*pair) for pair in pairs), strict=True))

        def equal(start: int, new_start: int, size: int) -> bool:
            return all(
                before[first + start :][:size].tobytes() == after[first + new_start :][:size].tobytes()
                for before, after in pairs
            )

        old_end, end = len(old[0]) - last, len(new[0]) - last
        head, tail = common_ends(old_end - first, end - first, equal)
        return _Change(first + head, old_end - tail, end - tail)

    def _surely_common(self, before: Column, after: Column) -> Common:
        joins = (each for each in self._joined.values() if each.before is before and each.column is after)
        return next((each.common for each in joins), Common(0, 0))


def _repeated_now(last: _Answer, columns: Sequence[Column], change: _Change) -> Column | None:
    """Only the equals of a row that came or went can have changed. Return None if there are many such."""
    start, old_end, end = change
    if old_end + end - 2 * start > _FEW:
        return None
    rows = change.moved(last.rows, np.zeros(0, np.int64))
    gone = zip(*(column[start:old_end].tolist() for column in last.columns), strict=True)
    came = zip(*(column[start:end].tolist() for column in columns), strict=True)
    for row in {*gone, *came}:
        equals = rows_equal_to(row, columns, len(columns[0]))
        rows = np.union1d(np.setdiff1d(rows, equals[:1]), equals[1:])
    return rows
