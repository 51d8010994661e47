"""A count in place of the pairs of "no two of these agree", where the pairs are many.

Both propagate alike: once one member of a group is true, the others are false.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine.arrays import stable_order
from foidls.engine.budget import TooLarge, Unsupported
from foidls.engine.grounding import cases, linear
from foidls.engine.grounding.joins import Instances
from foidls.engine.grounding.values import Cases, Known
from foidls.engine.network import FALSE_LITERAL, Origin
from foidls.engine.relations import distinct_rows
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import UNDEFINED, Column
from foidls.logic.formulas import Comparator, Formula, Variable
from foidls.transform.building import conjoin, disjoin, fresh_variable
from foidls.transform.uniqueness import Uniqueness, as_uniqueness

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator

_PAIRS_PER_MEMBER = 8  # what a member of a count costs
_WIDEST_KEY = 100  # values that we expect of a key, before we look


def require_by_counting(
    ground: Instantiator, duty: Origin, variables: Sequence[Variable], body: Formula
) -> bool:
    """Require `∀variables: body` and return True, if it is such a sentence and counting is cheaper."""
    space = duty.frame.size * ground.data.space(variable.type for variable in variables)
    if space * _WIDEST_KEY <= ground.budget.pairs or ground.sharing.is_shared(body):
        return False
    unique = as_uniqueness(variables, ground.negation(body))
    if unique is None or ground.traits(body).known:
        return False
    try:
        guards = conjoin([*unique.provisos, *unique.conditions])
        found = ground.instances((*unique.context, *unique.members), guards, duty.frame)
        listed = [cases.try_to_list(ground.builder, ground.values(key, found.frame)) for key in unique.keys]
    except (TooLarge, Unsupported):
        return False
    keys = [each for each in listed if each is not None]
    if len(keys) < len(listed) or not found.frame.size or not _is_cheaper(ground, unique, found, keys):
        return False
    _require_counts(ground, duty, unique, found, keys)
    return True


def _is_cheaper(ground: Instantiator, unique: Uniqueness, found: Instances, keys: list[cases.Listed]) -> bool:
    size = found.frame.size
    context = [found.parents, *found.frame.table(unique.context).columns]
    groups = distinct_rows([*context, *(key.codes for key in keys if isinstance(key, Known))], size)[1]
    pairs = float((np.bincount(groups).astype(float) ** 2).sum()) - size
    widths = [len(key.codes) / size for key in keys if isinstance(key, Cases)]
    open_keys = [key for key in unique.keys if not ground.traits(key).known]
    # `f(x) ≠ f(y)` by itself is one constraint for a pair. Anything else takes one for each value.
    is_difference = not found.undecided and len(open_keys) == 1 and isinstance(open_keys[0], f.Apply)
    by_pairs = pairs * (1 if is_difference else max(1, sum(widths)))
    members = size * math.prod(widths)
    if members > ground.budget.instances:
        return False
    return not ground.budget.pairs or by_pairs > max(ground.budget.pairs, _PAIRS_PER_MEMBER * members)


def _require_counts(
    ground: Instantiator, duty: Origin, unique: Uniqueness, found: Instances, keys: list[cases.Listed]
) -> None:
    builder = ground.builder
    literals = ground.conjunction(
        [each for each in unique.conditions if not ground.traits(each).known], found.frame
    )
    rows, codes = np.arange(found.frame.size), list[Column]()
    if keys:
        rows, codes, conditions = cases.combinations(builder, keys)
        literals = builder.all_of([literals[rows], conditions], len(rows))
    possible = np.logical_and.reduce([literals != FALSE_LITERAL, *(each != UNDEFINED for each in codes)])
    # These are bound on every row and never enumerated, so their type plays no part.
    values = [fresh_variable(unique.members[0].type) for _ in keys]
    contexts = found.frame.without(unique.members).take(rows).extended(dict(zip(values, codes, strict=True)))
    contexts, literals = contexts.keep(possible.nonzero()[0]), literals[possible]
    firsts, groups = distinct_rows(list(contexts.columns.values()), contexts.size)
    order = stable_order(groups)
    count = linear.count(groups[order], literals[order], len(firsts))
    bag = f.Bag(unique.members, conjoin([*unique.conditions, *map(equal, unique.keys, values)]), f.Value(1))
    at_most_one = f.Compare(Comparator.AT_MOST, f.Aggregate(f.Fold.SUM, (bag,)), f.Value(1))
    excuses, contexts = list(map(ground.negation, unique.provisos)), contexts.take(firsts)
    origin = Origin(duty.source, disjoin([*excuses, at_most_one], duty.formula.at), contexts, duty.guards)
    excused = [ground.literals(excuse, contexts) for excuse in excuses]
    builder.clauses([*excused, linear.at_most_zero(builder, count, shift=-1)], origin)
