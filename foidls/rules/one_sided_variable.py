"""`!x y: Parent(x) <=> Child(y, x)`, where "some y" was meant."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def one_sided_variable(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes:
        if not isinstance(node, f.Forall):
            continue
        body = node.body
        while isinstance(body, f.Forall):
            body = body.body
        if not isinstance(body, f.Equivalent):
            continue
        left, right = free_variables(body.left), free_variables(body.right)
        for variable in node.variables:
            if variable.at and (variable in left) != (variable in right):
                side = "left" if variable in left else "right"
                message = (
                    f"`{variable.name}` occurs only on the {side} of the equivalence, so that side must "
                    f"be the same for every `{variable.name}`; quantify it inside that side"
                )
                yield Finding("one-sided-variable", Severity.WARNING, message, subject.span(variable))
