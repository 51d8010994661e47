"""From a problem to a network: evaluate what the data decides, bound the rest, and instantiate it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import field, replace
from functools import partial

from foidls.engine.arrays import filled
from foidls.engine.budget import Budget, OutOfReach, Unsupported
from foidls.engine.clashes import BothTrueAndFalse, Clash, Disagreement, NotTotal
from foidls.engine.data import Data, KnownTable
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.definitions import require_component
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.open_symbols import OpenSymbols, keeps_interval
from foidls.engine.grounding.sentences import require_sentence
from foidls.engine.grounding.sharing import Sharing
from foidls.engine.grounding.tasks import Reuse, Task, independent_groups, make_tasks, shared_shapes
from foidls.engine.known.bounds import Bound, Bounds
from foidls.engine.known.evaluation import Evaluation, can_evaluate, disagreement, evaluate
from foidls.engine.memory import Memory, Same, component_key, interpretation_key
from foidls.engine.network import NO_OWNER, Network
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation
from foidls.logic.theory import Definition, LeftOut, Mode, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.transform.building import conjoin
from foidls.transform.rules import Component, components


@record(eq=False)
class Instantiation:
    problem: Problem
    network: Network
    symbols: OpenSymbols  # and through it, the data
    evaluated: dict[Symbol, Evaluation]
    bounds: dict[Symbol, Bound]
    clashes: tuple[Clash, ...]
    left_out: tuple[LeftOut, ...]  # by the engine; the problem has its own
    unfinished: tuple[Statement, ...]  # the network holds only a part of what these say


def instantiate(problem: Problem, budget: Budget, memory: Memory | None = None) -> Instantiation:
    """With the `memory` of an earlier run the result is the same, only sooner."""
    memory = memory or Memory()
    memory.begin((tuple(problem.structure.domains.items()), replace(budget, deadline=0)))
    work = _Work(problem, budget, Data.given(problem.structure), memory)
    for symbol, table in work.data.known.items():
        work.make_known(symbol, table)
    work.find_contradictory_tables()
    remaining = work.evaluate_known_definitions()
    recursive = {symbol for _, part in remaining if part.is_inductive for symbol in part.symbols}
    work.reopen(recursive)
    delicate = {symbol for _, part in remaining if part.may_be_partial for symbol in part.symbols}
    bounds = work.derive_bounds(remaining, delicate)
    possible = {symbol: bound.possible for symbol, bound in bounds.items()}
    symbols = OpenSymbols(work.data, Builder(budget), work.given, possible, recursive, delicate)
    work.hold_functions(symbols)
    work.require_theory(symbols, remaining)
    network = symbols.builder.finish()
    doubts = [LeftOut(problem.theory[doubt.owner].span, doubt.reason) for doubt in network.doubts]
    left_out = tuple(dict.fromkeys(work.left_out + doubts))
    return Instantiation(
        problem,
        network,
        symbols,
        work.evaluated,
        bounds,
        tuple(work.clashes),
        left_out,
        tuple(work.unfinished),
    )


@record(eq=False, frozen=False, slots=False)
class _Work:
    problem: Problem
    budget: Budget
    data: Data
    memory: Memory
    given: dict[Symbol, Interpretation] = field(init=False)
    evaluated: dict[Symbol, Evaluation] = field(default_factory=dict)
    clashes: list[Clash] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    unfinished: dict[Statement, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.given = dict(self.problem.structure.interpretations)

    @contextmanager
    def _as_far_as_possible(self, span: Span, statement: Statement | None = None) -> Iterator[None]:
        """What was added before the budget ran out still follows from the statement, so it stays."""
        try:
            yield
        except (OutOfReach, MemoryError) as limit:
            self.left_out.append(
                LeftOut(span, "memory ran out" if isinstance(limit, MemoryError) else str(limit))
            )
            if statement:
                self.unfinished[statement] = None

    def make_known(self, symbol: Symbol, table: KnownTable) -> None:
        """A table that was known at the last run brings its indexes along."""
        key = "known", symbol, interpretation_key(self.given[symbol])
        self.data.known[symbol] = self.memory.recall(key, lambda: table)

    def find_contradictory_tables(self) -> None:
        for symbol, given in self.given.items():
            if given.true.size and given.false.size:
                both = (Relation(given.false).find(given.true.columns, given.true.size) >= 0).nonzero()[0]
                self.clashes += [BothTrueAndFalse(symbol, row) for row in given.true.take(both[:10]).rows()]

    def evaluate_known_definitions(self) -> list[tuple[int, Component]]:
        """Return the components that have to go into the network, each with its place in the theory."""
        theory = enumerate(self.problem.theory)
        waiting = [
            (owner, part)
            for owner, each in theory
            if isinstance(each, Definition)
            for part in components(each)
        ]
        remaining, count = [], None
        while count != len(waiting):
            count, tried, waiting = len(waiting), waiting, []
            for entry in tried:
                if not can_evaluate(entry[1], self.data):
                    waiting.append(entry)
                elif not self._adopt(entry[1]):
                    remaining.append(entry)
        return remaining + waiting

    def _adopt(self, component: Component) -> bool:
        try:
            inputs = tuple(Same(self.data.known[symbol]) for symbol in component.open_symbols)
            key = "evaluation", component_key(component), inputs
            evaluation = self.memory.recall(key, partial(evaluate, component, self.data, self.budget))
            evaluation = replace(evaluation, component=component)
            if evaluation.undecided and component.definition.mode is Mode.WELL_FOUNDED:
                self.clashes.append(NotTotal(evaluation))
                return True
            if evaluation.undecided or not evaluation.defines_functions(self.data):
                return False
            clashes = [
                Disagreement(evaluation, symbol, found[0].take(filled(1, 0)).rows()[0], found[1])
                for symbol, staged in evaluation.true.items()
                if symbol in self.given
                and (found := disagreement(symbol, staged.table, self.given[symbol], self.data, self.budget))
            ]
        except (OutOfReach, MemoryError):
            return False
        self.clashes += clashes
        for symbol, staged in evaluation.true.items() if not clashes else ():
            if symbol not in self.data.known:
                self.given[symbol], self.evaluated[symbol] = Interpretation.exactly(staged.table), evaluation
                self.make_known(symbol, KnownTable.exactly(staged.table))
        return True

    def reopen(self, recursive: set[Symbol]) -> None:
        """The atoms of a recursive definition need nodes, to find their support, even if they are known."""
        for symbol in recursive & self.data.known.keys():
            if keeps_interval(symbol, self.data, self.budget):
                continue
            if (given := self.given[symbol]).default is not None:
                with self._as_far_as_possible(given.span):
                    self.given[symbol] = Interpretation.exactly(
                        self.data.graph(symbol, self.budget), given.span
                    )
            if self.given[symbol].default is None:
                del self.data.known[symbol]

    def derive_bounds(
        self, remaining: list[tuple[int, Component]], delicate: set[Symbol]
    ) -> dict[Symbol, Bound]:
        """An atom that a definition may leave undecided needs a node, unless that very one makes it false."""
        bounds = Bounds(self.data, self.budget, self.given, spared=delicate, memory=self.memory)
        with suppress(OutOfReach, MemoryError):
            if any(map(bounds.wanted, self.problem.symbols)):
                for owner, statement in enumerate(self.problem.theory):
                    if isinstance(statement, Sentence):
                        bounds.add_sentence(statement, owner)
                for owner, component in remaining:
                    others = [part for _, part in remaining if part is not component and part.may_be_partial]
                    spared = {symbol for part in others for symbol in part.symbols}
                    own = spared if component.definition.mode is Mode.WELL_FOUNDED else delicate
                    replace(bounds, spared=own).add_component(component, owner)
        return bounds.found

    def hold_functions(self, symbols: OpenSymbols) -> None:
        """That a function has one value says something, even if no sentence mentions it."""
        for symbol in self.problem.symbols:
            if symbol.result is None or symbol in self.data.known:
                continue
            given = self.given.get(symbol)
            with self._as_far_as_possible(given.span if given else symbol.span):
                if symbols.keeps_interval(symbol):
                    self._exclude_values(symbols, symbol, given)
                elif given or self.data.space(symbol.columns) <= self.budget.dense_atoms:
                    held = symbols[symbol]
                    if given and given.rest is not None and isinstance(held, Atoms) and not held.exhaustive:
                        raise Unsupported("it is a closed but incomplete table over too many arguments")

    def _exclude_values(self, symbols: OpenSymbols, function: Symbol, given: Interpretation | None) -> None:
        if given is None:
            return
        rows = (tuple(map(f.Value, row)) for row in given.false.rows())
        excluded = conjoin(f.Not(equal(f.Apply(function, row[:-1]), row[-1])) for row in rows)
        require_sentence(Instantiator(symbols), function, excluded)
        if given.rest is not None:
            raise Unsupported("it lists the possible values of a function that has too many to keep apart")

    def require_theory(self, symbols: OpenSymbols, remaining: list[tuple[int, Component]]) -> None:
        tasks = make_tasks(self.problem.theory, remaining, symbols, self.memory)
        # All atoms come before all gates, so that an edit to one statement moves no atom of another.
        mentioned = {symbol for task in tasks for symbol in task.symbols}
        for symbol in self.problem.symbols:
            if symbol in mentioned and symbol.result is None and symbol not in self.data.known:
                with suppress(OutOfReach, MemoryError):
                    symbols[symbol]
        reuse = Reuse(symbols, self.memory)
        for group in independent_groups(tasks):
            reuse.add(group, partial(self._require, symbols, group))
        symbols.builder.owner = NO_OWNER

    def _require(self, symbols: OpenSymbols, group: list[Task]) -> bool:
        ground, omissions = Instantiator(symbols, Sharing(shared_shapes(group))), len(self.left_out)
        for task in group:
            symbols.builder.owner = task.owner
            with self._as_far_as_possible(task.statement.span, task.statement):
                if isinstance(task.lowered, Component):
                    require_component(ground, task.lowered)
                else:
                    require_sentence(ground, task.statement, task.lowered)
        return len(self.left_out) == omissions
