"""What one run keeps for the next, so that saving again only redoes what the edit touched."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from foidls.logic.structure import Interpretation, Table
from foidls.transform.rules import Component

T = TypeVar("T")


class Same:
    """A key that equals only a key for the very same object. The resolver keeps unchanged parts identical."""

    __slots__ = ("thing",)

    def __init__(self, thing: object) -> None:
        self.thing = thing

    def __hash__(self) -> int:
        return id(self.thing)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.thing is self.thing


class Memory:
    """Serves one problem as it is edited. What a run does not ask for again is dropped at the next."""

    def __init__(self) -> None:
        self._context: Hashable = None
        self._earlier: dict[Hashable, Any] = {}
        self._current: dict[Hashable, Any] = {}

    def begin(self, context: Hashable) -> None:
        """Start a run. Everything depends on `context`, so keys need not mention it."""
        self._earlier, self._current = self._current if context == self._context else {}, {}
        self._context = context

    def find(self, key: Hashable) -> Any:
        if key in self._earlier:
            self._current[key] = self._earlier.pop(key)
        return self._current.get(key)

    def keep(self, key: Hashable, value: object) -> None:
        self._current[key] = value

    def recall(self, key: Hashable, compute: Callable[[], T]) -> T:
        value: T | None = self.find(key)
        if value is None:
            self.keep(key, value := compute())
        return value


def table_key(table: Table) -> Hashable:
    return table.size, Same(table.columns) if table.size and table.columns else None


def interpretation_key(given: Interpretation | None) -> Hashable:
    return given and (*map(table_key, (given.true, given.false, given.unknown)), given.rest, given.default)


def component_key(component: Component) -> Hashable:
    """Return a key that stays the same when the rules only move, or when those of other components change."""
    rules = tuple((rule.symbol, rule.variables, rule.head, Same(rule.body)) for rule in component.sources)
    return component.definition.mode, component.symbols, rules
