"""A partial function that is applied where nothing shows that it has a value."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.elements import UNDEFINED, Column, Mask
from foidls.logic.traversal import free_variables, substitute, walk
from foidls.logic.vocabulary import Symbol
from foidls.rules.cases import MOST_ROWS, Case, find_case, in_words, rows_in
from foidls.rules.guards import Place, places
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_REFUSED = "IDP-Z3 refuses it unless a test of its domain comes first"


def undefined_term(subject: Subject) -> Iterator[Finding]:
    if not any(map(_is_partial, subject.nodes)):
        return
    told: set[int] = set()  # one warning does for a term and all that is in it
    for node, place in places(subject):
        if not (isinstance(node, f.Apply | f.Neighbour) and _is_partial(node)) or id(node) in told:
            continue
        fault = _in_fodot(node, place, subject) if subject.fodot else _in_idp3(node, place, subject)
        if fault:
            told.update(map(id, walk(node)))
            message = f"{subject.quote(node)} {fault}"
            yield Finding("undefined-term", Severity.WARNING, message, subject.span(node))


def _is_partial(node: f.Expression) -> bool:
    partial = isinstance(node, f.Neighbour) or (isinstance(node, f.Apply) and node.function.partial)
    return partial and node.at is not None


def _in_fodot(term: f.Apply | f.Neighbour, place: Place, subject: Subject) -> str | None:
    """IDP-Z3 goes by the function's domain alone, even where a table gives the function a value."""
    background = subject.background
    if not (isinstance(term, f.Apply) and term.function in background.domain_tests):
        return None
    variables, condition = background.domain_tests[term.function]
    condition = substitute(condition, dict(zip(variables, term.arguments, strict=True)))
    unguarded = place.is_unguarded_for_idp_z3(subject)
    for test in condition.operands if isinstance(condition, f.And) else (condition,):
        if isinstance(test, f.Atom) and test.symbol not in background.interpreted:
            # Data that is yet to come may well cover the one argument of a term without variables.
            may_fail = background.given is not None or free_variables(term)
            if may_fail and (unguarded or not place.guards(term, subject)):
                return _untested(term.function, test.symbol, subject)
        elif unguarded and (case := _failure(test, subject)) is not None:
            return f"has no value{in_words(case, subject)}, and {_REFUSED}"
    return None


def _untested(function: Symbol, domain: Symbol, subject: Subject) -> str:
    if function in subject.background.interpreted:
        return f"is refused by IDP-Z3, whatever its table says, unless a test of `{domain.name}` comes first"
    return f"may have no value, and {_REFUSED}"


def _failure(test: f.Formula, subject: Subject) -> Case | None:
    """Return a case in which the data makes one test of a domain false."""
    if isinstance(test, f.InType) and (domain := subject.background.domains.get(test.type)):
        return find_case([test.term], lambda values: ~domain.contains(values), subject)
    given = subject.table(test.symbol) if isinstance(test, f.Atom) else None
    if not (isinstance(test, f.Atom) and given and given.rest is False and given.true.size <= MOST_ROWS):
        return None
    if not test.arguments:
        return None if given.true.size else {}

    def is_unlisted(*columns: Column) -> Mask:
        return rows_in(given.true, columns, len(columns[0])) < 0

    return find_case(test.arguments, is_unlisted, subject)


def _in_idp3(term: f.Apply | f.Neighbour, place: Place, subject: Subject) -> str | None:
    if isinstance(term, f.Apply) and term.function in subject.background.total:
        return None
    if (effect := place.unsettled_without(term, subject)) and not _may_be_listed(term, subject):
        return f"may have no value, and {effect}; guard it, as with `?y: {subject.written(term)} = y`"
    match place.atom:
        case f.Compare(f.Comparator.EQUAL, left, right) if term is left or term is right:
            return None  # the way to say that it has a value
        case f.InType():
            return None
    # Data may well cover the one argument of a term without variables.
    looked_up = isinstance(term, f.Apply) and not (
        free_variables(term) or subject.background.is_open(term.function)
    )
    if place.fails_without(term) and not looked_up and not place.guards(term, subject):
        return "may have no value, and the atom around it is then false; guard it"
    return None


def _may_be_listed(term: f.Term, subject: Subject) -> bool:
    """Whether a table gives the value of a term without variables, or is too large to tell."""
    given = subject.table(term.function) if isinstance(term, f.Apply) and not free_variables(term) else None
    if given is None or given.true.size > MOST_ROWS:
        return given is not None
    return find_case([term], lambda values: values != UNDEFINED, subject) is not None
