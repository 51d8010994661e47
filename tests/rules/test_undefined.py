from foidls.rules import cases, undefined_term
from tests.resolve.support import count, source
from tests.rules.harness import check_theory

FODOT = """
type A := {0..3}
p, d: A -> Bool
k: () -> A
f: A -> A (domain: d)
"""
IDP3 = """
type A = {0..3} isa int
P(A)
Early(A)
partial F(A): A
"""


def test_fodot_needs_its_guard_on_the_left():
    check_theory(
        FODOT,
        """
        !x in A: p(x + 1).
        //         ^^^^^ warning[argument-outside-type]: outside `A` for x = 3, and IDP-Z3 refuses
        ?x in A: ~p(x - 1).
        //          ^^^^^ warning[argument-outside-type]: for x = 0
        !x in A: p(x + 1) | x = 3.
        //         ^^^^^ warning[argument-outside-type]
        !x in A: p(x + 1) <=> x < 3.
        //         ^^^^^ warning[argument-outside-type]
        !x, y in A: p(2 * x - y).
        //            ^^^^^^^^^ warning[argument-outside-type]: for x = 3, y = 0
        !x in A: x < 3 => p(x + 1).
        !x in A: p(x + 1) <= x < 3.
        !x in A: x = 3 | p(x + 1).
        !x in A: if x < 3 then p(x + 1) else true.
        !x in A: p(3 - x).
        !x in A: p((x + 1) % 4).
        { !x in A: p(x + 1) <- x < 3. }
        """,
    )


def test_literals_heads_open_functions_and_wider_types():
    check_theory(
        FODOT + "type B := {0..4}",
        """
        ~p(4).
        // ^ warning[argument-outside-type]: `4` is outside `A`, and
        { !x in A: p(x + 1) <- p(x). }
        //           ^^^^^ warning[argument-outside-type]
        d(k() + 1).
        //^^^^^^^ warning[argument-outside-type]: for k() = 3
        !x in B: p(x).
        //         ^ warning[argument-outside-type]: for x = 4
        k() < 3 => d(k() + 1).
        !x in B: A(x) => p(x).
        """,
        "",
    )


def test_idp3_matters_only_where_the_atom_is_demanded():
    check_theory(
        IDP3,
        """
        !x[A]: P(x) => P(x + 1).
        //               ^^^^^ warning[argument-outside-type]: then false
        ~?x[A]: P(x) & ~P(x + 1).
        //                ^^^^^ warning[argument-outside-type]
        !x[A]: P(x + 1) | x = 3.
        !x[A]: P(x + 1) => P(x).
        !x[A]: Early(x) => P(x + 1).
        ?x[A]: P(x + 1).
        { !x[A]: P(x + 1) <- P(x - 1). }
        """,
    )


def test_an_open_predicate_guards_nothing():
    sentence = "!x[A]: Early(x) => P(x + 1)."
    check_theory(IDP3, sentence, "Early = {0..2}")
    check_theory(IDP3, f"{sentence}\n//                   ^^^^^ info[argument-outside-type]", "P<ct> = {0}")


def test_a_shift_leaves_a_type_whatever_it_holds():
    check_theory(
        "type A isa int\nP(A)\nQ(int)",
        """
        !x[A]: P(x - 1).
        //       ^^^^^ warning[argument-outside-type]: for the first `x`
        !x[A]: Q(x - 1).
        """,
    )


def test_partial_functions_in_fodot():
    check_theory(
        FODOT,
        """
        !x in A: f(x) = 1 & d(x).
        //       ^^^^ warning[undefined-term]: IDP-Z3 refuses
        !x in A: d(x) => f(x) = 1.
        !x in d: p(f(x)).
        sum{{ f(x) | x in A: d(x) }} = 2.
        """,
    )


