"""Finds the instances of a quantifier by joining its guards, most selective first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine.arrays import EMPTY, joined, stable_order
from foidls.engine.budget import Budget, OutOfReach, OutOfTime, TooLarge
from foidls.engine.frames import Frame
from foidls.engine.grounding.generators import Generator, enumeration, guard_generator, possible_table
from foidls.engine.network import FALSE_LITERAL
from foidls.engine.relations import distinct_rows
from foidls.logic import formulas as f
from foidls.logic.elements import Column
from foidls.logic.formulas import Formula, Variable
from foidls.source.records import record
from foidls.transform.building import conjuncts, disjuncts

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator


@record(eq=False)
class Instances:
    frame: Frame
    parents: Column  # by row: the row that it extends, ascending
    decided: tuple[Formula, ...]  # the conjuncts that the data makes true on every row
    undecided: tuple[Formula, ...]


def join(
    ground: Instantiator,
    variables: Sequence[Variable],
    guards: Sequence[Formula],
    frame: Frame,
    budget: Budget,
) -> Instances:
    start = _Partial(frame.without(variables), np.arange(frame.size), tuple(variables), tuple(guards))
    found, parents = _complete(ground, start, budget, 1)
    decided = tuple(guard for guard in guards if ground.traits(guard).known)
    return Instances(
        found, parents, decided, tuple(guard for guard in guards if not ground.traits(guard).known)
    )


@record(eq=False)
class _Partial:
    frame: Frame
    parents: Column
    unbound: tuple[Variable, ...]
    guards: tuple[Formula, ...]  # that have not been used up

    def take(self, rows: Column) -> _Partial:
        return _Partial(self.frame.keep(rows), self.parents[rows], self.unbound, self.guards)


def _complete(ground: Instantiator, partial: _Partial, budget: Budget, copies: float) -> tuple[Frame, Column]:
    """`copies` is how many chunks like this one there are, so that sizes are judged before the work."""
    while (partial := _filter(ground, partial)).unbound and partial.frame.size:
        budget.check_time()
        generator = _best_generator(ground, partial, budget, copies)
        if generator.total * copies > budget.candidates:
            raise TooLarge(generator.total * copies, budget.candidates, "combinations to be tried")
        if generator.total > budget.chunk and partial.frame.size > 1:
            return _in_chunks(ground, partial, generator, budget, copies)
        budget.check_size(generator.total)
        rows, columns = generator.run()
        partial = _Partial(
            partial.frame.take(rows).extended(columns),
            partial.parents[rows],
            tuple(variable for variable in partial.unbound if variable not in columns),
            tuple(guard for guard in partial.guards if guard is not generator.exhausts),
        )
    return partial.frame.extended(dict.fromkeys(partial.unbound, EMPTY)), partial.parents


def _filter(ground: Instantiator, partial: _Partial) -> _Partial:
    waiting = []
    for guard in partial.guards:
        traits = ground.traits(guard)
        if any(variable in partial.unbound for variable in traits.free):
            waiting.append(guard)
        elif traits.known or (
            partial.unbound and possible_table(ground, guard) and ground.needs_no_node(guard)
        ):
            partial = partial.take((ground.literals(guard, partial.frame) != FALSE_LITERAL).nonzero()[0])
    return replace(partial, guards=tuple(waiting))


def _best_generator(ground: Instantiator, partial: _Partial, budget: Budget, copies: float) -> Generator:
    frame, unbound, guards = partial.frame, partial.unbound, partial.guards
    if generator := guard_generator(ground, guards, frame, unbound):
        return generator
    everything = frame.size * ground.data.space(variable.type for variable in unbound)
    if everything > 20 * budget.bounded_atoms:
        for guard in guards:
            for alternatives in _alternatives(ground, guard):
                if generator := _union(ground, alternatives, partial, budget):
                    return generator
    generator = enumeration(ground, guards, frame, unbound)
    if not any(
        ground.traits(guard).known or possible_table(ground, guard) or isinstance(guard, f.Or | f.Exists)
        for guard in guards
    ):
        for variable in unbound:
            ground.data.finite(variable.type)
        budget.check_size(everything * copies)
    return generator


def _alternatives(ground: Instantiator, guard: Formula) -> list[tuple[Formula, ...]]:
    """Return disjunctions that a compound guard implies."""
    if isinstance(guard, f.Equivalent):
        return [(guard.left, ground.negation(guard.right)), (ground.negation(guard.left), guard.right)]
    return [disjuncts(guard)] if isinstance(guard, f.Or | f.Exists) else []


def _union(
    ground: Instantiator, alternatives: Sequence[Formula], partial: _Partial, budget: Budget
) -> Generator | None:
    """Join each alternative on its own, and give up as soon as that is no better than trying every value."""
    frame = partial.frame
    shared = [v for v in partial.unbound if all(v in ground.traits(part).free for part in alternatives)]
    if not shared:
        return None
    limit = int(min(frame.size * ground.data.space(v.type for v in shared) / 2, budget.instances))
    pieces = []
    for part in alternatives:
        own = [variable for variable in partial.unbound if variable in ground.traits(part).free]
        if isinstance(part, f.Exists):
            own, part = [*own, *part.variables], part.body
        try:
            pieces.append(
                join(ground, own, conjuncts(part), frame, replace(budget, instances=limit, candidates=limit))
            )
        except OutOfTime:
            raise
        except OutOfReach:
            return None
    found = Frame.stacked([piece.frame.only(shared) for piece in pieces])
    parents = joined([piece.parents for piece in pieces])
    rows = distinct_rows([parents, *found.columns.values()], found.size)[0]
    rows = rows[stable_order(parents[rows])]
    return Generator(
        np.bincount(parents[rows], minlength=frame.size), lambda: (parents[rows], found.take(rows).columns)
    )


def _in_chunks(
    ground: Instantiator, partial: _Partial, generator: Generator, budget: Budget, copies: float
) -> tuple[Frame, Column]:
    """Keeps memory flat when many combinations are tried and few are kept."""
    count = int(min(generator.total // budget.chunk + 1, partial.frame.size))
    frames, parents, kept = [], [], 0
    for done, rows in enumerate(np.array_split(np.arange(partial.frame.size), count), 1):
        frame, own = _complete(ground, partial.take(rows), budget, copies * count)
        frames.append(frame)
        parents.append(own)
        kept += frame.size
        if kept > budget.instances / 4:
            budget.check_size(kept * copies * count / done)
    return Frame.stacked(frames), joined(parents)
