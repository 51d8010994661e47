"""What is left of a network once some literals are decided, in the few forms that every solver has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from foidls.engine.arrays import (
    expand_ranges,
    group_sizes,
    least_by_group,
    owners_of,
    starts_of,
)
from foidls.engine.budget import Budget
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL, Network, Sums
from foidls.engine.quantities import Choice, QuantityTest, parts
from foidls.engine.relations import distinct_rows
from foidls.logic.elements import LARGEST_PLAIN, Column, Mask
from foidls.solving.solver import Constraints, Threshold, simplified


def residual(network: Network, decided: Mask, budget: Budget) -> Constraints:
    """All but the foundedness of definitions. Raises OutOfReach."""
    clauses, pairs = network.clauses, _differing_pairs(network, decided, budget)
    literals = np.append(clauses.literals, pairs)
    starts = np.append(clauses.starts, len(clauses.literals) + np.arange(2, len(pairs) + 1, 2))
    return Constraints(
        _open_clauses(literals, starts, decided),
        _open_cells(network, decided),
        tuple(_thresholds(network.sums, decided, budget)),
        network.quantity_tests,
    )


def _open_clauses(literals: Column, starts: Column, decided: Mask) -> tuple[Column, Column]:
    literals, owners = simplified(literals, decided), owners_of(np.diff(starts))
    unsatisfied = np.ones(len(starts) - 1, bool)
    unsatisfied[owners[literals == TRUE_LITERAL]] = False
    kept = unsatisfied[owners] & (literals != FALSE_LITERAL)
    return literals[kept], starts_of(group_sizes(owners[kept], len(unsatisfied))[unsatisfied])


def mentioned_nodes(network: Network, decided: Mask, budget: Budget) -> Mask:
    """Return the nodes on which anything but their own cell still bears."""
    clauses = network.clauses
    of_cell = [batch.states_cells for batch in clauses.batches.batches]
    others = ~np.repeat(np.array(of_cell, bool), np.diff(clauses.batches.starts))
    sizes = np.diff(clauses.starts)
    rest = replace(clauses, literals=clauses.literals[others.repeat(sizes)], starts=starts_of(sizes[others]))
    left = residual(replace(network, clauses=rest), decided, budget)
    mentioned = np.zeros(network.size, bool)
    mentioned[left.clauses[0] >> 1] = True
    # Of the options of a sum, the lightest has no weight, and is in no threshold.
    mentioned[network.sums.literals >> 1] = mentioned[network.sums.test_literals >> 1] = True
    mentioned[np.fromiter(choice_literals(network.quantity_tests), np.int64) >> 1] = True
    mentioned[[test.literal >> 1 for test in network.quantity_tests]] = True
    return mentioned


def choice_literals(tests: tuple[QuantityTest, ...]) -> Iterator[int]:
    for test in tests:
        for part in parts(test.quantity):
            if isinstance(part, Choice):
                yield from (literal for literal, _ in part.options)


def _open_cells(network: Network, decided: Mask) -> tuple[Column, Column]:
    cells = network.cells
    literals = simplified(2 * expand_ranges(cells.firsts, cells.widths), decided)
    owners = owners_of(cells.widths)
    possible = literals != FALSE_LITERAL
    sizes = group_sizes(owners[possible], len(cells.firsts))
    return literals[possible & (sizes > 1)[owners]], starts_of(sizes[sizes > 1])


def _differing_pairs(network: Network, decided: Mask, budget: Budget) -> Column:
    """Return clauses of two literals, one for each value that two differing cells may still share."""
    left, right, cells = network.differences.left, network.differences.right, network.cells
    left, right = np.minimum(left, right), np.maximum(left, right)
    distinct = distinct_rows([left, right], len(left))[0]
    left, right = left[distinct], right[distinct]
    possible = (~decided[1::2]).nonzero()[0]
    firsts = possible.searchsorted(left)
    sizes = possible.searchsorted(left + cells.widths[cells.firsts.searchsorted(left)]) - firsts
    budget.check_size(int(sizes.sum()))
    nodes = possible[expand_ranges(firsts, sizes)]
    pairs: Column = np.stack([nodes, nodes + (right - left).repeat(sizes)], axis=1).ravel()
    return 2 * pairs + 1


def _thresholds(sums: Sums, decided: Mask, budget: Budget) -> Iterator[Threshold]:
    """Exactly one option of a group is true, so its least weight can be taken out of the sum."""
    literals, groups = simplified(sums.literals, decided), owners_of(np.diff(sums.option_starts))
    possible = literals != FALSE_LITERAL
    least = least_by_group(
        groups[possible], sums.weights[possible], len(sums.option_starts) - 1, LARGEST_PLAIN
    )
    least[least == LARGEST_PLAIN] = 0
    weights = np.where(possible, sums.weights - least[groups], 0)
    bodies = []
    for first, end in pairwise(sums.group_starts.tolist()):
        budget.check_time()
        options = slice(sums.option_starts[first], sums.option_starts[end])
        heavy = weights[options] > 0
        bodies.append((literals[options][heavy], weights[options][heavy], int(least[first:end].sum())))
    # A test for equality is a gate on two of the others.
    tests = (
        column[~sums.test_equal].tolist() for column in (sums.test_literals, sums.test_sums, sums.test_bounds)
    )
    for literal, number, bound in zip(*tests, strict=True):
        own, own_weights, base = bodies[number]
        yield Threshold(literal, own, own_weights, max(-1, min(bound - base, int(own_weights.sum()))))
