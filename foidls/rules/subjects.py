"""What a rule gets to see of one sentence or one rule of a definition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field
from functools import cached_property
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.formulas import Expression
from foidls.logic.structure import Interpretation
from foidls.logic.theory import Rule, Sentence
from foidls.logic.traversal import symbol_of, symbols_in, walk
from foidls.logic.vocabulary import Symbol
from foidls.rules.background import Background
from foidls.rules.linear import Unknown
from foidls.rules.open_gaps import OpenGaps
from foidls.source.findings import Edit, Fix
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect

_LONGEST_QUOTE = 60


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
        if symbol in self.background.interpreted:
            self.consulted[symbol] = self.background.tables[symbol]
        return self.consulted.get(symbol)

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
