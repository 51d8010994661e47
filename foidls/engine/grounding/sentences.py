"""Constraints that make a formula true. Near the root of a sentence, clauses do without gates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.frames import NO_VARIABLES, Frame
from foidls.engine.grounding.atomic import atomic_outcome
from foidls.engine.grounding.disequalities import without_differences, without_distance
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.prefixes import share_prefixes
from foidls.engine.grounding.uniqueness import require_by_counting
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL, Origin, Source
from foidls.logic import formulas as f
from foidls.logic.elements import Column
from foidls.logic.formulas import Comparator, Formula
from foidls.logic.traversal import walk
from foidls.transform.building import conjuncts, disjoin, for_all

_SHORT_CLAUSE = 5


def require_sentence(ground: Instantiator, source: Source, formula: Formula) -> None:
    _require(ground, Origin(source, formula, NO_VARIABLES))


def _require(ground: Instantiator, duty: Origin) -> None:
    formula, frame, builder = duty.formula, duty.frame, ground.builder
    if not frame.size:
        return
    ground.budget.check_time()
    shared = ground.sharing.is_shared
    match formula:
        case _ if shared(formula):
            builder.clauses([ground.literals(formula, frame)], duty)
        case f.And(operands):
            for operand in operands:
                _require(ground, replace(duty, formula=operand))
        case f.Forall(variables, f.And(operands) as body) if not shared(body):
            for operand in operands:
                _require(ground, replace(duty, formula=for_all(variables, operand, operand.at)))
        case f.Forall(variables, body):
            if require_by_counting(ground, duty, variables, body):
                return
            found = ground.witnesses(variables, ground.negation(body), frame)
            rest = disjoin(map(ground.negation, found.undecided), body.at)
            _require(ground, Origin(duty.source, rest, found.frame, duty.guards + found.decided))
        case f.Or(operands):
            _require_any(ground, duty, operands)
        case f.Exists(variables, body):
            if (literals := share_prefixes(ground, variables, body, frame)) is not None:
                builder.clauses([literals], duty)
                return
            found = ground.witnesses(variables, body, frame)
            builder.clauses_by_group(
                found.parents, ground.conjunction(found.undecided, found.frame), frame.size, duty
            )
        case f.Equivalent(left, right):
            x, y = ground.literals(left, frame), ground.literals(right, frame)
            _add_clauses(
                ground, [np.append(x ^ 1, x), np.append(y, y ^ 1)], duty, np.tile(np.arange(frame.size), 2)
            )
        case f.Truth() | f.Unsettled() | f.Not(f.Unsettled()):
            builder.clauses([ground.literals(formula, frame)], duty)
        case _ if disequalities := without_distance(ground, formula):
            _require(ground, replace(duty, formula=disequalities))
        case _:
            _require_literal(ground, without_differences(ground, duty))


def _require_any(ground: Instantiator, duty: Origin, operands: Sequence[Formula]) -> None:
    """Where the data makes all disjuncts but the most complex one false, that one is required by itself."""
    frame = duty.frame
    complex_ones = [operand for operand in operands if not ground.needs_no_node(operand)]
    if not complex_ones:
        _add_clauses(
            ground, ground.operand_literals(operands, frame, TRUE_LITERAL), duty, np.arange(frame.size)
        )
        return
    last = complex_ones[-1]
    others = [operand for operand in operands if operand is not last] or [f.FALSE]
    if len(complex_ones) == 1 and _distributes(ground, others, last, frame):
        _require(ground, replace(duty, formula=_distributed(others, last)))
        return
    columns = ground.operand_literals(others, frame, TRUE_LITERAL)
    stacked = np.stack(columns)
    alone, satisfied = (stacked == FALSE_LITERAL).all(axis=0), (stacked == TRUE_LITERAL).any(axis=0)

    rows = (~alone & ~satisfied).nonzero()[0]
    if len(rows):
        _add_clauses(ground, [*stacked[:, rows], ground.literals(last, frame.keep(rows))], duty, rows)
    if alone.any():
        own = frame.keep(alone.nonzero()[0])
        own = own.keep(own.distinct(ground.traits(last).free)[0])
        _require(ground, Origin(duty.source, last, own, (*duty.guards, *map(ground.negation, others))))


def _distributes(ground: Instantiator, literals: Sequence[Formula], last: Formula, frame: Frame) -> bool:
    """Whether `literals ∨ last` is smaller as one clause per conjunct or instance than with a gate.

    It propagates the same either way. The gate wins if several rows share it, or if it shares prefixes.
    """
    if not isinstance(last, f.And | f.Forall) or ground.sharing.is_shared(last):
        return False
    unknown = [ground.traits(literal) for literal in literals if not ground.traits(literal).known]
    if not 0 < len(unknown) <= 2 or any(ground.traits(literal).quantified for literal in literals):
        return False
    if len(ground.traits(last).free) < len(frame.columns):
        return False
    if isinstance(last, f.And):
        return not any(map(ground.sharing.is_shared, last.operands))
    ordered = any(
        isinstance(node, f.Compare) and node.comparator is not Comparator.EQUAL for node in walk(last)
    )
    return (
        not ordered
        and not ground.sharing.is_shared(last.body)
        and not frame.columns.keys() & set(last.variables)
    )


def _distributed(literals: Sequence[Formula], last: Formula) -> Formula:
    if isinstance(last, f.Forall):
        return f.Forall(last.variables, disjoin([*literals, last.body], last.at), at=last.at)
    return f.And(tuple(disjoin([*literals, part], part.at) for part in conjuncts(last)), at=last.at)


def _add_clauses(ground: Instantiator, columns: list[Column], duty: Origin, rows: Column) -> None:
    """A clause that repeats a literal is shorter than it looks; one with its opposite always holds."""
    if len(columns) <= _SHORT_CLAUSE:
        for first, second in combinations(range(len(columns)), 2):
            gap = columns[first] ^ columns[second]
            same_node = (gap <= 1) & (columns[first] > FALSE_LITERAL)
            if same_node.any():
                columns[second] = np.where(same_node, gap ^ FALSE_LITERAL, columns[second])
    ground.builder.clauses(columns, duty, rows)


def _require_literal(ground: Instantiator, duty: Origin) -> None:
    if not duty.frame.size:
        return
    negative = isinstance(duty.formula, f.Not)
    outcome = atomic_outcome(ground, ground.negation(duty.formula) if negative else duty.formula, duty.frame)
    if not isinstance(outcome, list):
        ground.builder.clauses([outcome ^ negative], duty)
        return
    for split in outcome[:1] if negative else outcome:
        literals = split.literals ^ negative
        # A row that fails in every case is violated by the data, which says more than a conflict would.
        hopeless = np.bincount(split.owners[literals != FALSE_LITERAL], minlength=duty.frame.size) == 0
        rows = hopeless.nonzero()[0]
        ground.builder.clauses([filled(len(rows), FALSE_LITERAL)], duty, rows)
        kept = ~hopeless[split.owners]
        _add_clauses(ground, [split.conditions[kept] ^ 1, literals[kept]], duty, split.owners[kept])