def test_partial_functions_in_idp3():
    check_theory(
        IDP3,
        """
        !x[A]: P(x) => P(F(x)).
        //               ^^^^ warning[undefined-term]
        !x[A]: P(x) <=> P(SUCC[A:A](x)).
        //                ^^^^^^^^^^^^ warning[undefined-term]
        !x[A]: (?y[A]: F(x) = y) => P(F(x)).
        ?x[A]: P(F(x)).
        """,
    )


def test_an_open_partial_function_under_a_negation():
    check_theory(IDP3, "!x[A]: ~P(F(x)).\n//        ^^^^ warning[undefined-term]: does not settle", "")
    check_theory(IDP3, "!x[A]: ~P(F(x)).", "F = {0->1}")


def test_every_open_term_that_leaves_an_idp3_atom_unsettled():
    check_theory(
        IDP3 + "G(A): A\nk: A",
        """
        F(1) =< 2.
        //^^ warning[undefined-term]: what `=<` or `>=` says then; guard it, as with `?y: F(1) = y`
        ?x[A]: F(x) >= 2.
        //     ^^^^ warning[undefined-term]: does not settle
        !x[A]: F(x) =< 2.
        //     ^^^^ warning[undefined-term]: does not settle
        true & F(1) =< 2 & F(2) >= 1.
        //     ^^^^ warning[undefined-term]
        //                 ^^^^ warning[undefined-term]
        P(2) => F(3) =< 2.
        //      ^^^^ warning[undefined-term]
        G(k + 1) =< 2.
        //^^^^^ warning[argument-outside-type]: for k = 3, and IDP3 does not settle
        ~P(G(k - 1)).
        //   ^^^^^ warning[argument-outside-type]: for k = 0, and IDP3 does not settle what a negation
        ~P(SUCC(k)).
        // ^^^^^^^ warning[undefined-term]
        6 / (k - 1) >= 2.
        //   ^^^^^ warning[division-by-zero]: is 0 for k = 1, and IDP3 does not settle
        { !x[A]: Early(x) <- ~P(F(x)). }
        //                      ^^^^ warning[undefined-term]
        """,
        "",
    )


def test_what_idp3_settles_or_a_guard_covers_gets_no_warning():
    sentences = """
        (?y: F(1) = y) => F(1) =< 2.
        F(1) > 0 & F(1) =< 2.
        k < 3 => G(k + 1) =< 2.
        k ~= 1 => 6 / (k - 1) >= 2.
        F(1) < 2 & F(2) ~= 1 & G(k) =< 2 & P(G(k + 1)) & 6 / (k + 1) >= 2.
        #{x[A]: P(F(x))} = 1.
    """
    check_theory(IDP3 + "G(A): A\nk: A", sentences, "")
    check_theory(IDP3, "!x[A]: F(x) =< 2.", "F = {0->1}")
    check_theory(IDP3, "F(1) =< 2.\nF(2) =< 2.\n//^^ warning[undefined-term]", "F<ct> = {1->1}")


def test_the_guard_that_is_advised_settles_the_sentence():
    assert count(source("type A = {1..2} isa int|partial F(A): A", "(?y: F(1) = y) => F(1) =< 1.")) == 6


def test_a_table_decides_where_an_fodot_function_has_a_value():
    check_theory(
        FODOT,
        """
        p(f(1)) & p(f(k())).
        ~p(f(2)).
        // ^^^^ warning[undefined-term]: `f(2)` has no value, and IDP-Z3 refuses
        ?x in A: p(f(x)).
        //         ^^^^ warning[undefined-term]: has no value for x = 2
        d(2) => p(f(2)).
        """,
        "d := {0, 1}. k := 1.",
    )
    check_theory(FODOT, "!x in A: p(f(x)).", "d := {0..3}.")
    check_theory(FODOT, "p(f(k())).\n//^^^^^^ warning[undefined-term]: for k() = 1", "d := {0}.")


