"""What atoms, comparisons and type tests are worth on a frame."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine import arithmetic
from foidls.engine.arrays import filled, stable_order
from foidls.engine.frames import Frame
from foidls.engine.grounding import cases, linear, symbolic, terms
from foidls.engine.grounding.atoms import Atoms, constants
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.cases import Outcome, Split
from foidls.engine.grounding.values import Cases, Known, Linear, Symbolic, Values
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.relations import Index, distinct_rows
from foidls.logic import formulas as f
from foidls.logic.domains import Numbers, Range
from foidls.logic.elements import UNDEFINED, Column, encode
from foidls.logic.formulas import Comparator, Formula
from foidls.logic.vocabulary import Symbol, Type

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator


def atomic_outcome(ground: Instantiator, formula: Formula, frame: Frame) -> Outcome:
    builder = ground.builder
    match ground.as_atom(formula) or formula:
        case f.Atom(symbol, arguments) if symbol in ground.data.known or not ground.open.keeps_interval(
            symbol
        ):
            listed = terms.argument_values(ground, symbol, arguments, frame)
            if all(isinstance(values, Known) for values in listed):
                return atom_literals(ground, symbol, [values.codes for values in listed], frame.size)
            owners, codes, conditions = cases.combinations(builder, listed)
            return [Split(owners, conditions, atom_literals(ground, symbol, codes, len(owners)))]
        case f.Atom(symbol, (*arguments, value)):
            application = ground.values(f.Apply(symbol, tuple(arguments)), frame)
            return compare(builder, Comparator.EQUAL, application, ground.values(value, frame))
        case f.Compare(comparator, left, right):
            return compare(builder, comparator, ground.values(left, frame), ground.values(right, frame))
        case f.InType(term, type_):
            return _in_type(ground, ground.values(term, frame), type_)
        case f.HasValue(term):
            return terms.has_value(builder, ground.values(term, frame))
        case f.Unsettled(reason):
            return builder.doubt(frame.size, reason)
    raise AssertionError(f"not atomic: {formula}")


def atom_literals(ground: Instantiator, symbol: Symbol, columns: list[Column], size: int) -> Column:
    if symbol in ground.data.known:
        return constants(ground.data.holds(symbol, columns, size))
    atoms = ground.open[symbol]
    assert isinstance(atoms, Atoms)
    return atoms.literals(atoms.nodes(columns, size))


def compare(builder: Builder, comparator: Comparator, left: Values, right: Values) -> Outcome:
    match left, right:
        case Known(), Known():
            return constants(arithmetic.compare(comparator, left.codes, right.codes))
        case Cases(), Known():
            holds = arithmetic.compare(comparator, left.codes, right.codes[left.owners])
            return [Split(left.owners, left.literals, constants(holds))]
        case Known(), Cases():
            holds = arithmetic.compare(comparator, left.codes[right.owners], right.codes)
            return [Split(right.owners, right.literals, constants(holds))]
        case Cases(), Cases() if comparator is Comparator.EQUAL:
            return [_agreement(builder, left, right), _agreement(builder, right, left)]
        case Cases(), Cases():
            left_ranks, right_ranks = arithmetic.ranks(left.codes, right.codes)
            left, right = replace(left, codes=left_ranks), replace(right, codes=right_ranks)
    gap = linear.difference(builder, left, right)
    if gap is None:
        return symbolic.compare(
            builder, comparator, *(symbolic.as_symbolic(builder, x) for x in (left, right))
        )
    if comparator is Comparator.EQUAL:
        return linear.equals_zero(builder, gap)
    return linear.at_most_zero(builder, gap, shift=comparator is Comparator.LESS)


def _agreement(builder: Builder, left: Cases, right: Cases) -> Split:
    """Split on the left value, and ask whether the right one is the same."""
    firsts, inverse = distinct_rows([right.owners, right.codes], len(right.codes))
    order = stable_order(inverse)
    merged = builder.any_in_group(inverse[order], right.literals[order], len(firsts))
    found = Index([right.owners[firsts], right.codes[firsts]], len(firsts)).find(
        [left.owners, left.codes], len(left.codes)
    )
    same = np.where((found >= 0) & (left.codes != UNDEFINED), merged[found], FALSE_LITERAL)
    return Split(left.owners, left.literals, np.where(same == left.literals, TRUE_LITERAL, same))


def _in_type(ground: Instantiator, values: Values, type_: Type) -> Outcome:
    builder, domain, size = ground.builder, ground.data.domain(type_), values.size
    if isinstance(values, Linear | Symbolic) and isinstance(domain, Range | Numbers):
        conditions: list[Outcome] = [values.defined]
        if domain.low is not None:
            conditions.append(
                compare(builder, Comparator.AT_MOST, Known(filled(size, encode(domain.low))), values)
            )
        if isinstance(domain, Range):
            conditions.append(compare(builder, Comparator.AT_MOST, values, Known(filled(size, domain.high))))
        if isinstance(values, Symbolic) and (isinstance(domain, Range) or domain.integral):
            conditions.append(symbolic.is_integer(builder, values))
        return builder.all_of([cases.as_literals(builder, condition, size) for condition in conditions], size)
    listed = cases.listed(builder, values, partial(terms.elements_of, ground, type_))
    inside = constants(domain.contains(listed.codes))
    return inside if isinstance(listed, Known) else [Split(listed.owners, listed.literals, inside)]
