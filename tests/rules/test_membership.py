from foidls.rules.running import run_rules
from tests.resolve.support import count, fixed, source
from tests.rules.harness import check_theory, load

VOCABULARY = "type N := {1..3}\nf, g, h: N -> N\nk: () -> N"
DATA = "f := {1 -> 1, 2 -> 3, 3 -> 1}. g :> {2 -> 3}. k := 3."


def test_in_on_a_value_that_a_table_gives():
    check_theory(
        VOCABULARY,
        """
        f(2) in {1, 2}.
        //^^^^^^^^^^^^ warning[idp-bug]: ignores the table of `f` under `in`
        k() = 2 | ~k() in {1}.
        //         ^^^^^^^^^^ warning[idp-bug]
        ?x in N: g(x) in {1, 2}.
        //       ^^^^^^^^^^^^^^ warning[idp-bug]
        g(1) in {1, 2} & h(2) in {1, 2}.
        f(2) = 1 | f(2) = 2 | h(1) in {3}.
        """,
        DATA,
    )


def test_the_fix_keeps_the_meaning():
    text = source("type N := {1..3}|k, m: () -> N", "~k() in {1, 2} & m() > 1.", "k := 3.")
    (finding,) = run_rules(load(text))
    after = fixed(text, finding)
    assert "~(k() = 1 | k() = 2) & m() > 1." in after
    assert (run_rules(load(after)), count(after), count(text)) == ([], 2, 2)
