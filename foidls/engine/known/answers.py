"""Evaluating a formula on a structure, in Kleene's logic."""

from __future__ import annotations

from collections.abc import Sequence

from foidls.engine.budget import Budget
from foidls.engine.data import Data
from foidls.engine.frames import NO_VARIABLES
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.lowering import lower
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.logic.formulas import Formula, Variable
from foidls.logic.structure import Structure, Table
from foidls.source.records import record


@record(eq=False)
class Answers:
    certain: Table
    possible: Table  # the certain ones too


def evaluator(data: Data, budget: Budget) -> Instantiator:
    """Return an instantiator whose network is of no interest, only which literals come out constant."""
    return Instantiator(OpenSymbols(data, Builder(budget), data.structure.interpretations))


def answers(structure: Structure, variables: Sequence[Variable], formula: Formula, budget: Budget) -> Answers:
    """Raises OutOfReach."""
    ground = evaluator(Data.given(structure), budget)
    found = ground.instances(variables, lower(formula, ground.open), NO_VARIABLES)
    literals, table = ground.conjunction(found.undecided, found.frame), found.frame.table(variables)
    return Answers(
        table.take((literals == TRUE_LITERAL).nonzero()[0]),
        table.take((literals != FALSE_LITERAL).nonzero()[0]),
    )
