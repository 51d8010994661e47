"""Listing and counting models."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field
from itertools import chain, islice, product

import numpy as np

from foidls.engine.budget import OutOfReach, Unsupported
from foidls.engine.propagation import Propagation, Verdict
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol
from foidls.solving.counting import is_plain, running_counts
from foidls.solving.endless import on_endless_line
from foidls.solving.limits import Limits
from foidls.solving.search import Search, stopped
from foidls.solving.solver import Candidate, Core
from foidls.solving.tables import Row, Setting
from foidls.source.records import record

_MOST_LISTED = 100_000


@record(eq=False, frozen=False)
class Expansion:
    verdict: Verdict = Verdict.OPEN
    count: float = 0  # an integer or infinity; with something left out, there may be more
    models: list[Structure] = field(default_factory=list)  # each checked by the evaluator
    left_out: tuple[LeftOut, ...] = ()  # why this is less than was asked for


def list_models(
    propagation: Propagation, wanted: int | None, limits: Limits, symbols: Sequence[Symbol] | None = None
) -> Expansion:
    """Return that many models, or all. With `symbols`, no two of them agree on all of those."""
    found, most = Expansion(), wanted or _MOST_LISTED + 1
    with _recording(found):
        if started := _start(found, propagation, limits):
            search, first, model = started
            if wanted == 1:
                found.models, found.count = [model], 1
                return found
            found.left_out = tuple(search.gaps)
            if wanted is None and not search.gaps and _variations(search, symbols) > _MOST_LISTED:
                most = 1  # "all" is out of reach, so show just one
            for model in islice(_models(found, search, first, most, limits, symbols), most):
                found.models.append(model)
                found.count += 1
            if found.count == wanted:
                found.left_out = ()
            elif found.count == most:
                raise Unsupported(f"there are more than {_MOST_LISTED:,} models to list")
    return found


def count_models(propagation: Propagation, limits: Limits) -> Expansion:
    found = Expansion()
    with _recording(found):
        if started := _start(found, propagation, limits):
            search, first, _ = started
            found.count = 1
            if search.gaps:
                found.left_out = tuple(search.gaps)
                return found
            found.count = each = _variations(search, None)
            if each == math.inf:
                return found
            if is_plain(search):
                for count in running_counts(search, first, limits.budget):
                    found.count = each * count
            else:
                _count_one_by_one(found, search, first, limits)
    return found


def _count_one_by_one(found: Expansion, search: Search, first: Candidate, limits: Limits) -> None:
    network, last, each = search.propagation.instantiation.network, first, found.count
    for candidate in islice(_candidates(search, first, limits, None), 1, None):
        if not search.is_model(candidate, limits.budget):
            found.left_out = search.doubts
        elif candidate.numbers and on_endless_line(network, last, candidate):
            found.count, found.left_out = math.inf, ()
            return
        else:
            found.count, last = found.count + each, candidate


@contextmanager
def _recording(found: Expansion) -> Iterator[None]:
    try:
        yield
    except OutOfReach as limit:
        found.left_out += (stopped(limit),)


def _start(
    found: Expansion, propagation: Propagation, limits: Limits
) -> tuple[Search, Candidate, Structure] | None:
    if propagation.verdict is Verdict.INCONSISTENT:
        found.verdict = Verdict.INCONSISTENT
        return None
    search = Search(propagation, limits.budget)
    decision = search.decide(limits)
    found.verdict, found.left_out = decision.verdict, decision.left_out
    if decision.candidate is None or decision.model is None:
        return None
    return search, decision.candidate, decision.model


def _variations(search: Search, symbols: Sequence[Symbol] | None) -> float:
    factors = [table.variations() for table in search.tables_of(symbols)]
    return math.inf if math.inf in factors else math.prod(factors)


def _candidates(
    search: Search, first: Candidate, limits: Limits, symbols: Sequence[Symbol] | None
) -> Iterator[Candidate]:
    """Yield solutions that differ in more than their free cells, from `first` on."""
    switch = search.candidates.fresh()
    answer: Candidate | Core = first
    while isinstance(answer, Candidate):
        yield answer
        search.exclude(answer, switch, limits.budget, symbols)
        answer = search.candidates.solve(limits, np.array([switch]))


def _models(
    found: Expansion,
    search: Search,
    first: Candidate,
    most: int,
    limits: Limits,
    symbols: Sequence[Symbol] | None,
) -> Iterator[Structure]:
    """Yield each solution under every setting of its free cells, of which just enough for `most` vary."""
    cells, choices, ways = [], [], 1
    for cell in chain.from_iterable(table.free_cells() for table in search.tables_of(symbols)):
        if ways >= most:
            break
        cells.append(cell)
        choices.append(list(islice(cell.settings, most)))
        ways *= len(choices[-1])
    for candidate in _candidates(search, first, limits, symbols):
        for chosen in product(*choices):
            limits.budget.check_time()
            settings: dict[Symbol, dict[Row, Setting]] = {}
            for cell, setting in zip(cells, chosen, strict=True):
                settings.setdefault(cell.symbol, {})[cell.arguments] = setting
            model = search.structure(candidate, settings)
            if fault := search.objection(model, limits.budget):
                found.left_out = tuple(search.gaps) or (fault,)
            else:
                yield model
