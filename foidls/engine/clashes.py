"""Conflicts that show in the tables, before there is a network."""

from __future__ import annotations

from dataclasses import dataclass

from foidls.engine.known.evaluation import Evaluation
from foidls.logic.elements import Element
from foidls.logic.vocabulary import Symbol


@dataclass(frozen=True, slots=True, eq=False)
class BothTrueAndFalse:
    symbol: Symbol
    row: tuple[Element, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Disagreement:
    """A definition gives an atom the opposite of `truth`, which the structure or another definition gives."""

    evaluation: Evaluation
    symbol: Symbol
    row: tuple[Element, ...]
    truth: bool


@dataclass(frozen=True, slots=True, eq=False)
class NotTotal:
    evaluation: Evaluation


Clash = BothTrueAndFalse | Disagreement | NotTotal
