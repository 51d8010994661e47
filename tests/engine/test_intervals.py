"""An operation on intervals contains that operation on any of their members."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foidls.engine.budget import Budget
from foidls.engine.intervals import Interval
from foidls.engine.propagation import propagate
from foidls.engine.propagators.inequalities import Inequality
from foidls.engine.refined import Refined
from tests.engine.test_scale import problem_of

NUMBERS = st.integers(-4, 4) | st.fractions(-4, 4, max_denominator=4)
MARGINS = st.sampled_from([0, 1, math.inf]) | st.fractions(0, 5, max_denominator=4)


@st.composite
def members(draw):
    number, below, above = draw(NUMBERS), draw(MARGINS), draw(MARGINS)
    low_open, high_open = (bool(margin) and draw(st.booleans()) for margin in (below, above))
    return number, Interval(number - below, number + above, low_open, high_open)


@given(members(), members())
def test_operations_lose_no_value(left, right):
    (x, xs), (y, ys) = left, right
    assert x + y in xs + ys
    assert x * y in xs * ys
    assert -x in -xs
    assert abs(x) in abs(xs)
    assert x in xs | ys
    assert (x in xs & ys) == (x in ys)
    assert x == y or x in xs.without(y)
    assert (inverse := xs.inverse()) is None or 1 in inverse * Interval.at(x)


@given(members(), st.integers(-10, 10))
def test_rounding_keeps_exactly_the_integers(member, integer):
    assert (integer in member[1].integers()) == (integer in member[1])


@pytest.mark.parametrize("seed", range(40))
def test_linear_inequalities_narrow_as_any_test_does(seed, monkeypatch):
    rng = random.Random(seed)

    def sentence():
        left, right = (f"{rng.choice(['', '2 * ', '-3 * '])}x({n})" for n in rng.sample(range(1, 5), 2))
        return f"{rng.choice(['', '~'])}({left} + {rng.randint(-9, 9)} {rng.choice(['<', '=<'])} {right})."

    theory = f"!n in N: -20 =< x(n) =< 20. {' '.join(sentence() for _ in range(4))}"
    problem = problem_of("type N := {1..4}\nx: N -> Int", theory)

    def bounds():
        found = propagate(problem, Budget())
        return None if found.verdict == "inconsistent" else Refined.of(found).ranges(problem.symbols[0])

    quick = bounds()
    monkeypatch.setattr(Inequality, "of", lambda test: None)
    general = bounds()
    assert quick == general
