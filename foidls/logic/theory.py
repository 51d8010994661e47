"""Sentences, definitions and queries: the statements that users write."""

from __future__ import annotations

from enum import StrEnum
from typing import TypeAlias

from foidls.logic.formulas import Formula, Term, Variable
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span


@record(eq=False)
class Sentence:
    formula: Formula  # closed
    span: Span = NOWHERE


@record(eq=False)
class Rule:
    """For all `variables`: `symbol(head)` if `body`. An instance whose head is not in its types is void."""

    variables: tuple[Variable, ...]  # every free variable of the head and the body
    symbol: Symbol
    head: tuple[Term, ...]  # one term per column: a function's value comes last
    body: Formula
    span: Span = NOWHERE


class Mode(StrEnum):
    WELL_FOUNDED = "well-founded"
    STABLE = "stable"
    COMPLETION = "completion"
    KRIPKE_KLEENE = "Kripke-Kleene"
    COINDUCTION = "co-induction"


@record(eq=False)
class Definition:
    """One constraint of its own. The rules define a function's graph, which must then be a function."""

    rules: tuple[Rule, ...]
    mode: Mode = Mode.WELL_FOUNDED
    span: Span = NOWHERE

    @property
    def defined(self) -> tuple[Symbol, ...]:
        return tuple(dict.fromkeys(rule.symbol for rule in self.rules))


Statement: TypeAlias = Sentence | Definition


@record(eq=False)
class Query:
    name: str
    variables: tuple[Variable, ...]
    formula: Formula
    span: Span = NOWHERE


@record
class LeftOut:
    """A part of a problem that reasoning treats as unknown, wholly or in part."""

    span: Span
    reason: str  # completes "This is left out because ..."
