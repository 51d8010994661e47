"""Types and symbols. They compare by identity: two declarations of one name are two things."""

from __future__ import annotations

from dataclasses import field
from enum import Enum, auto

from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span


class Sort(Enum):
    """What the elements of a type are, as far as its declaration tells."""

    INTEGER = auto()
    REAL = auto()
    DATE = auto()  # integers to the logic, dates to the user
    BOOLEAN = auto()
    STRING = auto()
    CONSTRUCTED = auto()
    OPAQUE = auto()


@record(eq=False)
class Type:
    name: str
    sort: Sort = Sort.OPAQUE
    span: Span = field(default=NOWHERE, repr=False)

    @property
    def numeric(self) -> bool:
        return self.sort in (Sort.INTEGER, Sort.REAL, Sort.DATE)


@record(eq=False)
class Constructor:
    name: str
    arguments: tuple[Type, ...]
    type: Type


@record(eq=False)
class Symbol:
    """A predicate or, if it has a result type, a function."""

    name: str
    arguments: tuple[Type, ...] = ()
    result: Type | None = None
    partial: bool = False
    span: Span = field(default=NOWHERE, repr=False)

    @property
    def columns(self) -> tuple[Type, ...]:
        """The types of a table's columns. A function is its graph: arguments, then value."""
        return self.arguments if self.result is None else (*self.arguments, self.result)
