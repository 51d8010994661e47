"""The things that names refer to."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span


class Kind(StrEnum):
    TYPE = "type"
    PREDICATE = "predicate"
    FUNCTION = "function"
    CONSTRUCTOR = "constructor"
    ACCESSOR = "accessor"
    TESTER = "tester"
    ELEMENT = "element"
    VARIABLE = "variable"
    VOCABULARY = "vocabulary"
    THEORY = "theory"
    STRUCTURE = "structure"
    QUERY = "query"
    TERM = "term"
    PROCEDURE = "procedure"
    TEMPLATE = "template"
    NAMESPACE = "namespace"


@record
class Declaration:
    """Two are equal if they declare the same thing in the same place."""

    kind: Kind
    name: str
    span: Span = NOWHERE  # of the name; NOWHERE for what is built in
    whole: Span = NOWHERE  # of the statement or block
    meaning: Type | Symbol | Constructor | None = None  # an accessor's and a tester's is their constructor
    arguments: tuple[Type, ...] = ()
    result: Type | None = None  # also the type of an element or a variable; None for whatever is a formula
    field: int = 0  # which of its constructor's arguments an accessor gives
    annotations: tuple[str, ...] = ()
    implicit: bool = False  # follows from what is at `span` without being spelt there: `is_nil`, `dom_f`


def standing_for(of_type: Type) -> Declaration:
    """Return a type as something that a name can mean, without a place where it is declared."""
    return Declaration(Kind.TYPE, of_type.name, meaning=of_type, arguments=(of_type,))


class Reference(NamedTuple):
    """One occurrence of a name. A declaration is also a reference to itself."""

    span: Span
    target: Declaration
