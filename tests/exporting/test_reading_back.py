from dataclasses import replace

import pytest

from foidls.analysis.exporting.normal_forms import export_enf, export_inf
from foidls.analysis.exporting.specification import specification
from foidls.analysis.exporting.subject import Subject
from foidls.analysis.report import CannotRunError
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Mode
from foidls.logic.vocabulary import Sort
from foidls.resolve.builtins import STRING
from foidls.resolve.vocabulary import Vocabulary
from foidls.syntax.tree import Dialect
from foidls.transform.naming import InexpressibleError
from foidls.transform.schema import Schema
from tests.exporting.reading import models_of, models_read_back, read
from tests.twin import brute
from tests.twin.evaluation import T, U
from tests.twin.generate import Features, random_problem

FODOT = """vocabulary {
    type N := {0..2}
    type Shape := constructed from {dot, box(side: N)}
    type Day := {#2024-02-28..#2024-02-29}
    p: N -> Bool
    %s
}
theory { %s }
structure { p :> {0 -> true}. }
"""
IDP3 = """vocabulary V {
    type N = {0..2} isa int
    type Name isa string
    P(N)
    %s
}
theory T : V { %s }
structure S : V { Name = {a; "b c"} P<cf> = {0} }
"""
SOURCES = [
    FODOT % ("", "!x, y in N: x < y => ~(p(x) & p(y))."),
    FODOT % ("k: () -> N", "p(k()) <=> k() > 1 | 4 / (k() + 1) = 2."),
    FODOT % ("k: partial () -> N", "dom_k() => p(k()). p(2) | dom_k()."),
    FODOT % ("q: () -> Bool\nk: () -> N (domain: q)", "q() => ~p(k())."),
    FODOT % ("s: () -> Shape", "is_box(s()) => p(side(s())). s() ~= box(0)."),
    FODOT % ("d: () -> Day", "d() + 1 > #2024-02-29 <=> p(1)."),
    FODOT % ("k: () -> N", "k() = (if p(1) then 2 else #{x in N: p(x) & x > 0})."),
    FODOT % ("k: () -> N", "sum{{ (x - 1) | x in N: p(x) }} + #{x in N: ~p(x)} >= k()."),
    FODOT % ("k: () -> N", "min{k(), 1} < max{ x | x in N: p(x) }."),
    FODOT % ("Aux1: () -> Bool\n'a b': () -> Bool", "Aux1() | (p(1) & 'a b'())."),
    FODOT % ("q: () -> Bool", "{ q() <- q() | p(1). } { (completion) p(0). p(1) <- p(1). }"),
    FODOT % ("k: () -> N", "k() / 2.0 < 1 | 2 % (k() - 1) = 0."),
    IDP3 % ("partial k : N", "~P(k)."),
    IDP3 % ("partial k : N", "k =< 1 => P(k + 1)."),
    IDP3 % ("n : Name", 'n = "b c" <=> P(1).'),
    IDP3 % ("k : N", "prod{x[N] : P(x) : x} > k. min{x[N] : P(x) : x} ~= 1."),
    IDP3 % ("k : N", "P(SUCC(k)) | k = MAX[:N]. #(P(1), P(2)) - -k < 3."),
    IDP3.replace("P<cf>", "P<ct> = {0; 1} P<cf>") % ("", ""),
    IDP3 % ("P\nN", "P <=> ~N & P(1)."),
    IDP3 % ("Q(N)", "{ Q(2). !x[N]: Q(x) <- P(x) & Q(x + 1). }"),
]


@pytest.mark.parametrize("export", [export_enf, export_inf])
@pytest.mark.parametrize("source", SOURCES, ids=range(len(SOURCES)))
def test_a_normal_form_reads_back_with_the_same_models(export, source):
    subject = read(source)
    text = export(subject).text
    again = read(text).problem
    assert not again.left_out, text
    assert models_read_back(again, len(subject.problem.symbols)) == models_of(subject.problem), text


def as_written(problem, dialect):
    """Give a random problem the vocabulary that it would have been read from."""
    types = list(problem.structure.domains)
    names = next(type_ for type_ in types if type_.name == "A")
    vocabulary = Vocabulary("V", dialect, types=types, symbols=list(problem.symbols))
    vocabulary.supertypes = {type_: (names,) for type_ in types if type_.sort is Sort.OPAQUE}
    vocabulary.supertypes[names] = (STRING,) if dialect is Dialect.IDP3 else ()
    vocabulary.elements = {} if dialect is Dialect.IDP3 else dict.fromkeys("abcd", names)
    return Subject(problem, vocabulary, Schema({}, vocabulary.supertypes))


def plain_table(problem, function):
    """Keep only a function's values: one dialect lacks defaults, and the other exclusions."""
    truths = {row: truth for (symbol, row), truth in brute.given(problem).items() if symbol is function}
    true = Table.of(len(function.columns), [row for row, truth in truths.items() if truth == T])
    partly = Interpretation.partly(true, Table.of(len(function.columns)))
    return partly if U in truths.values() else Interpretation.exactly(true)


def check_random(seed, dialect):
    """Return whether the dialect could write the problem."""
    idp3 = dialect is Dialect.IDP3
    modes = (Mode.WELL_FOUNDED,) if idp3 else tuple(Mode)
    features = Features(
        constructors=False,
        order=idp3,
        conditionals=not idp3,
        defined_functions=idp3,
        modes=modes,
        candidates=20,
    )
    problem = random_problem(seed, features)
    given = {
        s: plain_table(problem, s) if s.result else m for s, m in problem.structure.interpretations.items()
    }
    problem = replace(problem, structure=Structure(problem.structure.domains, given))
    try:
        text = specification(as_written(problem, dialect), problem.theory)
    except InexpressibleError:
        return False
    try:
        again = read(text, dialect=dialect.value).problem
    except CannotRunError as error:
        pytest.fail(f"{error.findings[0].message}\n{text}")
    if again.left_out:
        return False
    assert models_read_back(again, len(problem.symbols)) == models_of(problem), text
    return True


@pytest.mark.parametrize("dialect", Dialect)
def test_random_problems_read_back_with_the_same_models(dialect):
    assert sum(check_random(seed, dialect) for seed in range(30)) >= 12


def test_an_auxiliary_predicate_may_not_join_a_concept_type():
    source = FODOT % ("q: () -> Bool", "!c in Concept[() -> Bool]: $(c)(). p(0) | (p(1) & p(2)).")
    with pytest.raises(CannotRunError, match=r"element of Concept\[\(\) -> Bool\]"):
        export_enf(read(source))


def test_what_could_not_be_read_is_named():
    text = export_inf(read(FODOT % ("", "p(1). 2.5 % 2 = 1."))).text
    assert (
        "// Left out, wholly or in part, because % is only supported on integers: 2.5 % 2 = 1."
        in text.replace("`", "")
    )
