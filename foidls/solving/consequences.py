"""The complete propagator: the facts that hold in every model.

Only what is true in a first model can be one. So we keep asking for a model that falsifies some of those
literals, and drop all that it does falsify. When there is none, the literals that were asked about are facts.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import partial

import numpy as np

from foidls.engine.arrays import EMPTY, joined
from foidls.engine.budget import OutOfReach
from foidls.engine.grounding import symbolic
from foidls.engine.grounding.atoms import NumericCell
from foidls.engine.grounding.builder import Builder
from foidls.engine.intervals import Interval
from foidls.engine.propagation import Propagation, Verdict
from foidls.engine.quantities import Quantity
from foidls.engine.refined import Refined
from foidls.logic.elements import Column, Number
from foidls.logic.formulas import Comparator
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol
from foidls.solving.decisions import REFUTED, Decision
from foidls.solving.descent import Descent
from foidls.solving.limits import Limits
from foidls.solving.search import Search, stopped
from foidls.solving.solver import Candidate, Core
from foidls.solving.tables import OpenTable, value_of
from foidls.source.records import record

_AT_ONCE = 400  # facts; a search that is stopped keeps the batches that it has proved
_EFFORT_FOR_BOUNDS, _FRACTION_ROUNDS = 8_000, 30
_AS_GOOD_AS_UNBOUNDED = 10**15  # a bound that is further from a solution is not looked for
_FEW_VALUES = 32  # between a number's bounds, so that each is tried


@record(eq=False)
class Exact(Refined):
    """Adds what no node stands for."""

    settled: Mapping[Symbol, Interpretation] = field(default_factory=dict)  # the same in every model
    holes: Mapping[Symbol, Table] = field(default_factory=dict)  # values that no model has, within `ranges`

    def interpretation(self, symbol: Symbol) -> Interpretation:
        found = self.settled.get(symbol) or Refined.interpretation(self, symbol)
        return replace(found, false=found.false.plus(self.holes[symbol])) if symbol in self.holes else found


@record(eq=False)
class Consequences:
    decision: Decision
    refined: Refined  # meaningless if the verdict is inconsistent
    left_out: tuple[LeftOut, ...] = ()  # why there may be more facts; none if there are no more


def consequences(
    propagation: Propagation, limits: Limits, symbols: Sequence[Symbol] | None = None
) -> Consequences:
    """Find the facts on these symbols, or on all. Stopped early, this returns what it has proved."""
    refined = Refined.of(propagation)
    if propagation.verdict is Verdict.INCONSISTENT:
        return Consequences(REFUTED, refined)
    try:
        search = Search(propagation, limits.budget)
    except OutOfReach as limit:
        reasons = (*propagation.left_out, stopped(limit))
        return Consequences(Decision(Verdict.OPEN, left_out=reasons), refined, left_out=reasons)
    decision = search.decide(limits)
    if decision.verdict is Verdict.INCONSISTENT:
        return Consequences(decision, refined)
    work = _Prover(search, limits, refined, [*search.gaps, *decision.left_out])
    try:
        first = decision.candidate or search.candidates.solve(limits)
        if isinstance(first, Core):
            return Consequences(REFUTED, refined)
        work.run(first, search.tables_of(symbols))
    except OutOfReach as limit:
        work.left_out.append(stopped(limit))
    return work.result(decision)


class _Prover:
    """What it has recorded is proved at every moment, so it may be stopped."""

    def __init__(self, search: Search, limits: Limits, start: Refined, left_out: list[LeftOut]) -> None:
        self._search, self._limits, self.left_out = search, limits, left_out
        self._truth, self._intervals = start.truth.copy(), dict(start.intervals)
        self._values: dict[int, tuple[NumericCell, Number]] = {}  # by literal: a number has this value
        self._holes: dict[Symbol, Table] = {}
        self._settled: dict[Symbol, Interpretation] = {}

    def run(self, first: Candidate, tables: Sequence[OpenTable]) -> None:
        search = self._search
        cells = [cell for table in tables for cell in table.cells]
        nodes = joined(
            [*(table.nodes for table in tables), np.array([c.defined >> 1 for c in cells], np.int64)]
        )
        nodes = nodes[~search.decided[2 * nodes] & ~search.decided[2 * nodes + 1]]
        for cell in cells:
            if first.truth[cell.defined]:
                value = value_of(cell, first)
                self._values[self._test(Comparator.EQUAL, cell.value, value, cell.defined)] = cell, value
        literals = np.append(2 * nodes + first.truth[2 * nodes + 1], np.array(list(self._values), np.int64))
        unsure = self._sift(literals, EMPTY)
        # A solution that hangs on a doubt refutes nothing, so try those literals again where none matters.
        if len(unsure) and not self.left_out and len(self._sift(unsure, np.array([search.sure]))):
            self.left_out += search.doubts
        for table in tables:
            if table.has_one_meaning:
                self._settled[table.symbol] = table.interpretation(first, {})
        # Bounds are a courtesy, within an effort of their own.
        self._limits = replace(
            self._limits,
            conflicts=min(self._limits.conflicts, _EFFORT_FOR_BOUNDS + 1000 * min(len(cells), 20)),
        )
        with suppress(OutOfReach):
            for table in tables:
                self._bound_numbers(table, first)

    def _sift(self, literals: Column, assumptions: Column) -> Column:
        """Ask for a solution that falsifies one of the literals, until there is none.

        Return those for which we have neither a proof nor a model that falsifies them.
        """
        search, unsure = self._search, [EMPTY]
        while len(literals):
            batch = literals[:_AT_ONCE]
            answer = search.candidates.solve_for_any(literals ^ 1, len(batch), self._limits, assumptions)
            if isinstance(answer, Core):
                literals = literals[len(batch) :]
                if len(assumptions):
                    unsure.append(batch)
                else:
                    self._record(batch)
                continue
            kept = answer.truth[literals]
            if not self.left_out and not search.is_model(answer, self._limits.budget):
                unsure.append(literals[~kept])
            literals = literals[kept]
        return joined(unsure)

    def _record(self, literals: Column) -> None:
        self._search.candidates.add_clauses(list(literals[:, None]))
        self._truth[literals[literals < len(self._truth)]] = True
        for literal in self._values.keys() & literals.tolist():
            cell, value = self._values[literal]
            self._intervals[cell.value] = Interval.at(value)

    def _test(self, comparator: Comparator, left: Quantity, right: Quantity, defined: int) -> int:
        def build(builder: Builder) -> int:
            test = symbolic.test(builder, comparator, left, right)
            return int(builder.all_of([np.array([defined]), np.array([test])], 1)[0])

        return self._search.candidates.extend(build, self._limits.budget)

    def _bound_numbers(self, table: OpenTable, first: Candidate) -> None:
        holes = []
        for cell in table.cells:
            known = self._intervals.get(cell.value, cell.value.bounds)
            if known.point is not None and self._truth[cell.defined]:
                continue
            # Later solutions keep the far values that other numbers were pushed to, which is a poor start.
            value = value_of(cell, first) if first.truth[cell.defined] else self._probe(cell, 1, None, 0)
            if value is None:
                continue
            for sign in (1, -1):
                if (
                    self._probe(cell, sign, Comparator.AT_MOST, sign * value - _AS_GOOD_AS_UNBOUNDED)
                    is not None
                ):
                    continue
                descent = Descent(sign * value, cell.value.integral)
                descent.run(partial(self._probe, cell, sign), _FRACTION_ROUNDS)
                known &= descent.bounds if sign > 0 else -descent.bounds
                self._intervals[cell.value] = known
            if cell.value.integral and known.high - known.low <= _FEW_VALUES:
                inner = range(int(known.low) + 1, int(known.high))
                missing = [x for x in inner if self._probe(cell, 1, Comparator.EQUAL, x) is None]
                holes += [(*cell.value.arguments, x) for x in missing]
                self._holes[table.symbol] = Table.of(len(table.symbol.columns), holes)

    def _probe(
        self, cell: NumericCell, sign: int, comparator: Comparator | None, limit: Number
    ) -> Number | None:
        """Compare the cell's value, times `sign`, with `limit`."""
        left: Quantity = cell.value if sign > 0 else -limit
        right: Quantity = limit if sign > 0 else cell.value
        literal = self._test(comparator, left, right, cell.defined) if comparator else cell.defined
        answer = self._search.candidates.solve(self._limits, np.array([literal]))
        return None if isinstance(answer, Core) else sign * value_of(cell, answer)

    def result(self, decision: Decision) -> Consequences:
        instantiation = self._search.propagation.instantiation
        exact = Exact(instantiation, self._truth, self._intervals, self._settled, self._holes)
        return Consequences(decision, exact, tuple(dict.fromkeys(self.left_out)))
