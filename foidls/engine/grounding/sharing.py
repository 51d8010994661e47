"""Equal subformulas share their nodes, so that what is known of one is known of the other."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Set
from typing import get_args

import numpy as np

from foidls.engine.arrays import EMPTY
from foidls.engine.frames import Frame
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.elements import Column
from foidls.logic.formulas import Expression, Formula, Variable
from foidls.logic.traversal import BINDERS, children, free_variables, symbol_of, walk
from foidls.logic.vocabulary import Symbol
from foidls.transform.negation import negate

_COMPOUND = (f.And, f.Or, f.Equivalent, f.Forall, f.Exists)
_LABELS = (
    "symbol",
    "function",
    "element",
    "operator",
    "comparator",
    "fold",
    "value",
    "type",
    "constructor",
    "index",
    "step",
    "greatest",
)
_LABELS_OF = {kind: [name for name in _LABELS if name in kind.__slots__] for kind in get_args(Expression)}


def shapes_in(formula: Formula, known: Set[Symbol]) -> tuple[Hashable, ...]:
    """Return a key for each subformula that would gain from sharing its nodes with an equal one."""
    found: list[Hashable] = []

    def visit(node: Expression) -> tuple[bool, bool]:
        """Return whether the node has an open symbol, and whether it has an unsettled part."""
        symbol = symbol_of(node)
        is_open, unsettled = symbol is not None and symbol not in known, isinstance(node, f.Unsettled)
        for part_is_open, part_is_unsettled in map(visit, children(node)):
            is_open, unsettled = is_open or part_is_open, unsettled or part_is_unsettled
        if is_open and not unsettled and _worth_sharing(node):
            found.append(_shape(node))
        return is_open, unsettled

    visit(formula)
    return tuple(found)


class Sharing:
    def __init__(self, shapes: Iterable[Hashable] = ()) -> None:
        self._made: dict[Hashable, tuple[Relation, Column] | None] = dict.fromkeys(shapes)
        self._shapes: dict[int, tuple[Expression, Hashable]] = {}

    def _shape(self, formula: Expression) -> Hashable:
        if id(formula) not in self._shapes:
            self._shapes[id(formula)] = formula, _shape(formula)
        return self._shapes[id(formula)][1]

    def is_shared(self, formula: Formula) -> bool:
        formula = formula.operand if isinstance(formula, f.Not) else formula
        return bool(self._made) and _worth_sharing(formula) and self._shape(formula) in self._made

    def literals(self, formula: Formula, frame: Frame, make: Callable[[Formula, Frame], Column]) -> Column:
        """Return `make(formula, frame)`, but reuse the literals of instances that were made before."""
        shape, flip = self._shape(formula), isinstance(formula, f.Or | f.Forall)
        wanted = frame.table(free_variables(formula))
        rows, literals = self._made[shape] or (Relation(wanted.take(EMPTY)), EMPTY)
        found = rows.find(wanted.columns, wanted.size)
        missing = (found < 0).nonzero()[0]
        if len(missing):
            found[missing] = np.arange(len(literals), len(literals) + len(missing))
            literals = np.append(literals, make(formula, frame.keep(missing)) ^ flip)
            self._made[shape] = Relation(rows.table.plus(wanted.take(missing))), literals
        return literals[found] ^ flip


def _worth_sharing(node: Expression) -> bool:
    """Comparisons with variables are left alone, unless they hold an aggregate: they have quicker forms."""
    if isinstance(node, f.Compare):
        kinds = set(map(type, walk(node)))
        return f.Aggregate in kinds or Variable not in kinds
    return isinstance(node, _COMPOUND)


def _shape(formula: Expression) -> Hashable:
    """Return a key that is equal for formulas that differ only in sign and in their variables' names."""
    formula = negate(formula) if isinstance(formula, f.Or | f.Forall) else formula
    numbers: dict[Variable, int] = {}
    shape: list[Hashable] = []
    for node in walk(formula):
        kind = type(node)
        shape += (kind.__name__, len(children(node)), *(getattr(node, name) for name in _LABELS_OF[kind]))
        for variable in (
            (node,) if isinstance(node, Variable) else node.variables if isinstance(node, BINDERS) else ()
        ):
            shape.append((numbers.setdefault(variable, len(numbers)), variable.type))
    return tuple(shape)
