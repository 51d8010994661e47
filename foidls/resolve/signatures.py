"""Declaring predicates and functions, with the axioms that an FO(·) domain and codomain stand for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.building import all_of, for_every, fresh_variables
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.builtins import BOOL, UNKNOWN
from foidls.resolve.declarations import Declaration, standing_for
from foidls.resolve.members import add, adopt, of_symbol
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope
from foidls.resolve.symbols import applied
from foidls.source.phrases import counted
from foidls.syntax import statements as t
from foidls.syntax.expressions import Name
from foidls.syntax.tree import Dialect


class _Part(NamedTuple):
    """Some neighbouring columns, and the predicate or type that their tuples must be in."""

    types: tuple[Type, ...]
    condition: Declaration | None = None


def declare_symbols(node: t.SymbolDeclaration, scope: Scope, report: Report) -> None:
    vocabulary = scope.vocabulary
    domain = [_signature_part(name, scope, report) for name in node.arguments]
    codomain = _signature_part(node.result, scope, report) if node.result else _Part((BOOL,))
    arguments = tuple(each for part in domain for each in part.types)
    results = codomain.types
    if node.domain:
        domain = _restriction(node.domain, arguments, scope, report)
    if node.codomain:
        codomain = _restriction([node.codomain], results, scope, report)[0]
    if node.result and len(results) != 1:
        report.error("wrong-arity", node.result.at, "the result of a function is a single value")
    if report.failure:
        vocabulary.broken |= {name.text for name in node.names}
        return
    result = None if results[0] is BOOL else results[0]
    restricted = any(part.condition for part in domain)
    if result is None and (node.domain or node.partial) and vocabulary.dialect is Dialect.FODOT:
        report.warn("refused-by-idp", node.names[0].at, "IDP-Z3 allows a domain only for a function")
    if node.superset:
        report.warn("refused-by-idp", node.superset.at, "IDP-Z3 does not support `<:` between predicates yet")
        domain, restricted = _restriction([node.superset], arguments, scope, report), True
    for name in node.names:
        partial = bool(result) and (node.partial or restricted)
        symbol = scope.identities.get(Symbol, name.text, arguments, result, partial)
        span = report.origin.part(name.at)
        if not add(vocabulary, of_symbol(symbol, span, report.origin, node.annotations), name.at, report):
            continue
        own = domain
        if partial and not restricted and vocabulary.dialect is Dialect.FODOT:
            predicate = scope.identities.get(Symbol, f"dom_{name.text}", arguments)
            implied = of_symbol(predicate, span, report.origin, implicit=True)
            own = [_Part(arguments, implied)] if add(vocabulary, implied, name.at, report) else []
        if not report.failure:
            vocabulary.axioms += [Sentence(each, report.origin) for each in _axioms(symbol, own, codomain)]


def _signature_part(name: Name, scope: Scope, report: Report) -> _Part:
    if scope.vocabulary.dialect is Dialect.FODOT and (predicate := scope.predicate(name, report)):
        message = f"IDP-Z3 now wants types in a signature, and a predicate after it: `(domain: {name.text})`"
        report.warn("old-spelling", name.at, message)
        return _Part(predicate.arguments, predicate)
    return _Part((adopt(scope.type(name, report), scope),))


def _restriction(names: Sequence[Name], columns: Sequence[Type], scope: Scope, report: Report) -> list[_Part]:
    parts: list[_Part] = []
    for name in names:
        start = sum(len(part.types) for part in parts)
        if predicate := scope.predicate(name, report):
            parts.append(_Part(predicate.arguments, predicate))
        else:
            of_type = scope.type(name, report)
            test = standing_for(of_type)
            parts.append(_Part((of_type,), None if of_type in columns[start : start + 1] else test))
        for found, wanted in zip(parts[-1].types, columns[start:], strict=False):
            if not scope.vocabulary.related(found, wanted):
                report.error(
                    "type-mismatch", name.at, f"`{name.text}` is about `{found.name}`, not `{wanted.name}`"
                )
    width = sum(len(part.types) for part in parts)
    if width != len(columns) and UNKNOWN not in columns and not report.failure:
        message = f"this covers {counted(width, 'column')}, but the signature has {len(columns) or 'none'}"
        report.error("wrong-arity", names[0].at, message)
    return parts


def _axioms(symbol: Symbol, domain: Sequence[_Part], codomain: _Part) -> list[f.Formula]:
    variables = fresh_variables(symbol.arguments)
    remaining = iter(variables)
    slices = [(part.condition, tuple(next(remaining) for _ in part.types)) for part in domain]
    inside = [applied(condition, terms, None)[0] for condition, terms in slices if condition]
    if symbol.result is None:
        return [for_every(variables, f.Implies(f.Atom(symbol, variables), all_of(inside)))] if inside else []
    term, found = f.Apply(symbol, variables), []
    if inside:
        found.append(for_every(variables, f.Equivalent(f.HasValue(term), all_of(inside))))
    if codomain.condition:
        within = applied(codomain.condition, (term,), None)[0]
        found.append(for_every(variables, f.Implies(f.HasValue(term), within) if inside else within))
    return found
