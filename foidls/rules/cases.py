"""Looking through the instances of a few terms for one that goes wrong, with the tables filled in.

A variable takes each element of its type, and so does an open function. This runs while the user types, so it
gives up on a large type or table, and on all arithmetic but weighted sums.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod

import numpy as np

from foidls.logic import formulas as f
from foidls.logic.domains import Finite
from foidls.logic.elements import UNDEFINED, Column, Element, Mask, decode, encode
from foidls.logic.structure import Table
from foidls.logic.traversal import children, declared_type
from foidls.resolve.rows import row_keys
from foidls.resolve.spelling import spell
from foidls.rules.linear import Unknown, linear_form
from foidls.rules.subjects import Subject

MOST_ROWS = 10_000  # of a table, which is read again for each edit in it
_MOST_INSTANCES = 100_000
_SMALL = 2**24  # sums of products of numbers this small cannot overflow

Case = Mapping[Unknown, Element]


class _GiveUpError(Exception):
    pass


def find_case(terms: Sequence[f.Term], is_bad: Callable[..., Mask], subject: Subject) -> Case | None:
    """Return values of the unknowns for which the terms are bad. `is_bad` gets one column for each term."""
    unknowns = list(dict.fromkeys(each for term in terms for each in _unknowns(term, subject)))
    applied = [each.function for each in unknowns if isinstance(each, f.Apply)]
    if len(set(applied)) < len(applied):  # `f(x)` and `f(y)` cannot take their values apart from each other
        return None
    types = filter(None, map(declared_type, unknowns))
    domains = [each for each in map(subject.background.domains.get, types) if isinstance(each, Finite)]
    sizes = [domain.size for domain in domains]
    if len(domains) < len(unknowns) or not 0 < (count := prod(sizes)) <= _MOST_INSTANCES:
        return None
    positions = np.unravel_index(np.arange(count), sizes) if sizes else ()
    grid = {each: domain.at(own) for each, domain, own in zip(unknowns, domains, positions, strict=True)}
    try:
        columns = [_values(term, grid, count, subject) for term in terms]
    except _GiveUpError:
        return None
    bad = np.logical_and.reduce([is_bad(*columns), *(column != UNDEFINED for column in columns)])
    if not bad.any():
        return None
    return {unknown: decode(int(column[bad.argmax()])) for unknown, column in grid.items()}


def in_words(case: Case, subject: Subject) -> str:
    """Return " for x = 1, k() = 2", or nothing if there are no unknowns."""
    vocabulary = subject.background.knowledge.vocabulary
    listed = ", ".join(
        f"{subject.written(unknown)} = {spell(element, declared_type(unknown), vocabulary)}"
        for unknown, element in case.items()
    )
    return listed and f" for {listed}"


def rows_in(table: Table, columns: Sequence[Column], count: int) -> Column:
    """Return for each of `count` tuples a row of the table that starts with it, or -1."""
    if not table.size:
        return np.full(count, -1)
    both = [np.concatenate(pair) for pair in zip(table.columns, columns, strict=False)]
    listed, wanted = np.split(row_keys(both, table.size + count), [table.size])
    order = np.argsort(listed)
    rows = order[np.minimum(np.searchsorted(listed, wanted, sorter=order), table.size - 1)]
    return np.where(listed[rows] == wanted, rows, -1)


def _unknowns(term: f.Expression, subject: Subject) -> Iterator[Unknown]:
    match term:
        case f.Variable() | f.Apply() if subject.takes_any_value(term):
            yield term
        case f.Apply() | f.Arithmetic():
            for part in children(term):
                yield from _unknowns(part, subject)


def _values(term: f.Term, grid: Mapping[Unknown, Column], count: int, subject: Subject) -> Column:
    """Return the term's code in each instance, or UNDEFINED where the data does not tell."""
    match term:
        case f.Variable() | f.Apply() if term in grid:
            return grid[term]
        case f.Value(element):
            return np.full(count, encode(element))
        case f.Apply(function, arguments) if (
            given := subject.table(function)
        ) and given.true.size <= MOST_ROWS:
            columns = [_values(argument, grid, count, subject) for argument in arguments]
            unlisted = UNDEFINED if given.default is None else encode(given.default)
            found = np.append(given.true.columns[-1], unlisted)[rows_in(given.true, columns, count)]
            for column in columns:
                found[column == UNDEFINED] = UNDEFINED
            return found
        case f.Arithmetic() if form := linear_form(term):
            if max(map(abs, [form.constant, *form.weights.values()])) < _SMALL:
                parts = [(_values(each, grid, count, subject), w) for each, w in form.weights.items()]
                total: Column = np.full(count, form.constant) + sum(
                    column * weight for column, weight in parts
                )
                for column, _ in parts:
                    total[np.abs(column) >= _SMALL] = UNDEFINED
                return total
    raise _GiveUpError
