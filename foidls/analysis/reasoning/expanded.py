"""The result of `expand`, as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from foidls.analysis.locating import Locator
from foidls.analysis.questions import asked_term
from foidls.analysis.reasoning.omissions import omission_findings
from foidls.analysis.reasoning.propagated import symbols_named, unquoted
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.report import CannotRunError, ReportedFinding, Verdict
from foidls.analysis.watchdog import list_within
from foidls.engine.budget import Budget, OutOfTime
from foidls.engine.data import Data
from foidls.engine.listing import Listing
from foidls.engine.propagation import Verdict as Proved
from foidls.engine.propagation import propagate
from foidls.logic.elements import Number
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol
from foidls.resolve.printing import Json, Printer
from foidls.solving.enumeration import Expansion, count_models, list_models
from foidls.solving.limits import Limits
from foidls.solving.minimising import minimise
from foidls.solving.search import stopped
from foidls.source.spans import NOWHERE

_LISTED_IN_FULL = 1_000_000  # true tuples


@dataclass(frozen=True, slots=True)
class ModelSymbol:
    """A function is its graph. `true` is all there is, unless there are too many and `default` is set."""

    true: list[list[Json]]
    false: list[list[Json]]  # the exceptions to a default of True
    default: Json | bool | None  # on the arguments that neither list has

    def to_json(self) -> dict[str, Any]:
        return {"true": self.true, "false": self.false, "default": self.default}


@dataclass(frozen=True, eq=False)
class Model:
    _model: Structure = field(repr=False)
    _printer: Printer = field(repr=False)
    _name: str
    _chosen: Sequence[Symbol] | None = field(repr=False)

    @cached_property
    def symbols(self) -> Mapping[str, ModelSymbol]:
        shown = self._model.interpretations if self._chosen is None else self._chosen
        return {unquoted(self._printer.name(symbol)): self._symbol(symbol) for symbol in shown}

    def _symbol(self, symbol: Symbol) -> ModelSymbol:
        said, printer = self._model.interpretations[symbol], self._printer
        if said.default is None and not said.rest:
            return ModelSymbol(printer.json_rows(symbol, said.true), [], None)
        listing = Listing(symbol, said, Data(self._model))
        if listing.counts.true is not None and listing.counts.true <= _LISTED_IN_FULL:
            return ModelSymbol(printer.json_rows(symbol, listing.rows(True)), [], None)
        default = True if said.default is None else printer.json(said.default, symbol.result)
        return ModelSymbol(
            printer.json_rows(symbol, said.true), printer.json_rows(symbol, said.false), default
        )

    @cached_property
    def structure(self) -> str:
        """The model in the file's dialect."""
        return self._printer.structure(self._model, self._name, self._chosen)

    def to_json(self) -> dict[str, Any]:
        return {name: symbol.to_json() for name, symbol in self.symbols.items()}


@dataclass(frozen=True, slots=True, eq=False)
class Expanded:
    verdict: Verdict
    complete: bool  # as many models as asked for were found, or there are no more; a minimum is proved
    count: int | None  # None is infinitely many
    models: tuple[Model, ...]
    findings: tuple[ReportedFinding, ...]
    minimum: Json | None  # the term's value in the model, if one was minimised
    _reasoning: Reasoning = field(repr=False)
    _locator: Locator = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        models = list_within(self._reasoning.seconds, lambda: [model.to_json() for model in self.models])
        return {
            "verdict": self.verdict,
            "complete": self.complete,
            "count": self.count,
            "models": models,
            "minimum": self.minimum,
            "findings": [finding.to_json() for finding in self.findings],
        }


def printable_in_time(result: Expanded, form: Callable[[Model], object]) -> Expanded:
    """Put the models in this form, which can take longer than finding them. Drop those that come too late."""
    reasoning = result._reasoning
    budget = Budget.of(reasoning.seconds and max(reasoning.budget.seconds_left, reasoning.seconds / 4, 1))

    def count_done() -> int:
        for done, model in enumerate(result.models, 1):
            form(model)
            if not budget.seconds_left:
                return done
        return len(result.models)

    kept = list_within(reasoning.seconds, count_done)
    if kept == len(result.models):
        return result
    cut = omission_findings([stopped(OutOfTime())], reasoning.pairing, "not all that was found is shown")
    findings = (*result.findings, *result._locator.findings(cut))
    return replace(result, complete=False, count=kept, models=result.models[:kept], findings=findings)


def models_of(reasoning: Reasoning, wanted: int, locator: Locator) -> Expanded:
    found = list_models(reasoning.propagation, wanted or None, Limits(reasoning.budget))
    return _reported(found, reasoning, locator, "there may be more models")


def count_of(reasoning: Reasoning, locator: Locator) -> Expanded:
    found = count_models(reasoning.propagation, Limits(reasoning.budget))
    return _reported(found, reasoning, locator, "there may be more models")


def minimum_of(reasoning: Reasoning, text: str, locator: Locator) -> Expanded:
    term = asked_term(reasoning.pairing, text, locator)
    best = minimise(reasoning.problem, term, Limits(reasoning.budget))
    models = [best.model] if best.model else []
    found = Expansion(best.verdict, len(models), models, best.left_out)
    return _reported(found, reasoning, locator, "no minimum is proved", minimum=best.value)


def plans_of(reasoning: Reasoning, uncertain: Sequence[str], wanted: int, locator: Locator) -> Expanded:
    """The goal is the last of the pairing's theories."""
    from foidls.transform.conformant import GoalError, conformant

    problem, places = reasoning.problem, {each.span for each in reasoning.pairing.theories[-1].statements}
    goal = [statement for statement in problem.theory if statement.span in places]
    problem = replace(problem, theory=tuple(each for each in problem.theory if each.span not in places))
    try:
        planning = conformant(
            problem, [s for name in uncertain for s in symbols_named(reasoning, name)], goal
        )
    except GoalError as error:
        raise CannotRunError(str(error)) from None
    limits = Limits(reasoning.budget)
    found = list_models(propagate(planning.problem, limits.budget), wanted or None, limits, planning.plan)
    if found.verdict is Proved.INCONSISTENT:
        found.verdict = Proved.OPEN
    if not wanted or found.count < wanted:
        found.left_out += (
            *planning.weakened,
            LeftOut(NOWHERE, "only plans that propagation can prove are found"),
        )
    at_stake = "there may be more plans" if found.count else "there may still be a plan"
    return _reported(found, reasoning, locator, at_stake, planning.plan)


def _reported(
    found: Expansion,
    reasoning: Reasoning,
    locator: Locator,
    at_stake: str,
    plan: Sequence[Symbol] | None = None,
    minimum: Number | None = None,
) -> Expanded:
    pairing, printer = reasoning.pairing, reasoning.printer
    if found.verdict is not Proved.SATISFIABLE and plan is None:
        reasoning, at_stake = reasoning.concluded(found.verdict), "there may still be a model"
        if reasoning.verdict == "inconsistent":
            conflicts = locator.findings(reasoning.findings())
            return Expanded("inconsistent", True, 0, (), conflicts, None, reasoning, locator)
    findings = [*omission_findings(found.left_out, pairing, at_stake), *reasoning.warnings]
    name = "Model" if plan is None else "Plan"
    return Expanded(
        "satisfiable" if found.verdict is Proved.SATISFIABLE else "open",
        not found.left_out,
        None if found.count == math.inf else int(found.count),
        tuple(Model(model, printer, f"{name}{i}", plan) for i, model in enumerate(found.models, 1)),
        locator.findings(findings),
        None if minimum is None else printer.json(minimum),
        reasoning,
        locator,
    )
