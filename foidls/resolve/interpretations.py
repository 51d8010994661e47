"""Turning a symbol's tables into its interpretation, once the domains of its types are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import field

import numpy as np

from foidls.logic import formulas as f
from foidls.logic.building import among, equal, for_every, fresh_variables, provided
from foidls.logic.domains import Domain, Finite
from foidls.logic.elements import Column, decode
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol
from foidls.resolve.entries import Entry
from foidls.resolve.reporting import Report
from foidls.resolve.rows import occurs_in
from foidls.resolve.spelling import spell
from foidls.resolve.table_checks import Limit, check_elements, check_some_value, check_total
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Related
from foidls.source.records import record
from foidls.syntax.tree import Dialect


@record(frozen=False)
class Interpreted:
    report: Report = field(default_factory=Report)  # with spans in files
    interpretation: Interpretation | None = None
    demands: list[Sentence] = field(default_factory=list)  # what the tables say but an interpretation cannot

    def at(self, entry: Entry) -> Report:
        self.report.origin = entry.span
        return self.report


def interpret(
    symbol: Symbol,
    entries: tuple[Entry, ...],
    domains: tuple[Domain | None, ...],
    limits: tuple[Limit, ...],
    vocabulary: Vocabulary,
) -> Interpreted:
    result = Interpreted()
    _check_tags(symbol, entries, result)
    for entry in entries:
        if _has_impossible_value(symbol, entry, limits, vocabulary, result):
            return result
        check_elements(entry.data, limits, vocabulary, result.at(entry))
    if result.report.failure:
        return result
    if entries[0].data.tag:
        result.interpretation = _three_valued(symbol, entries, domains, vocabulary, result)
    elif symbol.result:
        result.interpretation = _function(symbol, entries[0], domains, vocabulary, result)
    else:
        result.interpretation = _predicate(symbol, entries[0])
    if result.report.failure:
        result.interpretation = None
    return result


def _table(entry: Entry, rows: Column | None = None) -> Table:
    if rows is None or len(rows) == entry.data.size:
        return Table(entry.data.columns, entry.data.size, entry.locator())
    return Table(tuple(column[rows] for column in entry.data.columns), len(rows), entry.locator(rows))


def _check_tags(symbol: Symbol, entries: Sequence[Entry], result: Interpreted) -> None:
    for index, entry in enumerate(entries):
        tag = entry.data.tag
        if first := next((e for e in entries[:index] if e.data.tag in (tag, None) or tag is None), None):
            message = f"`{symbol.name}{f'<{tag}>' if tag and first.data.tag else ''}` is already interpreted"
            related = [Related(first.name_span, "first interpreted here")]
            result.at(entry).error("duplicate-interpretation", entry.data.name_at, message, None, related)
    if [entry.data.tag for entry in entries] == ["u"]:
        message = f"`{symbol.name}<u>` needs a `<ct>` or `<cf>` table too, to tell what the rest is"
        result.at(entries[0]).error("invalid-interpretation", entries[0].data.name_at, message)


def _has_impossible_value(
    symbol: Symbol, entry: Entry, limits: Sequence[Limit], vocabulary: Vocabulary, result: Interpreted
) -> bool:
    """IDP-Z3 accepts a constant or a default outside its type, and then finds no model."""
    data = entry.data
    if vocabulary.dialect is Dialect.IDP3 or not symbol.result:
        return False
    if data.default is not None and data.default_source:
        value, at = data.default, data.default_source.at
    elif data.size and not symbol.arguments:
        value, at = decode(int(data.columns[0][0])), data.place(0)
    else:
        return False
    for limit in limits:
        if limit.column == len(symbol.arguments) and not limit.domain.holds(value):
            message = f"`{spell(value, limit.type, vocabulary)}` is not an element of `{limit.type.name}`"
            result.at(entry).warn(
                "element-outside-type", at, f"{message}, so `{symbol.name}` cannot have it as value"
            )
            variables = fresh_variables(symbol.arguments)
            listed = Table(data.columns[:-1], data.size).rows() if symbol.arguments else []
            term = f.Apply(symbol, variables)
            unlisted = [f.HasValue(term)] * symbol.partial + [f.Not(among(variables, listed))] * bool(listed)
            demand = for_every(
                variables, provided(unlisted if variables else [], equal(term, f.Value(value)))
            )
            result.demands.append(Sentence(demand, entry.span))
            if listed:
                check_elements(data, limits, vocabulary, result.at(entry))
            if listed and not result.report.failure:
                result.interpretation = Interpretation.partly(
                    _table(entry), Table.of(len(data.columns)), entry.span
                )
            return True
    return False


def _predicate(symbol: Symbol, entry: Entry) -> Interpretation:
    data, nothing = entry.data, Table.of(len(symbol.columns))
    rest = None if data.partial else data.default == "true"
    if data.truth is None:
        return Interpretation(_table(entry), nothing, nothing, rest, span=entry.span)
    true, false = _table(entry, np.flatnonzero(data.truth)), _table(entry, np.flatnonzero(~data.truth))
    return Interpretation(true, nothing if rest is False else false, nothing, rest, span=entry.span)


def _function(
    symbol: Symbol,
    entry: Entry,
    domains: Sequence[Domain | None],
    vocabulary: Vocabulary,
    result: Interpreted,
) -> Interpretation:
    data, table, nothing = entry.data, _table(entry), Table.of(len(symbol.columns))
    if data.default is not None and symbol.partial:
        # The default holds only inside the function's domain, which another symbol decides.
        variables = fresh_variables(symbol.arguments)
        term, listed = f.Apply(symbol, variables), Table(data.columns[:-1], data.size).rows()
        demand = provided(
            [f.HasValue(term), f.Not(among(variables, listed))], equal(term, f.Value(data.default))
        )
        result.demands.append(Sentence(for_every(variables, demand), entry.span))
    if data.partial or (data.default is not None and symbol.partial):
        return Interpretation.partly(table, nothing, entry.span)
    if data.default is None and not symbol.partial:
        check_total(symbol, data, domains[:-1], vocabulary, result.at(entry))
    return Interpretation(table, nothing, nothing, False, data.default, entry.span)


def _three_valued(
    symbol: Symbol,
    entries: Sequence[Entry],
    domains: Sequence[Domain | None],
    vocabulary: Vocabulary,
    result: Interpreted,
) -> Interpretation:
    tagged, nothing = {entry.data.tag: entry for entry in entries}, Table.of(len(symbol.columns))
    true, false = (_table(tagged[tag]) if tag in tagged else nothing for tag in ("ct", "cf"))
    if "cf" in tagged and symbol.result and not symbol.partial and isinstance(domains[-1], Finite):
        check_some_value(symbol, tagged["cf"].data, domains[-1].size, vocabulary, result.at(tagged["cf"]))
    if len(tagged) == 3:
        message = "the meaning of all three tags together is not settled: other tuples count as unknown"
        result.at(tagged["u"]).warn("unsettled", tagged["u"].data.name_at, message)
    if len(tagged) == 3 or "u" not in tagged:
        return Interpretation.partly(true, false, entries[0].span)
    known, unknown = true if "ct" in tagged else false, tagged["u"].data
    rows = np.flatnonzero(~occurs_in(unknown.columns, unknown.size, known.columns, known.size))
    return Interpretation(true, false, _table(tagged["u"], rows), "cf" in tagged, span=entries[0].span)
