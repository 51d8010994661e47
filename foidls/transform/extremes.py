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

    def some(comparator: Comparator | None) -> Formula:
        """Some member has a value, and lies beyond `other` as far as `comparator` asks."""
        members = []
        for bag in bags:
            sides = (bag.term, other) if least else (other, bag.term)
            test = f.HasValue(bag.term) if comparator is None else f.Compare(comparator, *sides)
            members.append(there_is(bag.variables, conjoin([bag.condition, test])))
        return disjoin(members)

    if compare.comparator is Comparator.EQUAL:
        return conjoin([some(Comparator.EQUAL), negate(some(Comparator.LESS))], compare.at)
    if least == on_left:
        return some(compare.comparator)
    opposite = Comparator.LESS if compare.comparator is Comparator.AT_MOST else Comparator.AT_MOST
    return conjoin([some(None), f.HasValue(other), negate(some(opposite))], compare.at)
