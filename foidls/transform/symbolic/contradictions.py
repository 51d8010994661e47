"""Theories that have no model, whatever the data is."""

from __future__ import annotations

from dataclasses import replace

from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.theory import Statement
from foidls.logic.vocabulary import Type
from foidls.source.records import record
from foidls.transform.schema import Schema
from foidls.transform.symbolic.bounds import Bounds, Caps
from foidls.transform.symbolic.inputs import Inputs

QUICK = Caps(rounds=6, size=4, conjunctions=6, effort=30_000)
MOST_TRIALS = 24  # runs spent on finding the statements that take part


@record(eq=False)
class Contradiction:
    statements: tuple[Statement, ...]  # these alone have it
    unless_empty: tuple[Type, ...]  # it needs an element in each of these types


def find_contradiction(problem: Problem, schema: Schema) -> Contradiction | None:
    """Look at the theory and the schema alone. Finding nothing proves nothing."""

    def needed_types(statements: list[Statement]) -> tuple[Type, ...] | None:
        conflicts = Bounds(replace(problem, theory=tuple(statements)), Inputs(), schema, QUICK).conflicts()
        if f.TRUE in conflicts:
            return ()
        bare = [c.variables for c in conflicts if isinstance(c, f.Exists) and c.body == f.TRUE]
        return tuple(variable.type for variable in min(bare, key=len)) if bare else None

    statements = list(problem.theory)
    if (types := needed_types(statements)) is None:
        return None
    start, step = 0, max(1, len(statements) // 2)
    for _ in range(MOST_TRIALS):
        if start >= len(statements):
            if step == 1:
                break
            start, step = 0, step // 2
        rest = statements[:start] + statements[start + step :]
        if (found := needed_types(rest)) is not None and set(found) <= set(types):
            statements, types = rest, found
        else:
            start += step
    return Contradiction(tuple(statements), types)
