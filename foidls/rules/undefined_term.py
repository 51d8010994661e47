"""A partial function that is applied where nothing shows that it has a value."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.theory import Sentence
from foidls.logic.traversal import free_variables, walk
from foidls.logic.vocabulary import Symbol
from foidls.rules.guards import Place, places
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def undefined_term(subject: Subject) -> Iterator[Finding]:
    if not any(_may_be_undefined(node, subject) for node in subject.nodes):
        return
    told: set[int] = set()  # one warning does for a term and all that is in it
    for node, place in places(subject):
        if not (isinstance(node, f.Apply | f.Neighbour) and _may_be_undefined(node, subject)):
            continue
        if id(node) in told or _is_guarded(node, place, subject):
            continue
        if effect := _effect(node, place, subject):
            told.update(map(id, walk(node)))
            message = f"{subject.quote(node)} may have no value, and {effect}"
            yield Finding("undefined-term", Severity.WARNING, message, subject.span(node))


def _is_guarded(term: f.Term, place: Place, subject: Subject) -> bool:
    """To IDP-Z3, an open predicate that is not a domain says nothing on having a value."""

    def says_nothing(symbol: Symbol) -> bool:
        return subject.background.is_open(symbol) and symbol not in subject.background.in_domains

    return place.guards(term, subject) and not (subject.fodot and place.is_reached({}, says_nothing))


def _may_be_undefined(node: f.Expression, subject: Subject) -> bool:
    if isinstance(node, f.Apply) and node.at and node.function.partial:
        # Data may well cover the one argument of a term without variables.
        looked_up = not free_variables(node) and not subject.background.is_open(node.function)
        return node.function not in subject.background.total and not looked_up
    return isinstance(node, f.Neighbour) and node.at is not None


def _effect(term: f.Term, place: Place, subject: Subject) -> str | None:
    """Say what the user's system does when the term has no value, if that is likely to surprise."""
    if subject.fodot:
        return "IDP-Z3 refuses it unless a test of its domain comes first"
    match place.atom:
        case f.Compare(f.Comparator.EQUAL, left, right) if term is left or term is right:
            return None  # the way to say that it has a value
        case f.HasValue() | f.InType():
            return None
    if place.demands(term):
        return "the atom around it is then false; guard it"
    searched = isinstance(term, f.Apply) and subject.background.is_open(term.function)
    if searched and place.sign <= 0 and isinstance(subject.statement, Sentence):
        return "IDP3 does not settle what a negation or a condition says then; guard it"
    return None
