"""What we ask of a solver. Literals are the network's."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from foidls.engine.budget import Budget
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.quantities import QuantityTest, Unknown
from foidls.logic.elements import Column, Mask, Number
from foidls.solving.induction import RuleGraph
from foidls.solving.limits import Limits
from foidls.solving.smtlib import Numeric
from foidls.source.records import record

_HEAVIEST = 1 << 30  # clingo adds weights in 32 bits


@record(eq=False)
class Candidate:
    truth: Mask  # by literal, two-valued
    numbers: Mapping[Unknown, Number]  # of the unknowns that some test mentions


@record(eq=False)
class Core:
    """Assumptions that cannot all hold. Not minimal; empty if there is no solution at all."""

    literals: Column


@record(eq=False)
class Threshold:
    """`literal` is true exactly when the weights of the true `literals`, all positive, are within `bound`."""

    literal: int
    literals: Column
    weights: Column
    bound: int


@record(eq=False)
class Unexpanded:
    """SMT-LIB text, and what its terms are in the network."""

    declarations: list[str]
    formulas: list[str]
    literals: list[tuple[int, str]]
    numbers: list[tuple[Unknown, Numeric]]


@record(eq=False)
class Constraints:
    """Each ragged array is its items and its `starts`."""

    clauses: tuple[Column, Column]
    at_most_one: tuple[Column, Column] | None = None
    thresholds: tuple[Threshold, ...] = ()
    tests: tuple[QuantityTest, ...] = ()
    # A solver that knows rules makes these founded. For one that does not, we add loop formulas as we go.
    founded: tuple[RuleGraph, ...] = ()
    unexpanded: tuple[int, Unexpanded] | None = None  # holds where this literal is true

    @property
    def size(self) -> int:
        ragged = sum(len(each[0]) for each in (self.clauses, self.at_most_one) if each)
        edges = sum(len(graph.parents) for graph in self.founded)
        return ragged + edges + sum(len(each.literals) for each in self.thresholds) + 10 * len(self.tests)

    @property
    def need_arithmetic(self) -> bool:
        return bool(self.tests or self.unexpanded) or any(
            each.weights.sum() >= _HEAVIEST for each in self.thresholds
        )


class Solver(ABC):
    def __init__(self, decided: Mask) -> None:
        self.decided = decided  # by literal; these never reach the solver

    @abstractmethod
    def add(self, constraints: Constraints, budget: Budget) -> None:
        """Raises OutOfTime, after which this solver is of no use."""

    @abstractmethod
    def solve(self, assumptions: Column, size: int, limits: Limits) -> Candidate | Core:
        """Of the `size` nodes, those that nothing mentions are false.

        Raises OutOfReach. After OutOfTime the solver may still be at work, and must not be touched again.
        """

    def prefer(self, literals: Column, switch: int) -> None:  # noqa: B027
        """While `switch` is true, try these first. It is only a hint."""

    def settle_for_instances(self) -> bool:
        """From now on, hold quantifiers only to the terms that occur. Return whether that is a change."""
        return False

    def truth_with(self, true_nodes: Column, size: int) -> Mask:
        truth = np.zeros(2 * size, bool)
        truth[: len(self.decided) : 2] = self.decided[::2]
        truth[2 * true_nodes] = True
        truth[1::2] = ~truth[::2]
        return truth


def simplified(literals: Column, decided: Mask) -> Column:
    """Return constants for the literals that are decided. Later nodes than `decided` has are open."""
    inside = literals < len(decided)
    own = np.where(inside, literals, TRUE_LITERAL)
    return np.where(
        inside & decided[own], TRUE_LITERAL, np.where(inside & decided[own ^ 1], FALSE_LITERAL, literals)
    )
