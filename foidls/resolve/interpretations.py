"""Turning a symbol's tables into its interpretation, once the domains of its types are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

import numpy as np

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite
from foidls.logic.elements import Column, Element, decode, decode_all, encode_all
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.building import among, equal, for_all, fresh_variables, provided
from foidls.resolve.entries import Data, Entry
from foidls.resolve.reporting import Report, closest
from foidls.resolve.rows import occurs_in, row_keys
from foidls.resolve.spelling import spell, spell_application
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Related
from foidls.source.spans import Extent
from foidls.syntax.tree import Dialect

_MAX_REPORTED = 10  # distinct elements outside the type of one column
_MAX_SUGGESTED = 2000


class Limit(NamedTuple):
    """A domain that one of a symbol's columns has to stay in."""

    column: int
    type: Type
    domain: Domain


@dataclass(slots=True)
class Reading:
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
) -> Reading:
    reading = Reading()
    _check_tags(symbol, entries, reading)
    for entry in entries:
        if _has_impossible_value(symbol, entry, limits, vocabulary, reading):
            return reading
        _check_elements(entry.data, limits, vocabulary, reading.at(entry))
    if reading.report.failure:
        return reading
    if entries[0].data.tag:
        reading.interpretation = _three_valued(symbol, entries, domains, vocabulary, reading)
    elif symbol.result:
        reading.interpretation = _function(symbol, entries[0], domains, vocabulary, reading)
    else:
        reading.interpretation = _predicate(symbol, entries[0])
    if reading.report.failure:
        reading.interpretation = None
    return reading


def _table(entry: Entry, rows: Column | None = None) -> Table:
    if rows is None or len(rows) == entry.data.size:
        return Table(entry.data.columns, entry.data.size, entry.locator())
    return Table(tuple(column[rows] for column in entry.data.columns), len(rows), entry.locator(rows))


def _check_tags(symbol: Symbol, entries: Sequence[Entry], reading: Reading) -> None:
    for index, entry in enumerate(entries):
        tag = entry.data.tag
        if first := next((e for e in entries[:index] if e.data.tag in (tag, None) or tag is None), None):
            message = f"`{symbol.name}{f'<{tag}>' if tag and first.data.tag else ''}` is already interpreted"
            related = [Related(first.name_span, "first interpreted here")]
            reading.at(entry).error("duplicate-interpretation", entry.data.name_at, message, None, related)
    if [entry.data.tag for entry in entries] == ["u"]:
        message = f"`{symbol.name}<u>` needs a `<ct>` or `<cf>` table too, to tell what the rest is"
        reading.at(entries[0]).error("invalid-interpretation", entries[0].data.name_at, message)


