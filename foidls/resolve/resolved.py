"""Resolving one sentence, rule, query or term. The result does not depend on where it stands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.building import all_of, for_every
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.binders import binding, declare
from foidls.resolve.builtins import BOOL, UNKNOWN
from foidls.resolve.concepts import relay_faults, unplaced
from foidls.resolve.context import Context
from foidls.resolve.inference import Inference
from foidls.resolve.lowering import lower
from foidls.resolve.reporting import HAS_ERROR, Report
from foidls.resolve.scope import Scope, Template
from foidls.resolve.variable_findings import report_variables
from foidls.source.records import record
from foidls.source.spans import Extent, Span
from foidls.syntax import expressions as s
from foidls.syntax import statements as t


@record(eq=False, frozen=False)
class Resolved:
    """Only `report` means anything if that has a failure."""

    report: Report
    formula: f.Formula = f.TRUE  # a sentence, a rule's body, or a query's condition
    variables: tuple[f.Variable, ...] = ()  # of a rule or a query
    symbol: Symbol | None = None  # that a rule defines
    terms: tuple[f.Term, ...] = ()  # a rule's head, or the one term of a term block
    definitions: tuple[tuple[str | None, tuple[Resolved, ...]], ...] = ()  # of a template, with their modes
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
            context.whole = content.formula
            resolved.formula = for_every(free, context.formula(content.formula))
            if context.called:
                template, inner = context.called
                resolved.definitions = tuple(
                    (
                        mode,
                        tuple(_rule_of(template, inner, rule, content.at, context.report) for rule in rules),
                    )
                    for mode, rules in template.definitions
                )
        case t.Term():
            resolved.terms = (context.term(content.term)[0],)
        case t.Query():
            with binding(context, content.binders, content.at) as (variables, guards):
                resolved.formula = all_of([*guards, context.formula(content.condition)])
            resolved.variables = tuple(variables)
        case t.Rule():
            _lower_rule(context, content, resolved)
            resolved.variables = (*free, *resolved.variables)
    # A variable often has no type only because of another error, which is then the one to show.
    if not context.report.failure:
        report_variables(context, inference, content)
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


def _lower_rule(context: Context, rule: t.Rule, resolved: Resolved) -> None:
    with binding(context, rule.binders, rule.at) as (variables, guards):
        guards += _lower_head(context, rule, resolved)
        resolved.formula = all_of([*guards, context.formula(rule.body)] if rule.body else guards)
    resolved.variables = tuple(variables)


def _rule_of(template: Template, inner: Context, rule: t.Content, call: Extent, report: Report) -> Resolved:
    own = Resolved(inner.report)
    if isinstance(rule, t.Rule):
        _lower_rule(inner, rule, own)
    else:
        report.give_up("its template has an error")
    relay_faults(template, inner, for_every(own.variables, own.formula), call, report)
    variables, head = (tuple(map(unplaced, parts)) for parts in (own.variables, own.terms))
    return Resolved(report, unplaced(own.formula), variables, own.symbol, head)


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
    elif isinstance(head, f.InType):
        context.report.give_up("a rule for a type is not supported")
    elif isinstance(rule.head, s.ConceptApplication) and found is not UNKNOWN:
        context.refused(rule.head.at, "IDP-Z3 refuses `$(…)` as a head: write a rule for each symbol")
        context.report.give_up("it is not settled which symbols `$(…)` defines as a head")
    elif found is not UNKNOWN or isinstance(head, f.Variable):
        message = "a rule must start with the predicate or function that it defines"
        context.report.error("invalid-head", rule.head.at, message)
    return []


def _value_hint(context: Context, rule: t.Rule) -> Type | None:
    local = context.bound.get(rule.value.text) if isinstance(rule.value, s.Name) else None
    return local.declaration.result if local else None
