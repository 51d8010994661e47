"""Tests for specifications: the `expect` comments on a problem's structures."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.directives import Expectation
from foidls.analysis.reasoning.judging import judge, model_lines, reason_for
from foidls.analysis.reasoning.pairings import has_model, no_model
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut
from foidls.resolve.loose import TextError, read_formula
from foidls.solving.limits import Limits
from foidls.source.findings import Finding, Related, Severity


def tested(reasoning: Reasoning, expectations: list[Expectation]) -> Iterator[Finding]:
    """Yield a finding for each expectation that is not met. They come in place of the conflicts' own."""
    blamed = False
    for expectation in expectations:
        try:
            formula = (
                read_formula(reasoning.pairing, expectation.text).formula
                if expectation.kind == "formula"
                else None
            )
        except TextError as error:
            yield Finding("invalid-directive", Severity.ERROR, str(error), expectation.span)
            continue
        if reasoning.verdict == "inconsistent":
            # Every formula holds in all of no models, but nobody means that. One error tells the cause.
            if expectation.kind != "inconsistent" and not blamed:
                blamed, first = True, reasoning.conflicts[0].finding
                cause = "" if first.code == "inconsistent-theory" else f": {first.message}"
                message = no_model(reasoning.pairing) + cause
                yield _broken(expectation, message, first.related or (Related(first.span, first.message),))
        elif formula is not None:
            yield from _of_formula(reasoning, expectation, formula)
        elif reasoning.verdict == "open":
            yield _undecided(reasoning, expectation, reasoning.left_out)
        elif expectation.kind == "inconsistent":
            model = reasoning.decide(_limits(reasoning)).model if reasoning.thorough else None
            yield _broken(expectation, has_model(reasoning.pairing), _shown(reasoning, model, f.TRUE))


def _limits(reasoning: Reasoning) -> Limits:
    exact = reasoning.precision is Precision.EXACT
    return Limits(reasoning.budget) if exact else Limits.fixed_effort(reasoning.budget)


def _of_formula(reasoning: Reasoning, expectation: Expectation, formula: Formula) -> Iterator[Finding]:
    judgement = judge(reasoning, formula, _limits(reasoning), search=reasoning.thorough)
    if judgement.truth is False:
        limits = Limits.fixed_effort(reasoning.time_to_explain) if reasoning.thorough else None
        reason = reason_for(reasoning, f.Not(formula), "the opposite", limits)
        yield _broken(expectation, "it is false in every model", reason.related() if reason else ())
    elif judgement.if_false.verdict == "satisfiable":
        model = judgement.if_false.model
        message = "it is false in this model" if model else "it is false in some model"
        yield _broken(expectation, message, _shown(reasoning, model, formula))
    elif judgement.truth is None:
        yield _undecided(reasoning, expectation, judgement.if_false.left_out)


def _shown(reasoning: Reasoning, model: Structure | None, formula: Formula) -> tuple[Related, ...]:
    lines = model_lines(reasoning, model, formula) if model else ()
    return tuple(Related(line.span, line.conclusion) for line in lines)


def _broken(expectation: Expectation, fact: str, related: tuple[Related, ...]) -> Finding:
    expected = {"satisfiable": "a model", "inconsistent": "no model", "formula": f"`{expectation.text}`"}
    message = f"expected {expected[expectation.kind]}, but {fact}"
    return Finding("broken-expectation", Severity.ERROR, message, expectation.span, related)


def _undecided(reasoning: Reasoning, expectation: Expectation, left_out: tuple[LeftOut, ...]) -> Finding:
    reason = "propagation alone does not tell; precision `auto` searches"
    if reasoning.thorough or left_out:
        reason = left_out[0].reason if left_out else "a part of the problem is left out"
    related = tuple(Related(part.span, "left out") for part in left_out[:1] if part.span.path)
    return Finding(
        "undecided-expectation",
        Severity.ERROR,
        f"this is not decided, because {reason}",
        expectation.span,
        related,
    )
