"""`P(t + 1)`, which leaves its type at the last `t`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite, Numbers, Range
from foidls.logic.elements import decode, encode_all
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.rules.guards import places
from foidls.rules.linear import Linear, Unknown, ends_of, linear_form
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_MOST_ELEMENTS = 100_000  # of a type whose elements are tried one by one


class _Witness(NamedTuple):
    text: str  # continues "... is outside its type"
    values: Mapping[Unknown, int] = {}


def argument_outside_type(subject: Subject) -> Iterator[Finding]:
    witnesses = {
        id(argument): witness
        for node in subject.nodes
        for argument, expected in _arguments(node)
        if argument.at and (witness := _witness(argument, expected, subject)) is not None
    }
    for node, place in places(subject) if witnesses else ():
        for argument, expected in _arguments(node):
            if id(argument) not in witnesses:
                continue
            text, values = witnesses[id(argument)]
            fact = f"{subject.quote(argument)} is outside `{expected.name}`{text}"
            effect = "IDP-Z3 refuses the theory" if subject.fodot else "the atom around it is then false"
            matters = subject.fodot or place.demands(argument) or isinstance(argument, f.Value)
            reached = subject.fodot and values and place.is_reached(values, subject.background.is_open)
            if reached or (matters and not place.guards(argument, subject, by_open_predicates=False)):
                message = f"{fact}, and {effect}" + "; guard it" * (not isinstance(argument, f.Value))
                # Under a condition, IDP3 users do mean to forbid it at the edge: no move off the board.
                meant = not subject.fodot and place.guards(argument, subject)
                severity = Severity.INFO if meant else Severity.WARNING
                yield Finding("argument-outside-type", severity, message, subject.span(argument))


def _arguments(node: f.Expression) -> Iterator[tuple[f.Term, Type]]:
    if isinstance(node, f.Atom):
        yield from zip(node.arguments, node.symbol.arguments, strict=False)
    elif isinstance(node, f.Apply):
        yield from zip(node.arguments, node.function.arguments, strict=False)


def _witness(term: f.Term, expected: Type, subject: Subject) -> _Witness | None:
    """Say for which values a term is outside a type, or return None if none are known."""
    target = subject.background.domains.get(expected)
    match term:
        case f.Value(int(number)) if target:
            return None if _has(target, number) else _Witness("")
        # In IDP3 it is common, and meant, that a predicate of a subtype is false of the rest.
        case f.Variable(_, own) | f.Apply(Symbol(result=Type() as own)) if target and subject.fodot:
            if own is not expected and _takes_any_value(term, subject):
                return _of_wider_type(term, own, target, subject)
        case f.Arithmetic() if expected.sort is Sort.INTEGER and (form := linear_form(term)):
            if all(_takes_any_value(unknown, subject) for unknown in form.weights):
                return _at_an_end(form, target, subject) if target else _shifted(form, expected)
    return None


def _of_wider_type(term: Unknown, own: Type, target: Domain, subject: Subject) -> _Witness | None:
    source, element = subject.background.domains.get(own), None
    if isinstance(source, Finite) and source.size <= _MOST_ELEMENTS:
        outside = source.codes()[~target.contains(source.codes())]
        element = decode(int(outside[0])) if len(outside) else None
    elif isinstance(source, Numbers) and isinstance(target, Range):
        element = target.high + 1
    if isinstance(element, int) and own.sort is Sort.INTEGER:
        return _named({term: element}, subject)
    if element is None:
        return None
    return _Witness(f" for {subject.quote(term)[1:-1]} = {element}" if isinstance(element, str) else "")


def _named(values: Mapping[Unknown, int], subject: Subject) -> _Witness:
    listed = ", ".join(f"{subject.quote(unknown)[1:-1]} = {value}" for unknown, value in values.items())
    return _Witness(listed and f" for {listed}", values)


def _takes_any_value(unknown: Unknown, subject: Subject) -> bool:
    """IDP-Z3 allows for every value of an open function, whereas IDP3 just finds a model in which it fits."""
    return isinstance(unknown, f.Variable) or (subject.fodot and subject.background.is_open(unknown.function))


def _at_an_end(form: Linear, target: Domain, subject: Subject) -> _Witness | None:
    ends = {
        unknown: both for unknown in form.weights if (both := ends_of(unknown, subject.background.domains))
    }
    for high in (True, False) if len(ends) == len(form.weights) else ():
        values = {unknown: both[high == (form.weights[unknown] > 0)] for unknown, both in ends.items()}
        if not _has(target, form.constant + sum(form.weights[u] * value for u, value in values.items())):
            return _named(values, subject)
    return None


def _shifted(form: Linear, expected: Type) -> _Witness | None:
    """Whatever a type of the user's holds, adding to its elements leaves it at one end."""
    match list(form.weights.items()):
        case [(f.Variable(name, own), 1)] if own is expected and own.span.path and form.constant:
            return _Witness(f" for the {'last' if form.constant > 0 else 'first'} `{name}`")
    return None


def _has(domain: Domain, number: int) -> bool:
    if isinstance(domain, Range):
        return domain.low <= number <= domain.high
    return bool(domain.contains(encode_all([number]))[0])
