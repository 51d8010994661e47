"""Splitting on the values that unknown terms may take."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from foidls.engine.arrays import (
    expand_ranges,
    filled,
    group_sizes,
    items_of,
    joined,
    owners_of,
    stable_order,
    starts_of,
)
from foidls.engine.grounding import linear, symbolic
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.values import Cases, Known, Linear, Symbolic, Values
from foidls.engine.network import TRUE_LITERAL
from foidls.engine.relations import distinct_rows
from foidls.logic.elements import UNDEFINED, Column
from foidls.logic.formulas import Comparator
from foidls.source.records import record

_LONGEST_LIST = 4096
_FEW_CASES = 64  # for each row

Listed: TypeAlias = Known | Cases


@record(eq=False)
class Split:
    """A formula is worth the literal beside the condition that is true. Of a row's, exactly one is."""

    owners: Column
    conditions: Column
    literals: Column


# What an atomic formula is worth: literals, or one or more splits that each say the same.
Outcome: TypeAlias = Column | list[Split]


def as_literals(builder: Builder, outcome: Outcome, size: int) -> Column:
    """Tie "a case makes it true" to "no case makes it false", since each sees what the other does not."""
    if not isinstance(outcome, list):
        return outcome

    def some_case(split: Split, flip: int) -> Column:
        both = builder.all_of([split.conditions, split.literals ^ flip], len(split.owners))
        return builder.any_in_group(split.owners, both, size)

    result = some_case(outcome[0], 0)
    for split in outcome:
        same = some_case(split, 1) ^ 1
        result = np.where(same <= 1, same, result)
        rows = ((result > 1) & (result != same)).nonzero()[0]
        builder.clauses([result[rows], same[rows] ^ 1], None)
        builder.clauses([result[rows] ^ 1, same[rows]], None)
    return result


def as_cases(values: Listed) -> Cases:
    if isinstance(values, Cases):
        return values
    return Cases(np.arange(values.size), values.codes, filled(values.size, TRUE_LITERAL), values.size)


def try_to_list(builder: Builder, values: Values) -> Listed | None:
    """Return the values by cases, unless there are too many."""
    if isinstance(values, Known | Cases):
        return values
    if isinstance(values, Symbolic):
        return None
    least, greatest = values.limits()
    sizes = greatest - least + 1
    if sizes.max(initial=0) > _LONGEST_LIST or sizes.sum() > builder.budget.chunk:
        return None
    owners, codes = owners_of(sizes), expand_ranges(least, sizes)
    rows = values.take(owners)
    literals = linear.equals_zero(
        builder, Linear(rows.bodies, rows.which, rows.offsets - codes, rows.defined)
    )
    undefined = np.arange(values.size), filled(values.size, UNDEFINED), values.defined ^ 1
    return Cases.merged([(owners, codes, literals), undefined], values.size)


def listed(builder: Builder, values: Values, candidates: Callable[[], Column]) -> Listed:
    """Return the values by cases. If there are too many, all but the `candidates` become undefined."""
    if (found := try_to_list(builder, values)) is not None:
        return found
    codes, size = candidates(), values.size
    symbolic.check_count(builder, size * len(codes))
    owners, codes = np.arange(size).repeat(len(codes)), np.tile(codes, size)
    sides = symbolic.as_symbolic(builder, values).take(owners), symbolic.as_symbolic(builder, Known(codes))
    literals = symbolic.compare(builder, Comparator.EQUAL, *sides)
    other = np.arange(size), filled(size, UNDEFINED), builder.any_in_group(owners, literals, size) ^ 1
    return Cases.merged([(owners, codes, literals), other], size)


def one_case_per_value(builder: Builder, values: Listed) -> Listed:
    """Join the cases that give one value, if there are many. Each `f` of `f(f(f(x)))` would multiply them."""
    if isinstance(values, Known) or len(values.codes) <= _FEW_CASES * values.size:
        return values
    firsts, groups = distinct_rows([values.owners, values.codes], len(values.codes))
    if len(firsts) == len(groups):
        return values
    order = stable_order(groups)
    literals = builder.any_in_group(groups[order], values.literals[order], len(firsts))
    return Cases.of(values.owners[firsts], values.codes[firsts], literals, values.size)


def combination_count(operands: Sequence[Listed]) -> float:
    counts = np.ones(operands[0].size)
    for operand in operands:
        if isinstance(operand, Cases):
            counts *= np.diff(operand.starts)
    return float(counts.sum())


def combinations(builder: Builder, operands: Sequence[Listed]) -> tuple[Column, list[Column], Column]:
    """Return every way to choose a case of each operand: its row, its codes and its condition."""
    builder.budget.check_size(combination_count(operands))
    owners = np.arange(operands[0].size)
    codes: list[Column] = []
    conditions: list[Column] = []
    for operand in operands:
        if isinstance(operand, Known):
            codes.append(operand.codes[owners])
            continue
        items, sizes = items_of(operand.starts, owners)
        owners = owners.repeat(sizes)
        codes = [*(column.repeat(sizes) for column in codes), operand.codes[items]]
        conditions = [*(column.repeat(sizes) for column in conditions), operand.literals[items]]
    return owners, codes, builder.all_of(conditions, len(owners))


def choose(builder: Builder, branches: Sequence[tuple[Column, Column, Values]], size: int) -> Values:
    """Merge alternatives, each with its row and its condition. Of a row's conditions, exactly one is true."""
    pieces = []
    for rows, conditions, values in branches:
        found = try_to_list(builder, values)
        if found is None:
            return _choose_quantities(builder, branches, size)
        cases = as_cases(found)
        both = builder.all_of([conditions[cases.owners], cases.literals], len(cases.owners))
        pieces.append((rows[cases.owners], cases.codes, both))
    return Cases.merged(pieces, size).simplified()


def _choose_quantities(
    builder: Builder, branches: Sequence[tuple[Column, Column, Values]], size: int
) -> Symbolic:
    alternatives = [symbolic.as_symbolic(builder, values) for _, _, values in branches]
    rows, conditions = joined([branch[0] for branch in branches]), joined([branch[1] for branch in branches])
    order = stable_order(rows)
    quantities = [quantity for alternative in alternatives for quantity in alternative.quantities]
    chosen = Symbolic(quantities, joined([alternative.defined for alternative in alternatives])).take(order)
    rows, conditions = rows[order], conditions[order]
    defined = as_literals(builder, [Split(rows, conditions, chosen.defined)], size)
    return Symbolic(
        symbolic.choices(starts_of(group_sizes(rows, size)), conditions, chosen.quantities), defined
    )
