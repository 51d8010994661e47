"""Pieces of a network under construction, which can be moved to another place in another network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field, replace
from typing import NamedTuple

from foidls.engine.network import Batch, Doubt, Origin, Source, Support
from foidls.engine.zones import zones_of
from foidls.logic.elements import Column
from foidls.source.records import record


class ClauseBlock(NamedTuple):
    literals: Column
    sizes: Column
    batch: Batch
    are_gates: bool
    zones: Column

    @staticmethod
    def of(literals: Column, sizes: Column, batch: Batch, are_gates: bool = False) -> ClauseBlock:
        return ClauseBlock(literals, sizes, batch, are_gates, zones_of(literals))


class DifferenceBlock(NamedTuple):
    left: Column
    right: Column
    batch: Batch


class SumBlock(NamedTuple):
    group_counts: Column
    option_counts: Column
    literals: Column
    weights: Column
    owner: int


class TestBlock(NamedTuple):
    sums: Column
    literals: Column
    bounds: Column
    equal: Column


@record(eq=False, frozen=False)
class Fragment:
    """Constraints, and the gates and sums that only they use. Nodes below `first_node` are atoms."""

    first_node: int = 0
    nodes: int = 0
    first_sum: int = 0
    sum_count: int = 0
    cost: int = 0  # against the budget of literals
    clauses: list[ClauseBlock] = field(default_factory=list)
    differences: list[DifferenceBlock] = field(default_factory=list)
    sums: list[SumBlock] = field(default_factory=list)
    tests: list[TestBlock] = field(default_factory=list)
    supports: list[Support] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def moved(self, first_node: int, first_sum: int) -> Fragment:
        if (first_node, first_sum) == (self.first_node, self.first_sum):
            return self

        distance = 2 * (first_node - self.first_node) if self.nodes else 0

        def shift(literals: Column) -> Column:
            return literals + distance * (literals >= 2 * self.first_node) if distance else literals

        def shifted(block: ClauseBlock) -> ClauseBlock:
            return ClauseBlock.of(shift(block.literals), block.sizes, block.batch, block.are_gates)

        return replace(
            self,
            first_node=first_node,
            first_sum=first_sum,
            clauses=list(map(shifted, self.clauses)) if distance else self.clauses,
            sums=[block._replace(literals=shift(block.literals)) for block in self.sums],
            tests=[
                block._replace(sums=block.sums + first_sum - self.first_sum, literals=shift(block.literals))
                for block in self.tests
            ],
            supports=[replace(support, bodies=shift(support.bodies)) for support in self.supports],
            doubts=[replace(doubt, literals=shift(doubt.literals)) for doubt in self.doubts],
        )

    def reassigned(self, owners: Mapping[int, int], sources: Mapping[Source, Source]) -> Fragment:
        """Return the same constraints for statements that have moved in the text or in the theory."""

        def of(batch: Batch) -> Batch:
            origin = batch.origin
            if origin and sources[origin.source] is not origin.source:
                origin = Origin(sources[origin.source], origin.formula, origin.frame, origin.guards)
            return replace(batch, owner=owners.get(batch.owner, batch.owner), origin=origin)

        return replace(
            self,
            clauses=[block._replace(batch=of(block.batch)) for block in self.clauses],
            differences=[block._replace(batch=of(block.batch)) for block in self.differences],
            sums=[block._replace(owner=owners.get(block.owner, block.owner)) for block in self.sums],
            supports=[replace(support, owner=owners[support.owner]) for support in self.supports],
            doubts=[replace(doubt, owner=owners[doubt.owner]) for doubt in self.doubts],
        )
