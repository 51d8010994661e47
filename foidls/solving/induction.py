"""Whether a solution of the completion is a model of a recursive definition and, if not, a clause against it.

Solvers find supported or stable models. Neither is the well-founded one: `{ P <- ~Q. Q <- ~P. }` has two
stable models and no model. The checks here run on the and-or graph of the ground rules, in Kleene's logic.
"""

from __future__ import annotations

import copy

import numpy as np

from foidls.engine.arrays import distinct_values, filled, group_by_key, group_sizes, items_of
from foidls.engine.budget import Budget
from foidls.engine.network import Network, Support
from foidls.engine.propagators.unfounded import SupportGraph
from foidls.logic.elements import Column, Mask
from foidls.logic.theory import Mode
from foidls.transform.rules import Recursion

_MOST_LOOPS = 50  # that one candidate is blamed for


class RuleGraph(SupportGraph):
    def __init__(self, network: Network, support: Support) -> None:
        super().__init__(network, support, all_leaves=True)
        self.leaves: Mask = self.needs == 0
        self.conjunctive: Mask = ~self.leaves & (self.literals & 1 == 0)
        self.conjunctive[: self.atom_count] = False

    def dual(self) -> RuleGraph:
        """Return the graph of the negations: a vertex is founded there if it can be refuted here."""
        dual = copy.copy(self)
        dual.literals, dual.conjunctive = self.literals ^ 1, ~self.conjunctive & ~self.leaves
        degrees = group_sizes(self.parents, len(self.literals))
        dual.needs = np.where(dual.conjunctive | self.leaves, degrees, 1)
        return dual


class Induction:
    def __init__(self, network: Network, support: Support) -> None:
        self._mode, self._recursion = support.component.definition.mode, support.component.recursion
        self._graph = graph = RuleGraph(network, support)
        self._dual = graph.dual()
        self.founded = self._dual if self._mode is Mode.COINDUCTION else graph  # in every model
        atom_of = filled(2 * network.size, -1)
        atom_of[support.atoms] = np.arange(graph.atom_count)
        self._negations = (atom_of[graph.literals ^ 1] >= 0).nonzero()[0]  # the leaves that negate an atom
        self._negated = atom_of[graph.literals[self._negations] ^ 1]

    def objections(self, truth: Mask, budget: Budget) -> list[Column]:
        """Return clauses that hold in every model but not in `truth`, which satisfies the completion."""
        return self._loop_formulas(truth, budget) or self._against_gaps(truth, budget)

    def accepts(self, truth: Mask, budget: Budget) -> bool:
        """The same question, but only the atoms and the leaves need a truth value."""
        count = self._graph.atom_count
        atoms = truth[self._graph.literals[:count]]
        ends = (
            (self._least(truth, atoms, budget),) if self._mode is Mode.STABLE else self._model(truth, budget)
        )
        return all((end[:count] == atoms).all() for end in ends)

    def _loop_formulas(self, truth: Mask, budget: Budget) -> list[Column]:
        """An atom of an unfounded set is false, unless something that is false now comes to support it."""
        graph = self.founded
        false = ~truth[graph.literals]
        unfounded = ~false & ~graph.founded(false, budget)
        clauses = []
        for loop in _closed_sets(graph.parents, graph.children, unfounded, graph.atom_count):
            atoms = graph.literals[loop[: graph.atom_count].nonzero()[0]]
            loop[graph.parents[loop[graph.children] & graph.conjunctive[graph.parents]]] = True
            edges = loop[graph.parents] & ~graph.conjunctive[graph.parents] & ~loop[graph.children]
            outside = distinct_values(graph.literals[graph.children[edges]])
            clauses += [np.append(outside, atom ^ 1) for atom in atoms[:_MOST_LOOPS].tolist()]
        return clauses

    def _against_gaps(self, truth: Mask, budget: Budget) -> list[Column]:
        """Undecided atoms stay so as long as all that their rules mention besides keeps its truth value."""
        settled = self._recursion is Recursion.POSITIVE and self._mode is not Mode.KRIPKE_KLEENE
        if settled or self._mode is Mode.STABLE:
            return []
        graph, (certain, possible) = self._graph, self._model(truth, budget)
        parents = np.append(graph.parents, self._negations)
        children = np.append(graph.children, self._negated)
        clauses = []
        for gap in _closed_sets(parents, children, possible & ~certain, graph.atom_count):
            border = distinct_values(children[gap[parents] & ~gap[children]])
            clauses.append(graph.literals[border] ^ certain[border])
        return clauses

    def _model(self, truth: Mask, budget: Budget) -> tuple[Mask, Mask]:
        """Return the vertices that are true, and those that are not false, by the alternating fixpoint."""
        lower = self._greatest if self._mode is Mode.COINDUCTION else self._least
        upper = self._least if self._mode is Mode.WELL_FOUNDED else self._greatest
        certain = np.zeros(len(self._graph.literals), bool)
        while True:
            possible = upper(truth, certain, budget)
            before, certain = certain, lower(truth, possible, budget)
            if (before == certain).all():
                return certain, possible

    def _true_leaves(self, truth: Mask, atoms: Mask) -> Mask:
        true = truth[self._graph.literals]
        true[self._negations] = ~atoms[self._negated]
        return true

    def _least(self, truth: Mask, atoms: Mask, budget: Budget) -> Mask:
        """Return the least fixpoint, with negated atoms read in `atoms` and parameters in `truth`."""
        return self._graph.founded(self._graph.leaves & ~self._true_leaves(truth, atoms), budget)

    def _greatest(self, truth: Mask, atoms: Mask, budget: Budget) -> Mask:
        return ~self._dual.founded(self._graph.leaves & self._true_leaves(truth, atoms), budget)


def _closed_sets(parents: Column, children: Column, among: Mask, atom_count: int) -> list[Mask]:
    """Return some small subsets of `among`, each of which holds an atom and all that it reaches in there."""
    if not among.any():
        return []
    inner = among[parents] & among[children]
    order, starts = group_by_key(parents[inner], len(among))
    targets = children[inner][order]

    def reach(atom: int) -> tuple[Mask, int]:
        seen, frontier, farthest = np.zeros(len(among), bool), filled(1, atom), atom
        while len(frontier):
            seen[frontier] = True
            farthest = int(frontier[0]) if frontier[0] < atom_count else farthest
            found = targets[items_of(starts, frontier)[0]]
            frontier = distinct_values(found[~seen[found]])
        return seen, farthest

    sets: list[Mask] = []
    waiting = among[:atom_count].copy()
    while waiting.any() and len(sets) < _MOST_LOOPS:
        wide, farthest = reach(int(waiting.argmax()))
        waiting &= ~wide[:atom_count]
        sets.append(reach(farthest)[0])
    return sets
