"""Which atoms of an open predicate can be true at all, judging by the data: the paper's improved grounding.

`Up(x, y) => Link(x, y)` leaves as many atoms as there are links. The others are false, and never built.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

from foidls.engine.budget import Budget, OutOfReach, OutOfTime
from foidls.engine.data import Data, KnownTable
from foidls.engine.known.seminaive import LeastFixpoint, rename
from foidls.engine.relations import Relation, without_repeats
from foidls.logic import formulas as f
from foidls.logic.formulas import TRUE, Formula, Variable
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import Definition, Mode, Rule, Sentence
from foidls.logic.traversal import symbols_in, walk
from foidls.logic.vocabulary import Symbol
from foidls.transform.building import conjoin, conjuncts, disjoin, disjuncts, for_all, there_is
from foidls.transform.negation import negate
from foidls.transform.rules import Component, NormalRule, Recursion, flattened

_MOST_ROUNDS = 1000


@dataclass(frozen=True, slots=True, eq=False)
class Bound:
    """Every atom outside `possible` is false because of `source`."""

    possible: Relation
    source: Sentence | Definition
    owner: int
    rests_on: tuple[Symbol, ...]  # known symbols, and those that were bounded before
    # Of a sentence: what it asks of the data for an atom with these arguments to be true.
    variables: tuple[Variable, ...] = ()
    condition: Formula = TRUE


@dataclass(frozen=True, slots=True, eq=False)
class Bounds:
    data: Data
    budget: Budget
    given: Mapping[Symbol, Interpretation]
    found: dict[Symbol, Bound] = field(default_factory=dict)
    spared: Set[Symbol] = frozenset()  # these get no bound
    _stand_ins: dict[Symbol, Symbol] = field(default_factory=dict)

    def wanted(self, symbol: Symbol) -> bool:
        if symbol.result or symbol in self.data.known or symbol in self.found or symbol in self.spared:
            return False
        given, atoms = self.given.get(symbol), self.data.space(symbol.arguments)
        # Atoms with one argument are few for their data, unless there are very many.
        many = self.budget.bounded_atoms if len(symbol.arguments) > 1 else self.budget.bounded_atoms**2
        return atoms > many and not (given and given.rest is not None)

    def add_sentence(self, sentence: Sentence, formula: Formula, owner: int) -> None:
        for variables, atom, rest in _implications(formula, ()):
            if not self.wanted(atom.symbol):
                continue
            head = tuple(x for x in atom.arguments if isinstance(x, Variable))
            if len(set(head)) < len(atom.arguments) or tuple(x.type for x in head) != atom.symbol.arguments:
                continue
            others = [variable for variable in variables if variable not in head]
            condition = self._optimistic(for_all(others, rest))
            if condition != TRUE:
                rule = flattened(
                    NormalRule(Rule(head, atom.symbol, head, condition), atom.symbol, head, head, condition)
                )
                condition = self._without_stand_ins(condition)
                for symbol, table in self._evaluate([atom.symbol], [rule]).items():
                    self._adopt(
                        symbol,
                        table,
                        Bound(Relation(table), sentence, owner, symbols_in(condition), head, condition),
                    )

    def add_component(self, component: Component, owner: int) -> None:
        symbols, inductive = (
            component.symbols,
            component.definition.mode not in (Mode.COMPLETION, Mode.COINDUCTION),
        )
        if not any(map(self.wanted, symbols)) or component.recursion is Recursion.IN_TERM:
            return
        kept = symbols if inductive else ()
        rules = [replace(rule, body=self._optimistic(rule.body, kept)) for rule in component.rules]
        used = symbols_in(self._without_stand_ins(f.And(tuple(rule.body for rule in rules))))
        rests_on = tuple(symbol for symbol in used if symbol not in symbols)
        for symbol, table in self._evaluate(symbols, rules).items():
            if self.wanted(symbol):
                self._adopt(symbol, table, Bound(Relation(table), component.definition, owner, rests_on))

    def _without_stand_ins(self, formula: Formula) -> Formula:
        return rename(formula, {stand_in: symbol for symbol, stand_in in self._stand_ins.items()})

    def _evaluate(self, symbols: Sequence[Symbol], rules: Sequence[NormalRule]) -> dict[Symbol, Table]:
        tables = {name: KnownTable(self.found[symbol].possible) for symbol, name in self._stand_ins.items()}
        try:
            found = LeastFixpoint(symbols, rules, self.data.plus(tables), self.budget).run(_MOST_ROUNDS)
        except OutOfTime:
            raise
        except OutOfReach:
            return {}
        return {symbol: staged.table for symbol, staged in (found or {}).items()}

    def _adopt(self, symbol: Symbol, table: Table, bound: Bound) -> None:
        # An atom that is given as true keeps its node, so that its conflict with the source is found.
        given = self.given.get(symbol)
        if given and given.true.size:
            bound = replace(bound, possible=Relation(without_repeats(table.plus(given.true))))
        if 2 * table.size <= self.data.space(symbol.arguments):
            self.found[symbol], self._stand_ins[symbol] = bound, Symbol(symbol.name, symbol.arguments)

    def _optimistic(self, formula: Formula, kept: Sequence[Symbol] = ()) -> Formula:
        """Return a formula on known symbols, and on `kept` ones positively, that `formula` implies."""
        match formula:
            case _ if self._is_known(formula):
                return formula
            case f.And(operands) | f.Or(operands):
                connect = conjoin if isinstance(formula, f.And) else disjoin
                return connect([self._optimistic(operand, kept) for operand in operands])
            case f.Forall(variables, body):
                return for_all(variables, self._optimistic(body, kept))
            case f.Exists(variables, body):
                body = self._optimistic(body, kept)
                return TRUE if body == TRUE else there_is(variables, body)
            case f.Atom(symbol, arguments) if all(map(self._is_known, arguments)):
                if symbol in kept:
                    return formula
                if symbol in self._stand_ins:
                    return f.Atom(self._stand_ins[symbol], arguments)
        return TRUE

    def _is_known(self, node: f.Expression) -> bool:
        settled = not any(isinstance(part, f.Unsettled) for part in walk(node))
        return settled and all(symbol in self.data.known for symbol in symbols_in(node))


def _implications(
    formula: Formula, variables: tuple[Variable, ...]
) -> Iterator[tuple[tuple[Variable, ...], f.Atom, Formula]]:
    """Yield each way to read a conjunct as `∀variables: atom ⇒ rest`."""
    for part in conjuncts(formula):
        if isinstance(part, f.Forall):
            yield from _implications(part.body, variables + part.variables)
        elif isinstance(part, f.Equivalent):
            for side, other in ((part.left, part.right), (part.right, part.left)):
                yield from _implications(disjoin([negate(side), other]), variables)
        elif variables:
            for literal in disjuncts(part):
                if isinstance(literal, f.Not) and isinstance(literal.operand, f.Atom):
                    yield variables, literal.operand, disjoin(x for x in disjuncts(part) if x is not literal)
