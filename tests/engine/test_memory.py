"""A run that reuses the last one's work builds the very network that a fresh run does."""

import random
from dataclasses import replace

import numpy as np
import pytest

from foidls.engine import instantiation
from foidls.engine.budget import Budget
from foidls.engine.memory import Memory
from foidls.engine.propagation import propagate
from foidls.logic.structure import Structure
from foidls.logic.theory import Sentence
from tests.engine.harness import BUDGETS, facts_of
from tests.twin.examples import courses
from tests.twin.generate import Features, random_problem, show


def moved(statement):
    if isinstance(statement, Sentence):
        return replace(statement)
    return replace(statement, rules=tuple(map(replace, statement.rules)))


def edited(problem, rng):
    theory = [moved(statement) for statement in problem.theory if rng.random() < 0.8]
    rng.shuffle(theory)
    given = {symbol: said for symbol, said in problem.structure.interpretations.items() if rng.random() < 0.9}
    return replace(problem, theory=tuple(theory), structure=Structure(problem.structure.domains, given))


def contents(network):
    clauses, sums = network.clauses, network.sums
    arrays = [network.stated, clauses.literals, clauses.starts, clauses.gates, network.differences.left]
    arrays += [sums.literals, sums.weights, sums.owners, sums.test_sums, sums.test_literals, sums.test_bounds]
    arrays += [column for each in network.supports for column in (each.atoms, each.heads, each.bodies)]
    batches = [*clauses.batches.batches, *network.differences.batches.batches]
    sources = [(batch.owner, batch.origin and batch.origin.source) for batch in batches]
    definitions = [(each.owner, each.component.definition) for each in network.supports]
    return [np.asarray(array).tolist() for array in arrays], sources, definitions


@pytest.mark.parametrize("budget", BUDGETS)
def test_reuse_changes_nothing(budget):
    for seed in range(60):
        original, rng, memory = random_problem(seed, Features()), random.Random(seed), Memory()
        for problem in (original, *(edited(original, rng) for _ in range(3))):
            again, fresh = propagate(problem, BUDGETS[budget], memory), propagate(problem, BUDGETS[budget])
            assert contents(again.fixpoint.network) == contents(fresh.fixpoint.network), show(problem)
            assert (facts_of(again), again.left_out) == (facts_of(fresh), fresh.left_out), show(problem)


def test_only_the_changed_sentence_is_instantiated_again(monkeypatch):
    problem, memory, seen = courses(), Memory(), []
    propagate(problem, Budget(), memory)
    first, *others = problem.theory
    changed = Sentence(replace(first.formula))
    monkeypatch.setattr(instantiation, "require_sentence", lambda _, source, __: seen.append(source))
    propagate(replace(problem, theory=(changed, *map(moved, others))), Budget(), memory)
    assert seen == [changed]
