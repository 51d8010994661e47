"""Which statement derived each fact."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import field

import numpy as np

from foidls.engine.arrays import filled, stable_order
from foidls.engine.budget import Budget
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.reasons import Tracer
from foidls.engine.explaining.steps import Within
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.network import NO_OWNER, SHARED
from foidls.engine.propagation import Propagation
from foidls.engine.propagators.assignment import CAUSE_BITS, CAUSE_MASK, Cause
from foidls.engine.propagators.fixpoint import Fixpoint
from foidls.engine.quantities import Unknown
from foidls.engine.refined import atom_nodes, table_at
from foidls.logic.elements import Column
from foidls.logic.structure import Table
from foidls.logic.theory import Statement
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record

_MOST_TRACED = 500  # facts that come out of a shared subformula are traced to their sentence one by one


@record(eq=False, frozen=False)
class Contribution:
    """The facts whose last step is by one statement. Another statement may imply them as well."""

    true: list[tuple[Symbol, Table]] = field(default_factory=list)
    false: list[tuple[Symbol, Table]] = field(default_factory=list)
    evaluates: list[Symbol] = field(default_factory=list)  # it gives these their whole meaning
    bounds: list[Symbol] = field(default_factory=list)  # it rules out most of their atoms in one go
    narrows: dict[Unknown, Within] = field(default_factory=dict)  # the last interval that it gave each
    constrains: bool = False  # if not, the data alone makes it true


def contributions(propagation: Propagation) -> dict[Statement, Contribution]:
    instantiation, fixpoint = propagation.instantiation, propagation.fixpoint
    theory, network = instantiation.problem.theory, fixpoint.network
    found: dict[int, Contribution] = defaultdict(Contribution)
    for batch in (*network.clauses.batches.batches, *network.differences.batches.batches):
        found[batch.owner].constrains |= batch.origin is not None
    for symbol, evaluation in instantiation.evaluated.items():
        found[theory.index(evaluation.component.definition)].evaluates.append(symbol)
    for symbol, bound in instantiation.bounds.items():
        found[bound.owner].bounds.append(symbol)
    for event in fixpoint.narrowing.events:
        if (unknown := event.unknown) and unknown.symbol and event.interval:
            found[event.test.owner].narrows[unknown] = Within(
                unknown.symbol, unknown.arguments, event.interval
            )
    for atoms in instantiation.symbols.held.values():
        if isinstance(atoms, Atoms):
            _attribute(propagation, atoms, found)
    return {statement: found[owner] for owner, statement in enumerate(theory)}


def _attribute(propagation: Propagation, atoms: Atoms, found: dict[int, Contribution]) -> None:
    fixpoint, nodes = propagation.fixpoint, atom_nodes(atoms)
    nodes = np.where(nodes < fixpoint.network.size, nodes, 0)
    assignment = fixpoint.assignment
    true, false = assignment.truth[2 * nodes], assignment.truth[2 * nodes + 1]
    owners = filled(len(nodes), NO_OWNER)
    owners[true | false] = _owners(propagation, nodes[true | false])
    if atoms.values is not None and len(nodes):
        # The last value left is owed to whatever excluded the one before it.
        width = atoms.values.size
        latest = (
            np.where(false & (owners >= 0), assignment.positions[nodes], -1).reshape(-1, width).argmax(axis=1)
        )
        closers = owners.reshape(-1, width)[np.arange(len(latest)), latest].repeat(width)
        by_elimination = (
            true & (owners == NO_OWNER) & (assignment.reasons[nodes] & CAUSE_MASK == Cause.CLAUSE)
        )
        owners[by_elimination] = closers[by_elimination]
    derived = (owners >= 0).nonzero()[0]
    order = derived[stable_order(owners[derived])]
    for group in np.split(order, 1 + np.diff(owners[order]).nonzero()[0]) if len(order) else ():
        contribution = found[int(owners[group[0]])]
        for rows, target in (
            (group[true[group]], contribution.true),
            (group[false[group]], contribution.false),
        ):
            if len(rows):
                target.append((atoms.symbol, table_at(atoms, rows)))


def _owners(propagation: Propagation, nodes: Column) -> Column:
    fixpoint = propagation.fixpoint
    owners = _owners_of_reasons(fixpoint, fixpoint.assignment.reasons[nodes])
    shared = (owners == SHARED).nonzero()[0][:_MOST_TRACED]
    if len(shared):
        tracer = Tracer(fixpoint, Dictionary(propagation.instantiation.symbols), Budget())
        for row, node in zip(shared.tolist(), nodes[shared].tolist(), strict=True):
            clauses = tracer.of_literal(2 * node + int(fixpoint.assignment.truth[2 * node + 1])).clauses
            owners[row] = (
                fixpoint.network.clauses.batches.owners(filled(1, clauses[0]))[0] if clauses else NO_OWNER
            )
    return owners


def _owners_of_reasons(fixpoint: Fixpoint, reasons: Column) -> Column:
    network, owners = fixpoint.network, filled(len(reasons), NO_OWNER)
    causes, numbers = reasons & CAUSE_MASK, reasons >> CAUSE_BITS
    for cause in map(Cause, np.unique(causes).tolist()):
        own = numbers[causes == cause]
        match cause:
            case Cause.CLAUSE:
                found = network.clauses.batches.owners(own)
            case Cause.DIFFERENCE:
                found = network.differences.batches.owners(own)
            case Cause.SUM_RAISED | Cause.SUM_LOWERED | Cause.SUM_TEST | Cause.SUM_HOLE:
                found = network.sums.owners[network.sums.test_sums[own]]
            case Cause.UNFOUNDED:
                found = np.array(
                    [fixpoint.unfounded[which].support.owner for which, _ in fixpoint.unfounded_events]
                )[own]
            case Cause.INTERVAL:
                found = np.array([event.test.owner for event in fixpoint.narrowing.events])[own]
            case _:
                continue
        owners[causes == cause] = found
    return owners
