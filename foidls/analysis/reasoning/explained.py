"""The result of `explain`, as plain data."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from foidls.analysis.locating import Locator
from foidls.analysis.questions import asked_formula
from foidls.analysis.reasoning.conflicts import ExplainedConflict
from foidls.analysis.reasoning.judging import judge, model_lines, reason_for
from foidls.analysis.reasoning.lines import Line, as_related
from foidls.analysis.reasoning.omissions import OPEN_VERDICT, omission_findings
from foidls.analysis.reasoning.pairings import has_model, no_model
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.report import ReportedFinding, ReportedRelated, Verdict
from foidls.engine.assumptions import fact_of
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.solving.limits import Limits
from foidls.source.findings import Related

Steps = tuple[ReportedRelated, ...]
Truth = Literal["true", "false", "unknown", "undecided"]

_MOST_PRINTED = 10_000  # tuples of one table of a model


@dataclass(frozen=True, slots=True)
class Reason:
    summary: str
    steps: Steps = ()  # each follows from earlier ones; none if it takes a search
    parts: Steps = ()  # the sentences, rules and given facts that are enough
    minimal: bool = False  # none of the parts can be left out

    def to_json(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            "steps": _json(self.steps),
            "parts": _json(self.parts),
            "minimal": self.minimal,
        }


@dataclass(frozen=True, slots=True)
class Example:
    """A model in which the literal has this truth value."""

    truth: bool
    structure: str  # in the file's dialect
    differences: Steps  # from the other model, one for each symbol

    def to_json(self) -> dict[str, Any]:
        return {"truth": self.truth, "structure": self.structure, "differences": _json(self.differences)}


@dataclass(frozen=True, slots=True)
class Explained:
    verdict: Verdict
    complete: bool  # the question is answered, and every conflict is minimal
    summary: str
    truth: Truth | None = None  # of the literal, given a model
    reasons: tuple[Reason, ...] = ()  # one for each independent conflict, or one for the literal
    ways_out: tuple[Steps, ...] = ()  # the changes of each together restore a model
    all_ways_out: bool = False  # no smallest set of given facts is missing
    models: tuple[Example, ...] = ()
    findings: tuple[ReportedFinding, ...] = ()  # on what was left out

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "complete": self.complete,
            "summary": self.summary,
            "truth": self.truth,
            "reasons": [reason.to_json() for reason in self.reasons],
            "ways_out": list(map(_json, self.ways_out)),
            "all_ways_out": self.all_ways_out,
            "models": [model.to_json() for model in self.models],
            "findings": [finding.to_json() for finding in self.findings],
        }


def _json(steps: Steps) -> list[dict[str, Any]]:
    return [step.to_json() for step in steps]


def explain(reasoning: Reasoning, literal: str | None, locator: Locator) -> Explained:
    """Without a model, that is what gets explained, whatever the literal."""
    pairing = reasoning.pairing
    formula = f.TRUE if literal is None else asked_formula(pairing, literal, locator)
    decision = reasoning.decide(Limits(reasoning.budget.share(0.7)))
    if decision.verdict == "inconsistent":
        return _no_model(reasoning, locator)
    if decision.model:
        problem = Explained("satisfiable", True, has_model(pairing))
    else:
        concluded = reasoning.concluded(decision.verdict)
        if conflict := concluded.contradiction:
            return Explained("inconsistent", True, no_model(pairing), findings=locator.findings([conflict]))
        findings = [*omission_findings(decision.left_out, pairing, OPEN_VERDICT), *concluded.warnings]
        summary = "Neither a conflict nor a model was found"
        problem = Explained("open", False, summary, findings=locator.findings(findings))
    if literal is None:
        return problem
    return _of_formula(reasoning, formula, literal.strip().removesuffix("."), problem, locator)


def _of_formula(
    reasoning: Reasoning, formula: Formula, text: str, problem: Explained, locator: Locator
) -> Explained:
    """`problem` is what there is to say without the formula."""
    judgement = judge(reasoning, formula, Limits(reasoning.budget.share(0.5)))
    if (truth := judgement.truth) is not None:
        holding, told = (formula, text) if truth else (f.Not(formula), f"~({text})")
        reasons = _reasons(reasoning, holding, told, locator)
        value: Truth = "true" if truth else "false"
        summary = f"{text} is {value} in every model" + ", if there is one" * (problem.verdict == "open")
        return replace(problem, complete=bool(reasons), summary=summary, truth=value, reasons=reasons)
    true, false = judgement.if_true.model, judgement.if_false.model
    if true is None or false is None:
        left_out = (judgement.if_false if true else judgement.if_true).left_out
        findings = omission_findings(left_out, reasoning.pairing, f"it is open whether {text} follows")
        summary = f"It could not be decided whether {text} follows"
        return Explained(problem.verdict, False, summary, "undecided", findings=locator.findings(findings))
    models = tuple(
        Example(
            own is true,
            reasoning.printer.structure(own, "Model", limit=_MOST_PRINTED),
            _conclusions(model_lines(reasoning, own, formula, other), locator),
        )
        for own, other in ((true, false), (false, true))
    )
    summary = f"{text} is unknown: it is true in one model and false in another"
    return Explained("satisfiable", True, summary, "unknown", models=models)


def _located(related: Iterable[Related], locator: Locator) -> Steps:
    return tuple(map(locator.related, related))


def _conclusions(lines: Iterable[Line], locator: Locator) -> Steps:
    return _located((Related(line.span, line.conclusion) for line in lines), locator)


def _reasons(reasoning: Reasoning, formula: Formula, text: str, locator: Locator) -> tuple[Reason, ...]:
    """Return one, or none if it is too hard to find."""
    fact = fact_of(formula)
    text = reasoning.wording.fact(fact) if fact else text
    found = reason_for(reasoning, formula, text, Limits(reasoning.time_to_explain))
    if found is None:
        return ()
    if found.minimal is None:
        return (Reason(text, steps=_located(found.related(), locator)),)
    return (Reason(text, parts=_located(as_related(found.lines[:-1]), locator), minimal=found.minimal),)


def _no_model(reasoning: Reasoning, locator: Locator) -> Explained:
    diagnosis = reasoning.diagnosis(Limits(reasoning.time_to_explain), in_full=True)
    conflicts, exits, all_repairs = diagnosis.run(reasoning.propagated_conflicts)
    reasons = tuple(_conflict(each, locator) for each in conflicts)
    ways_out = tuple(_conclusions(each.lines, locator) for each in exits)
    complete = all(reason.minimal for reason in reasons)
    return Explained(
        "inconsistent", complete, no_model(reasoning.pairing), None, reasons, ways_out, all_repairs
    )


def _conflict(conflict: ExplainedConflict, locator: Locator) -> Reason:
    steps = conflict.explanation.related() if conflict.explanation.minimal is None else ()
    parts = as_related(conflict.parts)
    return Reason(conflict.headline, _located(steps, locator), _located(parts, locator), conflict.minimal)
