"""A variable that is quantified and then never mentioned."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from foidls.logic import formulas as f
from foidls.logic.theory import Rule
from foidls.logic.traversal import walk
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def unused_variable(subject: Subject) -> Iterator[Finding]:
    declared = list(subject.statement.variables) if isinstance(subject.statement, Rule) else []
    for variable in _unmentioned(declared, subject.nodes):
        yield _finding(subject, variable, "")
    for node in subject.nodes:
        # `?x in T: true` and `#{x in T}` ask about the type itself.
        if isinstance(node, f.Forall | f.Exists) and not isinstance(node.body, f.Truth):
            for variable in _unmentioned(node.variables, walk(node)):
                yield _finding(subject, variable, "")
        elif isinstance(node, f.Bag) and not isinstance(node.condition, f.Truth):
            for variable in _unmentioned(node.variables, walk(node)):
                yield _finding(subject, variable, ", so each of its values counts the same tuples again")


def _unmentioned(variables: Sequence[f.Variable], nodes: Iterable[f.Expression]) -> list[f.Variable]:
    missing = [variable for variable in variables if variable.at and not variable.name.startswith("_")]
    for node in nodes:
        if not missing:
            break
        if isinstance(node, f.Variable) and node in missing:
            missing.remove(node)
    return missing


def _finding(subject: Subject, variable: f.Variable, consequence: str) -> Finding:
    message = f"`{variable.name}` is never used{consequence}"
    return Finding("unused-variable", Severity.WARNING, message, subject.span(variable))
