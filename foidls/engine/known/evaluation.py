"""The well-founded model of a component whose open symbols are all known."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from foidls.engine.budget import Budget, TooLarge, Unsupported
from foidls.engine.data import Data
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.definitions import require_component
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.known.bounds import Bounds
from foidls.engine.known.seminaive import LeastFixpoint, Staged, as_predicates, rename
from foidls.engine.propagators.fixpoint import Fixpoint
from foidls.engine.relations import Relation, distinct_rows
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import Mode
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.rules import Component, Recursion

# A round costs as much as a few hundred ground rules do in a network, so long inductions are left to that.
_QUICK_ROUNDS, _MOST_ROUNDS = 300, 20_000


@record(eq=False)
class Evaluation:
    component: Component
    true: Mapping[Symbol, Staged]
    undecided: Mapping[Symbol, Table]  # atoms in or behind a loop through negation; no entry if none

    def defines_functions(self, data: Data) -> bool:
        """Whether each function's graph has as many values for its arguments as it should."""
        for symbol, staged in self.true.items():
            table = staged.table
            if symbol.result and len(distinct_rows(table.columns[:-1], table.size)[0]) < table.size:
                return False
            if symbol.result and not symbol.partial and table.size != data.space(symbol.arguments):
                return False
        return True


def can_evaluate(component: Component, data: Data) -> bool:
    inductive = component.definition.mode in (Mode.WELL_FOUNDED, Mode.STABLE)
    settled = component.recursion is Recursion.NONE or (
        inductive and component.recursion is not Recursion.IN_TERM
    )
    return settled and all(symbol in data.known for symbol in component.open_symbols)


def evaluate(component: Component, data: Data, budget: Budget) -> Evaluation:
    """Raises OutOfReach. What the structure says of the defined symbols plays no part."""
    if component.recursion is Recursion.NEGATIVE:
        return _by_network(component, data, budget)
    fixpoint = LeastFixpoint(component.symbols, component.rules, data, budget)
    true = fixpoint.run(_QUICK_ROUNDS)
    if true is None:
        with suppress(TooLarge, Unsupported):
            return _by_network(component, data, budget)
        true = fixpoint.run(_MOST_ROUNDS)
    if true is None:
        raise Unsupported(f"its induction has not ended after {_MOST_ROUNDS:,} steps")
    return Evaluation(component, true, {})


def _by_network(component: Component, data: Data, budget: Budget) -> Evaluation:
    """With nothing else to go on, the completion and unfounded sets give exactly the well-founded model."""
    names = as_predicates(component.symbols)
    rules = tuple(
        replace(rule, symbol=names[rule.symbol], body=rename(rule.body, names)) for rule in component.rules
    )
    alone = replace(component, symbols=tuple(names.values()), rules=rules)
    bounds, builder = Bounds(data, budget, {}), Builder(budget)
    if component.recursion is Recursion.NEGATIVE:
        bounds.add_component(alone, 0)
    possible = {symbol: bound.possible for symbol, bound in bounds.found.items()}
    symbols = OpenSymbols(data, builder, {}, possible, frozenset(alone.symbols))
    require_component(Instantiator(symbols), alone)
    held = {symbol: symbols[name] for symbol, name in names.items()}
    if builder.doubts:
        raise Unsupported("its value is not settled")
    fixpoint = Fixpoint(builder.finish())
    fixpoint.start()
    fixpoint.run(budget)

    true, undecided, assignment = {}, {}, fixpoint.assignment
    for symbol, atoms in held.items():
        assert isinstance(atoms, Atoms)
        nodes = atoms.slots()
        is_true, is_false = assignment.truth[2 * nodes], assignment.truth[2 * nodes + 1]
        true[symbol] = Staged(atoms.arguments_at(is_true.nonzero()[0]), assignment.positions[nodes[is_true]])
        if not (is_true | is_false).all():
            undecided[symbol] = atoms.arguments_at((~is_true & ~is_false).nonzero()[0])
    return Evaluation(component, true, undecided)


def disagreement(
    symbol: Symbol, true: Table, given: Interpretation, data: Data, budget: Budget
) -> tuple[Table, bool] | None:
    """Return tuples that have another truth value in `given` than `true` gives them, and the given value."""
    derived = Relation(true)
    listed_true = Relation(given.true).find(true.columns, true.size) >= 0
    if len(rows := (derived.find(given.true.columns, given.true.size) < 0).nonzero()[0]):
        return given.true.take(rows), True
    false = Relation(given.false).find(true.columns, true.size) >= 0
    if given.default is not None:
        false |= ~data.holds(symbol, true.columns, true.size)
    elif given.rest is False:
        false |= ~listed_true & (Relation(given.unknown).find(true.columns, true.size) < 0)
    if false.any():
        return true.take(false.nonzero()[0]), False
    if given.rest or given.default is not None:
        others = data.all_tuples(symbol.columns, budget) if given.rest else data.graph(symbol, budget)
        listed = Relation(true.plus(given.false).plus(given.unknown)).find(others.columns, others.size) >= 0
        if not listed.all():
            return others.take((~listed).nonzero()[0]), True
    return None
