"""Matching formulas whose variables may stand for terms."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import fields
from typing import get_args

from foidls.logic import formulas as f
from foidls.logic.formulas import Expression, Formula, Term, Variable
from foidls.logic.traversal import BINDERS, children, free_variables

Match = dict[Variable, Term]

_HOLDS_NODES = re.compile("Term|Formula|Bag|Variable")
# For each kind of node, the fields that are neither its parts nor the variables that it binds.
_LABELS = {
    kind: [field.name for field in fields(kind) if field.compare and not _HOLDS_NODES.search(str(field.type))]
    for kind in get_args(Expression)
}


def match_all(
    patterns: Sequence[Formula], targets: Sequence[Formula], flexible: Container[Variable], found: Match
) -> Iterator[Match]:
    """Extend `found` to `flexible` variables in each way that makes every pattern one of the targets."""
    if not patterns:
        yield found
        return
    for target in targets:
        for extended in matches(patterns[0], target, flexible, found):
            yield from match_all(patterns[1:], targets, flexible, extended)


def matches(
    pattern: Expression, target: Expression, flexible: Container[Variable], found: Match
) -> Iterator[Match]:
    """Extend `found` so that `pattern` is `target`, up to bound names and the order around `=`."""
    if isinstance(pattern, Variable):
        if pattern in flexible and pattern not in found:
            assert isinstance(target, Term)
            yield {**found, pattern: target}
        elif found.get(pattern, pattern) == target:
            yield found
        return
    kind = type(pattern)
    if kind is not type(target) or any(getattr(pattern, a) != getattr(target, a) for a in _LABELS[kind]):
        return
    if isinstance(pattern, BINDERS) and isinstance(target, BINDERS):
        yield from _under_binder(pattern, target, flexible, found)
        return
    parts, others = children(pattern), children(target)
    yield from _pairwise(parts, others, flexible, found)
    if isinstance(pattern, f.Compare) and pattern.comparator is f.Comparator.EQUAL:
        yield from _pairwise(parts, others[::-1], flexible, found)


def _under_binder(
    pattern: f.Forall | f.Exists | f.Bag,
    target: f.Forall | f.Exists | f.Bag,
    flexible: Container[Variable],
    found: Match,
) -> Iterator[Match]:
    if [v.type for v in pattern.variables] != [v.type for v in target.variables]:
        return
    renaming: Match = dict(zip(pattern.variables, target.variables, strict=True))
    for inner in _pairwise(children(pattern), children(target), flexible, found | renaming):
        new = {
            variable: term
            for variable, term in inner.items()
            if variable not in found and variable not in renaming
        }
        if not any(v in target.variables for term in new.values() for v in free_variables(term)):
            yield found | new


def _pairwise(
    patterns: list[Expression], targets: list[Expression], flexible: Container[Variable], found: Match
) -> list[Match]:
    so_far = [found] if len(patterns) == len(targets) else []
    for pattern, target in zip(patterns, targets, strict=False):
        # Both ways round of `x = x` give the same match; keeping two would double the work each time.
        extended = [new for old in so_far for new in matches(pattern, target, flexible, old)]
        so_far = [new for index, new in enumerate(extended) if new not in extended[:index]]
    return so_far
