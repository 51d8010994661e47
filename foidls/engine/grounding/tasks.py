"""The statements that go into the network, in groups that can be instantiated on their own, or reused."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

from foidls.engine.grounding.atoms import Atoms
from foidls.engine.grounding.fragments import Fragment
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.grounding.sharing import shapes_in
from foidls.engine.lowering import lower, lower_component
from foidls.engine.memory import Memory, Same, component_key, interpretation_key
from foidls.engine.network import Source
from foidls.logic.formulas import Formula
from foidls.logic.theory import Sentence, Statement
from foidls.logic.traversal import symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.rules import Component


@record(eq=False)
class Task:
    owner: int
    statement: Statement
    lowered: Formula | Component
    symbols: tuple[Symbol, ...]
    shapes: tuple[Hashable, ...]  # of its subformulas that could share their nodes

    @property
    def key(self) -> Hashable:
        if isinstance(self.lowered, Component):
            return component_key(self.lowered)
        assert isinstance(self.statement, Sentence)
        return Same(self.statement.formula)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.statement, *(self.lowered.sources if isinstance(self.lowered, Component) else ())


def make_tasks(
    theory: Sequence[Statement],
    components: Sequence[tuple[int, Component]],
    symbols: OpenSymbols,
    memory: Memory,
) -> list[Task]:
    known = symbols.data.known.keys()

    def lower_sentence(formula: Formula) -> tuple[Formula, tuple[Symbol, ...], tuple[Hashable, ...]]:
        lowered = lower(formula, symbols)
        return lowered, symbols_in(lowered), shapes_in(lowered, known)

    what_is_known = Same(memory.recall(frozenset(known), object))
    tasks = [
        Task(
            owner,
            each,
            *memory.recall((what_is_known, Same(each.formula)), partial(lower_sentence, each.formula)),
        )
        for owner, each in enumerate(theory)
        if isinstance(each, Sentence)
    ]
    for owner, component in components:
        component = lower_component(component, symbols)
        shapes = tuple(shape for rule in component.rules for shape in shapes_in(rule.body, known))
        tasks.append(
            Task(owner, theory[owner], component, (*component.symbols, *component.open_symbols), shapes)
        )
    return sorted(tasks, key=lambda task: task.owner)


def shared_shapes(tasks: Sequence[Task]) -> set[Hashable]:
    return {
        shape
        for shape, count in Counter(shape for task in tasks for shape in task.shapes).items()
        if count > 1
    }


def independent_groups(tasks: Sequence[Task]) -> list[list[Task]]:
    """Put tasks that share a subformula together. Groups come in the order of their first tasks."""
    leaders = list(range(len(tasks)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    first_with: dict[Hashable, int] = {}
    for index, task in enumerate(tasks):
        for shape in task.shapes:
            earlier, later = sorted((leader(first_with.setdefault(shape, index)), leader(index)))
            leaders[later] = earlier
    groups: dict[int, list[Task]] = {}
    for index, task in enumerate(tasks):
        groups.setdefault(leader(index), []).append(task)
    return list(groups.values())


class Reuse:
    """Gives a group the very constraints that instantiating it would, from the last run if it can."""

    def __init__(self, symbols: OpenSymbols, memory: Memory) -> None:
        self._symbols, self._memory = symbols, memory
        self._meanings: dict[Symbol, Hashable] = {}

    def _meaning(self, symbol: Symbol) -> Hashable:
        """Return a key for all that instantiation reads of a symbol, or None if instantiation changes it."""
        if symbol not in self._meanings:
            symbols, key = self._symbols, None
            given, held = interpretation_key(symbols.given.get(symbol)), symbols.held.get(symbol)
            if symbol in symbols.data.known:
                key = Same(self._memory.recall((symbol, given), object))
            elif isinstance(held, Atoms) and held.exhaustive:
                layout = (
                    held.first_node,
                    Same(symbols.bounds.get(symbol)),
                    symbol in symbols.recursive,
                    symbol in symbols.delicate,
                )
                key = Same(self._memory.recall((symbol, given, *layout), object))
            self._meanings[symbol] = key
        return self._meanings[symbol]

    def add(self, group: Sequence[Task], instantiate: Callable[[], bool]) -> None:
        """`instantiate` tells whether it finished."""
        builder = self._symbols.builder
        meanings = tuple(self._meaning(symbol) for task in group for symbol in task.symbols)
        key, start = (tuple(task.key for task in group), meanings), builder.mark()
        found: tuple[Sequence[Task], Fragment] | None = self._memory.find(key)
        if found and builder.literal_count + found[1].cost <= builder.budget.literals:
            builder.extend(_for_other_tasks(*found, group))
        elif not instantiate() or None in meanings:
            return
        if fragment := builder.since(start):
            self._memory.keep(key, (group, fragment))


def _for_other_tasks(old: Sequence[Task], fragment: Fragment, new: Sequence[Task]) -> Fragment:
    pairs = list(zip(old, new, strict=True))
    if all((x.owner, x.statement, x.lowered) == (y.owner, y.statement, y.lowered) for x, y in pairs):
        return fragment
    owners = {before.owner: after.owner for before, after in pairs}
    sources = {x: y for before, after in pairs for x, y in zip(before.sources, after.sources, strict=True)}
    components = {
        x.lowered: y.lowered
        for x, y in pairs
        if isinstance(x.lowered, Component) and isinstance(y.lowered, Component)
    }
    supports = [replace(support, component=components[support.component]) for support in fragment.supports]
    return replace(fragment, supports=supports).reassigned(owners, sources)