def test_the_table_of_an_fodot_function_is_no_guard():
    check_theory(FODOT, "p(f(1)).\n//^^^^ warning[undefined-term]: a test of `d`", "f := {1 -> 1}.")
    check_theory(FODOT, "p(f(1)).", "f := {1 -> 1}. d := {1}.")


def test_values_of_a_table_that_an_fodot_term_cannot_take():
    check_theory(
        FODOT + "g, h: A -> Int\ntype C := {a, b}\ntype D := {a} <: C\nr: D -> Bool\nc: A -> C",
        """
        ?x in A: p(g(x)).
        //         ^^^^ warning[argument-outside-type]: outside `A` for x = 2
        p(g(k()) + 1).
        //^^^^^^^^^^ warning[argument-outside-type]
        p(h(1)).
        //^^^^ warning[argument-outside-type]
        ?x in A: 6 / g(x) = 3.
        //           ^^^^ warning[division-by-zero]: is 0 for x = 0
        r(c(1)) | r(a).
        //^^^^ warning[argument-outside-type]
        r(b).
        //^ warning[argument-outside-type]
        p(g(1)) & p(h(0)) & r(c(0)) & 6 / g(1) = 6.
        !x in A: d(x) => p(g(x)).
        !x in A: A(g(x)) => p(g(x)).
        """,
        "g := {0->0, 1->1, 2->4, 3->3}. h := {0->0} else 9. c :> {0->a, 1->b}. k := 3. d := {0}.",
    )


def test_a_codomain_keeps_a_function_from_the_rest_of_its_type():
    check_theory(
        FODOT + "type B := {1..2}\nq: B -> Bool\nw: A -> A (codomain: B)", "q(w(1)) & 6 / w(1) = 6.", ""
    )


def test_a_table_of_one_row_does_not_cover_two_infinite_arguments():
    sentence = "!x[A]: P(H(x, x)).\n//       ^^^^^^^ warning[undefined-term]"
    check_theory(IDP3 + "partial H(float, float): A", sentence, "H = {0,0 -> 1}")


def test_a_large_table_is_not_looked_into(monkeypatch):
    monkeypatch.setattr(cases, "MOST_ROWS", 3)
    check_theory(FODOT + "g: A -> Int", "p(g(2)).", "g := {0->0, 1->1, 2->4, 3->3}.")
    monkeypatch.setattr(undefined_term, "MOST_ROWS", 0)
    check_theory(IDP3, "F(2) =< 2.", "F<ct> = {1->1}")


def test_a_divisor_that_can_be_negative():
    check_theory(
        "type A := {-2..2}\nf: A -> Int",
        """
        !x in A: x ~= 0 => f(x) = 7 % x.
        //                            ^ warning[unsettled]: `x` can be negative
        !x in A: x > 0 => f(x) = 7 % x.
        !x in A: x ~= 0 => f(x) < 7.0 / x.
        """,
    )


def test_a_partial_function_that_the_data_makes_total():
    check_theory(IDP3, "!x[A]: P(F(x)).", "F = {0->1; 1->2; 2->3; 3->0}")


def test_divisors():
    check_theory(
        FODOT,
        """
        !x in A: 6 / x > 1.
        //           ^ warning[division-by-zero]: refuses the division
        6 / k() = 2.
        //  ^^^ warning[division-by-zero]
        !x in A: x ~= 0 => 6 / x > 1.
        k() > 0 & 6 / k() = 2.
        !x in A: x / 2 < 2.
        """,
        "d := {}.",
    )


def test_sets_that_may_be_empty():
    check_theory(
        FODOT,
        """
        k() = max{x | x in A: p(x)}.
        //    ^^^^^^^^^^^^^^^^^^^^^ warning[empty-extremum]: this `max`
        k() = max{x | x in A: d(x)}.
        k() = max{x | x in A}.
        """,
        "d := {1}.",
    )
    check_theory(IDP3, "max{x[A]: P(x): x} = 2.")
