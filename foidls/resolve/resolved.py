"""Resolving one sentence, rule, query or term. The result does not depend on where it stands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.binders import binding, declare
from foidls.resolve.building import all_of, for_all
from foidls.resolve.builtins import BOOL, UNKNOWN
from foidls.resolve.context import Context
from foidls.resolve.inference import Inference, Slot, report_untyped
from foidls.resolve.lowering import lower
from foidls.resolve.reporting import HAS_ERROR, Report, after, closest
from foidls.resolve.scope import Scope
from foidls.source.findings import Severity
from foidls.source.spans import Extent, Span
from foidls.syntax import expressions as s
from foidls.syntax import statements as t


@dataclass(slots=True, eq=False)
class Resolved:
    """Only `report` means anything if that has a failure."""

    report: Report
    formula: f.Formula = f.TRUE  # a sentence, a rule's body, or a query's condition
    variables: tuple[f.Variable, ...] = ()  # of a rule or a query
    symbol: Symbol | None = None  # that a rule defines
    terms: tuple[f.Term, ...] = ()  # a rule's head, or the one term of a term block
    _sentence: Sentence | None = None

    def sentence_at(self, span: Span) -> Sentence:
        """Return the same object as last time, unless the sentence has moved."""
        if self._sentence is None or self._sentence.span != span:
            self._sentence = Sentence(self.formula, span)
        return self._sentence


class Placed(NamedTuple):
    span: Span
    resolved: Resolved


def resolve(content: t.Content, scope: Scope) -> Resolved:
    resolved = Resolved(Report())
    if not isinstance(content, t.Sentence | t.Rule | t.Query | t.Term):
        resolved.report.give_up(HAS_ERROR)
        return resolved
    context = Context(scope, scope.vocabulary, resolved.report, lower)
    inference = _infer(content, scope)
    context.inferred = {slot.name: slot.type for slot in inference.untyped}
    free = [declare(context, slot.name, slot.type, content.at, free=True) for slot in inference.free.values()]
    match content:
        case t.Sentence():
            resolved.formula = for_all(free, context.formula(content.formula))
        case t.Term():
            resolved.terms = (context.term(content.term)[0],)
        case t.Query():
            with binding(context, content.binders, content.at) as (variables, guards):
                resolved.formula = all_of([*guards, context.formula(content.condition)])
            resolved.variables = tuple(variables)
        case t.Rule():
            with binding(context, content.binders, content.at) as (variables, guards):
                guards += _lower_head(context, content, resolved)
                resolved.formula = all_of(
                    [*guards, context.formula(content.body)] if content.body else guards
                )
            resolved.variables = (*free, *variables)
    # A variable often has no type only because of another error, which is then the one to show.
    if not context.report.failure:
        _report_variables(context, inference, content)
    return resolved


def _infer(content: t.Sentence | t.Rule | t.Query | t.Term, scope: Scope) -> Inference:
    inference = Inference(scope)
    match content:
        case t.Sentence():
            inference.visit(content.formula, {}, nested=False)
        case t.Term():
            inference.visit(content.term, {}, nested=False, formula=False)
        case t.Query():
            inference.visit(
                content.condition, inference.bind(content.binders, {}, nested=False), nested=False
            )
        case t.Rule():
            bound = inference.bind(content.binders, {}, nested=False)
            inference.visit_head(content.head, content.value, bound)
            if content.body:
                inference.visit(content.body, bound, nested=False)
    inference.solve()
    return inference


def _lower_head(context: Context, rule: t.Rule, resolved: Resolved) -> Sequence[f.Formula]:
    """Fill in the defined symbol and its terms. Return what the head adds to the body."""
    head, found = lower(context, rule.head, BOOL if rule.value is None else _value_hint(context, rule))
    if isinstance(head, f.Atom):
        resolved.symbol, resolved.terms = head.symbol, head.arguments
        return [context.formula(rule.value)] if rule.value else []
    if isinstance(head, f.Apply) and rule.value:
        value, given = context.term(rule.value, found)
        context.require(given, found, rule.value.at, f"the value of `{head.function.name}`")
        resolved.symbol, resolved.terms = head.function, (*head.arguments, value)
    elif isinstance(head, f.Apply):
        message = f"`{head.function.name}` is a function, so the head must give its value after `=`"
        context.report.error("invalid-head", rule.head.at, message)
    elif isinstance(head, f.InType) or isinstance(rule.head, s.ConceptApplication):
        context.report.give_up("a rule for a type, or for a symbol given by a concept, is not supported")
    elif found is not UNKNOWN or isinstance(head, f.Variable):
        message = "a rule must start with the predicate or function that it defines"
        context.report.error("invalid-head", rule.head.at, message)
    return []


def _value_hint(context: Context, rule: t.Rule) -> Type | None:
    local = context.bound.get(rule.value.text) if isinstance(rule.value, s.Name) else None
    return local.declaration.result if local else None


def _report_variables(context: Context, inference: Inference, content: t.Content) -> None:
    report = context.report
    for slot in inference.untyped:
        name = slot.name.text
        if inference.free.get(name) is slot:
            _report_free(context, slot, content)
        elif slot.type is UNKNOWN:
            report_untyped(slot, context.idp3, report)
        elif not context.idp3:
            fix = report.edit(f"Add `in {slot.type.name}`", after(slot.name.at), f" in {slot.type.name}")
            message = f"IDP-Z3 no longer infers the type of a variable: write `{name} in {slot.type.name}`"
            report.warn("old-spelling", slot.name.at, message, fix)
        elif not slot.type.span.path and (own := next((p for p in slot.places if p.span.path), None)):
            fix = report.edit(f"Add `[{own.name}]`", after(slot.name.at), f"[{own.name}]", certain=False)
            message = (
                f"IDP3 lets `{name}` range over all of `{slot.type.name}` here, not just over `{own.name}`"
            )
            report.warn("widened-variable", slot.name.at, message, fix)


def _report_free(context: Context, slot: Slot, content: t.Content) -> None:
    report, name, at = context.report, slot.name.text, slot.name.at
    constants = [
        each.name for each in context.vocabulary.declarations() if each.result and not each.arguments
    ]
    if isinstance(content, t.Query | t.Term) or context.scope.loose:
        message = f"`{name}` is neither a constant nor a quantified variable"
        report.unknown("unknown-symbol", at, name, message, [*constants, *context.vocabulary.elements])
    elif slot.type is UNKNOWN and not (slot.direct or slot.places or slot.compared):
        message = f"`{name}` is not a constant, and as a variable nothing here tells its type"
        report.unknown("untyped-variable", at, name, message, constants)
    elif slot.type is UNKNOWN:
        report_untyped(slot, True, report)
    elif len(name.rstrip("0123456789'")) > 2 and (
        meant := closest(name, _fitting_constants(context, slot.type))
    ):
        message = f'`{name}` is not declared, so IDP3 reads this as "for all {name}"; did you mean `{meant}`?'
        report.warn(
            "misspelt-constant", at, message, report.edit(f"Change to `{meant}`", at, meant, certain=False)
        )
    else:
        start = Extent(content.at.start, content.at.start)
        fix = report.edit(f"Quantify `{name}`", start, f"!{name}[{slot.type.name}]: ", certain=False)
        message = f'`{name}` is not quantified, so IDP3 reads this as "for all {name} in {slot.type.name}"'
        report.add(Severity.INFO, "free-variable", at, message, fix)


def _fitting_constants(context: Context, wanted: Type) -> list[str]:
    return [
        each.name
        for each in context.vocabulary.declarations()
        if each.result and not each.arguments and context.vocabulary.related(each.result, wanted)
    ]
