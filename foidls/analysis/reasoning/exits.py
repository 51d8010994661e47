"""Ways out of a conflict, in words."""

from __future__ import annotations

from dataclasses import replace

from foidls.analysis.reasoning.lines import Line, listed
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence
from foidls.solving.members import is_general
from foidls.solving.repairs import WaysOut
from foidls.source.records import record


@record
class Exit:
    """Changes that together restore a model."""

    lines: tuple[Line, ...]  # the conclusion of each says what to do
    is_likely: bool  # to give up a general law is seldom what the user is after

    @property
    def text(self) -> str:
        return listed([line.conclusion for line in self.lines], separator=" and ", most=4)


def exits_of(ways: WaysOut, wording: Wording, problem: Problem) -> list[Exit]:
    """Those that touch only clues and partial tables come first."""
    data = Data.given(problem.structure)
    general = {each.span for each in problem.theory if isinstance(each, Sentence) and is_general(each)}

    def change(fact: Literal | Defined) -> Line:
        text = f"remove {wording.fact(fact)}"
        if fact.symbol in data.known and isinstance(fact, Defined):
            text = f"give {wording.printer.term(fact.symbol, fact.arguments)} a value"
        elif fact.symbol in data.known and (fact.symbol.result or not fact.symbol.arguments):
            text = f"change {wording.fact(fact)}"
        elif fact.symbol in data.known and not fact.truth:
            text = f"add {wording.fact(replace(fact, truth=True))}"
        return Line("given", text, "", wording.place_of(fact), fact)

    def rank(exit_: Exit) -> tuple[object, ...]:
        closed = sum(bool(line.fact and line.fact.symbol in data.known) for line in exit_.lines)
        return not exit_.is_likely, closed, [(line.span, line.conclusion) for line in exit_.lines]

    found = [
        Exit((Line("required", "drop this sentence", "", span),), span not in general)
        for span in ways.sentences
    ]
    found += [Exit(tuple(map(change, repair)), is_likely=True) for repair in ways.repairs]
    return sorted(found, key=rank)
