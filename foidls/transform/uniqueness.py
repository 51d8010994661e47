"""Recognises "at most one" where it is written pair by pair, as in `P(x, y) ∧ P(x, z) ⇒ y = z`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.formulas import Comparator, Formula, Term, Variable
from foidls.logic.traversal import free_variables, substitute, walk
from foidls.transform.building import conjuncts, disjuncts


class Uniqueness(NamedTuple):
    """Where the `provisos` hold, no two tuples of `members` that meet the `conditions` have equal `keys`."""

    context: tuple[Variable, ...]
    provisos: tuple[Formula, ...]  # on the context alone
    members: tuple[Variable, ...]
    conditions: tuple[Formula, ...]
    keys: tuple[Term, ...]


def as_uniqueness(variables: Sequence[Variable], violation: Formula) -> Uniqueness | None:
    """Return what `¬∃variables: violation` says, if it says that. `violation` is in negation normal form."""
    parts = conjuncts(violation)
    for part in parts:
        twins = _twins(part, variables)
        if twins and (found := _matched(variables, twins, [other for other in parts if other is not part])):
            return None if any(isinstance(node, f.Unsettled) for node in walk(violation)) else found
    return None


def _twins(formula: Formula, variables: Sequence[Variable]) -> dict[Variable, Variable]:
    """If the formula says that two tuples of variables differ, map the second to the first."""
    pairs, ways = [], disjuncts(formula)
    for way in ways:
        match way:
            case f.Not(f.Compare(Comparator.EQUAL, Variable() as one, Variable() as other)):
                pairs.append((other, one))
            # Of two different elements one is the smaller, and the rest has to be symmetric.
            case f.Compare(Comparator.LESS, Variable() as one, Variable() as other) if len(ways) == 1:
                pairs.append((other, one))
    used = {variable for pair in pairs for variable in pair}
    fits = len(used) == 2 * len(ways) and used <= set(variables) and all(x.type is y.type for x, y in pairs)
    return dict(pairs) if fits else {}


def _matched(
    variables: Sequence[Variable], twins: dict[Variable, Variable], parts: Sequence[Formula]
) -> Uniqueness | None:
    def sides(node: f.Expression) -> tuple[bool, bool]:
        free = free_variables(node)
        return any(each in free for each in twins.values()), any(each in free for each in twins)

    by_sides: dict[tuple[bool, bool], list[Formula]] = {}
    for part in parts:
        by_sides.setdefault(sides(part), []).append(part)
    first, second = by_sides.get((True, False), []), by_sides.get((False, True), [])
    if set(first) != {substitute(part, twins) for part in second}:
        return None
    keys = []
    for link in by_sides.get((True, True), []):
        if not (isinstance(link, f.Compare) and link.comparator is Comparator.EQUAL):
            return None
        other, key = sorted((link.left, link.right), key=sides)
        if sides(key) != (True, False) or sides(other) != (False, True) or substitute(other, twins) != key:
            return None
        keys.append(key)
    members = tuple(twins.values())
    context = tuple(each for each in variables if each not in twins and each not in members)
    return Uniqueness(context, tuple(by_sides.get((False, False), [])), members, tuple(first), tuple(keys))
