"""Spelling out where a dialect reads an undefined term otherwise than the logic, or does not settle it.

The logic makes every atom with an undefined term false. IDP3 agrees for a term that the structure fixes,
except that `=<` and `>=` are then true. For a term with an open symbol it agrees only where the atom
is not negated, and in `F(x) ~= t`. IDP-Z3 refuses a theory whose truth could depend on such an atom, so
there only negative divisors, accessors and empty minima need care. An atom is only wrapped if the
types leave room for the doubtful case.

A *gap* is a part of a term that may have no value. A *doubt* is a condition under which the dialect gives
a term some value that we cannot name.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import all_of, among, any_of, for_every, for_some
from foidls.logic.structure import Table
from foidls.logic.traversal import children, free_variables, map_children, walk
from foidls.resolve.builtins import INT32
from foidls.resolve.concepts import Listing
from foidls.resolve.knowledge import Knowledge
from foidls.syntax.tree import Dialect

POSITIVE, NEGATIVE, BOTH = 1, -1, 0

UNDEFINED_TERM = f.Unsettled("IDP3 does not settle what this says when a term in it has no value")
ODD_VALUE = f.Unsettled("the dialect does not settle the value of a term in it")
EMPTY_EXTREME = f.Unsettled("IDP-Z3 finds no model when a min or max is taken of nothing")
TOO_INTRICATE = f.Unsettled("terms that may have no settled value are nested too deeply in it")
NO_TABLE = f.Unsettled("`is enumerated` is asked of a function that has no table")

_MAX_WRAPS = 4  # each repeats what is inside it, so the size grows exponentially
EXTREMA = (f.Fold.MINIMUM, f.Fold.MAXIMUM)
_ZERO = f.Value(0)
_LEAVES = (f.Variable, f.Value)


class Settler:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knows = knowledge
        self._idp3 = knowledge.vocabulary.dialect is Dialect.IDP3
        self._wraps = 0  # how deeply wrapped atoms are nested in what was just settled
        self.demands: list[f.Formula] = []  # closed formulas that must hold besides
        self.open_gaps: list[tuple[f.Term, f.Formula]] = []  # the terms that left an atom unsettled, with it

    def formula(self, node: f.Formula, polarity: int = POSITIVE) -> f.Formula:
        """Return `node` itself if nothing in it needs care."""
        match node:
            case f.Atom() | f.Compare() | f.InType() | f.HasValue():
                return self._atom(node, polarity)
            case f.Implies():
                condition = self.formula(node.condition, -polarity)
                then = self.formula(node.consequence, polarity)
                same = condition is node.condition and then is node.consequence
                return node if same else f.Implies(condition, then, at=node.at)
        inner = -polarity if isinstance(node, f.Not) else BOTH if isinstance(node, f.Equivalent) else polarity
        changed: f.Formula = _rebuilt(node, lambda part: self.formula(part, inner))
        return changed

    def term(self, node: Any) -> Any:
        if isinstance(node, _LEAVES):
            return node
        if isinstance(node, f.Bag | f.Conditional):
            polarity = POSITIVE if isinstance(node, f.Bag) else BOTH
            condition = node.condition
            return _rebuilt(
                node, lambda part: self.formula(part, polarity) if part is condition else self.term(part)
            )
        node = _rebuilt(node, self.term)
        if not self._idp3 and isinstance(node, f.Aggregate) and self._may_be_empty(node):
            self.demands.append(for_every(free_variables(node), f.Or((f.HasValue(node), EMPTY_EXTREME))))
        return node

    def _atom(self, node: f.Atom | f.Compare | f.InType | f.HasValue, polarity: int) -> f.Formula:
        if isinstance(node, f.Atom) and isinstance(node.symbol, Listing):
            return self._listed(node, node.symbol)
        if all(isinstance(part, _LEAVES) for part in children(node)):
            return node
        beside, self._wraps = self._wraps, 0
        inner = _rebuilt(node, self.term)
        settled = self._wrapped(inner, polarity)
        self._wraps += settled is not inner
        if self._wraps > _MAX_WRAPS:
            settled, self._wraps = TOO_INTRICATE, 0
        self._wraps = max(beside, self._wraps)
        return settled

    def _wrapped(self, node: f.Formula, polarity: int) -> f.Formula:
        terms: list[Any] = children(node)
        if isinstance(node, f.HasValue) and isinstance(node.term, f.Access):  # a tester, such as `is_box`
            terms = [node.term.operand]
        settled = self._with_gaps(node, terms, polarity) if self._idp3 else node
        doubts = [doubt for term in terms for doubt in self.doubts(term)]
        if not doubts:
            return settled
        doubt = any_of(doubts)
        # In FO(·) a doubtful term has no value in the logic, so outside a bag its atom is false already.
        if self._idp3 or any(isinstance(part, f.Bag) for part in walk(node)):
            settled = f.And((settled, f.Not(doubt)))
        return f.Or((settled, f.And((doubt, ODD_VALUE))), at=node.at)

    def _listed(self, node: f.Atom, listing: Listing) -> f.Formula:
        function = listing.function
        assert function
        if function in self._knows.listed:
            table = self._knows.listed[function]
            return replace(among(node.arguments, Table(table.columns[:-1], table.size).rows()), at=node.at)
        return (
            f.HasValue(f.Apply(function, node.arguments), at=node.at)
            if function in self._knows.fixed
            else NO_TABLE
        )

    def _with_gaps(self, node: f.Formula, terms: list[f.Term], polarity: int) -> f.Formula:
        """Return what an IDP3 atom says, also where one of its terms has no value."""
        gaps = [gap for term in terms for gap in self._gaps(term)]
        if not gaps:
            return node
        unsettled = [gap for gap in gaps if self._knows.is_open(gap)] if polarity != POSITIVE else []
        if isinstance(node, f.Compare) and node.comparator is f.Comparator.EQUAL:
            for side, other in ((node.left, node.right), (node.right, node.left)):
                if self._is_graph_atom(side, other, side is node.left):
                    unsettled = [gap for gap in unsettled if gap is not side]
        elif isinstance(node, f.Compare):
            doubtful = [gap for gap in gaps if not same_if_infinite(gap, node)]
            empty = [gap for gap in doubtful if isinstance(gap, f.Aggregate)]
            if node.comparator is f.Comparator.LESS:
                unsettled = [*(gap for gap in unsettled if gap in doubtful), *empty]
            elif empty or any(map(self._knows.is_open, doubtful)):
                unsettled = gaps
            else:
                return f.Not(f.Compare(f.Comparator.LESS, node.right, node.left), at=node.at)
        if not unsettled:
            return node
        self.open_gaps += [(gap, node) for gap in unsettled if self._knows.is_open(gap)]
        missing = any_of(f.Not(f.HasValue(gap)) for gap in dict.fromkeys(unsettled))
        return f.Or((node, f.And((missing, UNDEFINED_TERM))), at=node.at)

    def _is_graph_atom(self, side: f.Term, other: f.Term, first: bool) -> bool:
        """Whether IDP3 reads `side = other` as one atom, which is then simply false without a value."""
        if not self._knows.is_open(other):
            return isinstance(side, f.Apply | f.Aggregate)
        # Its tests show this too for `F(x + 1) ~= G(x)`, where the data decides that there is no value.
        total = first and isinstance(side, f.Apply) and not side.function.partial
        return total and not any(map(self._knows.is_open, children(side))) and not any(self._gaps(other))

    def _gaps(self, term: Any) -> Iterator[f.Term]:
        """Yield the parts of an IDP3 term that may lack a value although their operands have one."""
        if not isinstance(term, f.Aggregate):  # which leaves out the tuples whose term is undefined
            for part in children(term):
                yield from self._gaps(part)
        if self._is_gap(term):
            yield term

    def _is_gap(self, term: f.Term) -> bool:
        knows = self._knows
        match term:
            case f.Apply(function, arguments):
                return function.partial or not all(map(knows.within, arguments, function.arguments))
            case f.Construct(constructor, arguments):
                return not all(map(knows.within, arguments, constructor.arguments))
            case f.Arithmetic(f.Operator.DIVIDE | f.Operator.REMAINDER, (_, divisor)):
                low, high = knows.interval(divisor)
                return low <= 0 <= high
            case f.Aggregate():
                return self._may_be_empty(term)
            case f.Extreme():
                return not knows.has_elements(term.type)
        return isinstance(term, f.Neighbour)

    def _may_be_empty(self, aggregate: f.Aggregate) -> bool:
        return aggregate.fold in EXTREMA and not any(
            bag.condition == f.TRUE
            and all(self._knows.has_elements(variable.type) for variable in bag.variables)
            and not (self._idp3 and any(self._gaps(bag.term)))
            for bag in aggregate.bags
        )

    def doubts(self, term: Any) -> Iterator[f.Formula]:
        """Yield the conditions under which the dialect gives a term some value that we cannot name."""
        if isinstance(term, f.Bag):
            if inner := list(self.doubts(term.term)):
                yield for_some(term.variables, all_of([term.condition, any_of(inner)]))
        elif isinstance(term, f.Conditional):
            for condition, branch in ((term.condition, term.then), (f.Not(term.condition), term.otherwise)):
                yield from (f.And((condition, doubt)) for doubt in self.doubts(branch))
        elif not isinstance(term, _LEAVES):
            for part in children(term):
                yield from self.doubts(part)
            yield from self._own_doubts(term)

    def _own_doubts(self, term: f.Term) -> Iterator[f.Formula]:
        knows = self._knows
        match term:
            case f.Access() if len(knows.vocabulary.constructors.get(term.constructor.type, ())) != 1:
                yield f.And((f.HasValue(term.operand), f.Not(f.HasValue(term))))
            case f.Arithmetic(f.Operator.QUOTIENT | f.Operator.REMAINDER, (_, divisor)):
                any_value_at_zero = term.operator is f.Operator.REMAINDER and not self._idp3
                if (low := knows.interval(divisor)[0]) < 0 or (low == 0 and any_value_at_zero):
                    yield f.Compare(
                        f.Comparator.AT_MOST if any_value_at_zero else f.Comparator.LESS, divisor, _ZERO
                    )
            case f.Arithmetic(f.Operator.POWER, (left, exponent)):
                if not knows.integral(exponent) or knows.interval(exponent)[0] < 0:
                    yield all_of([f.HasValue(left), f.HasValue(exponent), f.Not(f.HasValue(term))])
            case f.Arithmetic(f.Operator.ADD | f.Operator.MULTIPLY) if self._idp3 and knows.integral(term):
                low, high = knows.interval(term)
                if -inf < low < -(2**31) or 2**31 <= high < inf:
                    yield f.And((f.HasValue(term), f.Not(f.InType(term, INT32))))


def same_if_infinite(gap: f.Term, order: f.Compare) -> bool:
    """Whether it is all one if IDP3 reads an empty min or max as an infinity, as in `max =< t`."""
    low, high = (order.left, order.right)[:: 1 if order.comparator is f.Comparator.AT_MOST else -1]
    return isinstance(gap, f.Aggregate) and gap is (low if gap.fold is f.Fold.MAXIMUM else high)


def _rebuilt(node: Any, change: Callable[[Any], Any]) -> Any:
    """Like `map_children`, but return the very same node if no child changes."""
    parts = children(node)
    changed = [change(part) for part in parts]
    if all(new is old for new, old in zip(changed, parts, strict=True)):
        return node
    remaining = iter(changed)
    return map_children(node, lambda _: next(remaining))
