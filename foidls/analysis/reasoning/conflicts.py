"""Findings for the conflicts that propagation runs into."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from foidls.analysis.reasoning.lines import Explanation, Line, as_related, listed
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.explaining.conflicts import Conflict
from foidls.engine.explaining.steps import Derivation, Kind, Literal, Use
from foidls.engine.network import Source
from foidls.logic.problem import Problem
from foidls.logic.theory import Definition, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Pairing
from foidls.solving.members import is_general
from foidls.source.findings import Finding, Severity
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


def no_model(pairing: Pairing) -> str:
    theories = " + ".join(block.name for block in pairing.theories)
    structures = " + ".join(block.name for block in pairing.structures)
    if not theories:
        return f"{structures} has no model"
    return f"{theories} has no model" + f" that extends {structures}" * bool(structures)


def has_model(pairing: Pairing) -> str:
    return no_model(pairing).replace(" has no model", " has a model", 1)


def place_of(pairing: Pairing) -> Span:
    """Return where to say something about a problem as a whole."""
    return next((block.name_span for block in (*pairing.theories, *pairing.structures)), NOWHERE)


def severity_of(pairing: Pairing) -> Severity:
    return Severity.WARNING if pairing.tentative else Severity.ERROR


def data_name(pairing: Pairing) -> str:
    return " + ".join(block.name for block in pairing.structures) or "the given data"


def unsatisfiable(statement: Statement, pairing: Pairing, *, for_any_data: bool | None) -> str:
    """Return the message on a statement that conflicts by itself. We may not know if the data matters."""
    start = f"this {_noun(statement, pairing)} cannot be satisfied"
    if for_any_data:
        return f"{start}, whatever the data over these types"
    return f"{start} in {data_name(pairing)}, even on its own" + "; with other data it can" * (
        for_any_data is False
    )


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
        message = f"{undecided(last.loop, wording)}, so {no_model(pairing)}"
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
        code, message = (
            "unsatisfiable-sentence",
            unsatisfiable(statements[0], pairing, for_any_data=not given or None),
        )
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


def undecided(loop: Sequence[Literal], wording: Wording) -> str:
    return f"a loop through negation leaves {wording.atoms_of(loop)} neither true nor false"


def merged(conflicts: list[ExplainedConflict]) -> list[ExplainedConflict]:
    """Conflicts between the same statements that are blamed on one place are most likely one mistake."""
    groups: dict[object, list[ExplainedConflict]] = {}
    definitions = [s.span for each in conflicts for s in each.statements if isinstance(s, Definition)]
    for each in sorted(
        conflicts, key=lambda each: not any(isinstance(s, Definition) for s in each.statements)
    ):
        key: object = each.finding.span, frozenset(each.statements)
        spans = [statement.span for statement in each.statements]
        if each.finding.code == "inconsistent-structure":
            key = next(line.fact.symbol for line in each.explanation.lines if line.fact)
        elif len(spans) == 1:
            key = next(
                (d for d in definitions if d.path == spans[0].path and d.start <= spans[0].start < d.end), key
            )
        groups.setdefault(key, []).append(each)
    return [
        replace(
            first, finding=replace(first.finding, message=f"{first.finding.message} (and more like this)")
        )
        if others
        else first
        for first, *others in groups.values()
    ]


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
