from foidls.analysis.settings import Settings
from tests.rules.harness import check, check_theory

ALL = Settings().updated({"extend-select": ["all"]})


def test_what_counts_as_using_a_symbol():
    check(
        """
        vocabulary V {
            Said
            Defined
            Asked
            Printed
            Unused
            //^^^^ hint[unused-symbol]
        }
        theory T:V { Said. { Defined. } }
        query Q:V { { : Asked } }
        procedure main() { print(V::Printed) }
        """,
        ALL,
    )


def test_a_vocabulary_without_a_theory_or_from_another_file_is_left_alone():
    words = "vocabulary V {\n    P\n    Q\n}\n"
    check(words, ALL)
    check('include "words.idp"\ntheory T:V { P. }', ALL, words=words)


def test_a_broken_sentence_may_be_the_use():
    check(
        """
        vocabulary V { p, q: () -> Bool }
        theory T:V {
            p().
            q() & .
            //  ^ error[syntax-error]
        }
        """,
        ALL,
    )


def test_two_definitions_of_one_symbol():
    check_theory(
        "P\nQ\nR",
        """
        { P <- Q. P <- R. }
        //^^^^^^^ related: the other definition
        { R. P <- ~Q. P <- R. }
        //   ^^^^^^^^ warning[defined-twice]: `P`
        """,
    )


def test_recursion_that_idp_z3_refuses():
    check_theory(
        "type N := {1..3}\np, q, r, s, t: N -> Bool\nf, g: N -> Int",
        """
        {
            !x in N: p(x) <- #{y in N: q(y)} > x.
            //^... warning[refused-by-idp]: `p` depends on itself through an aggregate
            !x in N: q(x) <- p(x).
            !x in N: r(x) <- #{y in N: q(y)} > x.
        }
        {
            !x in N: s(x) <- f(x) = 1.
            !x in N: f(x) = 1 <- s(x).
            //^... warning[refused-by-idp]: `f` depends on itself through the predicate `s`
        }
        { !x in N: g(x) = sum{{ g(y) | y in N: y < x & t(y) }}. t(1). }
        """,
    )


def test_recursion_through_an_aggregate_in_idp3():
    check_theory(
        "type N\nP(N)",
        """
        { !x[N]: P(x) <- #{y[N]: P(y)} > 1. }
        //^... warning[aggregate-recursion]: through an aggregate
        """,
    )
