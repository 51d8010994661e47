"""Turns the instances in a cone into uses of the user's sentences, with their data and their numbers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from foidls.engine.arrays import filled
from foidls.engine.explaining.citing import Citation, range_of
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.steps import Fact, Tally, Use, WholeTable
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.network import Origin
from foidls.logic.vocabulary import Symbol


def describe_instance(
    ground: Instantiator,
    dictionary: Dictionary,
    origin: Origin,
    row: int,
    premises: Sequence[int],
    conclusion: int | None,
) -> tuple[Use, list[Fact]]:
    """The instance is false if the conclusion is, so the data to cite is what makes it false then."""
    frame = origin.frame.take(filled(1, row))
    stated = ground.builder.stated

    def assumptions(literals: Sequence[int]) -> list[int]:
        return [
            each
            for literal in literals
            for each in dictionary.with_consequences(literal)
            if not stated[each >> 1]
        ]

    before = assumptions(premises)
    after = before + assumptions([] if conclusion is None else [conclusion ^ 1])
    citation = Citation(ground, {literal >> 1 for literal in after})
    with ground.builder.trial(np.array(after, np.int64)):
        for formula in (*origin.guards, origin.formula):
            citation.formula(formula, frame)
        ranges = [
            (range_of(ground, aggregate, own), range_of(ground, other, own))
            for aggregate, other, own in citation.comparisons
        ]
    with ground.builder.trial(np.array(before, np.int64)):
        tallies = tuple(
            Tally(aggregate, earlier, later, limit)
            for (aggregate, _, own), (later, limit) in zip(citation.comparisons, ranges, strict=True)
            if (earlier := range_of(ground, aggregate, own)) and later and limit
        )
    if isinstance(origin.source, Symbol) and ground.open.keeps_interval(origin.source):
        citation.facts[WholeTable(origin.source)] = None  # its table of excluded values
    return Use(origin.source, frame.binding(0) | citation.binding, origin.formula.at, tallies), list(
        citation.facts
    )
