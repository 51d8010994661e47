"""Counting the solutions of a finite network: the product over its independent parts."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from foidls.engine.arrays import joined, owners_of, starts_of
from foidls.engine.budget import Budget, OutOfTime
from foidls.engine.network import FALSE_LITERAL
from foidls.logic.elements import Column, Mask
from foidls.solving.search import Search
from foidls.solving.solver import Candidate, Constraints, simplified


def is_plain(search: Search) -> bool:
    """Whether the solver's solutions are exactly the models, each once."""
    partial = any(each.component.may_be_partial for each in search.propagation.instantiation.network.supports)
    return not (search.gaps or search.doubts or partial or search.candidates.residual.need_arithmetic)


def running_counts(search: Search, first: Candidate, budget: Budget) -> Iterator[int]:
    """Yield ever better lower bounds, ending in the number, free cells aside. Raises OutOfTime."""
    from foidls.solving.clingo_solver import ClingoSolver

    solver, residual = ClingoSolver(search.decided), search.candidates.residual
    solver.add(residual, budget)
    atoms = joined([table.nodes for table in search.tables.values()])
    labels = _parts(residual, search.decided)
    solver.mention(2 * atoms)
    nodes, total = solver.nodes, 1
    as_in_first = 2 * nodes + first.truth[2 * nodes + 1]
    for label in np.unique(labels[atoms]).tolist():
        count, finished = solver.count(as_in_first[labels[nodes] != label], budget)
        total *= max(1, count)
        yield total
        if not finished:
            raise OutOfTime


def _parts(residual: Constraints, decided: Mask) -> Column:
    """Return a label for each node, the same for all that some chain of constraints joins."""
    groups = [np.append(each.literal, each.literals) for each in residual.thresholds]
    groups += [graph.literals for graph in residual.founded]
    ragged = [residual.clauses, residual.at_most_one or residual.clauses]
    ragged.append((joined(groups), starts_of(np.array([len(group) for group in groups], np.int64))))
    left, right = [], []
    for literals, starts in ragged:
        undecided = simplified(literals, decided) > FALSE_LITERAL
        nodes, owners = literals[undecided] >> 1, owners_of(np.diff(starts))[undecided]
        together = owners[1:] == owners[:-1]
        left.append(nodes[1:][together])
        right.append(nodes[:-1][together])
    labels, x, y = np.arange(len(decided) // 2), joined(left), joined(right)
    while len(x):
        np.minimum.at(labels, np.maximum(x, y), np.minimum(x, y))
        while (labels != (roots := labels[labels])).any():
            labels = roots
        apart = labels[x] != labels[y]
        x, y = labels[x[apart]], labels[y[apart]]
    return labels
