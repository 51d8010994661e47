"""What writing in any target language needs: distinct names, and a way to say that it lacks a construct."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable


class Names:
    """Gives each thing the name that it wishes, or that name with a number if it is taken."""

    def __init__(self, reserved: Iterable[str] = (), fold: Callable[[str], str] = str) -> None:
        self._fold = fold  # names that fold to the same text are the same name
        self._taken = set(map(fold, reserved))
        self._given: dict[Hashable, str] = {}

    def __contains__(self, name: str) -> bool:
        return self._fold(name) in self._taken

    def of(self, thing: Hashable, wish: str) -> str:
        if thing not in self._given:
            self._given[thing] = unused_name(wish, self.__contains__, "_")
            self._taken.add(self._fold(self._given[thing]))
        return self._given[thing]


def unused_name(wish: str, taken: Callable[[str], bool], separator: str = "") -> str:
    name, number = wish, 1
    while taken(name):
        number += 1
        name = f"{wish}{separator}{number}"
    return name


class InexpressibleError(Exception):
    """The target language cannot say this. The message completes "This is left out because ..."."""
