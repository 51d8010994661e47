"""Counts and lists of atoms agree with going through all of them."""

from itertools import product

import pytest

from foidls.engine.data import Data
from foidls.engine.listing import Listing
from foidls.engine.propagation import Verdict, propagate
from foidls.engine.refined import Refined
from foidls.logic.elements import decode_all
from tests.engine.harness import BUDGETS, facts_of
from tests.twin.generate import Features, random_problem, show


@pytest.mark.parametrize("budget", BUDGETS)
def test_lists_and_counts(budget):
    for seed in range(80):
        problem = random_problem(seed, Features())
        propagation = propagate(problem, BUDGETS[budget])
        if propagation.verdict is Verdict.INCONSISTENT:
            continue
        refined, facts = Refined.of(propagation), facts_of(propagation)
        for symbol in problem.symbols:
            ranges = refined.ranges(symbol)
            listing = Listing(symbol, refined.interpretation(symbol), Data(problem.structure), ranges)
            expected = {True: set(), False: set(), None: set()}
            for row in product(*(decode_all(problem.structure.domains[t].codes()) for t in symbol.columns)):
                outside = row[:-1] in ranges and row[-1] not in ranges[row[:-1]]
                expected[False if outside else facts.get((symbol, row))].add(row)
            for (truth, rows), count in zip(expected.items(), listing.counts, strict=True):
                found = listing.rows(truth).rows()
                assert (set(found), len(found), count) == (rows, len(rows), len(rows)), show(problem)
                assert listing.rows(truth, 2).rows() == found[:2]
