"""Finds a problem's conflicts, each independent of those before it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from foidls.engine.budget import Budget
from foidls.engine.explaining.explainer import Explainer
from foidls.engine.explaining.steps import Derivation, Fact, Use, WholeTable
from foidls.engine.network import Source
from foidls.engine.propagation import Propagation
from foidls.engine.propagators.assignment import Cause, Contradiction, reason_of
from foidls.source.records import record

_MOST_RESTARTS = 12
_MOST_EXAMPLES = 5


@record(eq=False)
class Conflict:
    derivation: Derivation
    violations: int = 0  # if the data alone makes instances of one source false: how many
    examples: tuple[Use, ...] = ()  # the first few of those


def conflicts(propagation: Propagation, budget: Budget) -> Iterator[Conflict]:
    """Two conflicts are independent if they share no instance of a sentence and no given tuple."""
    blamed: set[Fact] = set()
    explainer = Explainer(propagation, budget)
    for conflict in (
        *(Conflict(explainer.of_clash(clash)) for clash in propagation.clashes),
        *_violations(propagation, explainer),
    ):
        blamed.update(conflict.derivation.given)
        yield conflict
    clauses: list[int] = []
    pairs: list[int] = []
    for _ in range(_MOST_RESTARTS):
        if propagation.contradiction is None:
            return
        explainer = Explainer(propagation, budget)
        derivation = explainer.of_contradiction(propagation.contradiction)
        tuples = {fact for fact in derivation.given if not isinstance(fact, WholeTable)}
        if not tuples & blamed:
            blamed |= tuples
            yield Conflict(derivation)
        if not derivation.complete or not (explainer.clauses or explainer.pairs):
            return
        clauses += explainer.clauses
        pairs += explainer.pairs
        propagation = propagation.without(np.array(clauses, np.int64), np.array(pairs, np.int64), budget)


def _violations(propagation: Propagation, explainer: Explainer) -> Iterator[Conflict]:
    batches, clauses = propagation.fixpoint.network.clauses.batches, propagation.violations
    by_source: dict[Source, list[int]] = {}
    edges = clauses.searchsorted(batches.starts).tolist()
    for batch, start, end in zip(batches.batches, edges, edges[1:], strict=False):
        if start < end and batch.origin:
            by_source.setdefault(batch.origin.source, []).extend(clauses[start:end].tolist())
    for own in by_source.values():
        derivations = [
            explainer.of_contradiction(Contradiction(reason_of(Cause.CLAUSE, clause)))
            for clause in own[:_MOST_EXAMPLES]
        ]
        examples = tuple(
            use for derivation in derivations if derivation.steps for use in derivation.steps[-1].uses
        )
        yield Conflict(derivations[0], len(own), examples)
