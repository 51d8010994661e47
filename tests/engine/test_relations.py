"""Indexes agree with dictionaries, whether keys are dense, sparse, or too wide for 64 bits."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from foidls.engine.arrays import expand_ranges, stable_order
from foidls.engine.relations import Index, distinct_rows
from foidls.logic.elements import FIRST_INTERNED, LARGEST_PLAIN, UNDEFINED

CODES = st.integers(-2, 3) | st.sampled_from([-LARGEST_PLAIN, 10**6, 2**30, UNDEFINED, FIRST_INTERNED + 7])


def tables(width):
    return st.lists(st.tuples(*[CODES] * width), max_size=12)


def columns(rows, width):
    return [np.array([row[i] for row in rows], np.int64) for i in range(width)]


@given(st.integers(0, 4).flatmap(lambda width: st.tuples(st.just(width), tables(width), tables(width))))
def test_an_index_finds_exactly_the_equal_rows_in_order(case):
    width, rows, others = case
    index, asked = Index(columns(rows, width), len(rows)), others + rows
    expected = [[i for i, row in enumerate(rows) if row == wanted] for wanted in asked]
    firsts, sizes = index.ranges(columns(asked, width), len(asked))
    assert sizes.tolist() == list(map(len, expected))
    assert index.order[expand_ranges(firsts, sizes)].tolist() == [i for own in expected for i in own]
    assert index.find(columns(asked, width), len(asked)).tolist() == [
        min(own, default=-1) for own in expected
    ]


@given(tables(3))
def test_distinct_rows_keep_their_first_places(rows):
    firsts, inverse = distinct_rows(columns(rows, 3), len(rows))
    assert [rows[i] for i in firsts] == list(dict.fromkeys(rows))
    assert [rows[i] for i in firsts[inverse]] == rows


@given(st.integers(0, 2**32), st.sampled_from([3, 10**4, 2**40, 2**62]))
def test_large_columns(seed, limit):
    keys, asked = np.random.default_rng(seed).integers(0, limit, (2, 6000))
    asked[::2] = keys[::2]
    assert (stable_order(keys) == keys.argsort(kind="stable")).all()
    found = Index([keys], len(keys)).find([asked], len(asked))
    assert ((found >= 0) == np.isin(asked, keys)).all()
    assert (keys[found] == asked)[found >= 0].all()
