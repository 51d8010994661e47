"""Findings for the conflicts that propagation runs into."""

from __future__ import annotations

from dataclasses import replace

from foidls.analysis.reasoning.wording import Explanation, Wording, listed
from foidls.engine.explaining.conflicts import Conflict
from foidls.engine.explaining.steps import Kind, Use
from foidls.logic.problem import Problem
from foidls.logic.theory import Definition, Rule, Sentence, Statement
from foidls.logic.traversal import BINDERS, walk
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Pairing
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span


@record(eq=False)
class ExplainedConflict:
    finding: Finding
    explanation: Explanation
    statements: tuple[Statement, ...]  # that take part


def no_model(pairing: Pairing) -> str:
    theories = " + ".join(block.name for block in pairing.theories)
    structures = " + ".join(block.name for block in pairing.structures)
    if not theories:
        return f"{structures} has no model"
    return f"{theories} has no model" + f" that extends {structures}" * bool(structures)


def place_of(pairing: Pairing) -> Span:
    """Return where to say something about a problem as a whole."""
    return next((block.name_span for block in (*pairing.theories, *pairing.structures)), NOWHERE)


def severity_of(pairing: Pairing) -> Severity:
    return Severity.WARNING if pairing.tentative else Severity.ERROR


def explain_conflict(
    conflict: Conflict, pairing: Pairing, problem: Problem, wording: Wording
) -> ExplainedConflict:
    derivation = conflict.derivation
    explanation = wording.explanation(derivation)
    uses = [use for use in derivation.uses if not isinstance(use.source, Symbol)]
    statements = tuple(dict.fromkeys(_statement(use, problem) for use in uses))
    data = " + ".join(block.name for block in pairing.structures) or "the given data"
    given = [line for line in explanation.lines if line.kind == "given"]
    one_place = derivation.complete and len({statement.span for statement in statements}) == 1
    noun = "definition" if statements and isinstance(statements[0], Definition) else "sentence"
    place = _culprit(uses) or place_of(pairing)
    code, message = "inconsistent-theory", no_model(pairing)

    if derivation.steps and (last := derivation.steps[-1]).kind is Kind.NOT_TOTAL:
        code, place = "definition-not-total", last.uses[0].source.span
        message = f"this definition leaves {wording.facts(last.loop)} undecided, so {no_model(pairing)}"
    elif derivation.complete and not statements and given:
        code, place = "inconsistent-structure", max(line.span for line in given)
        message = f"{data} contradicts itself: {explanation.lines[-1].detail}"
    elif derivation.complete and not statements:
        message = f"{no_model(pairing)}: {explanation.lines[-1].detail}"
        place = explanation.lines[-1].span if explanation.lines[-1].span != NOWHERE else place
    elif one_place and given and (conflict.violations or noun == "definition"):
        code, message = "violated-sentence", f"{data} violates this {noun}{_for_values(conflict, wording)}"
    elif one_place:
        code = "unsatisfiable-sentence"
        where, values = f" in {data}" * bool(given), _for_values(conflict, wording, ": it fails")
        message = f"this {noun} cannot be satisfied{where}, even on its own{values}"
    finding = Finding(code, severity_of(pairing), message, place, explanation.related())
    return ExplainedConflict(finding, explanation, statements)


def merged(conflicts: list[ExplainedConflict]) -> list[ExplainedConflict]:
    """Conflicts between the same statements that are blamed on one place are most likely one mistake."""
    groups: dict[tuple[Span, frozenset[Statement]], list[ExplainedConflict]] = {}
    for conflict in conflicts:
        groups.setdefault((conflict.finding.span, frozenset(conflict.statements)), []).append(conflict)
    return [
        replace(
            first,
            finding=replace(
                first.finding, message=f"{first.finding.message} (and in other ways like this one)"
            ),
        )
        if others
        else first
        for first, *others in groups.values()
    ]


def _statement(use: Use, problem: Problem) -> Statement:
    if isinstance(use.source, Sentence | Definition):
        return use.source
    assert isinstance(use.source, Rule)
    return next(each for each in problem.theory if isinstance(each, Definition) and use.source in each.rules)


def _culprit(uses: list[Use]) -> Span | None:
    """A sentence about particular things is likelier the mistake than a general law, and a late one too."""
    particular = [
        use.source.span
        for use in uses
        if isinstance(use.source, Sentence) and not use.binding and not _is_general(use.source)
    ]
    return max(particular) if particular else uses[-1].source.span if uses else None


def _is_general(sentence: Sentence) -> bool:
    return any(isinstance(node, BINDERS) and node.variables for node in walk(sentence.formula))


def _for_values(conflict: Conflict, wording: Wording, lead: str = "") -> str:
    bindings = list(dict.fromkeys(filter(None, map(wording.binding, conflict.examples))))
    if not bindings:
        return ""
    total = conflict.violations if conflict.violations > len(conflict.examples) else len(bindings)
    return f"{lead} for {listed(bindings, total, '; for ', 3)}"
