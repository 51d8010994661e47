"""Equivalence normal form."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import TRUE, Formula, Variable
from foidls.logic.theory import Sentence
from foidls.logic.traversal import free_variables, map_children
from foidls.transform.auxiliaries import Auxiliaries
from foidls.transform.building import for_all
from foidls.transform.flattening import has_aggregate
from foidls.transform.negation import ATOMIC, expand_equivalences, negate


def to_enf(sentence: Sentence, auxiliaries: Auxiliaries) -> list[Sentence]:
    """Given a flat sentence, return sentences `∀x: L ⇔ ψ` with the same models on its vocabulary.

    L is a literal or `true`. ψ is a conjunction, disjunction or quantification of literals, or a
    comparison with aggregates whose conditions are literals.
    """

    def define(variables: tuple[Variable, ...], literal: Formula, formula: Formula) -> Iterator[Formula]:
        named: list[tuple[f.Atom, Formula]] = []

        def name(part: Formula) -> Formula:
            if is_literal(part):
                return part
            named.append((auxiliaries.atom(free_variables(part)), part))
            return named[-1][0]

        if isinstance(formula, f.Equivalent):  # with its sides named first, spelling it out doubles nothing
            formula = expand_equivalences(map_children(formula, name))
        if isinstance(formula, (*ATOMIC, f.Not)):
            formula = map_conditions(formula, name)
        else:
            formula = map_children(formula, name)
        yield for_all(variables, f.Equivalent(literal, formula))
        for atom, part in named:
            yield from define(free_variables(atom), atom, part)

    variables, literal, formula = as_equivalence(sentence.formula) or ((), TRUE, sentence.formula)
    return [replace(sentence, formula=found) for found in define(variables, literal, formula)]


def as_equivalence(sentence: Formula) -> tuple[tuple[Variable, ...], Formula, Formula] | None:
    """Return x, L and ψ if the sentence is `∀x: L ⇔ ψ` for a literal L."""
    variables, body = (
        (sentence.variables, sentence.body) if isinstance(sentence, f.Forall) else ((), sentence)
    )
    if isinstance(body, f.Equivalent):
        for literal, other in ((body.left, body.right), (body.right, body.left)):
            if is_literal(literal):
                return variables, literal, other
    return None


def is_literal(formula: Formula) -> bool:
    """An atom with an aggregate in it is no literal."""
    return isinstance(unsigned(formula), (*ATOMIC, f.Truth)) and not has_aggregate(formula)


def unsigned(literal: Formula) -> Formula:
    return negate(literal) if isinstance(literal, f.Not) else literal


def map_conditions(atomic: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """Change the conditions of the outermost bags."""

    def visit(node: Any) -> Any:
        if isinstance(node, f.Bag):
            return replace(node, condition=change(node.condition))
        return map_children(node, visit)

    return map_children(atomic, visit)
