"""`min` or `max` of a set that may be empty: IDP-Z3 then silently loses models, and IDP3 is unclear."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables, symbols_in
from foidls.resolve.undefined import EXTREMA, same_if_infinite
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def empty_extremum(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes:
        if not (isinstance(node, f.Aggregate) and node.fold in EXTREMA and node.at):
            continue
        if not all(_may_be_empty(bag, subject) for bag in node.bags):
            continue
        if subject.fodot:
            message = (
                f"IDP-Z3 finds no model in which the set of this `{node.fold.value}` is empty, "
                "even under a guard or a negation"
            )
        elif _is_unsettled(node, subject):
            message = f"IDP3 does not settle this comparison when the set of the `{node.fold.value}` is empty"
        else:
            continue
        yield Finding("empty-extremum", Severity.WARNING, message, subject.span(node))


def _is_unsettled(extremum: f.Aggregate, subject: Subject) -> bool:
    """Any `?` on a symbol of the set may be the guard that it has an element."""
    own = set(symbols_in(extremum))
    if any(isinstance(node, f.Exists) and own.intersection(symbols_in(node)) for node in subject.nodes):
        return False
    return any(
        isinstance(node, f.Compare)
        and node.comparator is not f.Comparator.EQUAL
        and (extremum is node.left or extremum is node.right)
        and not same_if_infinite(extremum, node)
        for node in subject.nodes
    )


def _may_be_empty(bag: f.Bag, subject: Subject) -> bool:
    """A set that the data fixes once and for all is one that its author has seen."""
    varies = any(variable not in bag.variables for variable in free_variables(bag.condition))
    given = subject.background.given or frozenset()
    return varies or not given.issuperset(symbols_in(bag.condition))
