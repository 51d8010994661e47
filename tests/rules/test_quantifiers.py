from foidls.analysis.checking import static_findings
from tests.rules.harness import USUAL, check_theory, load

FODOT = "type N := {a, b}\np, q: N -> Bool\ne: N * N -> Bool\nr: () -> Bool"
IDP3 = "type N\nP(N)\nQ(N)\nE(N, N)\nR"


def test_forall_over_a_conjunction():
    check_theory(
        FODOT,
        """
        !x in N: p(x) & q(x).
        //       ^^^^ warning[forall-conjunction]: `p(x)` holds for every `x`
        !x, y in N: x ~= y & e(x, y).
        //          ^^^^^^ warning[forall-conjunction]: every `x` and `y`
        !x in N: p(x) => q(x) & e(x, x).
        !x in p: q(x) & e(x, x).
        !x in N: r() & p(x).
        !x in N: (p(x) | r()) & q(x).
        """,
    )


def test_exists_over_an_implication():
    check_theory(
        IDP3,
        """
        ?x[N]: P(x) => Q(x).
        //     ^^^^^^^^^^^^ warning[exists-implication]: needs `&`
        ?x[N]: P(x) => R.
        //     ^^^^^^^^^ warning[exists-implication]: parentheses
        (?x[N]: P(x)) => R.
        ?x[N]: R => P(x).
        ?x[N]: P(x) & (Q(x) => R).
        """,
    )


def test_the_other_connective_is_offered_as_a_guess():
    text = f"vocabulary V {{\n{FODOT}\n}}\ntheory T:V {{ ∃x ∈ N: (p(x)) ⇒ q(x). }}"
    [finding] = static_findings(load(text), USUAL)
    [fix] = finding.fixes
    [edit] = fix.edits
    assert (text[edit.span.start : edit.span.end], edit.text, fix.certain) == ("⇒", "∧", False)


def test_a_variable_on_one_side_of_an_equivalence():
    check_theory(
        IDP3,
        """
        !x[N]: !y[N]: E(x, y) <=> P(x).
        //      ^ warning[one-sided-variable]: `y` occurs only on the left
        !x[N]: P(x) <=> (?y[N]: E(x, y)).
        !x[N] y[N]: E(x, y) => (P(x) <=> P(y)).
        """,
    )


def test_unused_variables():
    check_theory(
        FODOT,
        """
        r() | !x in N: !x in N: p(x).
        //     ^ warning[unused-variable]
        #{x, y in N: p(x)} = 2.
        //   ^ warning[unused-variable]: counts the same tuples again
        { !x, y in N: q(x) <- p(x). }
        //    ^ warning[unused-variable]
        #{x in N} = 2.
        ?x in N: true.
        ?x in p: r().
        !x, _y in N: p(x).
        """,
    )
