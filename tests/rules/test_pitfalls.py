"""Text that its system accepts, or once did, and reads otherwise than a newcomer expects."""

from tests.rules.harness import USUAL, check, check_theory


def test_a_word_that_idp3_quantifies_over_is_reported_but_a_variable_is_not():
    text = """
    vocabulary V {
        type Person
        Al: Person
        N: Person
        Likes(Person, Person)
    }
    theory T:V {
        Likes(Alice, Al).
        //    ^^^^^ warning[misspelt-constant]: declare a constant `Alice : Person`
        !x: Likes(x, manager).
        //           ^^^^^^^ warning[misspelt-constant]
        Likes(al, N).
        //    ^^ warning[misspelt-constant]: did you mean `Al`?
        Likes(n, x1).
        Likes(person, Al).
        Likes(lover, loved) => Likes(loved, lover).
        { Likes(x, x) <- Likes(anybody, x). }
    }
    """
    check(text, USUAL.updated({"ignore": ["free-variable"]}))


def test_a_test_that_lets_the_bad_case_through_is_no_guard():
    check_theory(
        "type A := {1..3}\np, d: A -> Bool\nn: () -> Int\nf: A -> A (domain: d)",
        """
        !x in A: x > 1 => p(x + 1).
        //                  ^^^^^ warning[argument-outside-type]: for x = 3
        !x in A: x = 1 | p(x) | p(x + 1).
        //                        ^^^^^ warning[argument-outside-type]: for x = 3
        p(n()).
        //^^^ warning[argument-outside-type]: for n() = 4
        !x in A: p(x) => f(x) = 1.
        //               ^^^^ warning[undefined-term]
        p(f(f(1))).
        //^^^^^^^ warning[undefined-term]
        !x in A: x > 1 & x < 3 => p(x + 1).
        !x in A: if x = 3 then true else p(x + 1).
        1 =< n() =< 3 => p(n()).
        !x in A: p(x) & d(x) => f(x) = 1.
        """,
        "",
    )


def test_an_empty_extremum_in_idp3_only_where_an_infinity_would_matter():
    check_theory(
        "type A = {1..3} isa int\nP(A)",
        """
        2 < min{x[A]: P(x): x}.
        //  ^^^^^^^^^^^^^^^^^^ warning[empty-extremum]: IDP3 does not settle
        2 > min{x[A]: P(x): x}.
        2 = min{x[A]: P(x): x}.
        2 < min{x[A]: true: x}.
        (?y[A]: P(y)) => 2 < min{x[A]: P(x): x}.
        """,
    )


def test_a_gap_in_a_function_over_all_integers():
    check_theory(
        "f, g, h: Int -> Int",
        """
        {   !x in Int: f(x) = 1 <- x > 5.
        //  ^... warning[unsettled]: no rule gives `f(5)` a value
            !x in Int: f(x) = 0 <- x < 5. }
        { !x in Int: g(x) = 1 <- x ~= 5. g(5) = 0. }
        { (recursive) !x in Int: h(x) = 1 <- x > 5. }
        """,
    )


def test_a_function_that_may_support_itself():
    check_theory(
        "type N := {0..3}\nk: () -> N\nf: N -> Int",
        """
        {   k() = k(). }
        //  ^^^^^^^^^^ warning[circular-function]
        { f(0) = 1. !n in N: f(n) = n * f(n - 1) <- n > 0. }
        """,
    )


def test_a_head_that_is_chosen_by_a_concept():
    check_theory(
        "p, q: () -> Bool",
        """
        { !s in Concept[() -> Bool]: $(s)(). }
        //                           ^^^^^^ warning[refused-by-idp]: write a rule for each symbol
        { $(`p)(). }
        """,
    )


def test_a_variable_without_its_quantifier_in_fodot_costs_one_error():
    check_theory(
        "type A := {1..3}\np, q: A -> Bool",
        """
        { p(x) <- q(x). }
        //  ^ error[unknown-symbol]: quantify it, as in `!x in A:`
        """,
    )


def test_names_that_other_languages_have():
    check_theory(
        """
        n: () -> Integer
        //       ^^^^^^^ error[unknown-type]: the integers are `Int`
        p: () -> Bool
        """,
        """
        p() = True.
        //    ^^^^ error[unknown-symbol]: lower case
        """,
    )


def test_variables_without_a_comma_cost_one_error():
    check_theory(
        "type A := {1..3}\ne: A * A -> Bool",
        """
        ~(?x y: e(x, y)).
        // ^ error[unknown-type]: puts a `,` between the variables
        """,
    )


def test_declarations_that_the_systems_refuse():
    check_theory(
        """
        p: Later -> Bool
        // ^^^^^ error[declared-later]: above its first use
        type Later := {a}
        type Box := {nil, box(Later)}
        //          ^^^^^^^^^^^^^^^^^ warning[refused-by-idp]: `constructed from`
        type Bag := {bag(item: Later)}
        """,
        "",
    )


def test_a_theory_that_is_run_without_data_needs_its_guards():
    text = """
    vocabulary V {
        n: () -> Int
    }
    theory T:V {
        10 / n() = 2.
        //   ^^^ warning[division-by-zero]
    }
    procedure main() { pretty_print(model_expand(T)) }
    """
    check(text)
