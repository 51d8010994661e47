"""`!x: Student(x) & Smart(x)`, where "all students are smart" was meant."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import free_variables
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity


def forall_conjunction(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes:
        if not (isinstance(node, f.Forall) and isinstance(node.body, f.And) and len(node.body.operands) > 1):
            continue
        guard, *others = node.body.operands
        restricted = set(_restricted(guard)).intersection(node.variables)
        if guard.at and restricted.intersection(free_variables(others[-1])):
            names = " and ".join(
                f"`{variable.name}`" for variable in node.variables if variable in restricted
            )
            yield Finding(
                "forall-conjunction",
                Severity.WARNING,
                f"this says that {subject.quote(guard)} holds for every {names}; a condition needs `=>`",
                subject.span(guard),
                fixes=subject.respelling(node.body.operands[-2], others[-1], {"&": "=>", "∧": "⇒"}),
            )


def _restricted(formula: f.Formula) -> tuple[f.Variable, ...]:
    """Return the variables of a formula that has the look of a guard."""
    match formula:
        case f.Atom(_, arguments):
            return tuple(argument for argument in arguments if isinstance(argument, f.Variable))
        case f.InType(f.Variable() as variable):
            return (variable,)
        case f.Compare(_, f.Variable() as left, f.Variable() as right):
            return left, right
        case f.Not(f.Compare(f.Comparator.EQUAL, f.Variable(), f.Variable() | f.Value()) as equality):
            return free_variables(equality)
    return ()
