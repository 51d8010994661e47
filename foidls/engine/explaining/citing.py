"""Recovers the data behind an instance.

Instantiation folds the data away, so the network does not say which tuples a constraint rests on. They
are found on demand, by evaluating the instance again and following only what decides its value.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set

import numpy as np

from foidls.engine.explaining.steps import Defined, Fact, Literal, WholeTable
from foidls.engine.frames import Frame
from foidls.engine.grounding import cases, terms
from foidls.engine.grounding.atoms import ABSENT, Atoms
from foidls.engine.grounding.generators import possible_table
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.joins import Instances
from foidls.engine.grounding.values import Linear, Symbolic
from foidls.engine.intervals import Interval
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.relations import Relation, distinct_rows
from foidls.logic import formulas as f
from foidls.logic.elements import UNDEFINED, Column, Element, Mask, all_plain, decode
from foidls.logic.formulas import Formula, Term, Variable
from foidls.logic.structure import Table
from foidls.logic.traversal import children, symbols_in
from foidls.logic.vocabulary import Symbol

_MOST_TUPLES = 6  # of one given symbol in one go; more are cited as its table
_MOST_DERIVED_TUPLES = 40


class Citation:
    """Collects the facts that, with the `assumed` nodes, make formulas worth what they are."""

    def __init__(
        self,
        ground: Instantiator,
        assumed: Set[int] = frozenset(),
        aliases: Mapping[Symbol, Symbol] | None = None,
    ) -> None:
        self._ground, self._assumed, self._aliases = ground, assumed, aliases or {}
        self.facts: dict[Fact, None] = {}
        self.binding: dict[Variable, Element] = {}  # of the inner variables that have one witness
        self.comparisons: list[tuple[f.Aggregate, Term, Frame]] = []

    def formula(self, formula: Formula, frame: Frame) -> None:
        if not frame.size:
            return
        match self._ground.as_atom(formula) or formula:
            case f.Not(operand):
                self.formula(operand, frame)
            case f.And(operands):
                self._operands(operands, frame, FALSE_LITERAL)
            case f.Or(operands):
                self._operands(operands, frame, TRUE_LITERAL)
            case f.Equivalent(left, right):
                self.formula(left, frame)
                self.formula(right, frame)
            case f.Exists(variables, body):
                self._exists(variables, body, frame)
            case f.Forall(variables, body):
                self._exists(variables, self._ground.negation(body), frame)
            case f.Atom(symbol, arguments) if symbol.result is None:
                self._predicate(symbol, self._arguments(symbol, arguments, frame))
            case f.Atom(symbol, arguments) if (
                symbol not in self._ground.data.known and not self._ground.open.keeps_interval(symbol)
            ):
                self._cells(symbol, self._arguments(symbol, arguments, frame))
            case f.Atom(symbol, (*arguments, value)):
                self._term(f.Apply(symbol, tuple(arguments)), frame)
                self._term(value, frame)
            case f.Compare(_, left, right) as comparison:
                for side, other in ((left, right), (right, left)):
                    if not self._count(comparison, side, other, frame):
                        self._term(side, frame)
                    if isinstance(side, f.Aggregate) and frame.size == 1:
                        self.comparisons.append((side, other, frame))
            case f.InType(term) | f.HasValue(term):
                self._term(term, frame)

    def _count(self, comparison: f.Compare, count: Term, other: Term, frame: Frame) -> bool:
        """If one end of a count settles its comparison, cite only what is in, or only what is out."""
        ground = self._ground
        if not (isinstance(count, f.Aggregate) and frame.size == 1 and ground.traits(other).known):
            return False
        if count.fold is not f.Fold.SUM or any(bag.term != f.Value(1) for bag in count.bags):
            return False
        own, limit = range_of(ground, count, frame), range_of(ground, other, frame)
        if own is None or limit is None:
            return False
        ordered = comparison.comparator is not f.Comparator.EQUAL
        # Whether a count that equals the limit falls on the side of the smaller ones.
        up_to = (comparison.comparator is f.Comparator.AT_MOST) == (count is comparison.left)
        enough = own.low > limit.high or (own.low == limit.high and ordered and not up_to)
        too_few = own.high < limit.low or (own.high == limit.low and ordered and up_to)
        for bag in count.bags if enough or too_few else ():
            found = ground.instances(bag.variables, bag.condition, frame)
            literals = ground.conjunction(found.undecided, found.frame)
            if enough:
                self.formula(bag.condition, found.frame.keep((literals == TRUE_LITERAL).nonzero()[0]))
            else:
                self._all_instances(found, (literals == FALSE_LITERAL).nonzero()[0])
        return enough or too_few

    def _operands(self, operands: Sequence[Formula], frame: Frame, deciding: int) -> None:
        ordered = sorted(operands, key=lambda operand: not self._ground.traits(operand).known)
        for operand in ordered:
            decided = self._ground.literals(operand, frame) == deciding
            self.formula(operand, frame.keep(decided.nonzero()[0]))
            frame = frame.keep((~decided).nonzero()[0])
        for operand in operands:
            self.formula(operand, frame)

    def _exists(self, variables: Sequence[Variable], body: Formula, frame: Frame) -> None:
        found = self._ground.witnesses(variables, body, frame)
        true = (self._ground.conjunction(found.undecided, found.frame) == TRUE_LITERAL).nonzero()[0]
        witnesses = true[distinct_rows([found.parents[true]], len(true))[0]]
        if frame.size == len(witnesses) == 1:
            self.binding |= found.frame.binding(int(witnesses[0]))
        self.formula(body, found.frame.take(witnesses))
        if len(witnesses) < frame.size:
            self._all_instances(
                found, np.isin(found.parents, found.parents[witnesses], invert=True).nonzero()[0]
            )

    def _all_instances(self, found: Instances, rows: Column) -> None:
        """That there are no other instances rests on the guards' tables as a whole."""
        self._tables(symbol for guard in found.decided for symbol in symbols_in(guard))
        for guard in found.undecided:
            if isinstance(guard, f.Atom):
                self._tables([guard.symbol] if possible_table(self._ground, guard) else [])
            else:
                self._tables(symbol for symbol in symbols_in(guard) if self._is_closed(symbol))
        self._operands(found.undecided, found.frame.keep(rows), FALSE_LITERAL)

    def _is_closed(self, symbol: Symbol) -> bool:
        held = self._ground.open.held.get(symbol)
        return symbol in self._ground.data.known or (isinstance(held, Atoms) and held.possible is not None)

    def _tables(self, symbols: Iterable[Symbol]) -> None:
        self.facts |= {WholeTable(self._aliases.get(symbol, symbol)): None for symbol in symbols}

    def _term(self, term: Term, frame: Frame) -> None:
        if not frame.size:
            return
        match term:
            case f.Apply(function, arguments):
                self._function(function, self._arguments(function, arguments, frame))
            case f.Conditional(condition, then, otherwise):
                self.formula(condition, frame)
                holds = self._ground.literals(condition, frame)
                self._term(then, frame.keep((holds != FALSE_LITERAL).nonzero()[0]))
                self._term(otherwise, frame.keep((holds != TRUE_LITERAL).nonzero()[0]))
            case f.Aggregate(_, bags):
                for bag in bags:
                    found = self._ground.instances(bag.variables, bag.condition, frame)
                    self._all_instances(found, np.arange(found.frame.size))
                    members = self._ground.conjunction(found.undecided, found.frame) != FALSE_LITERAL
                    self._term(bag.term, found.frame.keep(members.nonzero()[0]))
            case _:
                for operand in children(term):
                    assert isinstance(operand, Term)
                    self._term(operand, frame)

    def _arguments(self, symbol: Symbol, arguments: Sequence[Term], frame: Frame) -> Table:
        """Cite the arguments, and return the tuples of the symbol's types that they may be."""
        if not arguments:
            return Table((), 1)
        for argument in arguments:
            self._term(argument, frame)
        listed = terms.argument_values(self._ground, symbol, arguments, frame)
        owners, columns, _ = cases.combinations(self._ground.builder, listed)
        inside = np.ones(len(owners), bool)
        for type_, column in zip(symbol.columns, columns, strict=False):
            domain = self._ground.data.structure.domains.get(type_)
            inside &= domain.contains(column) if domain else column != UNDEFINED
        table = Table(tuple(columns), len(owners)).take(inside.nonzero()[0])
        return table.take(distinct_rows(table.columns, table.size)[0])

    def _too_many(self, symbol: Symbol, count: int) -> bool:
        is_data = symbol in self._ground.data.known and symbol in self._ground.data.structure.interpretations
        if count > (_MOST_TUPLES if is_data else _MOST_DERIVED_TUPLES) and symbol not in self._aliases:
            self._tables([symbol])
            return True
        return False

    def _predicate(self, symbol: Symbol, table: Table) -> None:
        if symbol in self._ground.data.known:
            true = self._ground.data.holds(symbol, table.columns, table.size)
        else:
            atoms = self._ground.open[symbol]
            assert isinstance(atoms, Atoms)
            nodes = atoms.nodes(table.columns, table.size)
            rows = self._stated(nodes)
            table = table.take(rows)
            true = (self._ground.builder.stated[nodes[rows]] > 0) & (nodes[rows] != ABSENT)
        if not self._too_many(symbol, table.size):
            own = self._aliases.get(symbol, symbol)
            self.facts |= {
                Literal(own, row, truth): None for row, truth in zip(table.rows(), true.tolist(), strict=True)
            }

    def _stated(self, nodes: Column) -> Column:
        rows: Column = (self._ground.builder.stated[nodes] != 0).nonzero()[0]
        return rows[np.isin(nodes[rows], list(self._assumed), invert=True)]

    def _function(self, function: Symbol, arguments: Table) -> None:
        ground = self._ground
        if function in ground.data.known:
            if not self._too_many(function, arguments.size):
                values = ground.data.values(function, arguments.columns, arguments.size).tolist()
                for row, value in zip(arguments.rows(), values, strict=True):
                    fact = (
                        Defined(function, row, False)
                        if value == UNDEFINED
                        else Literal(function, (*row, decode(value)))
                    )
                    self.facts[fact] = None
        elif isinstance(atoms := ground.open[function], Atoms):
            count = len(atoms.value_codes)
            graph = arguments.take(np.arange(arguments.size).repeat(count))
            self._cells(
                function, Table((*graph.columns, np.tile(atoms.value_codes, arguments.size)), graph.size)
            )
        else:
            self._given_values(function, arguments)

    def _given_values(self, function: Symbol, arguments: Table) -> Mask:
        """Cite the values that the structure gives, and return for which arguments it gives one."""
        given = self._ground.open.given.get(function)
        rows = (
            Relation(given.true).find(arguments.columns, arguments.size)
            if given
            else np.full(arguments.size, -1)
        )
        values = given.true.take(np.unique(rows[rows >= 0])) if given else Table()
        if not self._too_many(function, values.size):
            self.facts |= {Literal(function, row): None for row in values.rows()}
        return rows >= 0

    def _cells(self, function: Symbol, graph: Table) -> None:
        atoms = self._ground.open[function]
        assert isinstance(atoms, Atoms)
        graph = graph.take(
            (~self._given_values(function, Table(graph.columns[:-1], graph.size))).nonzero()[0]
        )
        nodes = atoms.nodes(graph.columns, graph.size)
        excluded = graph.take(rows := self._stated(nodes)).take((nodes[rows] != ABSENT).nonzero()[0])
        if not self._too_many(function, excluded.size):
            self.facts |= {Literal(function, row, False): None for row in excluded.rows()}


def range_of(ground: Instantiator, term: Term, frame: Frame) -> Interval | None:
    values = ground.values(term, frame)
    if isinstance(values, Linear):
        least, greatest = values.limits()
        return Interval(int(least[0]), int(greatest[0]))
    if isinstance(values, Symbolic) or not all_plain(values.codes):
        return None
    return Interval(int(values.codes.min()), int(values.codes.max()))
