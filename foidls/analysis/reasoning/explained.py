"""The result of `explain`, as plain data."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from foidls.analysis.locating import Locator
from foidls.analysis.reasoning.conflicts import ExplainedConflict, has_model, no_model
from foidls.analysis.reasoning.judging import judge, model_lines, reason_for
from foidls.analysis.reasoning.lines import Explanation
from foidls.analysis.reasoning.searching import contradiction_without_data
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.report import CannotRunError, ReportedFinding, ReportedRelated, Verdict
from foidls.engine.assumptions import fact_of
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.resolve.loose import TextError, read_formula
from foidls.solving.limits import Limits
from foidls.source.findings import Related, Severity

Steps = tuple[ReportedRelated, ...]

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
    truth: Literal["true", "false", "unknown", "undecided"] | None = None  # of the literal, given a model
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
    try:
        formula = None if literal is None else read_formula(reasoning.pairing, literal).formula
    except TextError as error:
        raise CannotRunError(str(error)) from None
    decision = reasoning.decide(Limits(reasoning.budget.share(0.7)))
    if decision.verdict == "inconsistent":
        return _no_model(reasoning, locator)
    symbolic = (
        None if decision.model else contradiction_without_data(reasoning.propagation, reasoning.pairing)
    )
    if symbolic and symbolic.severity is Severity.ERROR:
        return Explained(
            "inconsistent", True, no_model(reasoning.pairing), findings=locator.findings([symbolic])
        )
    verdict: Verdict = "satisfiable" if decision.model else "open"
    findings = () if decision.model else locator.findings(reasoning.omissions(decision.left_out))
    if literal is None or formula is None:
        summary = (
            has_model(reasoning.pairing) if decision.model else "Neither a conflict nor a model was found"
        )
        return Explained(verdict, bool(decision.model), summary, findings=findings)
    text, limits = literal.strip().removesuffix("."), Limits(reasoning.budget.share(0.5))
    judgement = judge(reasoning, formula, limits)
    if (truth := judgement.truth) is not None:
        reason = _reason(
            reasoning, formula if truth else f.Not(formula), text if truth else f"~({text})", locator
        )
        summary = f"{text} is {'true' if truth else 'false'} in every model" + ", if there is one" * (
            not decision.model
        )
        reasons = (reason,) if reason else ()
        return Explained(
            verdict, bool(reason), summary, "true" if truth else "false", reasons, findings=findings
        )
    true, false = judgement.if_true.model, judgement.if_false.model
    if true is None or false is None:
        findings = locator.findings(
            reasoning.omissions((judgement.if_false if true else judgement.if_true).left_out)
        )
        return Explained(
            verdict, False, f"It could not be decided whether {text} follows", "undecided", findings=findings
        )
    models = tuple(
        Example(
            own is true,
            reasoning.printer.structure(own, "Model", limit=_MOST_PRINTED),
            _located(
                (Related(x.span, x.conclusion) for x in model_lines(reasoning, own, formula, other)), locator
            ),
        )
        for own, other in ((true, false), (false, true))
    )
    return Explained(
        "satisfiable",
        True,
        f"{text} is unknown: it is true in one model and false in another",
        "unknown",
        models=models,
    )


def _located(related: Iterable[Related], locator: Locator) -> Steps:
    return tuple(map(locator.related, related))


def _reason(reasoning: Reasoning, formula: Formula, text: str, locator: Locator) -> Reason | None:
    fact = fact_of(formula)
    text = reasoning.wording.fact(fact) if fact else text
    found = reason_for(reasoning, formula, text, Limits(reasoning.time_to_explain))
    if found is None:
        return None
    if found.minimal is None:
        return Reason(text, steps=_located(found.related(), locator))
    parts = Explanation(found.lines[:-1], complete=True).related()
    return Reason(text, parts=_located(parts, locator), minimal=found.minimal)


def _no_model(reasoning: Reasoning, locator: Locator) -> Explained:
    diagnosis = reasoning.diagnosis(Limits(reasoning.time_to_explain), in_full=True)
    conflicts, exits, all_repairs = diagnosis.run(reasoning.propagated_conflicts)
    reasons = tuple(_conflict(each, locator) for each in conflicts)
    ways_out = tuple(_located((Related(x.span, x.conclusion) for x in each.lines), locator) for each in exits)
    complete = all(reason.minimal for reason in reasons)
    return Explained(
        "inconsistent", complete, no_model(reasoning.pairing), None, reasons, ways_out, all_repairs
    )


def _conflict(conflict: ExplainedConflict, locator: Locator) -> Reason:
    steps = conflict.explanation.related() if conflict.explanation.minimal is None else ()
    parts = Explanation(conflict.parts, complete=True).related()
    return Reason(conflict.headline, _located(steps, locator), _located(parts, locator), conflict.minimal)
