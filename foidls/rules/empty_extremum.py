"""FO(·)'s `min` or `max` of a set that may be empty, which silently removes models."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables, symbols_in
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_EXTREMA = (f.Fold.MINIMUM, f.Fold.MAXIMUM)


def empty_extremum(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes if subject.fodot else ():
        if not (isinstance(node, f.Aggregate) and node.fold in _EXTREMA and node.at):
            continue
        if all(_may_be_empty(bag, subject) for bag in node.bags):
            message = (
                f"IDP-Z3 finds no model in which the set of this `{node.fold.value}` is empty, "
                "even under a guard or a negation"
            )
            yield Finding("empty-extremum", Severity.WARNING, message, subject.span(node))


def _may_be_empty(bag: f.Bag, subject: Subject) -> bool:
    """A set that the data fixes once and for all is one that its author has seen."""
    varies = any(variable not in bag.variables for variable in free_variables(bag.condition))
    given = subject.background.given or frozenset()
    return varies or not given.issuperset(symbols_in(bag.condition))
