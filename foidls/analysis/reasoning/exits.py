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
from foidls.source.findings import Finding, Related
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
    finding, parts = conflict.finding, as_related(conflict.parts)
    singles = [each.lines[0] for each in exits if len(each.lines) == 1]
    is_list = finding.related[: len(parts)] == parts  # and not a chain of steps
    marked = [line for line in conflict.parts if is_list and _is_among(line, singles)]
    remark, related = "", finding.related
    if marked and len(marked) == len(conflict.parts):
        remark = "; changing any one restores a model"
    elif marked:
        remark = "; changing one marked * restores a model"
        lines = (replace(x, detail=f"* {x.detail}".strip()) if x in marked else x for x in conflict.parts)
        related = (*as_related(lines), *related[len(parts) :])
    related += _remarks(_untold(conflict, exits, marked))
    finding = replace(finding, message=finding.message + remark, span=_place(finding, exits), related=related)
    return replace(conflict, finding=finding, remark=conflict.remark + remark)


def _is_among(part: Line, changes: Sequence[Line]) -> bool:
    if part.fact:
        return {change.fact for change in changes if change.fact} >= {part.fact, *part.more}
    sentences = (change.span for change in changes if not change.fact)
    return part.kind == "required" and any(span.covers(*part.span[:2]) for span in sentences)


def _untold(conflict: ExplainedConflict, exits: Sequence[Exit], marked: Sequence[Line]) -> list[Exit]:
    """Return the likely ways out that the finding does not show yet."""
    likely = [each for each in exits if each.is_likely]
    if marked:
        told = {None, *(fact for line in marked for fact in (line.fact, *line.more))}
        return [each for each in likely if len(each.lines) == 1 and each.lines[0].fact not in told]
    of_facts = [each for each in likely if each.lines[0].fact]
    droppable = {each.lines[0].span for each in exits if not each.lines[0].fact}
    # That any of the sentences may go tells nothing that the chain does not.
    return of_facts if len(likely) - len(of_facts) > 1 and _sentences(conflict) <= droppable else likely


def _remarks(exits: Sequence[Exit]) -> tuple[Related, ...]:
    most = max(_MOST_REMARKS, min(_MOST_CLUES, sum(each.is_clue for each in exits)))
    remarks = [Related(each.lines[0].span, f"way out: {each.text}") for each in exits[:most]]
    if more := exits[most:]:
        remarks.append(Related(more[0].lines[0].span, f"and {len(more)} more, which `foidls explain` lists"))
    return tuple(remarks)


def _place(finding: Finding, exits: Sequence[Exit]) -> Span:
    """If changing some clue is a way out, the finding belongs on such a clue."""
    clues = [each.lines[0].span for each in exits if each.is_clue]
    is_misplaced = clues and not any(span.covers(*finding.span[:2]) for span in clues)
    return clues[0] if is_misplaced and finding.code == "inconsistent-theory" else finding.span


def _sentences(conflict: ExplainedConflict) -> set[Span]:
    return {each.span for each in conflict.statements if isinstance(each, Sentence)}
