"""Finite problems go to clingo, through its backend: there is no program text and no grounding."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import clingo
import numpy as np

from foidls.engine.arrays import EMPTY, distinct_values, group_by_key
from foidls.engine.budget import Budget, OutOfTime
from foidls.logic.elements import Column, Mask
from foidls.solving.induction import RuleGraph
from foidls.solving.limits import Limits, OutOfEffort
from foidls.solving.solver import Candidate, Constraints, Core, Solver, Threshold, simplified
from foidls.solving.waiting import wait_for

_BETWEEN_CHECKS = 20_000  # rules


class ClingoSolver(Solver):
    """Each open node is an atom that is chosen freely, and constraints rule choices out."""

    def __init__(self, decided: Mask) -> None:
        super().__init__(decided)
        # No search for equivalences, which is slow. Decide by activity, but start with what `prefer` names.
        self._control = clingo.Control(["--warn=none", "--eq=0", "--heuristic=Domain,92"])
        with self._control.backend() as backend:
            true = backend.add_atom()
            backend.add_rule([true])
        self._atoms = np.array([true])  # by node, 0 if it has none yet

    def add(self, constraints: Constraints, budget: Budget) -> None:
        with self._control.backend() as backend:
            literals, starts = constraints.clauses
            for body in _groups(-self._literals(literals, backend), starts, budget):
                backend.add_rule((), body)
            literals, starts = constraints.at_most_one or (EMPTY, EMPTY)
            for cell in _groups(self._literals(literals, backend), starts, budget):
                backend.add_weight_rule((), 2, [(literal, 1) for literal in cell])
            for threshold in constraints.thresholds:
                budget.check_time()
                self._add_threshold(threshold, backend)
            for graph in constraints.founded:
                self._add_rules(graph, backend, budget)

    def _add_threshold(self, threshold: Threshold, backend: clingo.Backend) -> None:
        within, *literals = self._literals(np.append(threshold.literal, threshold.literals), backend).tolist()
        beyond = backend.add_atom()
        weighted = list(zip(literals, threshold.weights.tolist(), strict=True))
        backend.add_weight_rule([beyond], threshold.bound + 1, weighted)
        backend.add_rule((), [within, beyond])
        backend.add_rule((), [-within, -beyond])

    def _add_rules(self, graph: RuleGraph, backend: clingo.Backend, budget: Budget) -> None:
        """The rules derive a copy of the atoms, so that no definition supports an atom of another."""
        chosen = self._literals(graph.literals, backend)
        copies, inner = chosen.copy(), (~graph.leaves).nonzero()[0]
        copies[inner] = [backend.add_atom() for _ in range(len(inner))]
        order, starts = group_by_key(graph.parents, len(copies))
        rules = zip(copies.tolist(), graph.conjunctive.tolist(), strict=True)
        for (head, conjunctive), children in zip(
            rules, _groups(copies[graph.children[order]], starts, budget), strict=True
        ):
            for body in [children] if conjunctive else ([child] for child in children):
                backend.add_rule([head], body)
        for atom, copy in zip(chosen[: graph.atom_count].tolist(), copies.tolist(), strict=False):
            backend.add_rule((), [atom, -copy])

    def _literals(self, literals: Column, backend: clingo.Backend) -> Column:
        literals = simplified(literals, self.decided)
        nodes = literals >> 1
        if (missing := int(nodes.max(initial=0)) + 1 - len(self._atoms)) > 0:
            self._atoms = np.append(self._atoms, np.zeros(missing, np.int64))
        if len(new := distinct_values(nodes[self._atoms[nodes] == 0])):
            self._atoms[new] = atoms = [backend.add_atom() for _ in range(len(new))]
            backend.add_rule(atoms, choice=True)
        signed: Column = self._atoms[nodes] * (1 - 2 * (literals & 1))
        return signed

    def prefer(self, literals: Column, switch: int) -> None:
        with self._control.backend() as backend:
            condition, *preferred = self._literals(np.append(switch, literals), backend).tolist()
            for literal in preferred:
                truth = clingo.HeuristicType.True_ if literal > 0 else clingo.HeuristicType.False_
                backend.add_heuristic(abs(literal), truth, 1, 1, [condition])

    @property
    def nodes(self) -> Column:
        """Those that the solver has been told of."""
        return self._atoms.nonzero()[0]

    def mention(self, literals: Column) -> Column:
        with self._control.backend() as backend:
            return self._literals(literals, backend)

    def count(self, assumptions: Column, budget: Budget) -> tuple[int, bool]:
        """Return how many assignments to `nodes` were found, and whether that is all. Raises OutOfTime."""
        self._control.configuration.solve.models = 0  # type: ignore[union-attr]
        counting = partial(self._control.solve, self.mention(assumptions).tolist())
        result = wait_for(counting, self._control.interrupt, budget)
        return int(self._control.statistics["summary"]["models"]["enumerated"]), not result.interrupted

    def solve(self, assumptions: Column, size: int, limits: Limits) -> Candidate | Core:
        is_capped = limits.conflicts < math.inf
        most = str(int(limits.conflicts)) if is_capped else "umax"
        self._control.configuration.solve.solve_limit = most  # type: ignore[union-attr]
        search = partial(self._search, assumptions, self.mention(assumptions), size)
        answer = wait_for(search, self._control.interrupt, limits.budget)
        if is_capped:
            limits.conflicts -= self._control.statistics["solving"]["solvers"]["conflicts"]
        if answer is None:
            raise OutOfEffort
        return answer

    def _search(self, assumptions: Column, assumed: Column, size: int) -> Candidate | Core | None:
        """`assumed` are the assumptions as clingo's literals. Return None if the effort runs out."""
        with self._control.solve(assumed.tolist(), yield_=True) as handle:
            if model := handle.model():
                nodes = self.nodes
                true = np.fromiter(map(model.is_true, self._atoms[nodes].tolist()), bool, len(nodes))
                return Candidate(self.truth_with(nodes[true], size), {})
            if (result := handle.get()).interrupted:
                raise OutOfTime
            if result.unsatisfiable:
                core = set(handle.core())
                return Core(assumptions[np.array([literal in core for literal in assumed.tolist()], bool)])
        return None


def _groups(items: Column, starts: Column, budget: Budget) -> Iterator[list[int]]:
    for first in range(0, len(starts) - 1, _BETWEEN_CHECKS):
        budget.check_time()
        own = starts[first : first + _BETWEEN_CHECKS + 1]
        listed = items[own[0] : own[-1]].tolist()
        yield from (listed[start:end] for start, end in pairwise((own - own[0]).tolist()))
