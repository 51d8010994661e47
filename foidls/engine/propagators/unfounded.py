"""The paper's well-founded propagator, less what the completion already derives.

An atom is founded if a rule's body for it is not false and rests on founded atoms only. What is not
founded is the greatest unfounded set, and is false. One pass is linear in the ground rules.
"""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import distinct_values, filled, group_by_key, group_sizes, items_of, joined
from foidls.engine.budget import Budget
from foidls.engine.network import Network, Support
from foidls.engine.propagators.assignment import Assignment
from foidls.logic.elements import Column, Mask

_TINY_FRONTIER, _LARGE_FRONTIER = 16, 128


class SupportGraph:
    """The and-or graph under a component's atoms, down to literals that it does not define.

    Its vertices are literals, the atoms first. A gate's literal needs all of its inputs; a negated gate
    needs one of its negated inputs; an atom needs one of its bodies; anything else needs nothing.
    """

    def __init__(self, network: Network, support: Support, all_leaves: bool = False) -> None:
        clauses = network.clauses
        gate_of = filled(network.size, -1)
        gate_of[clauses.literals[clauses.starts[clauses.gates]] >> 1] = clauses.gates
        vertex_of = filled(2 * network.size, -1)
        vertex_of[support.atoms] = np.arange(len(support.atoms))
        is_atom = vertex_of >= 0
        layers, count = [support.atoms], len(support.atoms)
        parents, children = [support.heads], [support.bodies]
        while len(new := children[-1][vertex_of[children[-1]] < 0]):
            new = _once_each(new, vertex_of)
            vertex_of[new] = np.arange(count, count + len(new))
            layers.append(new)
            count += len(new)
            gates = new[gate_of[new >> 1] >= 0]
            items, sizes = items_of(clauses.starts, gate_of[gates >> 1])
            owners, literals = gates.repeat(sizes), clauses.literals[items]
            inputs = literals >> 1 != owners >> 1
            owners, literals = owners[inputs], literals[inputs] ^ 1 ^ (owners[inputs] & 1)
            # A conjunction with a false leaf is false itself, so propagation needs no edge to it.
            inner = (gate_of[literals >> 1] >= 0) | is_atom[literals] | (owners & 1 == 1) | all_leaves
            parents.append(owners[inner])
            children.append(literals[inner])
        self.atom_count, self.literals = len(support.atoms), joined(layers)
        self.parents, self.children = vertex_of[joined(parents)], vertex_of[joined(children)]  # by edge
        self.needs: Column = group_sizes(self.parents, count)  # by vertex: how many founded children
        self.needs[(self.literals & 1 == 1) & (self.needs > 0)] = 1
        self.needs[: self.atom_count] = 1
        order, self._user_starts = group_by_key(self.children, count)
        self._users = self.parents[order]

    def founded(self, false: Mask, budget: Budget) -> Mask:
        """Return which vertices are founded if those in `false` cannot be."""
        needs = np.where(false, len(self.parents) + 2, self.needs)
        frontier, scratch = (needs == 0).nonzero()[0], np.empty_like(needs)
        while len(frontier):
            budget.check_time()
            if len(frontier) < _TINY_FRONTIER:
                frontier = self._one_by_one(frontier.tolist(), needs)
                continue
            users = self._users[items_of(self._user_starts, frontier)[0]]
            users = users[needs[users] > 0]
            np.subtract.at(needs, users, 1)
            frontier = _once_each(users[needs[users] <= 0], scratch)
        return needs <= 0

    def _one_by_one(self, pending: list[int], counters: Column) -> Column:
        needs, starts, users = counters.data, self._user_starts.data, self._users.data
        while 0 < len(pending) < _LARGE_FRONTIER:
            vertex = pending.pop()
            for user in users[starts[vertex] : starts[vertex + 1]]:
                needs[user] = left = needs[user] - 1
                if not left:
                    pending.append(user)
        return np.array(pending, np.int64)


def _once_each(values: Column, scratch: Column) -> Column:
    """Drop repeats without sorting, at the price of overwriting `scratch` at the values."""
    scratch[values] = places = np.arange(len(values))
    kept: Column = values[scratch[values] == places]
    return kept


class Unfounded:
    def __init__(self, network: Network, support: Support) -> None:
        self.support, self._graph = support, SupportGraph(network, support)
        self._founded: Column | None = None  # the literals that were founded at the last pass

    def copy(self) -> Unfounded:
        return copy.copy(self)

    def false_atoms(self, assignment: Assignment, budget: Budget) -> Column:
        """Return the negative literals of the unfounded atoms that are not false yet."""
        graph = self._graph
        if self._founded is not None and not assignment.truth[self._founded ^ 1].any():
            return self._founded[:0]
        false = assignment.truth[graph.literals ^ 1]
        founded = graph.founded(false, budget)
        self._founded = graph.literals[founded]
        negated: Column = graph.literals[(~founded & ~false)[: graph.atom_count].nonzero()[0]] ^ 1
        return negated

    def loop(self, assignment: Assignment, literal: int, position: int) -> tuple[list[int], list[int]]:
        """Return the atoms that an unfounded atom could rest on, and the literals that block the rest."""
        graph = self._graph
        false = assignment.true_before(graph.literals ^ 1, position)
        unfounded = ~graph.founded(false, Budget())
        order, starts = group_by_key(graph.parents, len(graph.literals))
        seen = np.zeros(len(graph.literals), bool)
        frontier = (graph.literals == literal ^ 1).nonzero()[0]
        while len(frontier):
            seen[frontier] = True
            edges = order[items_of(starts, frontier[~false[frontier]])[0]]
            children = graph.children[edges]
            frontier = distinct_values(children[unfounded[children] & ~seen[children]])
        atoms = graph.literals[(seen & ~false)[: graph.atom_count].nonzero()[0]]
        return atoms.tolist(), (graph.literals[seen & false] ^ 1).tolist()
