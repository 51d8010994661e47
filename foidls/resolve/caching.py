"""A memo that forgets what the last load of a program did not use."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
_MISSING = object()


class Cache:
    def __init__(self) -> None:
        self._current: dict[Hashable, Any] = {}
        self._previous: dict[Hashable, Any] = {}

    def get(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """Return `make(*arguments)`, which must depend on nothing else."""
        key = (make, arguments)
        value: Any = self._current.get(key, _MISSING)
        if value is _MISSING:
            value = self._previous.get(key, _MISSING)
            self._current[key] = value = make(*arguments) if value is _MISSING else value
        return value  # type: ignore[no-any-return]

    def renew(self, key: Hashable, make: Callable[[T | None], T]) -> T:
        """Return a new value for `key`, made from the last one if there is any."""
        self._current[key] = value = make(self._current.get(key) or self._previous.get(key))
        return value

    def advance(self) -> None:
        self._previous, self._current = self._current, {}
