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
