"""What a rule gets to see of one sentence or one rule of a definition."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import field
from functools import cached_property
from math import prod
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite
from foidls.logic.formulas import Expression
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.theory import Rule, Sentence
from foidls.logic.traversal import symbol_of, symbols_in, walk
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.knowledge import Knowledge
from foidls.resolve.problems import data_of
from foidls.resolve.program import Origin, Pairing, Program, TheoryBlock
from foidls.rules.linear import Unknown
from foidls.rules.open_gaps import OpenGaps
from foidls.source.findings import Edit, Fix
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect

_LONGEST_QUOTE = 60


class DomainTest(NamedTuple):
    """What an FO(·) declaration says of a partial function: it has a value where `condition` holds."""

    variables: tuple[f.Variable, ...]
    condition: f.Formula


class WatchedDomains(Mapping[Type, Domain]):
    """Notes which types are asked about. Most statements need none, and so outlast an edit to a type."""

    def __init__(self, domains: Mapping[Type, Domain]) -> None:
        self.unwatched = domains
        self.asked: set[Type] = set()

    def __getitem__(self, of_type: Type) -> Domain:
        self.asked.add(of_type)
        return self.unwatched[of_type]

    def __iter__(self) -> Iterator[Type]:
        return iter(self.unwatched)

    def __len__(self) -> int:
        return len(self.unwatched)


@record(eq=False)
class Background:
    """What is known around a theory."""

    dialect: Dialect
    domains: WatchedDomains
    given: frozenset[Symbol] | None  # what has data or a definition; None if more may come
    interpreted: Mapping[Symbol, bool]  # what has a table, and whether that leaves nothing unknown
    total: frozenset[Symbol]  # partial functions to which the structure gives a value everywhere
    domain_tests: Mapping[Symbol, DomainTest]
    narrowed: frozenset[Symbol]  # functions with a codomain
    in_domains: frozenset[Symbol]  # those that declarations name as a domain or codomain
    tables: Mapping[Symbol, Interpretation]  # to be read through `Subject.table`
    knowledge: Knowledge  # to which a defined symbol counts as fixed

    def changes_since(self, old: Background) -> set[Symbol | Type] | None:
        """Return of which types and symbols more than their tuples changed. None if it may touch any rule."""
        changed: set[Symbol | Type] = {
            *(old.total ^ self.total),
            *((old.given or set()) ^ (self.given or set())),
        }
        changed.update(each for each, _ in old.domains.unwatched.items() ^ self.domains.unwatched.items())
        changed.update(each for each, _ in old.interpreted.items() ^ self.interpreted.items())
        before, now = (
            (each.dialect, each.given is None, each.domain_tests, each.narrowed, each.in_domains)
            for each in (old, self)
        )
        return changed if before == now and changed.isdisjoint(self.in_domains) else None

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
    domains = WatchedDomains(structure.domains)
    return Background(
        vocabulary.dialect,
        domains,
        given if all_data else None,
        interpreted,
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


class Uses(NamedTuple):
    symbols: frozenset[Symbol]  # the head's too
    nested: frozenset[Symbol]  # those inside an aggregate or a conditional term


def head_of(rule: Rule) -> f.Atom:
    return f.Atom(rule.symbol, rule.head)


@record(slots=False)
class Subject:
    statement: Sentence | Rule
    text: str  # of the statement
    background: Background
    nodes: tuple[Expression, ...]  # all that is in the statement, parents first
    consulted: dict[Symbol, Interpretation] = field(default_factory=dict)  # the tables that rules looked into

    @staticmethod
    def of(statement: Sentence | Rule, text: str, background: Background) -> Subject:
        roots = (
            (statement.formula,) if isinstance(statement, Sentence) else (head_of(statement), statement.body)
        )
        _, start, end = statement.span
        return Subject(
            statement, text[start:end], background, tuple(node for root in roots for node in walk(root))
        )

    @property
    def fodot(self) -> bool:
        return self.background.dialect is Dialect.FODOT

    @cached_property
    def open_gaps(self) -> OpenGaps:
        return OpenGaps.of(self.statement, self.nodes, self.background.knowledge)

    def takes_any_value(self, unknown: Unknown) -> bool:
        """Whether neither data nor a codomain keeps it from any element of its type."""
        if isinstance(unknown, f.Variable):
            return True
        return self.background.is_open(unknown.function) and unknown.function not in self.background.narrowed

    def table(self, symbol: Symbol) -> Interpretation | None:
        """Return a symbol's table, and see to it that the statement is checked again when that changes."""
        if table := self.background.tables.get(symbol):
            self.consulted[symbol] = table
        return table

    def uses(self) -> Uses:
        symbols = filter(None, map(symbol_of, self.nodes))
        nests = (node for node in self.nodes if isinstance(node, f.Aggregate | f.Conditional))
        return Uses(frozenset(symbols), frozenset(symbol for nest in nests for symbol in symbols_in(nest)))

    def span(self, node: f.Node) -> Span:
        """Return a place that counts from the statement's start, so that it can be kept when that moves."""
        return Span("", 0, len(self.text)).part(node.at)

    def written(self, node: f.Node) -> str:
        _, start, end = self.span(node)
        words = " ".join(self.text[start:end].split())
        return words if len(words) <= _LONGEST_QUOTE else words[:_LONGEST_QUOTE] + "..."

    def quote(self, node: f.Node) -> str:
        return f"`{self.written(node)}`"

    def respelling(self, left: f.Node, right: f.Node, spellings: Mapping[str, str]) -> tuple[Fix, ...]:
        """Offer, as a guess, to replace the connective that stands between two operands."""
        path, start, end = self.span(left).path, self.span(left).end, self.span(right).start
        written = self.text[start:end].strip("() \t\r\n")
        if written not in spellings:
            return ()
        offset = self.text.index(written, start)
        edit = Edit(Span(path, offset, offset + len(written)), spellings[written])
        return (Fix(f"Replace `{written}` with `{edit.text}`", (edit,), certain=False),)
