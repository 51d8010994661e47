"""What a rule gets to see of one sentence or one rule of a definition."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite
from foidls.logic.formulas import Expression
from foidls.logic.structure import Structure
from foidls.logic.theory import Rule, Sentence
from foidls.logic.traversal import symbol_of, symbols_in, walk
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.problems import data_of
from foidls.resolve.program import Origin, Pairing, Program, TheoryBlock
from foidls.source.findings import Edit, Fix
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect

_LONGEST_QUOTE = 60


@record
class Background:
    """What is known around a theory. While it stays equal, so do the findings of an unchanged statement."""

    dialect: Dialect
    domains: Mapping[Type, Domain]
    given: frozenset[Symbol] | None  # what has data or a definition; None if more may come
    total: frozenset[Symbol]  # partial functions to which the structure gives a value everywhere
    in_domains: frozenset[Symbol]  # those that declarations name as a domain or codomain

    def is_open(self, symbol: Symbol) -> bool:
        """Whether it is certain that no data fixes the symbol."""
        return self.given is not None and symbol not in self.given


def background_of(program: Program, theory: TheoryBlock) -> Background:
    """Take the data from the first problem that the theory is part of."""
    alone = Pairing(program, (theory,), (), Origin.VOCABULARY)
    pairing = next((pairing for pairing in program.pairings if theory in pairing.theories), alone)
    structure = data_of(pairing).structure
    defined = {symbol for s in theory.statements if not isinstance(s, Sentence) for symbol in s.defined}
    # A table that has an error is meant as data all the same.
    listed = (entry.data.target for block in pairing.structures for entry in block.entries)
    interpreted = {*structure.interpretations, *(target for target in listed if isinstance(target, Symbol))}
    all_data = pairing.structures or (pairing.origin is Origin.PROCEDURE and pairing.dialect is Dialect.FODOT)
    given = frozenset(defined | interpreted) if all_data else None
    total = frozenset(_total_functions(structure))
    in_domains = frozenset(s for axiom in theory.vocabulary.axioms for s in symbols_in(axiom.formula))
    return Background(theory.vocabulary.dialect, structure.domains, given, total, in_domains)


def _total_functions(structure: Structure) -> list[Symbol]:
    def argument_count(symbol: Symbol) -> int:
        domains = map(structure.domains.get, symbol.arguments)
        return prod(domain.size if isinstance(domain, Finite) else -1 for domain in domains)

    return [
        symbol
        for symbol, known in structure.interpretations.items()
        if symbol.partial and (known.default is not None or known.true.size == argument_count(symbol))
    ]


class Uses(NamedTuple):
    symbols: frozenset[Symbol]  # the head's too
    nested: frozenset[Symbol]  # those inside an aggregate or a conditional term


def head_of(rule: Rule) -> f.Atom:
    return f.Atom(rule.symbol, rule.head)


@record
class Subject:
    statement: Sentence | Rule
    text: str  # of the statement
    background: Background
    nodes: tuple[Expression, ...]  # all that is in the statement, parents first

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

    def uses(self) -> Uses:
        symbols = filter(None, map(symbol_of, self.nodes))
        nests = (node for node in self.nodes if isinstance(node, f.Aggregate | f.Conditional))
        return Uses(frozenset(symbols), frozenset(symbol for nest in nests for symbol in symbols_in(nest)))

    def span(self, node: f.Node) -> Span:
        """Return a place that counts from the statement's start, so that it can be kept when that moves."""
        return Span("", 0, len(self.text)).part(node.at)

    def quote(self, node: f.Node) -> str:
        _, start, end = self.span(node)
        words = " ".join(self.text[start:end].split())
        return f"`{words if len(words) <= _LONGEST_QUOTE else words[:_LONGEST_QUOTE] + '...'}`"

    def respelling(self, left: f.Node, right: f.Node, spellings: Mapping[str, str]) -> tuple[Fix, ...]:
        """Offer, as a guess, to replace the connective that stands between two operands."""
        path, start, end = self.span(left).path, self.span(left).end, self.span(right).start
        written = self.text[start:end].strip("() \t\r\n")
        if written not in spellings:
            return ()
        offset = self.text.index(written, start)
        edit = Edit(Span(path, offset, offset + len(written)), spellings[written])
        return (Fix(f"Replace `{written}` with `{edit.text}`", (edit,), certain=False),)
