"""Keeping a type, symbol or constructor the same object while its vocabulary is being edited."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from foidls.logic.vocabulary import Symbol, Type
from foidls.source.spans import Span

T = TypeVar("T")


class Identities:
    """Those of one vocabulary block. They compare by identity, so whatever mentions them can be reused."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Any] = {}

    def get(self, make: Callable[..., T], *signature: Hashable) -> T:
        if (make, signature) not in self._made:
            self._made[make, signature] = make(*signature)
        made: T = self._made[make, signature]
        return made


def move(declared: Type | Symbol, span: Span) -> None:
    """Tell a type or symbol where it is declared now. That is no part of what it is, so it may change."""
    object.__setattr__(declared, "span", span)
