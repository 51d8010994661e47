"""A vocabulary as a table of names, with the order of its types."""

from __future__ import annotations

from dataclasses import dataclass, field

from foidls.logic.domains import Domain
from foidls.logic.theory import LeftOut, Sentence
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve.declarations import Declaration, Reference
from foidls.source.findings import Finding
from foidls.source.spans import NOWHERE, Span
from foidls.syntax.tree import Dialect


@dataclass(slots=True, eq=False)
class Vocabulary:
    """Not changed once its block is read. It holds what it imports too, but not what is built in."""

    name: str
    dialect: Dialect
    span: Span = NOWHERE
    name_span: Span = NOWHERE
    types: list[Type] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    names: dict[str, list[Declaration]] = field(default_factory=dict)  # several if overloaded; no elements
    supertypes: dict[Type, tuple[Type, ...]] = field(default_factory=dict)  # the direct ones
    enumerations: dict[Type, Domain] = field(default_factory=dict)  # the types whose elements it fixes
    constructors: dict[Type, tuple[Constructor, ...]] = field(default_factory=dict)
    axioms: list[Sentence] = field(default_factory=list)  # what `(domain: …)` and `(codomain: …)` demand
    left_out: list[LeftOut] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
