"""`f(a) in {1, 2}`, which IDP-Z3 takes to be true or false at will where a table gives the value of `f`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from foidls.logic import formulas as f
from foidls.logic.elements import UNDEFINED
from foidls.rules.cases import find_case
from foidls.rules.subjects import Subject
from foidls.source.findings import Edit, Finding, Fix, Severity

_IN = re.compile(r"\s*(?:in|∈)\s*\{")


def ignored_membership(subject: Subject) -> Iterator[Finding]:
    if not (subject.fodot and _IN.search(subject.text)):
        return
    for node in subject.nodes:
        options = node.operands if isinstance(node, f.Or) else (node,)
        equalities = [each for each in options if isinstance(each, f.Compare)]
        term = equalities[0].left if equalities and len(equalities) == len(options) else None
        if not (isinstance(term, f.Apply) and _is_membership(node, term, equalities, subject)):
            continue
        if _has_given_value(term, subject):
            message = (
                f"IDP-Z3 0.12 ignores the table of `{term.function.name}` under `in`, and lets this be "
                "true or false at will; foidls reads it as written"
            )
            fix = _spelt_out(node, equalities, subject)
            yield Finding("idp-bug", Severity.WARNING, message, subject.span(node), fixes=(fix,))


def _is_membership(node: f.Node, term: f.Apply, equalities: Sequence[f.Compare], subject: Subject) -> bool:
    """The lowering turns `in` into equalities that share one term, so only the text can tell."""
    if not (node.at and term.at and all(each.left is term for each in equalities)):
        return False
    return node.at.start == term.at.start and _IN.match(subject.text, term.at.end) is not None


def _has_given_value(term: f.Apply, subject: Subject) -> bool:
    whole = subject.background.interpreted.get(term.function)
    if whole is None or whole:
        return bool(whole)
    return find_case([term], lambda values: values != UNDEFINED, subject) is not None


def _spelt_out(node: f.Node, equalities: Sequence[f.Compare], subject: Subject) -> Fix:
    def text(part: f.Node) -> str:
        _, start, end = subject.span(part)
        return subject.text[start:end]

    written = " | ".join(f"{text(each.left)} = {text(each.right)}" for each in equalities)
    return Fix("Write the equalities out", (Edit(subject.span(node), f"({written})"),))
