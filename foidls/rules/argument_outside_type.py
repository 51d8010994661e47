"""`P(t + 1)`, which leaves its type at the last `t`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Numbers, Range
from foidls.logic.traversal import declared_type, symbols_in
from foidls.logic.vocabulary import Sort, Type
from foidls.rules.cases import Case, find_case, in_words
from foidls.rules.guards import Place, places
from foidls.rules.linear import Linear, Unknown, ends_of, linear_form
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_REFUSED = "IDP-Z3 refuses the theory"


class _Witness(NamedTuple):
    text: str  # continues "... is outside its type"
    case: Case | None = None


def argument_outside_type(subject: Subject) -> Iterator[Finding]:
    suspects = {
        id(argument)
        for node in subject.nodes
        for argument, expected in _arguments(node)
        if argument.at and not _fits(argument, expected, subject)
    }
    for node, place in places(subject) if suspects else ():
        for argument, expected in _arguments(node):
            if id(argument) in suspects and subject.fodot:
                yield from _in_fodot(argument, expected, place, subject)
            elif id(argument) in suspects:
                yield from _in_idp3(node, argument, expected, place, subject)


def _fits(term: f.Term, expected: Type, subject: Subject) -> bool:
    knowledge = subject.background.knowledge
    own = declared_type(term)
    if isinstance(term, f.Value) and isinstance(term.element, str):  # most are known by their name
        own = knowledge.vocabulary.elements.get(term.element)
    return own is expected or knowledge.within(term, expected)


def _in_fodot(argument: f.Term, expected: Type, place: Place, subject: Subject) -> Iterator[Finding]:
    witness = _witness(argument, expected, subject)
    if witness:
        reached = witness.case and place.is_reached(witness.case, subject.background.is_open)
        if not reached and place.guards(argument, subject, by_open_predicates=False):
            return
    elif symbols_in(argument) and place.is_unguarded_for_idp_z3(subject):
        witness = _by_trying(argument, expected, subject)
    if witness:
        yield _finding(argument, expected, witness, _REFUSED, Severity.WARNING, subject)


def _in_idp3(
    node: f.Expression, argument: f.Term, expected: Type, place: Place, subject: Subject
) -> Iterator[Finding]:
    # It is common, and meant, that a predicate of a subtype is false of the rest.
    witness = None if isinstance(argument, Unknown) else _witness(argument, expected, subject)
    if witness is None:
        return
    if isinstance(node, f.Apply) and (effect := place.unsettled_without(node, subject)):
        yield _finding(argument, expected, witness, effect, Severity.WARNING, subject)
        return
    # With an open function in the argument, IDP3 just finds a model in which it fits.
    matters = isinstance(argument, f.Value) or (place.fails_without(argument) and not symbols_in(argument))
    if matters and not place.guards(argument, subject, by_open_predicates=False):
        # Under a condition, users do mean to forbid it at the edge: no move off the board.
        severity = Severity.INFO if place.guards(argument, subject) else Severity.WARNING
        effect = f"the atom around it is then {'true' if place.is_at_most else 'false'}"
        yield _finding(argument, expected, witness, effect, severity, subject)


def _finding(
    argument: f.Term, expected: Type, witness: _Witness, effect: str, severity: Severity, subject: Subject
) -> Finding:
    advice = "" if isinstance(argument, f.Value) else "; guard it"
    message = f"{subject.quote(argument)} is outside `{expected.name}`{witness.text}, and {effect}{advice}"
    return Finding("argument-outside-type", severity, message, subject.span(argument))


def _arguments(node: f.Expression) -> Iterator[tuple[f.Term, Type]]:
    if isinstance(node, f.Atom):
        yield from zip(node.arguments, node.symbol.arguments, strict=False)
    elif isinstance(node, f.Apply):
        yield from zip(node.arguments, node.function.arguments, strict=False)


def _witness(term: f.Term, expected: Type, subject: Subject) -> _Witness | None:
    """Say for which values a term is outside a type, as far as the types alone tell."""
    target = subject.background.domains.get(expected)
    match term:
        case f.Value(element) if target and (subject.fodot or isinstance(element, int)):
            return None if target.holds(element) else _Witness("")
        case f.Variable() | f.Apply() if subject.takes_any_value(term):
            own = declared_type(term)
            if own and isinstance(subject.background.domains.get(own), Numbers) and isinstance(target, Range):
                return _of_case({term: target.high + 1}, subject)
            return _by_trying(term, expected, subject)
        case f.Arithmetic() if expected.sort is Sort.INTEGER and (form := linear_form(term)):
            if all(map(subject.takes_any_value, form.weights)):
                return _at_an_end(form, target, subject) if target else _shifted(form, expected)
    return None


def _by_trying(term: f.Term, expected: Type, subject: Subject) -> _Witness | None:
    target = subject.background.domains.get(expected)
    case = find_case([term], lambda values: ~target.contains(values), subject) if target else None
    return None if case is None else _of_case(case, subject)


def _of_case(case: Case, subject: Subject) -> _Witness:
    return _Witness(in_words(case, subject), case)


def _at_an_end(form: Linear, target: Domain, subject: Subject) -> _Witness | None:
    ends = {
        unknown: both for unknown in form.weights if (both := ends_of(unknown, subject.background.domains))
    }
    for high in (True, False) if len(ends) == len(form.weights) else ():
        values = {unknown: both[high == (form.weights[unknown] > 0)] for unknown, both in ends.items()}
        if not target.holds(form.constant + sum(form.weights[u] * value for u, value in values.items())):
            return _of_case(values, subject)
    return None


def _shifted(form: Linear, expected: Type) -> _Witness | None:
    """Whatever a type of the user's holds, adding to its elements leaves it at one end."""
    match list(form.weights.items()):
        case [(f.Variable(name, own), 1)] if own is expected and own.span.path and form.constant:
            return _Witness(f" for the {'last' if form.constant > 0 else 'first'} `{name}`")
    return None
