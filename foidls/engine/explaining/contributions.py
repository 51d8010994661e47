"""Which statement derived each fact."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import field

import numpy as np

from foidls.engine.arrays import filled, greatest_by_group, stable_order
from foidls.engine.budget import Budget
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.reasons import Tracer
from foidls.engine.explaining.steps import Within
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.network import NO_OWNER, SHARED
from foidls.engine.propagation import Propagation
from foidls.engine.propagators.assignment import CAUSE_BITS, CAUSE_MASK, Assignment, Cause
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
    assignment, nodes = propagation.fixpoint.assignment, atom_nodes(atoms)
    nodes = nodes[nodes < propagation.fixpoint.network.size]  # later ones were made for an explanation
    decided = (assignment.positions[nodes] < assignment.length).nonzero()[0]
    nodes = nodes[decided]
    true, owners = assignment.truth[2 * nodes], _owners(propagation, nodes)
    if atoms.values is not None and len(nodes):
        _credit_last_values(assignment, nodes, decided // atoms.values.size, owners)
    derived = (owners >= 0).nonzero()[0]
    order = derived[stable_order(owners[derived])]
    for group in np.split(order, 1 + np.diff(owners[order]).nonzero()[0]) if len(order) else ():
        contribution = found[int(owners[group[0]])]
        for rows, target in (
            (group[true[group]], contribution.true),
            (group[~true[group]], contribution.false),
        ):
            if len(rows):
                target.append((atoms.symbol, table_at(atoms, decided[rows])))


def _credit_last_values(assignment: Assignment, nodes: Column, cells: Column, owners: Column) -> None:
    """The last value left in a cell is owed to whatever excluded the one before it."""
    true, positions = assignment.truth[2 * nodes], assignment.positions[nodes]
    excluded = (~true & (owners >= 0)).nonzero()[0]
    latest = greatest_by_group(cells[excluded], positions[excluded], int(cells[-1]) + 1, -1)
    last = excluded[positions[excluded] == latest[cells[excluded]]]
    closers = filled(len(latest), NO_OWNER)
    closers[cells[last]] = owners[last]
    by_elimination = true & (owners == NO_OWNER) & (assignment.reasons[nodes] & CAUSE_MASK == Cause.CLAUSE)
    owners[by_elimination] = closers[cells[by_elimination]]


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
    for cause in map(Cause, np.bincount(causes).nonzero()[0].tolist()):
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
