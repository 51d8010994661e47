from dataclasses import replace

import pytest

from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.theory import Definition, Mode, Sentence
from foidls.logic.traversal import children
from foidls.logic.vocabulary import Symbol, Type
from foidls.transform.auxiliaries import Auxiliaries, name_unsettled
from foidls.transform.completion import completion
from foidls.transform.enf import as_equivalence, is_literal, to_enf
from foidls.transform.flattening import flatten, has_aggregate
from foidls.transform.inf import to_inf
from tests.twin import brute
from tests.twin.evaluation import Evaluator, T, Universe
from tests.twin.examples import atom, both, courses, either, problem_of, variables
from tests.twin.generate import Features, random_problem, show
from tests.twin.showing import text

A = Type("A")
P, Q, R = (Symbol(name, (A,)) for name in "PQR")
x, y = variables("xy", A)
SMALL = Features(definitions=False, variables=2, candidates=12)


def inf_texts(*formulas):
    found = to_inf([Sentence(flatten(formula)) for formula in formulas], Auxiliaries())
    return [f"{' & '.join(map(plain, i.conditions))} => {plain(i.head)}" for i in found]


def plain(formula):
    return "".join(c for c in text(formula) if not c.isdigit() and c != "-")


def extensions(problem, model, symbols, sentences):
    """Return the models of the sentences that agree with a model on the problem's own symbols."""
    rows = {
        s: [row for (symbol, row), value in model.items() if symbol is s and value] for s in problem.symbols
    }
    data = problem_of([], [], exactly=rows).structure.interpretations
    # The innermost names come last, and are the ones that the data decides first.
    whole = Problem(
        (*problem.symbols, *symbols[::-1]), tuple(sentences), replace(problem.structure, interpretations=data)
    )
    return list(brute.models(whole))


def enf_of(sentences, auxiliaries):
    return [found for sentence in sentences for found in to_enf(sentence, auxiliaries)]


def inf_of(sentences, auxiliaries):
    return [implication.sentence for implication in to_inf(sentences, auxiliaries)]


@pytest.mark.parametrize("seed", range(60))
def test_flattening_keeps_the_truth_of_every_sentence(seed):
    problem = random_problem(seed, SMALL)
    for model in brute.models(replace(problem, theory=())):
        evaluator = Evaluator(Universe(problem.structure.domains), {a: T * v for a, v in model.items()})
        for sentence in problem.theory:
            assert evaluator.truth(flatten(sentence.formula), {}) == evaluator.truth(sentence.formula, {}), (
                show(problem)
            )


@pytest.mark.parametrize("convert", [enf_of, inf_of])
@pytest.mark.parametrize("seed", range(25))
def test_each_model_has_one_extension_and_nothing_else_has_any(convert, seed):
    problem = random_problem(seed, replace(SMALL, depth=1, candidates=4, nested_aggregates=False))
    auxiliaries = Auxiliaries()
    sentences = convert([Sentence(flatten(s.formula)) for s in problem.theory], auxiliaries)
    for model in brute.models(replace(problem, theory=())):
        expected = all(brute.holds(problem, model, sentence.formula) for sentence in problem.theory)
        assert len(extensions(problem, model, auxiliaries.symbols, sentences)) == expected, show(problem)


@pytest.mark.parametrize("seed", range(40))
def test_completion_is_what_the_completion_mode_means(seed):
    problem = random_problem(seed, Features(modes=(Mode.COMPLETION,), candidates=40))
    theory = [
        s for old in problem.theory for s in (completion(old) if isinstance(old, Definition) else [old])
    ]
    models = [
        {frozenset(m.items()) for m in brute.models(p)} for p in (problem, replace(problem, theory=theory))
    ]
    assert models[0] == models[1], show(problem)


def test_enf_has_one_connective_over_literals():
    for seed in range(60):
        for sentence in random_problem(seed, Features.paper(definitions=False)).theory:
            for found in to_enf(Sentence(flatten(sentence.formula)), Auxiliaries()):
                _, _, right = as_equivalence(found.formula)
                assert has_aggregate(right) or is_literal(right) or all(map(is_literal, children(right)))


def test_the_courses_need_the_papers_five_auxiliary_predicates():
    auxiliaries = Auxiliaries()
    found = enf_of([Sentence(flatten(s.formula)) for s in courses().theory], auxiliaries)
    assert [len(symbol.columns) for symbol in auxiliaries.symbols] == [2, 1, 1, 1, 2]
    assert len(found) == 8
    assert (
        plain(found[1].formula)
        == "(!x[Item] y[Item]: (Aux(x, y) <=> (~MutExcl(x, y) | ~Selected(x) | ~Selected(y))))"
    )


def test_mutual_exclusion_gives_the_papers_three_sentences():
    assert inf_texts(courses().theory[0].formula) == [
        "Selected(x) & Selected(y) => ~MutExcl(x, y)",
        "MutExcl(x, y) & Selected(y) => ~Selected(x)",
        "MutExcl(x, y) & Selected(x) => ~Selected(y)",
    ]


def test_an_enf_sentence_gives_the_papers_table():
    assert set(inf_texts(f.Forall((x,), f.Equivalent(atom(P, x), both(atom(Q, x), atom(R, x)))))) == {
        "Q(x) & R(x) => P(x)",
        "(~Q(x) | ~R(x)) => ~P(x)",
        "P(x) => Q(x)",
        "P(x) => R(x)",
        "~P(x) & R(x) => ~Q(x)",
        "~P(x) & Q(x) => ~R(x)",
    }


def test_subsumed_implications_and_tautologies_go():
    general = f.Forall((x, y), either(atom(P, x), atom(Q, y)))
    special = f.Forall((x,), either(atom(P, x), atom(Q, x), atom(R, x)))
    tautology = f.Forall((x,), either(atom(R, x), f.Not(atom(R, x))))
    assert inf_texts(special, general, tautology) == [
        "~P(x) & ~Q(x) => R(x)",
        "~Q(y) => P(x)",
        "~P(x) => Q(y)",
    ]


def test_a_chain_of_equivalences_stays_small():
    formula = atom(Symbol("P0"))
    for index in range(40):
        formula = f.Equivalent(atom(Symbol(f"P{index + 1}")), formula)
    assert len(inf_texts(formula)) < 40 * 40
    assert len(to_enf(Sentence(flatten(formula)), Auxiliaries())) < 40 * 4


def test_an_unsettled_value_is_free_in_each_instance():
    auxiliaries = Auxiliaries()
    sentence = name_unsettled(
        Sentence(f.Forall((x,), f.Equivalent(atom(P, x), f.Unsettled("why")))), auxiliaries
    )
    problem = problem_of([P, *auxiliaries.symbols], [sentence.formula], {A: "ab"})
    assert len(list(brute.models(problem))) == 4
