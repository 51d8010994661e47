"""A vocabulary as a table of names, with the order of its types."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import field
from typing import TYPE_CHECKING

from foidls.logic.theory import LeftOut, Sentence
from foidls.logic.vocabulary import Constructor, Sort, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.builtins import BOOL, UNKNOWN, ConceptType
from foidls.resolve.declarations import Declaration, Kind, Reference
from foidls.source.findings import Finding
from foidls.source.records import record
from foidls.source.spans import NOWHERE, Span
from foidls.syntax.tree import Dialect

if TYPE_CHECKING:
    from foidls.resolve.entries import Entry


@record(eq=False, frozen=False)
class Vocabulary:
    """Not changed once its block is read. It holds what it imports too, but not what is built in."""

    name: str
    dialect: Dialect
    span: Span = NOWHERE
    name_span: Span = NOWHERE
    types: list[Type] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    names: dict[str, list[Declaration]] = field(default_factory=dict)  # several if overloaded; no elements
    elements: dict[str, Type] = field(default_factory=dict)  # the names that a formula may use as values
    supertypes: dict[Type, tuple[Type, ...]] = field(default_factory=dict)  # the direct ones
    enumerations: dict[Type, Entry] = field(default_factory=dict)  # the types whose elements it lists
    constructors: dict[Type, tuple[Constructor, ...]] = field(default_factory=dict)
    variables: dict[str, Declaration] = field(default_factory=dict)  # from `var x in A`, to A
    axioms: list[Sentence] = field(default_factory=list)  # what `(domain: …)` and `(codomain: …)` demand
    concepts: set[ConceptType] = field(default_factory=set)  # grows with those that formulas mention
    presumed: set[Type] = field(default_factory=set)  # numeric only because of their data
    time: Type | None = None  # of an LTC vocabulary
    broken: set[str] = field(default_factory=set)  # names whose declaration has an error
    incomplete: bool = False  # an import failed, so any name may be missing
    left_out: list[LeftOut] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)

    @property
    def declaration(self) -> Declaration:
        return Declaration(Kind.VOCABULARY, self.name.rpartition("::")[2], self.name_span, self.span)

    def lookup(self, name: str) -> Sequence[Declaration]:
        declared = self.names.get(name, ())
        built_in = builtins.NAMES[self.dialect].get(name)
        return declared if built_in is None else (*declared, built_in)

    def declarations(self) -> list[Declaration]:
        return [declaration for overloads in self.names.values() for declaration in overloads]

    def excuses(self, name: str) -> bool:
        """Whether an error in the vocabulary already explains why this name is unknown."""
        return self.incomplete or name in self.broken

    def ancestors(self, start: Type) -> list[Type]:
        """Return a type and all its supertypes, nearest first."""
        found, seen = [start], {start}
        for current in found:
            for parent in self.supertypes.get(current) or builtins.SUPERTYPES.get(current, ()):
                if parent not in seen:
                    seen.add(parent)
                    found.append(parent)
        return found

    def is_subtype(self, narrow: Type, wide: Type) -> bool:
        return narrow is wide or wide in self.ancestors(narrow)

    def related(self, one: Type, other: Type) -> bool:
        """Whether the two have a common supertype."""
        if one is other or one is UNKNOWN or other is UNKNOWN:
            return True
        return not set(self.ancestors(one)).isdisjoint(self.ancestors(other))

    def join(self, types: Iterable[Type]) -> Type | None:
        """Return the least common supertype, if there is exactly one."""
        first, *others = dict.fromkeys(types)
        if not others:
            return first
        own = self.ancestors(first)
        common = set(own).intersection(*map(self.ancestors, others))
        return next((low for low in own if low in common and common.issubset(self.ancestors(low))), None)

    def sort_of(self, start: Type) -> Sort:
        """Like `Type.sort`, but also right for a type that a later `contains` makes numeric."""
        if start.sort is not Sort.OPAQUE:
            return start.sort
        return next((wide.sort for wide in self.ancestors(start) if wide.numeric), Sort.OPAQUE)

    def instances(self, concept: ConceptType) -> list[Symbol]:
        return [
            symbol
            for symbol in self.symbols
            if symbol.arguments == concept.arguments and (symbol.result or BOOL) is concept.result
        ]

    def within(self, other: Vocabulary) -> bool:
        return set(self.types) <= set(other.types) and set(self.symbols) <= set(other.symbols)

    def absorb(self, other: Vocabulary) -> None:
        """Take in all of another vocabulary."""
        self.types = list(dict.fromkeys([*self.types, *other.types]))
        self.symbols = list(dict.fromkeys([*self.symbols, *other.symbols]))
        for name, overloads in other.names.items():
            self.names[name] = list(dict.fromkeys([*self.names.get(name, ()), *overloads]))
        for narrow, parents in other.supertypes.items():
            self.supertypes[narrow] = tuple(dict.fromkeys([*self.supertypes.get(narrow, ()), *parents]))
        self.elements = other.elements | self.elements
        self.enumerations |= other.enumerations
        self.constructors |= other.constructors
        self.variables |= other.variables
        self.axioms = list(dict.fromkeys([*self.axioms, *other.axioms]))
        self.left_out = list(dict.fromkeys([*self.left_out, *other.left_out]))
        self.concepts |= other.concepts
        self.presumed |= other.presumed
        self.broken |= other.broken
        self.incomplete |= other.incomplete
        self.time = self.time or other.time


def combined(vocabularies: tuple[Vocabulary, ...]) -> Vocabulary:
    """Return a new vocabulary with all that these hold, named after the first."""
    first = vocabularies[0]
    union = Vocabulary(first.name, first.dialect, first.span, first.name_span)
    for vocabulary in vocabularies:
        union.absorb(vocabulary)
    return union
