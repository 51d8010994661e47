"""Cheaper constraints for "these two unknown values differ", where that is required outright."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.frames import Frame
from foidls.engine.grounding.atoms import ABSENT, Atoms
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.network import Origin
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import UNDEFINED, Column
from foidls.logic.formulas import Comparator, Formula, Operator
from foidls.source.records import record
from foidls.transform.building import disjoin


def without_distance(ground: Instantiator, formula: Formula) -> Formula | None:
    """Read `|f(x) - g(y)| ≠ k` as two disequalities, which need no test for each value of the difference."""
    match formula:
        case f.Not(f.Compare(Comparator.EQUAL, left, right)):
            distance, k = (right, left) if ground.traits(left).known else (left, right)
        case _:
            return None
    ends = _ends_of(distance)
    if ends is None or not ground.traits(k).known:
        return None
    if any(ground.traits(end).known or ground.open.keeps_interval(end.function) for end in ends):
        return None
    negative = f.Compare(Comparator.LESS, k, f.Value(0))
    apart = (
        f.Not(equal(x, f.Arithmetic(Operator.ADD, (y, k))), at=formula.at) for x, y in (ends, ends[::-1])
    )
    return f.And(tuple(disjoin([negative, each], formula.at) for each in apart), at=formula.at)


def _ends_of(distance: f.Term) -> tuple[f.Apply, f.Apply] | None:
    match distance:
        case f.Arithmetic(Operator.ABSOLUTE, (f.Arithmetic(Operator.ADD, (f.Apply() as one, minus)),)):
            match minus:
                case f.Arithmetic(Operator.NEGATE, (f.Apply() as other,)):
                    return one, other
    return None


def without_differences(ground: Instantiator, duty: Origin) -> Origin:
    """Add `f(x) ≠ g(y)` as one constraint, not a clause per value. Return the rows where that fails."""
    match duty.formula:
        case f.Not(f.Compare(Comparator.EQUAL, f.Apply() as left, f.Apply() as right)):
            sides = [side for term in (left, right) if (side := _cells(ground, term, duty.frame))]
        case _:
            return duty
    if len(sides) < 2 or left.function.result is not right.function.result:
        return duty
    x, y = sides
    both_given = (x.given != UNDEFINED) & (y.given != UNDEFINED)
    native = (x.firsts != ABSENT) & (y.firsts != ABSENT) & (x.firsts != y.firsts) & ~both_given
    rows = native.nonzero()[0]
    ground.builder.differences(x.firsts[rows], y.firsts[rows], duty, rows)
    done = native | (both_given & (x.given != y.given))
    return replace(duty, frame=duty.frame.keep((~done).nonzero()[0]))


@record(eq=False)
class _Cells:
    firsts: Column
    given: Column  # the value in the structure, or UNDEFINED


def _cells(ground: Instantiator, term: f.Apply, frame: Frame) -> _Cells | None:
    function = term.function
    if (
        function.partial
        or function in ground.data.known
        or not all(ground.traits(x).known for x in term.arguments)
    ):
        return None
    atoms = ground.open[function]
    if not isinstance(atoms, Atoms) or atoms.width < 2:
        return None
    arguments = [ground.codes(argument, frame) for argument in term.arguments]
    given, values = ground.open.given.get(function), filled(frame.size, UNDEFINED)
    if given:
        values = np.append(given.true.columns[-1], UNDEFINED)[
            Relation(given.true).find(arguments, frame.size)
        ]
    return _Cells(atoms.first_nodes(arguments, frame.size), values)
