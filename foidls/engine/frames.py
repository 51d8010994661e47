"""Sets of variable bindings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from foidls.engine.arrays import EMPTY, joined
from foidls.engine.relations import distinct_rows
from foidls.logic.elements import Column, Element, decode
from foidls.logic.formulas import Variable
from foidls.logic.structure import Table
from foidls.source.records import record


@record(eq=False)
class Frame:
    """One binding per row."""

    columns: Mapping[Variable, Column]
    size: int

    @staticmethod
    def empty(variables: Iterable[Variable]) -> Frame:
        return Frame(dict.fromkeys(variables, EMPTY), 0)

    @staticmethod
    def of(variables: Sequence[Variable], table: Table) -> Frame:
        return Frame(dict(zip(variables, table.columns, strict=True)), table.size)

    @staticmethod
    def stacked(frames: Sequence[Frame]) -> Frame:
        columns = {v: joined([frame.columns[v] for frame in frames]) for v in frames[0].columns}
        return Frame(columns, sum(frame.size for frame in frames))

    def take(self, rows: Column) -> Frame:
        return Frame({variable: column[rows] for variable, column in self.columns.items()}, len(rows))

    def keep(self, rows: Column) -> Frame:
        """Like `take`, for distinct rows in ascending order."""
        return self if len(rows) == self.size else self.take(rows)

    def only(self, variables: Iterable[Variable]) -> Frame:
        return Frame({variable: self.columns[variable] for variable in variables}, self.size)

    def without(self, variables: Sequence[Variable]) -> Frame:
        return self.only(variable for variable in self.columns if variable not in variables)

    def extended(self, columns: Mapping[Variable, Column]) -> Frame:
        return Frame({**self.columns, **columns}, self.size)

    def table(self, variables: Iterable[Variable]) -> Table:
        return Table(tuple(self.columns[variable] for variable in variables), self.size)

    def distinct(self, variables: Sequence[Variable]) -> tuple[Column, Column]:
        """Return the first row with each binding of `variables`, and for each row which of those it is."""
        if len(variables) == len(self.columns):
            return np.arange(self.size), np.arange(self.size)
        return distinct_rows([self.columns[variable] for variable in variables], self.size)

    def binding(self, row: int) -> dict[Variable, Element]:
        return {variable: decode(int(column[row])) for variable, column in self.columns.items()}


NO_VARIABLES = Frame({}, 1)
