"""Search on what propagation leaves: the entry point for a verdict, a model, or a core.

The network may say less than the problem. So a conflict in it is a proof, but a solution is only a
candidate, until `checking` has evaluated the theory on it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from foidls.engine.arrays import EMPTY, joined
from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.grounding import symbolic
from foidls.engine.grounding.atoms import NumericCell
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import TRUE_LITERAL
from foidls.engine.propagation import Propagation, Verdict
from foidls.engine.quantities import Unknown, parts
from foidls.logic.elements import Column
from foidls.logic.formulas import Comparator
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol
from foidls.solving.candidates import Candidates
from foidls.solving.checking import objection
from foidls.solving.decisions import REFUTED, Decision
from foidls.solving.doubts import beyond_doubt, doubtful_nodes
from foidls.solving.limits import Limits, OutOfEffort
from foidls.solving.residual import mentioned_nodes
from foidls.solving.solver import Candidate, Core
from foidls.solving.tables import OpenTable, Row, Setting, value_of
from foidls.source.spans import NOWHERE
from foidls.transform.flattening import symbols_of

_ATTEMPTS = 8  # at a model, when the network does not say all that the theory does


def decide(propagation: Propagation, limits: Limits, assumptions: Column = EMPTY) -> Decision:
    """Return whether there is a model in which these literals of the network are true."""
    if propagation.verdict is Verdict.INCONSISTENT:
        return REFUTED
    try:
        return Search(propagation, limits.budget, limits.literals).decide(limits, assumptions)
    except OutOfReach as limit:
        return Decision(Verdict.OPEN, left_out=(*propagation.left_out, stopped(limit)))


def stopped(limit: OutOfReach) -> LeftOut:
    """Why a search has stopped is about no place."""
    return LeftOut(NOWHERE, str(limit))


class Search:
    """Keeps its solver, for many questions on one problem. Everything but `decide` raises OutOfReach."""

    def __init__(self, propagation: Propagation, budget: Budget, most_literals: float = math.inf) -> None:
        """The propagation must not have found a conflict."""
        self.propagation, instantiation = propagation, propagation.instantiation
        self.problem, network = instantiation.problem, instantiation.network
        self.decided = propagation.fixpoint.assignment.truth
        self.candidates = Candidates(network, self.decided, budget)
        if self.candidates.residual.size > most_literals:
            raise OutOfEffort
        spans = [self.problem.theory[doubt.owner].span for doubt in network.doubts]
        self.doubts = tuple(dict.fromkeys(map(LeftOut, spans, (doubt.reason for doubt in network.doubts))))
        # With a gap, the network says less than the problem.
        self.gaps = [*self.problem.left_out, *(x for x in instantiation.left_out if x not in self.doubts)]
        self.sure, self._induction_on_doubts = TRUE_LITERAL, False  # true where no doubt matters
        if self.doubts:
            doubtful = doubtful_nodes(network)
            self.sure = self.candidates.extend(partial(beyond_doubt, network, doubtful), budget)
            self._induction_on_doubts = any(doubtful[each.bodies >> 1].any() for each in network.supports)
        self._valueless: list[LeftOut] = []
        self.tables = self._open_tables(budget)
        self.gaps += self._valueless
        # The engine has evaluated the others on the data already.
        known = instantiation.symbols.data.known.keys()
        self._to_check = [
            s for s in self.problem.theory if instantiation.left_out or not symbols_of(s) <= known
        ]

    def _open_tables(self, budget: Budget) -> dict[Symbol, OpenTable]:
        network, symbols = self.propagation.instantiation.network, self.propagation.instantiation.symbols
        mentioned = mentioned_nodes(network, self.decided, budget)
        for induction in self.candidates.inductions:
            mentioned[induction.founded.literals >> 1] = True
        numbers = {
            x for test in network.quantity_tests for x in parts(test.quantity) if isinstance(x, Unknown)
        }
        if self.propagation.instantiation.unfinished:
            from foidls.solving.unfinished import unexpanded

            if text := unexpanded(self.propagation.instantiation):
                self.candidates.add_unexpanded(text)
                mentioned[[literal >> 1 for literal, _ in text.literals]] = True
                numbers.update(unknown for unknown, _ in text.numbers)
        tables = {}
        for symbol in self.problem.symbols:
            try:
                if symbol not in symbols.data.known:
                    tables[symbol] = OpenTable(symbol, symbols, self.decided, mentioned, numbers)
            except OutOfReach as limit:
                self._valueless.append(LeftOut(symbol.span, str(limit)))
        return tables

    def decide(self, limits: Limits, assumptions: Column = EMPTY) -> Decision:
        if any(table.impossible for table in self.tables.values()):
            return REFUTED
        try:
            return self._decide(limits, assumptions)
        except OutOfReach as limit:
            return Decision(Verdict.OPEN, left_out=(*self.gaps, stopped(limit)))

    def _decide(self, limits: Limits, assumptions: Column) -> Decision:
        answer = self.candidates.solve(limits, assumptions)
        if isinstance(answer, Core):
            return Decision(Verdict.INCONSISTENT, core=answer.literals)
        if self.problem.left_out or self._valueless:
            return Decision(Verdict.OPEN, left_out=tuple(self.gaps))
        switch = self.candidates.fresh()
        # If the evaluator objects, try other solutions, in which no doubt matters.
        for _ in range(_ATTEMPTS):
            model = self.structure(answer)
            if (fault := self.objection(model, limits.budget)) is None:
                return Decision(Verdict.SATISFIABLE, model, answer)
            if answer.truth[self.sure]:
                self.exclude(answer, switch, limits.budget)
            answer = self.candidates.solve(limits, np.append(assumptions, [switch, self.sure]))
            if isinstance(answer, Core):
                break
        assert fault
        return Decision(Verdict.OPEN, left_out=tuple(self.gaps) or (fault,))

    def structure(
        self, candidate: Candidate, settings: Mapping[Symbol, Mapping[Row, Setting]] | None = None
    ) -> Structure:
        given, found = self.propagation.instantiation.symbols.given, {}
        for symbol in self.problem.symbols:
            if symbol in self.tables:
                found[symbol] = self.tables[symbol].interpretation(
                    candidate, (settings or {}).get(symbol, {})
                )
            elif given[symbol].two_valued:
                found[symbol] = given[symbol]
            else:  # a function with a value for all arguments
                found[symbol] = Interpretation.exactly(given[symbol].true)
        return Structure(self.problem.structure.domains, found)

    def objection(self, model: Structure, budget: Budget) -> LeftOut | None:
        return objection(self.problem, model, self._to_check, budget)

    def is_model(self, candidate: Candidate, budget: Budget) -> bool:
        """Without gaps: whether it is a model whatever the doubts are, and however its free cells are set."""
        if candidate.truth[self.sure] and not self._induction_on_doubts:
            return True
        return self.objection(self.structure(candidate), budget) is None

    def tables_of(self, symbols: Sequence[Symbol] | None) -> list[OpenTable]:
        return [table for symbol, table in self.tables.items() if symbols is None or symbol in symbols]

    def exclude(
        self, candidate: Candidate, switch: int, budget: Budget, symbols: Sequence[Symbol] | None = None
    ) -> None:
        """While `switch` is assumed, allow no candidate that gives these symbols the same meaning."""
        literals = [np.array([switch])]
        for table in self.tables_of(symbols):
            true = candidate.truth[2 * table.nodes]
            literals.append(2 * table.nodes[true] if table.symbol.result else 2 * table.nodes + ~true)
            if table.cells:
                literals.append(self.candidates.extend(partial(_same_numbers, table, candidate), budget))
        self.candidates.add_clauses([joined(literals) ^ 1])


def _same_numbers(table: OpenTable, candidate: Candidate, builder: Builder) -> Column:
    def same(cell: NumericCell) -> list[int]:
        if not candidate.truth[cell.defined]:
            return [cell.defined ^ 1]
        return [cell.defined, symbolic.test(builder, Comparator.EQUAL, cell.value, value_of(cell, candidate))]

    return np.array([literal for cell in table.cells for literal in same(cell)], np.int64)