def _has_impossible_value(
    symbol: Symbol, entry: Entry, limits: Sequence[Limit], vocabulary: Vocabulary, reading: Reading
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
        if limit.column == len(symbol.arguments) and not limit.domain.contains(encode_all([value]))[0]:
            message = f"`{spell(value, limit.type, vocabulary)}` is not an element of `{limit.type.name}`"
            reading.at(entry).warn(
                "element-outside-type", at, f"{message}, so `{symbol.name}` cannot have it as value"
            )
            variables = fresh_variables(symbol.arguments)
            listed = Table(data.columns[:-1], data.size).rows() if symbol.arguments else []
            term = f.Apply(symbol, variables)
            unlisted = [f.HasValue(term)] * symbol.partial + [f.Not(among(variables, listed))] * bool(listed)
            demand = for_all(variables, provided(unlisted if variables else [], equal(term, f.Value(value))))
            reading.demands.append(Sentence(demand, entry.span))
            if listed:
                _check_elements(data, limits, vocabulary, reading.at(entry))
            if listed and not reading.report.failure:
                reading.interpretation = Interpretation.partly(
                    _table(entry), Table.of(len(data.columns)), entry.span
                )
            return True
    return False


def _check_elements(data: Data, limits: Sequence[Limit], vocabulary: Vocabulary, report: Report) -> None:
    faulty: set[int] = set()
    for limit in limits:
        rows = data.outside(limit.column, limit.domain)
        if len(rows) and limit.column not in faulty:
            faulty.add(limit.column)
            codes = data.columns[limit.column]
            firsts = np.sort(rows[np.unique(codes[rows], return_index=True)[1]])
            places = {
                data.place(row, limit.column): int(codes[row])
                for row in firsts[_MAX_REPORTED - 1 :: -1].tolist()
            }
            for at in sorted(places):
                report_outside(places[at], at, limit.type, limit.domain, vocabulary, report)


def report_outside(
    code: int, at: Extent, of_type: Type, domain: Domain, vocabulary: Vocabulary, report: Report
) -> None:
    element = decode(code)
    message, fix = f"`{spell(element, of_type, vocabulary)}` is not an element of `{of_type.name}`", None
    known = decode_all(domain.codes()) if isinstance(domain, Finite) and domain.size <= _MAX_SUGGESTED else []
    if isinstance(element, str) and (meant := closest(element, [e for e in known if isinstance(e, str)])):
        spelt = spell(meant, of_type, vocabulary)
        message += f"; did you mean `{spelt}`?"
        fix = report.edit(f"Change to `{spelt}`", at, spelt, certain=False)
    report.error("element-outside-type", at, message, fix)


def _predicate(symbol: Symbol, entry: Entry) -> Interpretation:
    data, nothing = entry.data, Table.of(len(symbol.columns))
    rest = None if data.partial else data.default == "true"
    if data.truth is None:
        return Interpretation(_table(entry), nothing, nothing, rest, span=entry.span)
    true, false = _table(entry, np.flatnonzero(data.truth)), _table(entry, np.flatnonzero(~data.truth))
    return Interpretation(true, nothing if rest is False else false, nothing, rest, span=entry.span)


def _function(
    symbol: Symbol, entry: Entry, domains: Sequence[Domain | None], vocabulary: Vocabulary, reading: Reading
) -> Interpretation:
    data, table, nothing = entry.data, _table(entry), Table.of(len(symbol.columns))
    if data.default is not None and symbol.partial:
        # The default holds only inside the function's domain, which another symbol decides.
        variables = fresh_variables(symbol.arguments)
        term, listed = f.Apply(symbol, variables), Table(data.columns[:-1], data.size).rows()
        demand = provided(
            [f.HasValue(term), f.Not(among(variables, listed))], equal(term, f.Value(data.default))
        )
        reading.demands.append(Sentence(for_all(variables, demand), entry.span))
    if data.partial or (data.default is not None and symbol.partial):
        return Interpretation.partly(table, nothing, entry.span)
    if data.default is None and not symbol.partial:
        _check_total(symbol, data, domains[:-1], vocabulary, reading.at(entry))
    return Interpretation(table, nothing, nothing, False, data.default, entry.span)


def _check_total(
    symbol: Symbol, data: Data, domains: Sequence[Domain | None], vocabulary: Vocabulary, report: Report
) -> None:
    finite = [domain for domain in domains if isinstance(domain, Finite)]
    if any(domain is None for domain in domains) or prod(each.size for each in finite) == 0:
        return
    if len(finite) < len(domains):
        message = f"`{symbol.name}` has infinitely many arguments, so a table cannot give all its values"
    elif missing := prod(each.size for each in finite) - data.size:
        term = spell_application(symbol.name, _first_missing(data, finite), symbol.arguments, vocabulary)
        message = f"`{term}` has no value" + (f", nor have {missing - 1:,} more" if missing > 2 else "")
        message += ", nor has one more" if missing == 2 else ""
    else:
        return
    if vocabulary.dialect is Dialect.IDP3:
        advice = f"declare `{symbol.name}` partial, or write `{symbol.name}<ct>` to leave the rest unknown"
        fix = report.edit("Leave the rest unknown", Extent(data.name_at.end, data.name_at.end), "<ct>", False)
    else:
        advice = "add a default with `else`, or write `:>` to leave the rest unknown"
        between = Extent(data.name_at.end, data.source.at.start if data.source else data.name_at.end)
        fix = report.edit("Leave the rest unknown", between, " :> ", certain=False)
    # IDP-Z3 accepts an empty table, and then finds no model.
    say = report.error if data.size or vocabulary.dialect is Dialect.IDP3 else report.warn
    say("function-not-total", data.name_at, f"{message}: {advice}", fix)


def _first_missing(data: Data, domains: Sequence[Finite]) -> list[Element]:
    """Return the first arguments without a row, by descending into the first group that is too small."""
    rows, found = np.arange(data.size), []
    for index, domain in enumerate(domains):
        full = prod(each.size for each in domains[index + 1 :])
        positions = domain.positions(data.columns[index][rows])
        reach = min(domain.size, len(rows) + 1)
        counts = np.bincount(positions[positions < reach], minlength=reach)
        position = int(np.argmax(counts < min(full, data.size + 1)))
        found.append(decode(int(domain.at(np.array([position]))[0])))
        rows = rows[positions == position]
    return found


def _three_valued(
    symbol: Symbol,
    entries: Sequence[Entry],
    domains: Sequence[Domain | None],
    vocabulary: Vocabulary,
    reading: Reading,
) -> Interpretation:
    tagged, nothing = {entry.data.tag: entry for entry in entries}, Table.of(len(symbol.columns))
    true, false = (_table(tagged[tag]) if tag in tagged else nothing for tag in ("ct", "cf"))
    if "cf" in tagged and symbol.result and not symbol.partial and isinstance(domains[-1], Finite):
        _check_some_value(symbol, tagged["cf"], domains[-1].size, vocabulary, reading)
    if len(tagged) == 3:
        message = "the meaning of all three tags together is not settled: other tuples count as unknown"
        reading.at(tagged["u"]).warn("unsettled", tagged["u"].data.name_at, message)
    if len(tagged) == 3 or "u" not in tagged:
        return Interpretation.partly(true, false, entries[0].span)
    known, unknown = true if "ct" in tagged else false, tagged["u"].data
    rows = np.flatnonzero(~occurs_in(unknown.columns, unknown.size, known.columns, known.size))
    return Interpretation(true, false, _table(tagged["u"], rows), "cf" in tagged, span=entries[0].span)


def _check_some_value(
    symbol: Symbol, entry: Entry, values: int, vocabulary: Vocabulary, reading: Reading
) -> None:
    data = entry.data
    _, firsts, counts = np.unique(
        row_keys(data.columns[:-1], data.size), return_index=True, return_counts=True
    )
    for row in np.sort(firsts[counts == values])[:1].tolist():
        arguments = [decode(int(column[row])) for column in data.columns[:-1]]
        term = spell_application(symbol.name, arguments, symbol.arguments, vocabulary)
        message = f"every value is excluded for `{term}`, but `{symbol.name}` is not partial"
        reading.at(entry).error("function-not-total", data.place(row), message)
