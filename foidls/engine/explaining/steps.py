"""Derivations in the terms of the problem: no gate, test or other node shows here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field
from enum import Enum, auto
from typing import TypeAlias

from foidls.engine.intervals import Interval
from foidls.engine.network import Source
from foidls.logic.elements import Element
from foidls.logic.formulas import Aggregate, Variable
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import Extent


@record
class Literal:
    """A ground atom of a predicate or of a function's graph, or its negation."""

    symbol: Symbol
    row: tuple[Element, ...]
    truth: bool = True


@record
class Defined:
    symbol: Symbol
    arguments: tuple[Element, ...]
    truth: bool


@record
class Within:
    """If the function has a value here, it lies in the interval."""

    symbol: Symbol
    arguments: tuple[Element, ...]
    interval: Interval


@record
class WholeTable:
    """All that the data says of a symbol. It is cited when what is not in a table matters."""

    symbol: Symbol


Fact: TypeAlias = Literal | Defined | Within | WholeTable


@record
class Tally:
    """The numbers of an aggregate: where it lies by the premises, and where if the conclusion were false."""

    aggregate: Aggregate
    before: Interval
    after: Interval
    limit: Interval  # what it is compared with


@record(eq=False)
class Use:
    """One instance of a sentence, of a rule, of a definition's "only if", or of "this has a value"."""

    source: Source
    binding: Mapping[Variable, Element] = field(default_factory=dict)
    at: Extent | None = None  # the part of the source that does the work
    tallies: tuple[Tally, ...] = ()


@record(eq=False)
class Link:
    """An instance of a rule whose head is undecided because a literal in its body is."""

    head: Literal
    waits_for: Literal
    use: Use
    facts: tuple[Fact, ...]  # of the open symbols, which make the rest of the body hold


class Kind(Enum):
    GIVEN = auto()
    ASSUMED = auto()
    INSTANCE = auto()  # by its uses
    ONE_VALUE = auto()  # a function has no two values
    UNFOUNDED = auto()  # nothing supports the atoms in `loop` but each other
    EVALUATED = auto()  # by working out a whole definition or sentence on the premises
    NOT_TOTAL = auto()  # the definition leaves the atoms in `loop` undecided


@record(eq=False)
class Step:
    conclusion: Fact | None  # None is a conflict
    kind: Kind
    premises: tuple[Fact, ...] = ()
    uses: tuple[Use, ...] = ()
    loop: tuple[Literal, ...] = ()
    links: tuple[Link, ...] = ()  # of a loop through negation


@record(eq=False)
class Derivation:
    steps: tuple[Step, ...]  # each after those of its premises
    complete: bool  # if not, some premises have no step

    @property
    def uses(self) -> list[Use]:
        return [use for step in self.steps for use in step.uses]

    @property
    def given(self) -> list[Fact]:
        return [step.conclusion for step in self.steps if step.conclusion and step.kind is Kind.GIVEN]
