"""`P(t + 1)`, which leaves its type at the last `t`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from foidls.logic import formulas as f
from foidls.logic.domains import Finite, Range
from foidls.logic.elements import all_plain, encode_all
from foidls.logic.vocabulary import Sort, Type
from foidls.rules.guards import places
from foidls.rules.linear import linear_form
from foidls.rules.subjects import Background, Subject
from foidls.source.findings import Finding, Severity

_BUILT_IN = ("int", "nat", "Int")


def argument_outside_type(subject: Subject) -> Iterator[Finding]:
    if not any(
        isinstance(argument, f.Arithmetic) for node in subject.nodes for argument, _ in _arguments(node)
    ):
        return
    for node, place in places(subject):
        for argument, expected in _arguments(node):
            if not (isinstance(argument, f.Arithmetic) and argument.at):
                continue
            matters = subject.fodot or place.demands(argument)
            if not matters or place.guards(argument, subject, by_open_predicates=False):
                continue
            if witness := _witness(argument, expected, subject.background):
                effect = "IDP-Z3 refuses the theory" if subject.fodot else "the atom around it is then false"
                fact = f"{subject.quote(argument)} is outside `{expected.name}` {witness}"
                message = f"{fact}, and {effect}; guard it"
                yield Finding("argument-outside-type", Severity.WARNING, message, subject.span(argument))


def _arguments(node: f.Expression) -> Iterator[tuple[f.Term, Type]]:
    if isinstance(node, f.Atom):
        yield from zip(node.arguments, node.symbol.arguments, strict=False)
    elif isinstance(node, f.Apply):
        yield from zip(node.arguments, node.function.arguments, strict=False)


def _witness(term: f.Term, expected: Type, background: Background) -> str | None:
    """Say for which values a term is outside a type. Only the ends of the variables' types are tried."""
    form = linear_form(term)
    if form is None or not form.weights or expected.sort is not Sort.INTEGER:
        return None
    target = background.domains.get(expected)
    if target is None:  # whatever the type holds, a shift leaves it at one end
        (variable, weight), *others = form.weights.items()
        if (
            others
            or weight != 1
            or not form.constant
            or variable.type is not expected
            or expected.name in _BUILT_IN
        ):
            return None
        return f"for the {'last' if form.constant > 0 else 'first'} `{variable.name}`"
    ends = {variable: _ends(variable.type, background) for variable in form.weights}
    for high in (True, False):
        values = {v: both[high == (form.weights[v] > 0)] for v, both in ends.items() if both}
        if len(values) < len(ends):
            return None
        total = form.constant + sum(form.weights[variable] * value for variable, value in values.items())
        if not target.contains(encode_all([total]))[0]:
            return "for " + ", ".join(f"{variable.name} = {value}" for variable, value in values.items())
    return None


def _ends(of: Type, background: Background) -> tuple[int, int] | None:
    domain = background.domains.get(of)
    if not isinstance(domain, Finite) or not domain.size:
        return None
    if isinstance(domain, Range):
        return domain.low, domain.high
    codes = domain.codes()
    return (int(np.min(codes)), int(np.max(codes))) if all_plain(codes) else None
