"""Comparisons with a minimum or maximum, as quantifiers."""

from __future__ import annotations

from foidls.logic import formulas as f
from foidls.logic.formulas import Comparator, Fold, Formula, Term
from foidls.transform.building import conjoin, disjoin, there_is
from foidls.transform.negation import negate


def is_extreme(term: Term) -> bool:
    return isinstance(term, f.Aggregate) and term.fold in (Fold.MINIMUM, Fold.MAXIMUM)


def quantify_extreme(compare: f.Compare, on_left: bool) -> Formula:
    """Return an equivalent formula, in negation normal form, without the aggregate on one side.

    Propagation on the result is bounds-consistent: a minimum is small if some member is, and large if none
    is small.
    """
    extreme, other = (compare.left, compare.right) if on_left else (compare.right, compare.left)
    assert isinstance(extreme, f.Aggregate)
    bags, least = extreme.bags, extreme.fold is Fold.MINIMUM

    def some(comparator: Comparator, beyond: bool = True) -> Formula:
        """Some member compares so with `other`, on the side of the extreme or on the other one."""
        members = []
        for bag in bags:
            sides = (bag.term, other) if least == beyond else (other, bag.term)
            test = f.Compare(comparator, *sides)
            members.append(there_is(bag.variables, conjoin([bag.condition, test])))
        return disjoin(members)

    if compare.comparator is Comparator.EQUAL:
        return conjoin([some(Comparator.EQUAL), negate(some(Comparator.LESS))], compare.at)
    if least == on_left:
        return some(compare.comparator)
    opposite = Comparator.LESS if compare.comparator is Comparator.AT_MOST else Comparator.AT_MOST
    return conjoin([some(compare.comparator, beyond=False), negate(some(opposite))], compare.at)
