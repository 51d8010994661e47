"""Solving comparisons for a variable."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import Comparator, Formula, Operator, Term, Variable
from foidls.logic.traversal import free_variables, map_children, substitute
from foidls.source.records import record
from foidls.transform.building import conjoin, conjuncts, there_is
from foidls.transform.negation import negate


@record
class Isolated:
    """`variable = term`, or `variable` below or above `term`. Says the same where all terms are numbers."""

    term: Term
    comparator: Comparator
    below: bool
    verbatim: bool  # nothing was moved or negated, so it says the same everywhere


def isolate(literal: Formula, variable: Variable) -> Isolated | None:
    """Solve a comparison in which `variable` occurs once, under nothing but sums and signs."""
    compare = literal.operand if isinstance(literal, f.Not) else literal
    if not isinstance(compare, f.Compare):
        return None
    comparator, side, other = compare.comparator, compare.left, compare.right
    below = variable in free_variables(side)
    if below == (variable in free_variables(other)):
        return None
    if not below:
        side, other = other, side
    verbatim = compare is literal and side == variable
    if compare is not literal:
        if comparator is Comparator.EQUAL:
            return None
        comparator = Comparator.AT_MOST if comparator is Comparator.LESS else Comparator.LESS
        below = not below
    while side != variable:
        match side:
            case f.Arithmetic(Operator.NEGATE, (operand,)):
                side, other, below = operand, _negative(other), not below
            case f.Arithmetic(Operator.ADD, operands):
                rest = [operand for operand in operands if variable not in free_variables(operand)]
                if len(rest) != len(operands) - 1:
                    return None
                side = next(operand for operand in operands if operand not in rest)
                other = f.Arithmetic(Operator.ADD, (other, *map(_negative, rest)))
            case _:
                return None
    return Isolated(other, comparator, below, verbatim)


def eliminate_variables(formula: Formula, wanted: Callable[[Variable, Term], bool]) -> Formula:
    """Apply the one-point rule, `∃y: y = t ∧ φ(y)` to `φ(t)`, to negation normal form, if `wanted`."""

    def visit(node: Any) -> Any:
        node = map_children(node, visit)
        if isinstance(node, f.Exists):
            return _eliminate(node, wanted) or node
        if isinstance(node, f.Forall):
            dual = _eliminate(f.Exists(node.variables, negate(node.body), at=node.at), wanted)
            return negate(dual) if dual else node
        return node

    changed: Formula = visit(formula)
    return changed


def _eliminate(formula: f.Exists, wanted: Callable[[Variable, Term], bool]) -> Formula | None:
    variables, parts = list(formula.variables), list(conjuncts(formula.body))
    for variable in formula.variables:
        for part in parts:
            if not (isinstance(part, f.Compare) and part.comparator is Comparator.EQUAL):
                continue
            solved = isolate(part, variable)
            if solved and solved.verbatim and wanted(variable, solved.term):
                rest = [substitute(other, {variable: solved.term}) for other in parts if other is not part]
                parts = [f.InType(solved.term, variable.type, at=part.at), *rest]
                variables.remove(variable)
                break
    if len(variables) == len(formula.variables):
        return None
    return there_is(variables, conjoin(parts), formula.at)


def _negative(term: Term) -> Term:
    return f.Arithmetic(Operator.NEGATE, (term,))
