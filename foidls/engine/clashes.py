"""Conflicts that show in the tables, before there is a network."""

from __future__ import annotations

from foidls.engine.known.evaluation import Evaluation
from foidls.logic.elements import Element
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record


@record(eq=False)
class BothTrueAndFalse:
    symbol: Symbol
    row: tuple[Element, ...]


@record(eq=False)
class Disagreement:
    """A definition gives an atom the opposite of `truth`, which the structure or another definition gives."""

    evaluation: Evaluation
    symbol: Symbol
    row: tuple[Element, ...]
    truth: bool


@record(eq=False)
class NotTotal:
    evaluation: Evaluation


Clash = BothTrueAndFalse | Disagreement | NotTotal
