"""The values of aggregates on a frame."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine import arithmetic
from foidls.engine.arrays import filled, group_by_key, joined, least_by_group
from foidls.engine.frames import Frame
from foidls.engine.grounding import linear, symbolic
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.values import Known, Symbolic, Values
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.quantities import Choice, Operation, Quantity, Unknown, is_integral
from foidls.logic import formulas as f
from foidls.logic.elements import UNDEFINED, Column, decode_all, encode
from foidls.logic.formulas import Comparator, Fold, Operator
from foidls.source.records import record

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator

_OPERATORS = {Fold.SUM: (Operator.ADD, 0), Fold.PRODUCT: (Operator.MULTIPLY, 1)}


@record(eq=False)
class _Members:
    """The possible members of one bag, on all rows."""

    rows: Column
    conditions: Column
    values: Values


def aggregate_values(ground: Instantiator, aggregate: f.Aggregate, frame: Frame) -> Values:
    builder, size = ground.builder, frame.size
    bags = [_members(ground, bag, frame) for bag in aggregate.bags or [f.Bag((), f.FALSE, f.Value(0))]]
    if aggregate.fold is Fold.SUM:
        terms = [(x.rows, x.conditions, term) for x in bags if (term := linear.as_linear(builder, x.values))]
        if len(terms) == len(bags) and (total := linear.total(builder, terms, size)):
            return linear.settled(total)
    rows = joined([bag.rows for bag in bags])
    known = [bag.values.codes for bag in bags if isinstance(bag.values, Known) and not bag.conditions.any()]
    if len(known) == len(bags):
        codes = joined(known)
        return Known(_fold_known(aggregate.fold, rows[codes != UNDEFINED], codes[codes != UNDEFINED], size))
    return _fold_quantities(builder, aggregate.fold, bags, size)


def _members(ground: Instantiator, bag: f.Bag, frame: Frame) -> _Members:
    found = ground.instances(bag.variables, bag.condition, frame)
    conditions = ground.conjunction(found.undecided, found.frame)
    possible = (conditions != FALSE_LITERAL).nonzero()[0]
    values = ground.values(bag.term, found.frame.keep(possible))
    return _Members(found.parents[possible], conditions[possible], values)


def _fold_known(fold: Fold, rows: Column, codes: Column, size: int) -> Column:
    if fold in _OPERATORS:
        order, starts = group_by_key(rows, size)
        elements = decode_all(codes[order])
        groups = (elements[start:end] for start, end in pairwise(starts.tolist()))
        totals = (arithmetic.on_elements(_OPERATORS[fold][0], group) for group in groups)
        return np.array([UNDEFINED if total is None else encode(total) for total in totals], np.int64)
    ranks = arithmetic.ranks(codes)[0] * (1 if fold is Fold.MINIMUM else -1)
    best = ranks == least_by_group(rows, ranks, size, UNDEFINED)[rows]
    result = filled(size, UNDEFINED)
    result[rows[best]] = codes[best]
    return result


def _fold_quantities(builder: Builder, fold: Fold, bags: Sequence[_Members], size: int) -> Symbolic:
    members: list[list[tuple[int, Quantity]]] = [[] for _ in range(size)]
    for bag in bags:
        values = symbolic.as_symbolic(builder, bag.values)
        present = builder.all_of([bag.conditions, values.defined], values.size)
        for row, literal, quantity in zip(
            bag.rows.tolist(), present.tolist(), values.quantities, strict=True
        ):
            if literal != FALSE_LITERAL:
                members[row].append((literal, quantity))
    if fold not in _OPERATORS:
        extremes = [_extreme(builder, fold is Fold.MINIMUM, own) for own in members]
        return Symbolic(
            [value for value, _ in extremes], np.array([known for _, known in extremes], np.int64)
        )
    operator, neutral = _OPERATORS[fold]

    def optional(literal: int, quantity: Quantity) -> Quantity:
        return quantity if literal == TRUE_LITERAL else Choice(((literal, quantity), (literal ^ 1, neutral)))

    folded = [Operation(operator, (neutral, *(optional(*member) for member in own))) for own in members]
    return Symbolic(folded, filled(size, TRUE_LITERAL))


def _extreme(builder: Builder, least: bool, members: list[tuple[int, Quantity]]) -> tuple[Quantity, int]:
    """Return a new unknown that no member passes and some member equals, and whether there is a member."""
    extreme = Unknown(all(is_integral(quantity) for _, quantity in members))
    present, group = np.array([literal for literal, _ in members], np.int64), filled(len(members), 0)

    def tests(comparator: Comparator) -> Column:
        pairs = ((extreme, quantity) if least else (quantity, extreme) for _, quantity in members)
        return np.array([symbolic.test(builder, comparator, *pair) for pair in pairs], np.int64)

    builder.clauses([present ^ 1, tests(Comparator.AT_MOST)], None)
    reached = builder.any_in_group(group, builder.all_of([present, tests(Comparator.EQUAL)], len(group)), 1)
    defined = builder.any_in_group(group, present, 1)
    builder.clauses([defined ^ 1, reached], None)
    return extreme, int(defined[0])
