"""`∃u: u < t ∧ φ(u)` for many `t` at once.

Each instance is the one before it or one more disjunct, so a chain of gates serves all of them. That is
linear in the number of time points, where one disjunction per instance is quadratic.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine.arrays import distinct_values, filled, stable_order
from foidls.engine.frames import Frame
from foidls.engine.grounding.builder import Builder
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.logic.elements import Column, all_plain
from foidls.logic.formulas import Comparator, Formula, Variable
from foidls.transform.building import conjoin, conjuncts
from foidls.transform.isolation import isolate

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator

_LEAST_SHARING = 3


def share_prefixes(
    ground: Instantiator, variables: Sequence[Variable], body: Formula, frame: Frame
) -> Column | None:
    """Return the literals of `∃variables: body`, or None if this is not worth it."""
    if frame.size < _LEAST_SHARING or ground.sharing.is_shared(body):
        return None
    for guard in conjuncts(body):
        traits = ground.traits(guard)
        own = [variable for variable in traits.free if variable in variables]
        bound = isolate(guard, own[0]) if traits.known and len(own) == 1 else None
        if bound is None or bound.comparator is Comparator.EQUAL:
            continue
        if ground.data.space([own[0].type]) > ground.budget.chunk:
            continue
        rest = conjoin(part for part in conjuncts(body) if part is not guard)
        context = [variable for variable in ground.traits(rest).free if variable not in variables]
        firsts, chains = frame.distinct(context)
        if len(firsts) * _LEAST_SHARING > frame.size:
            continue
        limits = ground.codes(bound.term, frame)
        if not (all_plain(limits) and all_plain(ground.data.finite(own[0].type).codes())):
            continue
        found = ground.witnesses(variables, rest, frame.only(context).take(firsts), keep=own)
        direction = 1 if bound.below else -1
        return _prefixes(
            ground.builder,
            (
                found.parents,
                direction * found.frame.columns[own[0]],
                ground.conjunction(found.undecided, found.frame),
            ),
            chains,
            direction * limits - (bound.comparator is Comparator.LESS),
        )
    return None


def _prefixes(
    builder: Builder, links: tuple[Column, Column, Column], chains: Column, limits: Column
) -> Column:
    """Return for each chain and limit the disjunction of that chain's links whose key is within the limit."""
    possible = links[2] != FALSE_LITERAL
    owners, keys, literals = (column[possible] for column in links)
    if not len(owners):
        return filled(len(chains), FALSE_LITERAL)
    ladder = distinct_values(keys)
    places = owners * len(ladder) + ladder.searchsorted(keys)
    order = stable_order(places)
    owners, places, literals = owners[order], places[order], literals[order]

    true_already = np.maximum.accumulate(np.where(literals == TRUE_LITERAL, owners, -1)) == owners
    prefixes = np.where(true_already, TRUE_LITERAL, literals)
    gates = 1 + ((owners[1:] == owners[:-1]) & ~true_already[1:]).nonzero()[0]
    prefixes[gates] = builder.fresh(len(gates)) ^ 1
    inputs = np.stack([prefixes[gates - 1], literals[gates]], axis=1).ravel()
    builder.define_gates(prefixes[gates] ^ 1, inputs ^ 1, filled(len(gates), 2))

    last = places.searchsorted(chains * len(ladder) + ladder.searchsorted(limits, "right")) - 1
    return np.where((last >= 0) & (owners[last] == chains), prefixes[last], FALSE_LITERAL)
