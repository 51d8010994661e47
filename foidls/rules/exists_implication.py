"""`?x: Student(x) => Smart(x)`, which anyone who is no student makes true."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def exists_implication(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes:
        if not (
            isinstance(node, f.Exists) and isinstance(body := node.body, f.Implies) and body.condition.at
        ):
            continue
        witness = next((v for v in free_variables(body.condition) if v in node.variables), None)
        if witness is None:
            continue
        message = f"any `{witness.name}` for which {subject.quote(body.condition)} is false makes this true; "
        if witness in free_variables(body.consequence):
            message += "a condition on an existential quantifier needs `&`"
            fixes = subject.respelling(body.condition, body.consequence, {"=>": "&", "⇒": "∧"})
        else:
            message += "the quantifier reaches to the end, unless parentheses close it before the implication"
            fixes = ()
        yield Finding("exists-implication", Severity.WARNING, message, subject.span(body), fixes=fixes)
