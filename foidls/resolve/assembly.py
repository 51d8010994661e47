"""Putting the interpretations of some blocks together into one structure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field

import numpy as np

from foidls.logic.domains import Domain, Finite, Listed, Range
from foidls.logic.elements import FIRST_INTERNED, decode
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.theory import LeftOut, Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.caching import Cache
from foidls.resolve.entries import Data, Entry, bounds
from foidls.resolve.interpretations import interpret
from foidls.resolve.reporting import HAS_ERROR, Report
from foidls.resolve.table_checks import Limit, report_outside
from foidls.resolve.universe import Universe
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Finding, Related, Severity
from foidls.source.records import record
from foidls.source.spans import Extent, Span
from foidls.syntax import tables
from foidls.syntax.tree import Dialect


@record(frozen=False)
class Assembly:
    structure: Structure = field(default_factory=lambda: Structure({}, {}))
    findings: list[Finding] = field(default_factory=list)  # not those of each entry on its own
    left_out: list[LeftOut] = field(default_factory=list)
    demands: list[Sentence] = field(default_factory=list)


def assemble(
    vocabulary: Vocabulary, entries: Sequence[Entry], completed: Mapping[Type, Span], cache: Cache
) -> Assembly:
    """The `completed` types get their elements from the tables too. Each comes with its structure's name."""
    assembly = Assembly()
    types = _type_entries([*vocabulary.enumerations.values(), *entries], assembly)
    others = [entry for entry in entries if not isinstance(entry.data.target, Type)]
    given = {each: entry.data for each, entry in types.items()}
    universe = Universe(vocabulary, given, [entry.data for entry in others], completed, cache)
    domains = universe.domains()
    fixed = {each: domain for each, domain in domains.items() if each not in completed}
    _check_types(vocabulary, types, fixed, assembly, cache)
    interpretations: dict[Symbol, Interpretation] = {}
    for symbol, own in _by_symbol(others).items():
        columns = tuple(map(domains.get, symbol.columns))
        result = cache.get(interpret, symbol, own, columns, _limits(symbol, vocabulary, fixed), vocabulary)
        assembly.findings += result.report.findings
        assembly.demands += result.demands
        if result.interpretation:
            interpretations[symbol] = result.interpretation
        if result.report.failure:
            assembly.left_out += [LeftOut(entry.span, HAS_ERROR) for entry in own]
            universe.spoil(symbol)
    assembly.structure = Structure(universe.domains(), interpretations)
    if vocabulary.dialect is Dialect.IDP3:
        _check_empty_types(vocabulary, types, completed, assembly)
    return assembly


def _by_symbol(entries: Sequence[Entry]) -> dict[Symbol, tuple[Entry, ...]]:
    """Group the tables of each symbol, but for those of which one has an error."""
    found: dict[Symbol, tuple[Entry, ...]] = {}
    for entry in entries:
        if isinstance(entry.data.target, Symbol):
            found[entry.data.target] = (*found.get(entry.data.target, ()), entry)
    return {symbol: own for symbol, own in found.items() if not any(e.data.report.failure for e in own)}


def _type_entries(entries: Sequence[Entry], assembly: Assembly) -> dict[Type, Entry]:
    found: dict[Type, Entry] = {}
    for entry in entries:
        if isinstance(of_type := entry.data.target, Type):
            first = found.setdefault(of_type, entry)
            if first is not entry and not _same_elements(first.data, entry.data):
                related = (Related(first.name_span, "first interpreted here"),)
                message = f"`{of_type.name}` is already interpreted"
                finding = Finding(
                    "duplicate-interpretation", Severity.ERROR, message, entry.name_span, related
                )
                assembly.findings.append(finding)
                assembly.left_out.append(LeftOut(entry.span, HAS_ERROR))
                found[of_type] = Entry(
                    first.span, Data(Report(failure=HAS_ERROR), first.data.name_at, of_type)
                )
    return found


def _same_elements(one: Data, other: Data) -> bool:
    if one.domain is None or other.domain is None or one.domain.size != other.domain.size:
        return False
    return _stray(one.domain, other.domain) is None


def _limits(symbol: Symbol, vocabulary: Vocabulary, fixed: Mapping[Type, Domain]) -> tuple[Limit, ...]:
    """A column must stay in its type or, if that has no elements of its own, in the supertypes."""
    return tuple(
        Limit(index, wide, fixed[wide])
        for index, of_type in enumerate(symbol.columns)
        for wide in ([of_type] if of_type in fixed else vocabulary.ancestors(of_type))
        if wide in fixed
    )


