"""Checking a table against the domains of its types."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from foidls.logic.domains import Domain, Finite
from foidls.logic.elements import Element, decode, decode_all
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.entries import Data
from foidls.resolve.reporting import Report, closest
from foidls.resolve.rows import row_keys
from foidls.resolve.spelling import spell, spell_application
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.spans import Extent
from foidls.syntax.tree import Dialect

_MAX_REPORTED = 10  # distinct elements outside the type of one column
_MAX_SUGGESTED = 2000


class Limit(NamedTuple):
    """A domain that one of a symbol's columns has to stay in."""

    column: int
    type: Type
    domain: Domain


def check_elements(data: Data, limits: Sequence[Limit], vocabulary: Vocabulary, report: Report) -> None:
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


def check_total(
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


def check_some_value(symbol: Symbol, data: Data, values: int, vocabulary: Vocabulary, report: Report) -> None:
    _, firsts, counts = np.unique(
        row_keys(data.columns[:-1], data.size), return_index=True, return_counts=True
    )
    for row in np.sort(firsts[counts == values])[:1].tolist():
        arguments = [decode(int(column[row])) for column in data.columns[:-1]]
        term = spell_application(symbol.name, arguments, symbol.arguments, vocabulary)
        message = f"every value is excluded for `{term}`, but `{symbol.name}` is not partial"
        report.error("function-not-total", data.place(row), message)
