"""What rules know around a theory, and which statements a change of that can touch."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from math import prod
from typing import NamedTuple, TypeVar

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.theory import Sentence
from foidls.logic.traversal import symbols_in
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.knowledge import Knowledge
from foidls.resolve.problems import data_of
from foidls.resolve.program import Origin, Pairing, Program, TheoryBlock
from foidls.source.records import record
from foidls.syntax.tree import Dialect

Key = TypeVar("Key")
Value = TypeVar("Value")


class DomainTest(NamedTuple):
    """What an FO(·) declaration says of a partial function: it has a value where `condition` holds."""

    variables: tuple[f.Variable, ...]
    condition: f.Formula


class Watched(Mapping[Key, Value]):
    """Notes which keys are asked about. Most statements ask about none, and so outlast edits to data."""

    def __init__(self, unwatched: Mapping[Key, Value]) -> None:
        self._unwatched = unwatched
        self.asked: set[Key] = set()

    def __getitem__(self, key: Key) -> Value:
        self.asked.add(key)
        return self._unwatched[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._unwatched)

    def __len__(self) -> int:
        return len(self._unwatched)

    def differences(self, other: Watched[Key, Value]) -> set[Key]:
        return {key for key, _ in self._unwatched.items() ^ other._unwatched.items()}


class Changes(NamedTuple):
    """What may give an unchanged statement other findings."""

    if_used: Set[Symbol]
    if_asked: Set[Symbol | Type]


@record(eq=False)
class Background:
    """What is known around a theory."""

    dialect: Dialect
    domains: Watched[Type, Domain]
    given: frozenset[Symbol] | None  # what has data or a definition; None if more may come
    interpreted: Watched[Symbol, bool]  # what has a table, and whether that leaves nothing unknown
    total: frozenset[Symbol]  # partial functions to which the structure gives a value everywhere
    domain_tests: Mapping[Symbol, DomainTest]
    narrowed: frozenset[Symbol]  # functions with a codomain
    in_domains: frozenset[Symbol]  # those that declarations name as a domain or codomain
    tables: Mapping[Symbol, Interpretation]  # to be read through `Subject.table`
    knowledge: Knowledge  # to which a defined symbol counts as fixed

    def changes_since(self, old: Background) -> Changes | None:
        """Return None if any statement may be touched. A change to a table's tuples is not among these."""
        given = (old.given or frozenset()) ^ (self.given or frozenset())
        changes = Changes(
            given | (old.total ^ self.total) | (old.knowledge.fixed ^ self.knowledge.fixed),
            self.domains.differences(old.domains) | self.interpreted.differences(old.interpreted),
        )
        before, now = (
            (each.dialect, each.given is None, each.domain_tests, each.narrowed, each.in_domains)
            for each in (old, self)
        )
        return changes if before == now and self.in_domains.isdisjoint(changes.if_used) else None

    def take_asked(self) -> frozenset[Symbol | Type]:
        """Return the types and tables that were asked about since the last call."""
        asked = frozenset(self.domains.asked | self.interpreted.asked)
        self.domains.asked.clear()
        self.interpreted.asked.clear()
        return asked

    def is_open(self, symbol: Symbol) -> bool:
        """Whether it is certain that no data fixes the symbol."""
        return self.given is not None and symbol not in self.given

    def says_nothing(self, predicate: Symbol) -> bool:
        """To IDP-Z3, an open predicate that is no domain says nothing on whether a term has a value."""
        return self.is_open(predicate) and predicate not in self.in_domains


def background_of(program: Program, theory: TheoryBlock) -> Background:
    """Take the data from the first problem that the theory is part of."""
    alone = Pairing(program, (theory,), (), Origin.VOCABULARY)
    pairing = next((pairing for pairing in program.pairings if theory in pairing.theories), alone)
    structure, vocabulary = data_of(pairing).structure, theory.vocabulary
    interpreted = {symbol: table.two_valued for symbol, table in structure.interpretations.items()}
    defined = {symbol for s in theory.statements if not isinstance(s, Sentence) for symbol in s.defined}
    # A table that has an error is meant as data all the same.
    listed = (entry.data.target for block in pairing.structures for entry in block.entries)
    given = frozenset({*defined, *interpreted, *(target for target in listed if isinstance(target, Symbol))})
    fixed = frozenset(symbol for symbol in given if interpreted.get(symbol, True))
    all_data = pairing.structures or (pairing.origin is Origin.PROCEDURE and pairing.dialect is Dialect.FODOT)
    domains = Watched(structure.domains)
    return Background(
        vocabulary.dialect,
        domains,
        given if all_data else None,
        Watched(interpreted),
        frozenset(_total_functions(structure)),
        *_restrictions(vocabulary.axioms),
        frozenset(symbol for axiom in vocabulary.axioms for symbol in symbols_in(axiom.formula)),
        structure.interpretations,
        Knowledge(vocabulary, domains, fixed, {}),
    )


def _total_functions(structure: Structure) -> Iterator[Symbol]:
    for symbol, table in structure.interpretations.items():
        if symbol.partial:
            domains = list(map(structure.domains.get, symbol.arguments))
            sizes = [domain.size for domain in domains if isinstance(domain, Finite)]
            if table.default is not None or (len(sizes) == len(domains) and table.true.size == prod(sizes)):
                yield symbol


def _restrictions(axioms: Iterable[Sentence]) -> tuple[dict[Symbol, DomainTest], frozenset[Symbol]]:
    """Read back from a vocabulary's axioms which functions have a domain, and which a codomain."""
    tests: dict[Symbol, DomainTest] = {}
    narrowed: set[Symbol] = set()
    for whole in (axiom.formula for axiom in axioms):
        variables, body = (whole.variables, whole.body) if isinstance(whole, f.Forall) else ((), whole)
        match body:
            case f.Equivalent(f.HasValue(f.Apply(function)), condition):
                tests[function] = DomainTest(variables, condition)
            case _:
                narrowed.update(symbol for symbol in symbols_in(body) if symbol.result)
    return tests, frozenset(narrowed)
