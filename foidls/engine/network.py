"""The ground network: all that the data leaves of a theory, in flat arrays.

A Boolean node `n` has the literals `2n` (it is true) and `2n + 1` (it is false). Node 0 is true. The other
nodes are the user's ground atoms, gates that stand for subformula instances, and tests on numbers.

Constraints without an `Origin` only define gates and tests, and rule out no structure.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foidls.engine.frames import Frame
from foidls.engine.quantities import QuantityTest
from foidls.engine.zones import Zones
from foidls.logic.elements import Column, Mask
from foidls.logic.formulas import Formula
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.rules import Component

TRUE_LITERAL, FALSE_LITERAL = 0, 1
NO_OWNER = -1
SHARED = -2  # the owner of a subformula that occurs more than once

# A symbol is the source of "this function has a value"; a definition, of "some rule applies".
Source: TypeAlias = Sentence | Rule | Definition | Symbol


@record(eq=False)
class Origin:
    """Why constraints exist: on each row of `frame` the data makes `guards` true, so `formula` must hold."""

    source: Source
    formula: Formula
    frame: Frame
    guards: tuple[Formula, ...] = ()


@record(eq=False)
class Batch:
    """Constraints that were made together."""

    size: int
    owner: int  # the position in the theory of the statement that they serve
    origin: Origin | None = None
    rows: Column | None = None  # by constraint: its row of the origin's frame
    states_cells: bool = False  # each constraint says that a cell has a value


class Batches:
    """Tells where each of a run of constraints came from."""

    def __init__(self, batches: list[Batch]) -> None:
        self.batches = batches
        self._starts: Column = np.cumsum([0, *(batch.size for batch in batches)])
        self._owners: Column = np.array([batch.owner for batch in batches], np.int64)
        self.starts: list[int] = self._starts.tolist()

    def instance(self, constraint: int) -> tuple[Origin, int] | None:
        position = bisect_right(self.starts, constraint) - 1
        batch = self.batches[position]
        if batch.origin is None or batch.rows is None:
            return None
        return batch.origin, int(batch.rows[constraint - self.starts[position]])

    def owners(self, constraints: Column) -> Column:
        return self._owners[self._starts.searchsorted(constraints, "right") - 1]

    def same_instance(self, constraint: int) -> Column:
        """Return the constraints that say, together with this one, what one instance requires."""
        position = bisect_right(self.starts, constraint) - 1
        rows, start = self.batches[position].rows, self.starts[position]
        assert rows is not None
        return start + np.flatnonzero(rows == rows[constraint - start])


@record(eq=False)
class Clauses:
    """A gate `g = a ∧ b` is the clauses `g ∨ ¬a ∨ ¬b`, `¬g ∨ a` and `¬g ∨ b`."""

    literals: Column
    starts: Column  # by clause
    batches: Batches
    gates: Column  # the long clause of each gate, which starts with the gate's own literal
    zones: Zones

    def of(self, clause: int) -> Column:
        return self.literals[self.starts[clause] : self.starts[clause + 1]]


@record(eq=False)
class Cells:
    """One cell per function and arguments: consecutive nodes, one per value, of which at most one is true.

    That at least one is true is a clause. A partial function's cell ends with a node for "no value".
    """

    firsts: Column
    widths: Column


@record(eq=False)
class Differences:
    """Pairs of cells over the same values that may not agree, each cell given by its first node."""

    left: Column
    right: Column
    batches: Batches


@record(eq=False)
class Sums:
    """A sum adds one weight per group: that of the group's option that is true. Exactly one always is."""

    group_starts: Column  # by sum
    option_starts: Column  # by group
    literals: Column  # by option
    weights: Column  # by option
    # A test's literal is true exactly when its sum is at most its bound, or equals it.
    test_sums: Column
    test_literals: Column
    test_bounds: Column
    test_equal: Mask
    owners: Column  # by sum


@record(eq=False)
class Support:
    """The ground rules of a recursive component. Its completion is among the clauses."""

    component: Component
    owner: int
    atoms: Column  # literals of all its possible atoms
    heads: Column  # by ground rule
    bodies: Column  # by ground rule


@record(eq=False)
class Doubt:
    """Nodes that stand for a truth value that the dialect leaves open."""

    literals: Column
    reason: str
    owner: int


@record(eq=False)
class Network:
    stated: NDArray[np.int8]  # by node: 1 or -1 if the structure says that it is true or false
    clauses: Clauses
    cells: Cells
    differences: Differences
    sums: Sums
    quantity_tests: tuple[QuantityTest, ...]
    supports: tuple[Support, ...]
    doubts: tuple[Doubt, ...]

    @property
    def size(self) -> int:
        return len(self.stated)
