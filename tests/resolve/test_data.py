"""Structures: what their tables become, and the mistakes in them."""

import pytest

from foidls.logic.domains import Endless, Range
from foidls.logic.elements import decode_all
from foidls.resolve.problems import build_problem
from tests.resolve.support import check, load, problem_of, source


def domains(problem):
    return {
        of_type.name: domain for of_type, domain in problem.structure.domains.items() if of_type.span.path
    }


def elements(problem, name):
    return decode_all(domains(problem)[name].codes())


def test_idp3_mistakes():
    check("""
        vocabulary V {
            type A
            type Small isa A
            type N isa int
            type Fixed = {1; 2}
            type Shape constructed from {Dot}
            P(A)
            Q(A, A)
            R(N)
            T(A)
            U(A)
            F(A) : A
            G(A) : A
            H(A) : A
        }
        structure S : V {
            A = {apple; pear}
            Small = {plum}
            //       ^^^^ error[element-outside-type]: not an element of `A`
            Fixed = {3}
        //  ^^^^^ error[duplicate-interpretation]
            Dot = apple
        //  ^^^ error[not-interpretable]
            P = {apple; peer; peer}
            //          ^^^^ error[element-outside-type]: did you mean `pear`?
            Q = {apple,pear; apple}
            //               ^^^^^ error[wrong-arity]: has 1 column, but `Q` needs 2
            R = {1; one}
            //      ^^^ error[element-outside-type]: not an element of `int`
            T<u> = {apple}
        //  ^ error[invalid-interpretation]
            U = {3..1}
            //   ^^^^ error[descending-range]
            F = {apple -> pear}
        //  ^ error[function-not-total]: `F(pear)` has no value
            G = {apple -> pear; pear -> pear; apple -> apple}
            //   ^^^^^^^^^^^^^ related: its first value
            //                                ^^^^^^^^^^^^^^ error[function-two-values]: `pear` and `apple`
            H<cf> = {pear -> apple; pear -> pear}
            //       ^^^^^^^^^^^^^ error[function-not-total]: every value is excluded
        }
    """)


def test_idp3_empty_types():
    check("""
        vocabulary V {
            type A
            type B
            k : B
        }
        structure S : V {
        //        ^ warning[empty-type]: gives `A` no elements
            B = {}
        //  ^ error[empty-type]: `k` can have no value
        }
    """)


def test_fodot_mistakes():
    check("""
        vocabulary V {
            type A := {a, b}
            type Day := {#2024-01-01..#2024-01-03}
            type None := {3..1}
            //            ^^^^ warning[descending-range]
            type Open
            p, q, r: A -> Bool
            on: Day -> Bool
            k: () -> A
            f: A -> A
            g: Int -> A
        }
        theory T:V { r := {a}. }
        structure S:V {
        //        ^ warning[uninterpreted-type]: `Open`
            p := {(a, b)}.
            //     ^^^^ error[wrong-arity]
            q :> {a -> true}.
        //  ^ hint[partial-predicate-table]
            r := {b}.
        //  ^ error[duplicate-interpretation]
            on := {738886}.
            //     ^^^^^^ error[element-outside-type]: must be a date
            k := c.
            //   ^ warning[element-outside-type]
            f := {}.
        //  ^ warning[function-not-total]
            g := {1 -> a}.
        //  ^ error[function-not-total]: infinitely many
        }
    """)


def test_the_first_missing_argument_is_found_without_listing_a_huge_type():
    text = source("type N := {1..2000000000}|f: N * N -> N", "", "f := {(1, 1) -> 1, (1, 2) -> 1}.")
    (finding,) = load(text).findings
    assert "`f(1, 3)` has no value, nor have 3,999,999,999,999,999,997 more" in finding.message


def test_a_huge_type_stays_a_range():
    problem = problem_of(source("type N isa int|P(N)", "", "N = {1..2000000000} P = {7}"))
    assert domains(problem) == {"N": Range(1, 2_000_000_000)}


def test_a_huge_range_in_a_table_is_left_out():
    problem = problem_of(source("type N := {1..2000000000}|p: N -> Bool", "", "p := {1..2000000000}."))
    assert "more than 20,000,000 elements" in problem.left_out[0].reason
    assert not problem.structure.interpretations


def test_idp3_completes_types_from_tables_subtypes_and_constructors():
    vocabulary = "type A|type B isa A|type C|type Box constructed from {box(C)}|P(A)|Q(B)|R(Box)"
    problem = problem_of(source(vocabulary, "", "P<cf> = {x} Q = {y} R = {box(z)}"))
    assert (set(elements(problem, "A")), elements(problem, "B")) == ({"x", "y"}, ["y"])
    assert (elements(problem, "C"), domains(problem)["Box"].size) == (["z"], 1)


@pytest.mark.parametrize("table", ["P = {a; b,c,d}", "P = {a; b", "Misspelt = {a}", "P = procedure make"])
def test_a_type_that_a_broken_table_would_complete_has_no_domain(table):
    program = load(source("type A|type B|P(A, A)|Q(A)|k : A", "", f"B = {{1}} Q = {{q}} {table}"))
    problem = build_problem(program.pairings[0]).problem
    assert "A" not in domains(problem)
    assert "P" not in [symbol.name for symbol in problem.structure.interpretations]
    assert problem.left_out
    assert "empty-type" not in [finding.code for finding in program.findings]


def test_a_theory_without_data_has_types_without_domain():
    program = check("""
        vocabulary V {
            type A
            type Box constructed from {box(A)}
            k : A
        }
        theory T : V { ?x[Box]: x = box(k). }
    """)
    assert domains(build_problem(program.pairings[0]).problem) == {}


def test_a_recursive_type_is_endless_but_checked():
    vocabulary = "type List := constructed from {nil, cons(Int, List)}|p: List -> Bool"
    assert isinstance(domains(problem_of(source(vocabulary, "", "p := {cons(1, nil)}.")))["List"], Endless)
    (finding,) = load(source(vocabulary, "", "p := {cons(1, cons(nil, nil))}.")).findings
    assert finding.message == "`cons(1, cons(nil, nil))` is not an element of `List`"


def test_repeated_rows_are_dropped_and_the_others_keep_their_place():
    text = source("type A|P(A, A)", "", "P = {a,b; a,b; b,a; a,b; b,b}")
    (meaning,) = problem_of(text).structure.interpretations.values()
    assert meaning.true.rows() == [("a", "b"), ("b", "a"), ("b", "b")]
    assert [text[slice(*meaning.true.locate(row)[1:])] for row in range(3)] == ["a,b", "b,a", "b,b"]


def test_a_tuple_both_true_and_false_is_kept_for_reasoning():
    (meaning,) = problem_of(
        source("type A|P(A)", "", "P<ct> = {a} P<cf> = {a}")
    ).structure.interpretations.values()
    assert meaning.true.rows() == meaning.false.rows() == [("a",)]


def test_a_factlist_closes_every_predicate():
    program = check("""
        vocabulary V {
            type A
            P(A)
            Q(A)
        }
        factlist S : V { A(1..2). P(3). }
    """)
    problem = build_problem(program.pairings[0]).problem
    given = problem.structure.interpretations
    assert {symbol.name: (each.true.rows(), each.rest) for symbol, each in given.items()} == {
        "P": ([(3,)], False),
        "Q": ([], False),
    }
    assert elements(problem, "A") == [1, 2, 3]
