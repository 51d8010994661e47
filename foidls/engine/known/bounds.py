"""Which atoms of an open predicate can be true at all, judging by the data: the paper's improved grounding.

`Up(x, y) => Link(x, y)` leaves as many atoms as there are links. The others are false, and never built.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import field, replace
from functools import partial

from foidls.engine.budget import Budget, OutOfReach, OutOfTime
from foidls.engine.data import Data, KnownTable
from foidls.engine.known.seminaive import LeastFixpoint, rename
from foidls.engine.memory import Memory, Same, component_key, interpretation_key
from foidls.engine.relations import Relation, without_repeats
from foidls.logic import formulas as f
from foidls.logic.formulas import TRUE, Formula, Variable
from foidls.logic.structure import Interpretation
from foidls.logic.theory import Definition, Mode, Rule, Sentence
from foidls.logic.traversal import symbols_in, walk
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.building import conjoin, conjuncts, disjoin, disjuncts, for_all, there_is
from foidls.transform.negation import negate, push_negations
from foidls.transform.rules import Component, NormalRule, Recursion

_MOST_ROUNDS = 1000


@record(eq=False)
class Bound:
    """Every atom outside `possible` is false because of `source`."""

    possible: Relation
    source: Sentence | Definition
    owner: int
    rests_on: tuple[Symbol, ...]  # known symbols, and those that were bounded before
    # Of a sentence: what it asks of the data for an atom with these arguments to be true.
    variables: tuple[Variable, ...] = ()
    condition: Formula = TRUE


@record(eq=False)
class Bounds:
    data: Data
    budget: Budget
    given: Mapping[Symbol, Interpretation]
    found: dict[Symbol, Bound] = field(default_factory=dict)
    spared: Set[Symbol] = frozenset()  # these get no bound
    memory: Memory = field(default_factory=Memory)
    _stand_ins: dict[Symbol, Symbol] = field(default_factory=dict)

    def wanted(self, symbol: Symbol) -> bool:
        if symbol.result or symbol in self.data.known or symbol in self.found or symbol in self.spared:
            return False
        given, atoms = self.given.get(symbol), self.data.space(symbol.arguments)
        # Atoms with one argument are few for their data, unless there are very many.
        many = self.budget.bounded_atoms if len(symbol.arguments) > 1 else self.budget.bounded_atoms**2
        return atoms > many and not (given and given.rest is not None)

    def add_sentence(self, sentence: Sentence, owner: int) -> None:
        key = "implications", Same(sentence.formula)
        for head, symbol, rest in self.memory.recall(
            key, lambda: list(_implications(push_negations(sentence.formula), ()))
        ):
            if self.wanted(symbol) and (condition := self._optimistic(rest)) != TRUE:
                rule = NormalRule(Rule(head, symbol, head, condition), symbol, head, head, condition)
                condition = self._without_stand_ins(condition)
                rests_on = symbols_in(condition)
                for possible in self._possible(Same(rest), [symbol], [rule], rests_on).values():
                    self._adopt(symbol, Bound(possible, sentence, owner, rests_on, head, condition))

    def add_component(self, component: Component, owner: int) -> None:
        symbols, definition = component.symbols, component.definition
        if not any(map(self.wanted, symbols)) or component.recursion is Recursion.IN_TERM:
            return
        kept = () if definition.mode in (Mode.COMPLETION, Mode.COINDUCTION) else symbols
        rules = [replace(rule, body=self._optimistic(rule.body, kept)) for rule in component.rules]
        used = symbols_in(self._without_stand_ins(f.And(tuple(rule.body for rule in rules))))
        rests_on = tuple(symbol for symbol in used if symbol not in symbols)
        for symbol, possible in self._possible(component_key(component), symbols, rules, rests_on).items():
            if self.wanted(symbol):
                self._adopt(symbol, Bound(possible, definition, owner, rests_on))

    def _adopt(self, symbol: Symbol, bound: Bound) -> None:
        self.found[symbol], self._stand_ins[symbol] = bound, Symbol(symbol.name, symbol.arguments)

    def _without_stand_ins(self, formula: Formula) -> Formula:
        return rename(formula, {stand_in: symbol for symbol, stand_in in self._stand_ins.items()})

    def _possible(
        self,
        source: Hashable,
        symbols: Sequence[Symbol],
        rules: Sequence[NormalRule],
        rests_on: Sequence[Symbol],
    ) -> dict[Symbol, Relation]:
        """Return the bounds that the rules give, if they rule out at least half of a symbol's atoms."""
        inputs = tuple(
            (symbol, Same(self.data.known.get(symbol) or self.found[symbol].possible)) for symbol in rests_on
        )
        own = tuple((symbol, interpretation_key(self.given.get(symbol))) for symbol in symbols)
        return self.memory.recall(("bounds", source, own, inputs), partial(self._evaluate, symbols, rules))

    def _evaluate(self, symbols: Sequence[Symbol], rules: Sequence[NormalRule]) -> dict[Symbol, Relation]:
        tables = {name: KnownTable(self.found[symbol].possible) for symbol, name in self._stand_ins.items()}
        try:
            found = LeastFixpoint(symbols, rules, self.data.plus(tables), self.budget).run(_MOST_ROUNDS)
        except OutOfTime:
            raise
        except OutOfReach:
            return {}
        bounds = {}
        for symbol, staged in (found or {}).items():
            table, given = staged.table, self.given.get(symbol)
            if 2 * table.size <= self.data.space(symbol.arguments):
                # An atom that is given as true keeps its node, so that its conflict with the source is found.
                bounds[symbol] = Relation(without_repeats(table.plus(given.true)) if given else table)
        return bounds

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
) -> Iterator[tuple[tuple[Variable, ...], Symbol, Formula]]:
    """Yield each way to read a conjunct as `∀head: symbol(head) ⇒ rest`, with `head` of its own types."""
    for part in conjuncts(formula):
        if isinstance(part, f.Forall):
            yield from _implications(part.body, variables + part.variables)
        elif isinstance(part, f.Equivalent):
            for side, other in ((part.left, part.right), (part.right, part.left)):
                yield from _implications(disjoin([negate(side), other]), variables)
        elif variables:
            for literal in disjuncts(part):
                if isinstance(literal, f.Not) and isinstance(atom := literal.operand, f.Atom):
                    head = tuple(dict.fromkeys(x for x in atom.arguments if isinstance(x, Variable)))
                    if tuple(variable.type for variable in head) == atom.symbol.arguments:
                        rest = disjoin(other for other in disjuncts(part) if other is not literal)
                        yield head, atom.symbol, for_all((v for v in variables if v not in head), rest)
