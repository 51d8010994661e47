"""The result of `propagate`, as plain data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from foidls.analysis.locating import Locator
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.report import CannotRunError, ReportedFinding, Verdict
from foidls.analysis.settings import unknown
from foidls.analysis.watchdog import list_within
from foidls.engine.intervals import End, Interval
from foidls.engine.listing import Counts
from foidls.logic.elements import Element
from foidls.logic.structure import Structure
from foidls.logic.vocabulary import Symbol
from foidls.resolve.printing import Json

_MOST_ROWS = 20_000_000


class Bounds(NamedTuple):
    """Where a function's value lies on some arguments. An end that is None is not bounded."""

    arguments: list[Json]
    low: Json | None
    high: Json | None
    low_included: bool
    high_included: bool


@dataclass(frozen=True, slots=True)
class PropagatedSymbol:
    """Given and derived facts together. A function is its graph: arguments, then value."""

    true: list[list[Json]]
    false: list[list[Json]]
    counts: Counts  # exact, whatever the limit on the lists
    bounds: list[Bounds]

    def to_json(self) -> dict[str, Any]:
        bounds = [each._asdict() for each in self.bounds]
        return {"true": self.true, "false": self.false, "counts": self.counts._asdict(), "bounds": bounds}


@dataclass(frozen=True, eq=False)
class Propagated:
    verdict: Verdict
    complete: bool
    findings: tuple[ReportedFinding, ...]  # conflicts, and what was left out
    _reasoning: Reasoning = field(repr=False)
    _chosen: Sequence[Symbol] | None = field(repr=False)
    _limit: int = field(repr=False)

    @staticmethod
    def of(reasoning: Reasoning, names: Sequence[str], limit: int, locator: Locator) -> Propagated:
        """A wrong name is refused before the search, which may take long."""
        chosen = [symbol for name in names for symbol in symbols_named(reasoning, name)] if names else None
        reasoning = reasoning.refine()
        findings = locator.findings(reasoning.findings())
        return Propagated(reasoning.verdict, reasoning.complete, findings, reasoning, chosen, limit)

    @property
    def _shown(self) -> Sequence[Symbol]:
        return () if self.verdict == "inconsistent" else self._chosen or self._reasoning.problem.symbols

    @cached_property
    def symbols(self) -> Mapping[str, PropagatedSymbol]:
        """Empty if there is no model."""
        return list_within(self._reasoning.seconds, self._symbols)

    def _symbols(self) -> dict[str, PropagatedSymbol]:
        name = self._reasoning.printer.name
        return {unquoted(name(symbol)): self._symbol(symbol) for symbol in self._shown}

    def _symbol(self, symbol: Symbol) -> PropagatedSymbol:
        facts, printer = self._reasoning.facts(symbol), self._reasoning.printer
        counts = facts.known.counts
        if not self._limit and (most := max(counts.true or 0, counts.false or 0)) > _MOST_ROWS:
            raise CannotRunError(
                f"{symbol.name} has {most:,} facts to list; set a limit, or choose other symbols"
            )
        true, false = (
            printer.json_rows(symbol, facts.known.rows(truth, self._limit or None)) for truth in (True, False)
        )

        def end(number: End) -> Json | None:
            return None if isinstance(number, float) else printer.json(number, symbol.result)

        def bounds(arguments: Sequence[Element], interval: Interval) -> Bounds:
            low, high = end(interval.low), end(interval.high)
            included = low is not None and not interval.low_open, high is not None and not interval.high_open
            return Bounds(list(map(printer.json, arguments, symbol.arguments)), low, high, *included)

        return PropagatedSymbol(
            true, false, counts, [bounds(*entry) for entry in facts.ranges.items()][: self._limit or None]
        )

    @cached_property
    def summary(self) -> str:
        return list_within(self._reasoning.seconds, self._reasoning.summary)

    @cached_property
    def structure(self) -> str:
        """The refined structure in the file's dialect, to be pasted back. Empty if there is no model."""
        return "" if self.verdict == "inconsistent" else list_within(self._reasoning.seconds, self._structure)

    def _structure(self) -> str:
        reasoning = self._reasoning
        facts = [reasoning.facts(symbol) for symbol in self._shown]
        refined = Structure(
            reasoning.problem.structure.domains, {each.symbol: each.known.said for each in facts}
        )
        name = (
            reasoning.pairing.structures[0].name.rpartition("::")[2] if reasoning.pairing.structures else "S"
        )
        *lines, brace = reasoning.printer.structure(refined, name, self._chosen, self._limit).split("\n")
        for each in facts:
            ranges = list(each.ranges.items())[: self._limit or None]
            lines += [f"    // {reasoning.wording.bounds(each.symbol, *entry)}" for entry in ranges]
        return "\n".join([*lines, brace])

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "complete": self.complete,
            "symbols": {name: symbol.to_json() for name, symbol in self.symbols.items()},
            "findings": [finding.to_json() for finding in self.findings],
        }


def unquoted(name: str) -> str:
    return name[1:-1] if name[0] == name[-1] == "'" else name


def symbols_named(reasoning: Reasoning, name: str) -> list[Symbol]:
    symbols = reasoning.problem.symbols
    found = [symbol for symbol in symbols if name in (symbol.name, reasoning.printer.name(symbol))]
    if not found:
        raise CannotRunError(unknown("symbol", name, [symbol.name for symbol in symbols]))
    return found
