"""Weighted sums of unknown integers, and tests on them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from foidls.engine.arithmetic import magnitude
from foidls.engine.arrays import EMPTY, filled, group_sizes, joined, stable_order, total_by_group
from foidls.engine.grounding.atoms import constants
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.values import Cases, Known, Linear, SumBodies, Symbolic, Values
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.relations import distinct_rows
from foidls.logic.elements import LARGEST_PLAIN, UNDEFINED, Column, all_plain

_ROOMY = LARGEST_PLAIN >> 2  # leaves room to add a bound and subtract a weight


def as_linear(builder: Builder, values: Values, sign: int = 1, void: int | None = None) -> Linear | None:
    """Return the values times `sign`, or None unless every one is a plain integer or undefined.

    With `void`, a case without a value counts as that number instead of making the result undefined.
    """
    if isinstance(values, Linear):
        return values if sign > 0 else values.negated()
    if not isinstance(values, Known | Cases):
        return None
    undefined = values.codes == UNDEFINED
    weights, rows = np.where(undefined, 0, values.codes), np.arange(values.size)
    if not all_plain(weights) or magnitude(weights) > _ROOMY:
        return None
    weights *= sign
    if isinstance(values, Known):
        nothing = SumBodies(Cases(EMPTY, EMPTY, EMPTY, 0), EMPTY, 1)
        return Linear(nothing, filled(values.size, 0), weights, constants(~undefined))
    if void is not None:
        weights[undefined], undefined = void, np.zeros(len(weights), bool)
    defined = builder.any_in_group(values.owners[undefined], values.literals[undefined], values.size) ^ 1
    groups = Cases(values.owners, weights, values.literals, values.size)
    return Linear(SumBodies(groups, rows, values.size), rows, filled(values.size, 0), defined)


def difference(builder: Builder, left: Values, right: Values) -> Linear | None:
    """Return `left - right`, to be tested against zero.

    A case without a value weighs so much that every test fails, which propagates better than a gate.
    """
    void = 1
    for side in (left, right):
        if isinstance(side, Symbolic):
            return None
        void += reach(side) if isinstance(side, Linear) else magnitude(side.codes[side.codes != UNDEFINED])
    if void > _ROOMY:
        return None
    minuend, subtrahend = as_linear(builder, left, 1, void), as_linear(builder, right, -1, void)
    return add(builder, [minuend, subtrahend]) if minuend and subtrahend else None


def reach(linear: Linear) -> int:
    """Return a bound on the size of every partial sum."""
    bodies = linear.bodies
    weights = np.bincount(bodies.owners[bodies.groups.owners], np.abs(bodies.groups.codes), 1)
    return int(weights.max()) + magnitude(linear.offsets)


def add(builder: Builder, terms: Sequence[Linear]) -> Linear | None:
    """Return None if the sum may not be a plain integer."""
    if sum(map(reach, terms)) > _ROOMY:
        return None
    size = terms[0].size
    offsets = sum((term.offsets for term in terms[1:]), terms[0].offsets)
    defined = builder.all_of([term.defined for term in terms], size)
    varying = [term for term in terms if term.bodies.groups.size] or terms[:1]
    if len(varying) == 1:
        return Linear(varying[0].bodies, varying[0].which, offsets, defined)
    return Linear(_bodies([term.groups() for term in varying], size), np.arange(size), offsets, defined)


def scale(linear: Linear, factors: Column) -> Linear | None:
    fits = all_plain(factors) and max(1, reach(linear)) * magnitude(factors) <= _ROOMY
    return linear.scaled(factors) if fits else None


def total(builder: Builder, bags: Sequence[tuple[Column, Column, Linear]], size: int) -> Linear | None:
    """Sum the members of each row. A bag gives for each member its row, its condition and its value."""
    if sum(reach(values) * int(np.bincount(rows, minlength=1).max()) for rows, _, values in bags) > _ROOMY:
        return None
    offsets, pieces = filled(size, 0), []
    for rows, conditions, values in bags:
        present = builder.all_of([conditions, values.defined], len(rows))
        certain = present == TRUE_LITERAL
        offsets += total_by_group(rows[certain], values.offsets[certain], size)
        weighted = (~certain & (values.offsets != 0) & (present != FALSE_LITERAL)).nonzero()[0]
        pieces.append((rows[weighted], _weight_or_zero(values.offsets[weighted], present[weighted])))
        members, varying = values.groups()
        pieces.append((rows[members], _or_zero(builder, varying, present[members])))
    return Linear(_bodies(pieces, size), np.arange(size), offsets, filled(size, TRUE_LITERAL))


def count(rows: Column, literals: Column, size: int) -> Linear:
    """Return how many of each row's literals are true. The rows ascend."""
    varying = literals > FALSE_LITERAL
    groups = _weight_or_zero(filled(int(varying.sum()), 1), literals[varying])
    certain = group_sizes(rows[literals == TRUE_LITERAL], size)
    return Linear(
        SumBodies(groups, rows[varying], size), np.arange(size), certain, filled(size, TRUE_LITERAL)
    )


