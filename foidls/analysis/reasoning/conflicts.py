"""Findings for the conflicts that propagation runs into."""

from __future__ import annotations

from dataclasses import replace

from foidls.analysis.reasoning.lines import Explanation, Line, as_related, listed
from foidls.analysis.reasoning.pairings import (
    data_name,
    no_model,
    place_of,
    severity_of,
)
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.explaining.conflicts import Conflict
from foidls.engine.explaining.steps import Derivation, Kind, Use
from foidls.engine.network import Source
from foidls.logic.problem import Problem
from foidls.logic.theory import Definition, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Pairing
from foidls.solving.members import is_general
from foidls.source.findings import Finding
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span

LONGEST_CHAIN = 10  # steps in a finding; a longer one is told as the list of what takes part


@record(eq=False)
class ExplainedConflict:
    finding: Finding
    explanation: Explanation  # a chain of steps if there is one, or else the parts
    statements: tuple[Statement, ...]  # that take part
    derivation: Derivation | None = None  # of the chain
    parts: tuple[Line, ...] = ()  # the sentences, rules and given facts that conflict, if they were asked for
    minimal: bool = False  # none of the parts can be left out
    remark: str = ""  # the end of the finding's message, which is about its related locations

    @property
    def headline(self) -> str:
        return self.finding.message.replace(self.remark, "")


def unsatisfiable(statement: Statement, pairing: Pairing, *, for_any_data: bool | None) -> str:
    """Return the message on a statement that conflicts by itself. We may not know if the data matters."""
    start = f"this {_noun(statement, pairing)} cannot be satisfied"
    if for_any_data:
        return f"{start}, whatever the data over these types"
    with_other_data = "" if for_any_data is None else "; with other data it can"
    return f"{start} in {data_name(pairing)}, even on its own{with_other_data}"


def _noun(statement: Statement, pairing: Pairing) -> str:
    """The dialect may read a sentence into a rule or a definition, such as that a value fits its type."""
    for block in pairing.theories:
        for written in (each for each in block.statements if isinstance(each, Definition)):
            if (
                written.span.covers(statement.span.path, statement.span.start)
                and statement.span.end <= written.span.end
            ):
                return "definition" if written.span == statement.span else "rule"
    return "sentence"


def explain_conflict(
    conflict: Conflict, pairing: Pairing, problem: Problem, wording: Wording
) -> ExplainedConflict:
    """Give the most specific code that fits: the fewer statements take part, the more the message can say."""
    derivation = conflict.derivation
    explanation = wording.explanation(derivation)
    uses = [use for use in derivation.uses if not isinstance(use.source, Symbol)]
    statements = tuple(dict.fromkeys(statement_of(use.source, problem) for use in uses))
    given = [line for line in explanation.lines if line.kind == "given"]
    assumed = any(line.kind == "assumed" for line in explanation.lines)
    one_place = derivation.complete and not assumed and len({statement.span for statement in statements}) == 1
    place, related = _culprit(uses) or place_of(pairing), explanation.related()
    code, message, remark = "inconsistent-theory", no_model(pairing), ""

    if derivation.steps and (last := derivation.steps[-1]).kind is Kind.NOT_TOTAL:
        code, place = "definition-not-total", last.uses[0].source.span
        message = f"{wording.undecided(last.loop)}, so {no_model(pairing)}"
    elif derivation.complete and not statements and given and not assumed:
        code, place, related = "inconsistent-structure", max(line.span for line in given), related[:-1]
        message = f"{data_name(pairing)} contradicts itself: {explanation.lines[-1].detail}"
    elif derivation.complete and not statements:
        message = f"{no_model(pairing)}: {explanation.lines[-1].detail}"
        place = explanation.lines[-1].span if explanation.lines[-1].span != NOWHERE else place
    elif one_place and given and (conflict.violations or isinstance(statements[0], Definition)):
        code, values = "violated-sentence", _for_values(conflict, wording)
        message = f"{data_name(pairing)} violates this {_noun(statements[0], pairing)}{values}"
    elif one_place:
        code = "unsatisfiable-sentence"
        message = unsatisfiable(statements[0], pairing, for_any_data=None if given else True)
        message += _for_values(conflict, wording, ": it fails")
    if not derivation.complete:
        related = Explanation(explanation.lines[-2 * LONGEST_CHAIN :], complete=False).related()
    elif explanation.length > LONGEST_CHAIN and code != "definition-not-total":
        from foidls.analysis.reasoning.parts import Parts

        parts = Parts(pairing.program, wording, problem.structure).of_derivation(derivation)
        related = as_related(parts)
        remark = f"; these take part, in {explanation.length} steps that `foidls explain` shows"
    finding = Finding(code, severity_of(pairing), message + remark, place, related)
    return ExplainedConflict(finding, explanation, statements, derivation, remark=remark)


def merged(conflicts: list[ExplainedConflict]) -> list[ExplainedConflict]:
    """Conflicts between the same statements that are blamed on one place are most likely one mistake."""
    definitions = [s.span for each in conflicts for s in each.statements if isinstance(s, Definition)]

    def mistake(conflict: ExplainedConflict) -> object:
        if conflict.finding.code == "inconsistent-structure":
            return next(line.fact.symbol for line in conflict.explanation.lines if line.fact)
        if len(conflict.statements) == 1:  # what the dialect adds about a rule goes with its definition
            path, start, _ = conflict.statements[0].span
            for span in definitions:
                if span.path == path and span.start <= start < span.end:
                    return span
        return conflict.finding.span, frozenset(conflict.statements)

    groups: dict[object, list[ExplainedConflict]] = {}
    for each in sorted(conflicts, key=lambda x: not any(isinstance(s, Definition) for s in x.statements)):
        groups.setdefault(mistake(each), []).append(each)
    return [_with_more(first) if others else first for first, *others in groups.values()]


def _with_more(conflict: ExplainedConflict) -> ExplainedConflict:
    message = f"{conflict.finding.message} (and more like this)"
    return replace(conflict, finding=replace(conflict.finding, message=message))


def statement_of(source: Source, problem: Problem) -> Statement:
    if isinstance(source, Sentence | Definition):
        return source
    return next(each for each in problem.theory if isinstance(each, Definition) and source in each.rules)


def _culprit(uses: list[Use]) -> Span | None:
    """A sentence about particular things is likelier the mistake than a general law, and a late one too."""
    placed = [use.source for use in uses if use.source.span != NOWHERE]
    particular = [source.span for source in placed if isinstance(source, Sentence) and not is_general(source)]
    return max(particular) if particular else placed[-1].span if placed else None


def _for_values(conflict: Conflict, wording: Wording, lead: str = "") -> str:
    bindings = list(dict.fromkeys(filter(None, map(wording.binding, conflict.examples))))
    if not bindings:
        return ""
    total = conflict.violations if conflict.violations > len(conflict.examples) else len(bindings)
    return f"{lead} for {listed(bindings, total, '; for ', 3)}"
