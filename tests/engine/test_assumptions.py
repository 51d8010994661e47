"""Going on from a fixpoint with more facts gives what a fresh run with those facts does."""

from dataclasses import replace
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from foidls.engine.assumptions import assuming, formula_of
from foidls.engine.explaining.steps import Literal
from foidls.engine.propagation import propagate
from foidls.logic.elements import decode_all
from foidls.logic.theory import Sentence
from tests.engine.harness import BUDGETS, facts_of
from tests.twin.generate import Features, random_problem, show


@given(st.integers(0, 10_000), st.sampled_from(["default", "bounded", "sparse"]), st.data())
def test_assuming_equals_starting_over(seed, budget, data):
    problem, budget = random_problem(seed, Features()), BUDGETS[budget]
    domains = problem.structure.domains
    atoms = [
        (symbol, row)
        for symbol in problem.symbols
        for row in product(*(decode_all(domains[type_].codes()) for type_ in symbol.columns))
    ]
    start = going_on = propagate(problem, budget)
    before, sentences = facts_of(start), []
    for _ in range(3 if atoms else 0):
        fact = Literal(*data.draw(st.sampled_from(atoms)), data.draw(st.booleans()))
        sentences.append(Sentence(formula_of(fact)))
        going_on = assuming(going_on, [fact], budget)
        fresh = propagate(replace(problem, theory=(*problem.theory, *sentences)), budget)
        assert facts_of(going_on) == facts_of(fresh), show(problem)
    assert facts_of(start) == before