def _weight_or_zero(weights: Column, literals: Column) -> Cases:
    codes, options = np.zeros(2 * len(weights), np.int64), literals.repeat(2)
    codes[0::2] = weights
    options[1::2] ^= 1
    return Cases(np.arange(len(codes)) >> 1, codes, options, len(weights))


def _or_zero(builder: Builder, groups: Cases, present: Column) -> Cases:
    literals = builder.all_of([groups.literals, present[groups.owners]], len(groups.owners))
    absent = np.arange(groups.size), filled(groups.size, 0), present ^ 1
    return Cases.merged([(groups.owners, groups.codes, literals), absent], groups.size)


def _bodies(pieces: Sequence[tuple[Column, Cases]], size: int) -> SumBodies:
    pieces = [piece for piece in pieces if piece[1].size] or pieces[:1]
    if len(pieces) == 1:
        return SumBodies(pieces[0][1], pieces[0][0], size)
    shifts = np.cumsum([0, *(groups.size for _, groups in pieces)])
    stacked = Cases(
        joined([groups.owners + shift for (_, groups), shift in zip(pieces, shifts, strict=False)]),
        joined([groups.codes for _, groups in pieces]),
        joined([groups.literals for _, groups in pieces]),
        int(shifts[-1]),
    )
    rows = joined([rows for rows, _ in pieces])
    order = stable_order(rows)
    return SumBodies(stacked.take(order), rows[order], size)


def settled(linear: Linear) -> Linear | Known:
    """Return the known values if nothing is left to vary."""
    least, greatest = linear.limits()
    if (least == greatest).all() and (linear.defined <= 1).all():
        return Known(np.where(linear.defined == TRUE_LITERAL, least, UNDEFINED))
    return linear


def at_most_zero(builder: Builder, linear: Linear, shift: int = 0) -> Column:
    """Return literals for `linear + shift <= 0`."""
    tests = _at_most(builder, linear.bodies, linear.which, -linear.offsets - shift)
    return builder.all_of([linear.defined, tests], linear.size)


def equals_zero(builder: Builder, linear: Linear) -> Column:
    firsts, inverse = distinct_rows([linear.which, linear.offsets], linear.size)
    sums, bounds = linear.which[firsts], -linear.offsets[firsts]
    tests = _at_most(builder, linear.bodies, np.append(sums, sums), np.append(bounds, bounds - 1))
    equal = builder.all_of([tests[: len(sums)], tests[len(sums) :] ^ 1], len(sums))
    varies = equal > 1
    if varies.any():
        builder.test_sums(
            _register(builder, linear.bodies) + sums[varies], bounds[varies], equal[varies], True
        )
    return builder.all_of([linear.defined, equal[inverse]], linear.size)


def _at_most(builder: Builder, bodies: SumBodies, sums: Column, bounds: Column) -> Column:
    least, greatest = bodies.limits
    literals = constants(greatest[sums] <= bounds)
    rows = ((least[sums] <= bounds) & (bounds < greatest[sums])).nonzero()[0]
    if len(rows):
        firsts, inverse = distinct_rows([sums[rows], bounds[rows]], len(rows))
        tests, leading = builder.fresh(len(firsts)), rows[firsts]
        builder.test_sums(_register(builder, bodies) + sums[leading], bounds[leading], tests, False)
        literals[rows] = tests[inverse]
    return literals


def _register(builder: Builder, bodies: SumBodies) -> int:
    if bodies.first_sum is None:
        groups = bodies.groups
        bodies.first_sum = builder.sums(
            np.diff(bodies.starts), np.diff(groups.starts), groups.literals, groups.codes
        )
    return bodies.first_sum
