"""Turns a formula in negation normal form into one literal for each row of a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from foidls.engine.arrays import EMPTY, filled
from foidls.engine.frames import Frame
from foidls.engine.grounding.atomic import atomic_outcome
from foidls.engine.grounding.cases import as_literals
from foidls.engine.grounding.joins import Instances, join
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.grounding.prefixes import share_prefixes
from foidls.engine.grounding.sharing import Sharing
from foidls.engine.grounding.terms import term_values
from foidls.engine.grounding.values import Known, Values
from foidls.engine.network import FALSE_LITERAL, SHARED, TRUE_LITERAL
from foidls.logic import formulas as f
from foidls.logic.elements import Column
from foidls.logic.formulas import Comparator, Expression, Formula, Term, Variable
from foidls.logic.traversal import BINDERS, children, symbol_of
from foidls.source.records import record
from foidls.transform.building import conjuncts
from foidls.transform.negation import negate


@record
class Traits:
    node: Expression  # keeps the id that this is cached under alive
    free: tuple[Variable, ...]
    known: bool  # the data alone gives its value
    quantified: bool


class Instantiator:
    def __init__(self, open_symbols: OpenSymbols, sharing: Sharing | None = None) -> None:
        self.open, self.data, self.builder = open_symbols, open_symbols.data, open_symbols.builder
        self.budget = self.builder.budget
        self.sharing = sharing or Sharing()
        self._traits: dict[int, Traits] = {}
        self._negations: dict[int, tuple[Formula, Formula]] = {}

    def traits(self, node: Expression) -> Traits:
        found = self._traits.get(id(node))
        if found is None:
            parts = [self.traits(child) for child in children(node)]
            bound = node.variables if isinstance(node, BINDERS) else ()
            free = tuple({v: None for part in parts for v in part.free if v not in bound})
            symbol = symbol_of(node)
            known = (symbol is None or symbol in self.data.known) and not isinstance(node, f.Unsettled)
            found = self._traits[id(node)] = Traits(
                node,
                (node,) if isinstance(node, Variable) else free,
                known and all(part.known for part in parts),
                bool(bound) or any(part.quantified for part in parts),
            )
        return found

    def negation(self, formula: Formula) -> Formula:
        if id(formula) not in self._negations:
            self._negations[id(formula)] = formula, negate(formula)
        return self._negations[id(formula)][1]

    def as_atom(self, formula: Formula) -> f.Atom | None:
        """Read `f(x) = y` as an atom of the graph of `f`, if `f` is held so and `y` is known."""
        if isinstance(formula, f.Atom):
            return formula
        if isinstance(formula, f.Compare) and formula.comparator is Comparator.EQUAL:
            for side, other in ((formula.left, formula.right), (formula.right, formula.left)):
                if not isinstance(side, f.Apply) or side.function in self.data.known:
                    continue
                if self.traits(other).known and not self.open.keeps_interval(side.function):
                    return f.Atom(side.function, (*side.arguments, other))
        return None

    def needs_no_node(self, formula: Formula) -> bool:
        """Whether each instance is a constant or one of the user's atoms."""
        atom = self.as_atom(formula.operand if isinstance(formula, f.Not) else formula)
        if atom and not self.open.keeps_interval(atom.symbol):
            return all(self.traits(argument).known for argument in atom.arguments)
        return self.traits(formula).known

    def values(self, term: Term, frame: Frame) -> Values:
        if not frame.size:
            return Known(EMPTY)
        if isinstance(term, f.Aggregate | f.Arithmetic | f.Conditional):
            traits = self.traits(term)
            if (traits.quantified or not traits.known) and len(traits.free) < len(frame.columns):
                firsts, inverse = frame.distinct(traits.free)
                return term_values(self, term, frame.only(traits.free).take(firsts)).take(inverse)
        return term_values(self, term, frame)

    def codes(self, term: Term, frame: Frame) -> Column:
        """Return the values of a term that is known."""
        values = self.values(term, frame)
        assert isinstance(values, Known)
        return values.codes

    def literals(self, formula: Formula, frame: Frame) -> Column:
        """Instances that agree on the formula's own free variables get the same literal."""
        if not frame.size:
            return EMPTY
        if isinstance(formula, f.Not):
            return self.literals(formula.operand, frame) ^ 1
        self.budget.check_time()
        traits = self.traits(formula)
        if not traits.quantified and self.needs_no_node(formula):
            return self._make(formula, frame)
        firsts, inverse = frame.distinct(traits.free)
        own = frame.only(traits.free).keep(firsts)
        if not self.sharing.is_shared(formula):
            return self._make(formula, own)[inverse]
        owner, self.builder.owner = self.builder.owner, SHARED
        try:
            return self.sharing.literals(formula, own, self._make)[inverse]
        finally:
            self.builder.owner = owner

    def _make(self, formula: Formula, frame: Frame) -> Column:
        builder, size = self.builder, frame.size
        match formula:
            case f.Truth(value):
                return filled(size, TRUE_LITERAL if value else FALSE_LITERAL)
            case f.And(operands):
                return self.conjunction(operands, frame)
            case f.Or(operands):
                return builder.any_of(self.operand_literals(operands, frame, TRUE_LITERAL), size)
            case f.Equivalent(left, right):
                x, y = self.literals(left, frame), self.literals(right, frame)
                return builder.all_of(
                    [builder.any_of([x ^ 1, y], size), builder.any_of([x, y ^ 1], size)], size
                )
            case f.Exists(variables, body):
                return self._exists(variables, body, frame)
            case f.Forall(variables, body):
                return self._exists(variables, self.negation(body), frame) ^ 1
        return as_literals(builder, atomic_outcome(self, formula, frame), size)

    def conjunction(self, operands: Sequence[Formula], frame: Frame) -> Column:
        return self.builder.all_of(self.operand_literals(operands, frame, FALSE_LITERAL), frame.size)

    def operand_literals(self, operands: Sequence[Formula], frame: Frame, deciding: int) -> list[Column]:
        """Instantiate operands, known ones first, each only on the rows where none has been `deciding`."""
        columns, rows, undecided = [], np.arange(frame.size), frame
        for operand in sorted(operands, key=lambda operand: not self.traits(operand).known):
            column = found = self.literals(operand, undecided)
            if undecided is not frame:
                column = filled(frame.size, deciding ^ 1)
                column[rows] = found
            columns.append(column)
            if len(columns) < len(operands) and (found == deciding).any():
                remaining = (found != deciding).nonzero()[0]
                rows, undecided = rows[remaining], undecided.take(remaining)
                if not len(rows):
                    break
        return columns

    def _exists(self, variables: Sequence[Variable], body: Formula, frame: Frame) -> Column:
        if (shared := share_prefixes(self, variables, body, frame)) is not None:
            return shared
        found = self.witnesses(variables, body, frame)
        return self.builder.any_in_group(
            found.parents, self.conjunction(found.undecided, found.frame), frame.size
        )

    def instances(self, variables: Sequence[Variable], condition: Formula, frame: Frame) -> Instances:
        """Extend each row with the values of `variables` for which the data does not rule `condition` out."""
        found = join(self, variables, conjuncts(condition), frame, self.budget)
        return replace(found, undecided=(condition,)) if self.sharing.is_shared(condition) else found

    def witnesses(
        self, variables: Sequence[Variable], condition: Formula, frame: Frame, keep: Sequence[Variable] = ()
    ) -> Instances:
        """Like `instances`, but leaves out the variables that matter neither to `condition` nor to `keep`."""
        free = self.traits(condition).free
        used = [variable for variable in variables if variable in free or variable in keep]
        for variable in variables:
            if (
                variable not in used
                and self.data.domain(variable.type)
                and not self.data.space([variable.type])
            ):
                frame = frame.take(EMPTY)
        return self.instances(used, condition, frame)
