"""Bringing variables into scope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.vocabulary import Type
from foidls.resolve.builtins import BOOL, UNKNOWN, ConceptType
from foidls.resolve.concepts import apply_concept
from foidls.resolve.context import Context, Local, as_formula
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.inference import declared_variable
from foidls.resolve.reporting import after
from foidls.resolve.scope import a_kind
from foidls.resolve.symbols import applied
from foidls.source.findings import Related
from foidls.source.phrases import counted
from foidls.source.spans import Extent
from foidls.syntax import expressions as s


class Bound(NamedTuple):
    variables: list[f.Variable]
    guards: list[f.Formula]


@contextmanager
def binding(context: Context, binders: Sequence[s.Binder], reach: Extent) -> Iterator[Bound]:
    """Make the variables visible inside the `with`. In the text they are visible throughout `reach`."""
    outer, bound = context.bound, Bound([], [])
    context.bound = dict(outer)
    for binder in binders:
        _bind(context, binder, reach, bound)
    yield bound
    context.bound = outer
    context.nesting.subtract(variable.name for variable in bound.variables)


def declare(context: Context, name: s.Name, of_type: Type, reach: Extent, free: bool = False) -> f.Variable:
    origin = context.report.origin
    declaration = Declaration(
        Kind.VARIABLE, name.text, origin.part(name.at), origin.part(reach), result=of_type, implicit=free
    )
    variable = f.Variable(name.text, of_type, context.nesting[name.text], at=name.at)
    context.nesting[name.text] += 1
    if not free:
        _check_name(context, name)
        context.report.refer(name.at, declaration)
    context.bound[name.text] = Local(variable, declaration)
    return variable


def _check_name(context: Context, name: s.Name) -> None:
    hidden = context.bound.get(name.text)
    symbols = context.vocabulary.names.get(name.text, ())
    if not context.idp3:
        if symbols or name.text in context.vocabulary.elements:
            what = a_kind(symbols[0]) if symbols else "an element"
            context.refused(name.at, f"`{name.text}` is already {what}, so IDP-Z3 refuses it as a variable")
    elif hidden and not hidden.declaration.implicit:
        related = [Related(hidden.declaration.span, "quantified here first")]
        message = f"`{name.text}` is already quantified here: give this variable another name"
        context.report.error("duplicate-variable", name.at, message, None, related)
    elif any(symbol.result and not symbol.arguments for symbol in symbols):
        context.report.warn("hidden-constant", name.at, f"this variable hides the constant `{name.text}`")


def _bind(context: Context, binder: s.Binder, reach: Extent, bound: Bound) -> None:
    domain = binder.domain
    if domain is None or (context.idp3 and binder.tupled):
        for name in binder.variables:
            if default := declared_variable(context.scope, name.text):
                _range_over(context, default, [name], reach, bound)
            else:
                bound.variables.append(declare(context, name, context.inferred.get(name, UNKNOWN), reach))
        if isinstance(domain, s.Name):
            bound.guards.append(context.formula(s.Application(domain, binder.variables, at=binder.at)))
    elif isinstance(domain, s.ConceptDomain):
        _range_over_concept(context, binder, domain, reach, bound)
    elif not context.idp3 and (predicate := context.scope.predicate(domain, context.report)):
        for names in _tuples(binder):
            _range_over(context, predicate, names, reach, bound, domain.at)
    elif _is_a_variable(context, domain, binder):
        fix = context.report.edit("Add a comma", after(domain.at), ",", certain=False)
        message = f"there is no type `{domain.text}`; FO(·) puts a `,` between the variables of a quantifier"
        context.report.error("unknown-type", domain.at, message, fix)
        bound.variables.extend(declare(context, name, UNKNOWN, reach) for name in (domain, *binder.variables))
    else:
        of_type = context.scope.type(domain, context.report)
        if binder.tupled and not _has_width(context, domain.text, 1, binder.variables, domain.at):
            of_type = UNKNOWN
        bound.variables.extend(declare(context, name, of_type, reach) for name in binder.variables)
    if binder.guard:
        bound.guards.append(context.formula(binder.guard))


def _is_a_variable(context: Context, domain: s.Name, binder: s.Binder) -> bool:
    """In FO(·), `!x y:` is a `y` of type `x`."""
    first = domain.at.start < binder.variables[0].at.start
    known = context.scope.meanings(domain) or context.vocabulary.excuses(domain.text)
    return first and not (context.idp3 or known) and len(domain.text) <= 2 and domain.text.islower()


def _tuples(binder: s.Binder) -> list[Sequence[s.Name]]:
    return [binder.variables] if binder.tupled else [[name] for name in binder.variables]


def _has_width(context: Context, domain: str, width: int, names: Sequence[s.Name], at: Extent) -> bool:
    if width != len(names):
        message = f"`{domain}` has {counted(width, 'argument')}, so it needs a tuple of as many variables"
        context.report.error("wrong-arity", at, message)
    return width == len(names)


def _declare_all(
    context: Context, domain: str, types: Sequence[Type], names: Sequence[s.Name], reach: Extent, at: Extent
) -> list[f.Variable]:
    if not _has_width(context, domain, len(types), names, at):
        types = [UNKNOWN] * len(names)
    return [declare(context, name, each, reach) for name, each in zip(names, types, strict=True)]


def _range_over(
    context: Context,
    domain: Declaration,
    names: Sequence[s.Name],
    reach: Extent,
    bound: Bound,
    at: Extent | None = None,
) -> None:
    variables = _declare_all(context, domain.name, domain.arguments, names, reach, at or names[0].at)
    bound.variables.extend(variables)
    if domain.kind is Kind.PREDICATE:
        bound.guards.append(applied(domain, tuple(variables), at)[0])


def _range_over_concept(
    context: Context, binder: s.Binder, domain: s.ConceptDomain, reach: Extent, bound: Bound
) -> None:
    chosen, concept = context.term(domain.concept)
    if not (isinstance(concept, ConceptType) and concept.result is BOOL):
        if concept is not UNKNOWN:
            message = f"a variable can range over a predicate's concept, but this is of type `{concept.name}`"
            context.report.error("type-mismatch", domain.concept.at, message)
        bound.variables.extend(declare(context, name, UNKNOWN, reach) for name in binder.variables)
        return
    for names in _tuples(binder):
        variables = _declare_all(context, concept.name, concept.arguments, names, reach, domain.at)
        bound.variables.extend(variables)
        bound.guards.append(as_formula(apply_concept(context, chosen, concept, tuple(variables), domain.at)))