def _check_types(
    vocabulary: Vocabulary,
    types: Mapping[Type, Entry],
    fixed: Mapping[Type, Domain],
    assembly: Assembly,
    cache: Cache,
) -> None:
    listed = {each: (entry, entry.data.domain) for each, entry in types.items() if entry.data.domain}
    for of_type, (entry, domain) in listed.items():
        for wide in vocabulary.ancestors(of_type)[1:]:
            if wide in fixed and (code := cache.get(_stray, domain, fixed[wide])) is not None:
                report = Report(entry.span)
                report_outside(code, _place_of(code, entry.data), wide, fixed[wide], vocabulary, report)
                assembly.findings += report.findings
                assembly.left_out.append(LeftOut(entry.span, HAS_ERROR))
                break
    named = tuple((each, domain) for each, (_, domain) in listed.items() if isinstance(domain, Listed))
    clashes = cache.get(_shared_names, named, vocabulary) if vocabulary.dialect is Dialect.FODOT else {}
    for (one, other), code in clashes.items():
        first, second = (types[each].span.part(_place_of(code, types[each].data)) for each in (one, other))
        message = f"`{decode(code)}` is already an element of `{one.name}`, and can be of one type only"
        related = (Related(first, f"listed in `{one.name}` here"),)
        assembly.findings.append(Finding("duplicate-declaration", Severity.ERROR, message, second, related))


def _stray(narrow: Finite, wide: Domain) -> int | None:
    """Return an element of one domain that the other lacks."""
    if isinstance(narrow, Range) and not isinstance(wide, Listed):
        codes = np.array([narrow.low, narrow.high] if narrow.size else [], np.int64)
    else:
        codes = narrow.at(
            np.arange(min(narrow.size, wide.size + 1 if isinstance(wide, Finite) else narrow.size))
        )
    return next(iter(codes[~wide.contains(codes)][:1].tolist()), None)


def _shared_names(
    listed: tuple[tuple[Type, Listed], ...], vocabulary: Vocabulary
) -> dict[tuple[Type, Type], int]:
    """Return one name for each two unrelated types that have any in common."""
    codes = np.concatenate([np.zeros(0, np.int64), *(domain.members for _, domain in listed)])
    owners = np.repeat(np.arange(len(listed)), [domain.size for _, domain in listed])
    _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True)
    earliest, found = owners[firsts[inverse]], {}
    for row in np.flatnonzero((earliest != owners) & (codes >= FIRST_INTERNED))[::-1].tolist():
        if isinstance(decode(int(codes[row])), str):
            found[listed[earliest[row]][0], listed[owners[row]][0]] = int(codes[row])
    return {pair: code for pair, code in found.items() if not vocabulary.related(*pair)}


def _place_of(code: int, data: Data) -> Extent:
    for row in np.flatnonzero(data.columns[0] == code)[:1].tolist():
        return data.place(row, 0)
    ranges = data.source.ranges if isinstance(data.source, tables.Table) else ()
    return next((each.at for each in ranges if bounds(each)[0] <= code <= bounds(each)[1]), data.name_at)


def _check_empty_types(
    vocabulary: Vocabulary, types: Mapping[Type, Entry], completed: Mapping[Type, Span], assembly: Assembly
) -> None:
    domains = assembly.structure.domains

    def empty(of_type: Type) -> bool:
        domain = domains.get(of_type)
        return isinstance(domain, Finite) and not domain.size

    for of_type in filter(empty, vocabulary.types):
        place = types[of_type].name_span if of_type in types else completed.get(of_type)
        if place is None or of_type in vocabulary.enumerations:
            continue
        needy = [
            symbol
            for symbol in vocabulary.symbols
            if symbol.result is of_type
            and not symbol.partial
            and all(each in domains and not empty(each) for each in symbol.arguments)
        ]
        cause = (
            f"`{of_type.name}` is empty"
            if of_type in types
            else f"this structure gives `{of_type.name}` no elements"
        )
        if needy:
            related = (Related(needy[0].span, "declared here"),)
            message = f"{cause}, so `{needy[0].name}` can have no value"
            assembly.findings.append(Finding("empty-type", Severity.ERROR, message, place, related))
        elif of_type not in types:
            message = f"{cause}, so it is empty: every `!` over it is true, and every `?` is false"
            assembly.findings.append(Finding("empty-type", Severity.WARNING, message, place))
