"""literal paper ≤ engine ≤ brute force, in the precision order, on seeded random problems."""

import pytest

from foidls.engine.propagation import Verdict, propagate
from foidls.logic.theory import Mode
from tests.engine.harness import BUDGETS, at_most_as_precise, engine_facts, facts_of
from tests.twin import brute, paper
from tests.twin.generate import Features, random_problem, show


@pytest.mark.parametrize(
    "features", [Features(), Features(modes=tuple(Mode))], ids=["well-founded", "all modes"]
)
@pytest.mark.parametrize("first", range(0, 240, 40))
def test_every_derived_fact_holds_in_every_model(first, features):
    for seed in range(first, first + 40):
        problem = random_problem(seed, features)
        truth = brute.consequences(problem)
        for name, budget in BUDGETS.items():
            propagation = propagate(problem, budget)
            assert at_most_as_precise(facts_of(propagation), truth), f"{seed}, {name}\n{show(problem)}"
            assert truth is not None or propagation.verdict is not Verdict.SATISFIABLE, show(problem)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_the_engine_derives_all_that_the_paper_does(first):
    for seed in range(first, first + 20):
        problem = random_problem(seed, Features.paper())
        literal = paper.propagate(problem)
        for name in ("default", "bounded"):
            assert at_most_as_precise(literal, engine_facts(problem, name)), (
                f"{seed}, {name}\n{show(problem)}"
            )
