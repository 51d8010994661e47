"""Which variables of a formula get their values from a table or an equality."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from foidls.logic import formulas as f
from foidls.logic.formulas import Comparator, Formula, Term, Variable
from foidls.logic.traversal import free_variables, symbols_in
from foidls.transform.building import conjuncts, is_plain_atom
from foidls.transform.graphs import unnest_functions
from foidls.transform.negation import expand_equivalences
from foidls.transform.symbolic.containment import renamed


def relational(formula: Formula) -> Formula:
    """Return negation normal form without equivalences, with functions as tables and fresh variables."""
    return renamed(f.Exists((), expand_equivalences(unnest_functions(formula, symbols_in(formula))))).body


def opened(variables: Iterable[Variable], formula: Formula) -> tuple[list[Variable], list[Formula]]:
    """Return the conjuncts, and the variables with those of the existential quantifiers among them."""
    found, parts = list(variables), []
    for part in conjuncts(formula):
        if isinstance(part, f.Exists):
            found, inner = opened([*found, *part.variables], part.body)
            parts += inner
        else:
            parts.append(part)
    return found, parts


def generated(parts: Sequence[Formula], scope: Iterable[Variable]) -> set[Variable]:
    """Return the variables of `scope`, and those to which the conjuncts give values."""
    found = {
        *scope,
        *(variable for part in parts if is_plain_atom(part) for variable in free_variables(part)),
    }
    while solved := solved_variable(parts, found):
        found.add(solved[1])
    return found


def solved_variable(
    parts: Sequence[Formula], bound: Iterable[Variable]
) -> tuple[Formula, Variable, Term] | None:
    """Find an equality that gives a value to one more variable."""
    have = set(bound)
    for part in parts:
        if isinstance(part, f.Compare) and part.comparator is Comparator.EQUAL:
            for side, term in ((part.left, part.right), (part.right, part.left)):
                if isinstance(side, Variable) and side not in have and have.issuperset(free_variables(term)):
                    return part, side, term
    return None
