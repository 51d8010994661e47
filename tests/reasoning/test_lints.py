"""Findings that take a solver. The catalogue's examples show each; these are the edges."""

import pytest

from tests.reasoning.specs import check, messages, spec, the_finding

PEOPLE = "type P := {ann, bob}\nage: P -> Int\nrich, happy: P -> Bool\np, q, r: () -> Bool"
AGES = "age := {ann -> 70, bob -> 30}. rich := {}. p := false."


def test_whether_the_data_is_the_cause():
    theory = """
        !x in P: rich(x) => happy(x).
        //       ^^^^^^^ hint[impossible-condition]: never holds in S
        !x in P: age(x) > 65 & age(x) < 18 => happy(x) & q().
        //       ^^^^^^^^^^^^^^^^^^^^^^^^^ hint[impossible-condition]: whatever the data
        { r() <- ?x in P: happy(x) & ~happy(x). }
        //^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ hint[idle-rule]: whatever the data
    """
    check(spec(PEOPLE, theory, AGES))


@pytest.mark.parametrize(
    "theory",
    [
        "!x in P: rich(x) => age(x) > 18.",  # a check on the data
        "!x in P: age(x) >= 0.",  # true only in this data
        "p() => q().",  # a case that is not this one
        "{ q() <- p(). r() <- false. }",
        "!x in P: happy(x) => false.",  # its own sentence makes the condition false
        "true.",
        "!x in P: age(x) is enumerated.",
    ],
)
def test_no_false_alarm(theory):
    check(spec(PEOPLE, theory, AGES))


def test_a_tautology_gets_one_remark():
    assert the_finding(spec(PEOPLE, "p() & ~p() => q().")).code == "impossible-condition"


def test_fast_gives_none():
    check(spec(PEOPLE, "p() | ~p()."), "fast")


def test_of_two_equal_sentences_one_is_implied():
    text = spec(PEOPLE, "p() => q().\nr() | p().\n~q() => ~p().")
    check(text)
    finding = the_finding(text, extend_select=["implied-sentence"])
    assert (finding.excerpt.marked, finding.related[0].excerpt.marked) == ("~q() => ~p().", "p() => q().")


GAME = "type N := {1..3}\nmove: N * N -> Bool\nwin: N -> Bool"
WIN = "{ !x in N: win(x) <- ?y in N: move(x, y) & ~win(y). }\n"


def test_open_values_that_make_a_definition_partial():
    finding = the_finding(spec(GAME, WIN + "!x, y in N: move(x, y) => x + y = 3.", ""))
    assert (finding.code, finding.severity) == ("partial-definition", "warning")
    assert {"move(1, 2)", "move(2, 1)"} <= set(messages(finding.related))


def test_a_definition_that_other_sentences_keep_total():
    check(spec(GAME, WIN + "!x, y in N: move(x, y) => x < y.", ""))
