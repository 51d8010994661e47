"""When a solution holds whichever truth values the doubts take.

A doubt is a node for something whose truth the dialect does not settle, as with a negative divisor.
"""

from __future__ import annotations

import numpy as np

from foidls.engine.arrays import filled, items_of, joined, owners_of
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import FALSE_LITERAL, Clauses, Network
from foidls.logic.elements import Column, Mask
from foidls.solving.residual import choice_literals


def doubtful_nodes(network: Network) -> Mask:
    """Return the doubts, and the gates above them."""
    doubtful = np.zeros(network.size, bool)
    doubtful[joined([doubt.literals for doubt in network.doubts]) >> 1] = True
    gates, inputs, sizes = _gates(network.clauses, network.clauses.gates)
    above, below = gates.repeat(sizes) >> 1, inputs >> 1
    while len(new := above[doubtful[below] & ~doubtful[above]]):
        doubtful[new] = True
    return doubtful


def beyond_doubt(network: Network, doubtful: Mask, builder: Builder) -> int:
    """Return a literal for: all constraints are true in Kleene's logic, with the doubts unknown."""
    clauses = network.clauses
    surely = np.arange(2 * network.size)  # by literal: a literal for "it is true in Kleene's logic"
    surely[doubtful.repeat(2)] = FALSE_LITERAL
    chosen = clauses.gates[doubtful[clauses.literals[clauses.starts[clauses.gates]] >> 1]]
    gates, inputs, sizes = _gates(clauses, chosen)
    surely[gates], surely[gates ^ 1] = builder.fresh(len(gates)), builder.fresh(len(gates)) ^ 1
    builder.define_gates(surely[gates], surely[inputs], sizes)
    builder.define_gates(surely[gates ^ 1] ^ 1, surely[inputs ^ 1] ^ 1, sizes)

    affected = np.zeros(len(clauses.starts) - 1, bool)
    affected[owners_of(np.diff(clauses.starts))[doubtful[clauses.literals >> 1]]] = True
    required = (affected & ~_defining_gates(clauses)).nonzero()[0]
    items, sizes = items_of(clauses.starts, required)
    satisfied = builder.any_in_group(owners_of(sizes), surely[clauses.literals[items]], len(required))

    # A number is beyond doubt if each condition inside it is.
    inside = np.append(network.sums.literals, np.fromiter(choice_literals(network.quantity_tests), np.int64))
    inside = inside[doubtful[inside >> 1]]
    demands = np.append(satisfied, builder.any_of([surely[inside], surely[inside ^ 1]], len(inside)))
    return int(builder.all_in_group(filled(len(demands), 0), demands, 1)[0])


def _gates(clauses: Clauses, long_clauses: Column) -> tuple[Column, Column, Column]:
    """Return the gates' literals, their inputs, and how many inputs each has."""
    items, sizes = items_of(clauses.starts, long_clauses)
    firsts = clauses.starts[long_clauses]
    return clauses.literals[firsts], clauses.literals[items[items != firsts.repeat(sizes)]] ^ 1, sizes - 1


def _defining_gates(clauses: Clauses) -> Mask:
    """The short clauses of gates are the batch after that of their long ones."""
    starts = np.array(clauses.batches.starts)
    defining = np.zeros(len(starts), bool)
    batches = starts.searchsorted(clauses.gates, "right") - 1
    defining[batches] = defining[batches + 1] = True
    return defining[:-1].repeat(np.diff(starts))
