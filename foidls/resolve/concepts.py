"""Lowering FO(·)'s symbols as values: concepts, their application, and templates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import all_of, any_of, equal
from foidls.logic.traversal import BINDERS, map_children, walk
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.builtins import BOOL, UNKNOWN, ConceptType, concept_type
from foidls.resolve.context import FAILED, Context, Local, Typed
from foidls.resolve.declarations import Declaration, Kind, standing_for
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Template, a_kind
from foidls.resolve.symbols import checked_arguments, lower_name
from foidls.source.findings import Severity
from foidls.source.phrases import counted
from foidls.source.records import record
from foidls.source.spans import Extent
from foidls.syntax import expressions as s
from foidls.syntax.statements import Sentence

_MAX_TEMPLATE_DEPTH = 3  # each level may be as deep as any expression, and multiplies the size


@record(eq=False)
class Listing(Symbol):
    """Stands for `f(…) is enumerated` until it is known which table `function` has."""

    function: Symbol | None = None


def concept_name(symbol: Symbol) -> str:
    return f"`{symbol.name}"


def lower_concept(context: Context, node: s.Concept, hint: Type | None) -> Typed:
    name = node.symbol
    for spelt in (f"`{name.text}", name.text):
        if spelt in context.bound:
            return lower_name(context, s.Name(spelt, at=name.at), hint)
    meanings = context.scope.meanings(name)
    if not meanings:
        context.scope.report_unknown(name, context.report)
        return FAILED
    symbol = meanings[0].meaning
    context.report.refer(name.at, meanings[0])
    if not isinstance(symbol, Symbol):
        context.report.give_up(f"the concept of {a_kind(meanings[0])} is not supported")
        return FAILED
    return f.Value(concept_name(symbol), at=node.at), concept_type(symbol.arguments, symbol.result or BOOL)


def lower_concept_application(context: Context, node: s.ConceptApplication, _: Type | None) -> Typed:
    chosen, found = context.term(node.concept)
    concept = next((t for t in context.vocabulary.ancestors(found) if isinstance(t, ConceptType)), None)
    if concept is None:
        if found is not UNKNOWN:
            message = f"`$(…)` needs a concept, but this is of type `{found.name}`"
            context.report.error("type-mismatch", node.concept.at, message)
        return FAILED
    if len(concept.arguments) != len(node.arguments):
        message = f"a `{concept.name}` takes {counted(len(concept.arguments), 'argument')}"
        context.report.error("wrong-arity", node.at, f"{message}, but has {len(node.arguments)} here")
        return FAILED
    arguments = checked_arguments(context, concept.name, node.arguments, concept.arguments)
    return apply_concept(context, chosen, concept, arguments, node.at), concept.result


def apply_concept(
    context: Context, chosen: f.Term, concept: ConceptType, arguments: tuple[f.Term, ...], at: Extent
) -> f.Formula | f.Term:
    """Return `$(chosen)(arguments)` by cases over the symbols that `chosen` can be."""
    symbols = context.vocabulary.instances(concept)
    if isinstance(chosen, f.Value):
        symbol = next(each for each in symbols if concept_name(each) == chosen.element)
        return (f.Apply if symbol.result else f.Atom)(symbol, arguments, at=at)
    context.vocabulary.concepts.add(concept)

    def one_of(some: Sequence[Symbol]) -> f.Formula:
        return any_of(equal(chosen, f.Value(concept_name(each))) for each in some)

    def value_among(some: Sequence[Symbol]) -> f.Term:
        if len(some) == 1:
            return f.Apply(some[0], arguments, at=at)
        half = len(some) // 2  # halving keeps the term shallow
        return f.Conditional(one_of(some[:half]), value_among(some[:half]), value_among(some[half:]), at=at)

    if concept.result is BOOL:
        return any_of((f.And((one_of([each]), f.Atom(each, arguments, at=at))) for each in symbols), at)
    return value_among(symbols) if symbols else chosen  # without symbols, `chosen` has no value either


def lower_enumerated(context: Context, node: s.Enumerated, _: Type | None) -> Typed:
    operand, found = context.lower(context, node.operand, None)
    if isinstance(operand, f.Apply):
        function = operand.function
        listing = Listing(function.name, function.arguments, span=function.span, function=function)
        return f.Atom(listing, operand.arguments, at=node.at), BOOL
    if found is not UNKNOWN:
        context.report.give_up("`is enumerated` is only supported after a function's name")
    return FAILED


def lower_template(context: Context, node: s.Application, template: Template) -> Typed:
    """Return the conjunction of a template's sentences, with the arguments filled in."""
    report = context.report
    report.refer(node.symbol.at, template.declaration)
    types, others = len(template.type_parameters), len(template.parameters)
    if (len(node.type_arguments), len(node.arguments)) != (types, others):
        wanted = f"{counted(types, 'type')} and {counted(others, 'argument')}"
        report.error("wrong-arity", node.at, f"`{template.name}` takes {wanted}")
        return FAILED
    inner = _enter(context, node, template)
    sentences = [content for content in template.sentences if isinstance(content, Sentence)]
    if len(sentences) < len(template.sentences):
        report.give_up("only sentences and definitions are supported in a template")
    elif template.definitions and node is not context.whole:
        report.give_up("a template with a definition is only supported as a whole sentence")
    elif len(inner.expanding) > _MAX_TEMPLATE_DEPTH or template.name in context.expanding:
        report.give_up(f"templates call themselves, or each other more than {_MAX_TEMPLATE_DEPTH} deep")
    if report.failure:
        return FAILED
    formula = all_of([unplaced(inner.formula(sentence.formula)) for sentence in sentences])
    relay_faults(template, inner, formula, node.at, report)
    if template.definitions:
        context.called = template, inner
    return replace(formula, at=node.at), BOOL


def relay_faults(template: Template, inner: Context, made: f.Formula, call: Extent, report: Report) -> None:
    """Tell at the call what went wrong inside a template, where the arguments may be to blame."""
    if error := next((each for each in inner.report.findings if each.severity is Severity.ERROR), None):
        report.error(error.code, call, f"in template `{template.name}`: {error.message}")
    elif inner.report.failure or _has_untyped(made):
        report.give_up(inner.report.failure or "its template has a variable without a type")


def _enter(context: Context, node: s.Application, template: Template) -> Context:
    aliases: dict[str, Declaration] = {}
    bound: dict[str, Local] = {}
    for parameter, name in zip(template.type_parameters, node.type_arguments, strict=True):
        aliases[parameter] = standing_for(context.scope.type(name, context.report))
    for parameter, argument in zip(template.parameters, node.arguments, strict=True):
        term, found = context.term(argument)
        if isinstance(term, f.Value) and isinstance(found, ConceptType):
            aliases[parameter] = context.vocabulary.lookup(str(term.element)[1:])[0]
        else:
            bound[parameter] = Local(term, Declaration(Kind.VARIABLE, parameter, result=found))
    scope = replace(context.scope, aliases=aliases)
    expanding = (*context.expanding, template.name)
    return replace(context, scope=scope, report=Report(), bound=bound, expanding=expanding)


def unplaced(node: Any) -> Any:
    """Return a formula without its extents, which count from another statement than the caller's."""
    changed = replace(map_children(node, unplaced), at=None)
    if isinstance(changed, BINDERS):
        return replace(changed, variables=tuple(replace(each, at=None) for each in changed.variables))
    return changed


def _has_untyped(formula: f.Formula) -> bool:
    return any(
        v.type is UNKNOWN for node in walk(formula) if isinstance(node, BINDERS) for v in node.variables
    )
