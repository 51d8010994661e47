"""Ways out of a conflict, in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from foidls.analysis.reasoning.conflicts import ExplainedConflict
from foidls.analysis.reasoning.lines import Line, as_related, listed
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence
from foidls.solving.members import is_general
from foidls.solving.repairs import WaysOut
from foidls.source.findings import Related
from foidls.source.records import record
from foidls.source.spans import Span

_MOST_REMARKS, _MOST_CLUES = 3, 12  # any clue may be the wrong one, so more of those are told


@record
class Exit:
    """Changes that together restore a model."""

    lines: tuple[Line, ...]  # the conclusion of each says what to do
    is_likely: bool  # to give up a general law is seldom what the user is after
    is_clue: bool  # it touches only sentences about particular things, and partial tables

    @property
    def text(self) -> str:
        verbs, _, objects = zip(*(line.conclusion.partition(" ") for line in self.lines), strict=True)
        if len(set(verbs)) == 1:
            return f"{verbs[0]} {listed(objects, separator=' and ', most=3)}"
        return listed([line.conclusion for line in self.lines], separator=" and ", most=3)


def exits_of(ways: WaysOut, wording: Wording, problem: Problem) -> list[Exit]:
    """The likeliest come first."""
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

    found = [
        Exit((Line("required", "drop this sentence", "", span),), span not in general, span not in general)
        for span in ways.sentences
    ]
    for repair in ways.repairs:
        found.append(Exit(tuple(map(change, repair)), True, all(x.symbol not in data.known for x in repair)))
    return sorted(
        found, key=lambda x: (not x.is_clue, not x.is_likely, [(y.span, y.conclusion) for y in x.lines])
    )


def with_exits(conflict: ExplainedConflict, exits: Sequence[Exit]) -> ExplainedConflict:
    """Mark the parts that are a way out by themselves, and tell the likeliest of the other ways out."""
    finding, singles = conflict.finding, [each.lines[0] for each in exits if len(each.lines) == 1]
    facts, places = {line.fact for line in singles if line.fact}, [x.span for x in singles if not x.fact]

    def is_exit(line: Line) -> bool:
        if line.fact:
            return facts >= {line.fact, *line.more}
        return line.kind == "required" and any(place.covers(*line.span[:2]) for place in places)

    parts, likely = as_related(conflict.parts), [x for x in exits if x.is_likely]
    is_list = bool(parts) and finding.related[: len(parts)] == parts
    marked = list(filter(is_exit, conflict.parts)) if is_list else []
    remark, related, untold = "", finding.related, likely
    if marked and len(marked) == len(conflict.parts):
        remark = "; changing any one restores a model"
    elif marked:
        lines = tuple(
            replace(x, detail=f"* {x.detail}".strip()) if x in marked else x for x in conflict.parts
        )
        remark = "; changing one marked * restores a model"
        related = (*as_related(lines), *related[len(parts) :])
    if marked:
        told = {None, *(fact for line in marked for fact in (line.fact, *line.more))}
        untold = [each for each in likely if len(each.lines) == 1 and each.lines[0].fact not in told]
    # That any of the sentences may go tells nothing that the chain does not.
    elif sum(not each.lines[0].fact for each in likely) > 1 and _sentences(conflict) <= set(places):
        untold = [each for each in likely if each.lines[0].fact]
    most = max(_MOST_REMARKS, min(_MOST_CLUES, sum(each.is_clue for each in untold)))
    related += tuple(Related(x.lines[0].span, f"way out: {x.text}") for x in untold[:most])
    if more := untold[most:]:
        related += (Related(more[0].lines[0].span, f"and {len(more)} more, which `foidls explain` lists"),)
    suspects = [each.lines[0].span for each in exits if each.is_clue]
    is_misplaced = suspects and not any(span.covers(*finding.span[:2]) for span in suspects)
    place = suspects[0] if is_misplaced and finding.code == "inconsistent-theory" else finding.span
    finding = replace(finding, message=finding.message + remark, span=place, related=related)
    return replace(conflict, finding=finding, remark=conflict.remark + remark)


def _sentences(conflict: ExplainedConflict) -> set[Span]:
    return {each.span for each in conflict.statements if isinstance(each, Sentence)}
