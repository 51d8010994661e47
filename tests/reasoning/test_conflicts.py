"""What `check` says when there is no model."""

import subprocess
import sys

import pytest

import foidls
from foidls.solving import limits
from tests.reasoning.specs import SAMPLES, check, messages, sample, spec, the_finding

FLAGS = "p, q, r, s: () -> Bool"
GRAPH = "type N := {a, b, c, d}\nedge, road: N * N -> Bool\nreach: N -> Bool"
REACH = "{ reach(a). !x, y in N: reach(y) <- reach(x) & edge(x, y). }\n"
PIGEONS = "type P := {1..4}\ntype H := {1..3}\nf: P -> H\napart: P * P -> Bool"


def chain(text, precision="fast"):
    return messages(the_finding(text, precision=precision).related)


def test_the_chain_of_the_courses():
    text = sample("courses.idp").replace("    // At least", "    Selected(m2).\n    // At least")
    steps = [
        "Selected(m2): required",
        "Selected(c2): c = c2, m = m2",
        "Module(m2)",
        "In(c2, m2)",
        "Selected(c1): given",
        "conflict: x = c1, y = c2",
        "MutExcl(c1, c2)",
    ]
    assert chain(text) == steps
    assert chain(text, "auto")[:9] == [*steps, "way out: drop this sentence", "way out: remove Selected(c1)"]
    assert the_finding(text).excerpt.marked == "Selected(m2)."


@pytest.mark.parametrize("precision", ["fast", "auto"])
def test_independent_conflicts_get_an_error_each(precision):
    theory = """
        p(). p() => q().
        ~q().
        //^^^ error[inconsistent-theory]: T has no model
        r() | s(). ~r().
        ~s().
        //^^^ error[inconsistent-theory]
    """
    check(spec(FLAGS, theory), precision)


def test_a_violated_sentence_names_its_values():
    theory = """
        !x in P: drives(x) => age(x) >= 18.
        //^^^... error[violated-sentence]: S violates this sentence for x = ann; for x = cy
    """
    vocabulary = "type P := {ann, bob, cy}\nage: P -> Int\ndrives: P -> Bool"
    check(spec(vocabulary, theory, "age := {ann -> 12, bob -> 40, cy -> 3}. drives := {ann, bob, cy}."))


def test_a_table_that_contradicts_itself_twice_is_one_error():
    text = "vocabulary V {\ntype P\nH(P)\n}\nstructure S:V {\nP = {a; b}\nH<ct> = {a; b}\nH<cf> = {a; b}\n}"
    finding = the_finding(text)
    assert (finding.code, messages(finding.related)) == (
        "inconsistent-structure",
        ["H(a): given", "~H(a): given"],
    )


def test_a_sum_shows_its_numbers():
    text = spec(
        "type I := {tent, stove, lamp}\ncost: I -> Int\ntake: I -> Bool",
        "sum{{cost(i) | i in I: take(i)}} =< 50. take(tent) & take(stove).",
        "cost := {tent -> 30, stove -> 17, lamp -> 12}.",
    )
    steps = messages(foidls.explain(text=text, literal="take(lamp)").reasons[0].steps)
    assert "~take(lamp): the sum is at least 47, take(lamp) would add 12, and the limit is 50" in steps


@pytest.mark.parametrize(
    ("comparison", "cited"),
    [
        ("=< 1", "In(a) In(b)"),
        ("< 2", "In(a) In(b)"),
        ("= 1", "In(a) In(b)"),
        ("> 3", "~In(c)"),
        ("= 4", "~In(c)"),
    ],
)
def test_a_count_cites_only_the_side_that_matters(comparison, cited):
    text = spec(
        "type P\nIn(P)", f"#{{x[P] : In(x)}} {comparison}.", "P = {a;b;c;d}\nIn<ct> = {a;b}\nIn<cf> = {c}"
    )
    assert chain(text)[:-1] == [f"{fact}: given" for fact in cited.split()]


def test_excluded_values_share_a_line():
    text = spec("type D := {1..9}\nend: () -> D", "end() >= 7. end() =< 5.")
    assert chain(text)[0] == "end() ~= 1, 2, 3, 4, 5, 6: required"


def test_intervals():
    text = spec("age, year: () -> Int", "age() >= 18. age() + 2000 = year(). year() < 2010.")
    assert chain(text) == [
        "age() >= 18: required",
        "year() >= 2018: by this sentence",
        "conflict: this is then false",
    ]


def test_an_unfounded_set():
    text = spec(
        GRAPH, REACH + "!x, y in N: edge(x, y) => road(x, y). reach(d).", "road := {(a, b), (c, d), (d, c)}."
    )
    assert chain(text)[-1] == "conflict: nothing supports reach(c), reach(d) but each other"


def test_a_loop_through_negation_leaves_out_what_only_hangs_on_it():
    text = spec(
        "type N := {c, a, b}\nmove: N * N -> Bool\nwin: N -> Bool",
        "{ !x in N: win(x) <- ?y in N: move(x, y) & ~win(y). }",
        "move := {(c, a), (a, b), (b, a)}.",
    )
    assert the_finding(text).code == "definition-not-total"
    assert chain(text) == [
        "win(a): depends on ~win(b); x = a, y = b",
        "move(a, b)",
        "win(b): depends on ~win(a); x = b, y = a",
        "move(b, a)",
    ]


def test_a_loop_that_a_sentence_opens():
    finding = the_finding(spec(FLAGS, "{ p() <- ~q() & r(). q() <- ~p(). }\nr() | s(). ~s()."))
    assert finding.code == "definition-not-total"
    assert messages(finding.related) == [
        "r() | s()",
        "~s()",
        "p(): depends on ~q()",
        "r()",
        "q(): depends on ~p()",
    ]


def test_an_unsatisfiable_sentence_tells_whether_the_data_matters():
    any_data = spec(PIGEONS, "!x, y in P: x ~= y => f(x) ~= f(y).", "f :> {1 -> 1}.")
    assert the_finding(any_data).message.endswith("whatever the data over these types")
    data = "apart := {(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)}."
    this_data = the_finding(spec(PIGEONS, "!x, y in P: apart(x, y) => f(x) ~= f(y).", data))
    assert (this_data.code, "with other data it can" in this_data.message) == ("unsatisfiable-sentence", True)


def test_a_conflict_is_narrowed_to_the_conjunct_and_the_rule():
    text = spec(FLAGS, "s() & (p() <=> ~q()).\n{ r() <- s(). r() <- p(). }\nr() => (p() <=> q()).")
    parts = foidls.explain(text=text).reasons[0].parts
    assert [part.excerpt.marked.strip("()") for part in parts] == [
        "s",
        "p() <=> ~q",
        "r() <- s().",
        "r() => (p() <=> q()).",
    ]


def test_a_chain_gives_way_to_a_smaller_conflict():
    text = sample("zebra.idp").replace("+ 1 = awning(white)", "+ 1 = awning(green)")
    assert the_finding(text).code == "unsatisfiable-sentence"


def test_the_zebra_puzzle_leads_to_the_wrong_clue():
    finding = the_finding(sample("mistakes/zebra.idp"))
    assert finding.excerpt.marked == "keeps(ada) = awning(white)."
    assert messages(finding.related) == [
        "Ada's awning is red: *",
        "Green is just left of white: *",
        "Honey stands under yellow",
        "Ada is just right of the honey: *",
        "One awning to a stall: a = green, b = yellow",
    ]


def test_the_roster_leads_to_the_wrong_promise():
    finding = the_finding(sample("mistakes/roster.idp"))
    assert finding.excerpt.marked == "ines,7,early"
    assert "way out: remove Works(ines, 7, early)" in messages(finding.related)


def test_a_long_chain_is_told_as_a_list_without_a_solver():
    theory = "p(1). ~p(29). !x in N: x < 30 & p(x) => ~p(x + 1). !x in N: x < 30 & ~p(x) => p(x + 1)."
    text = spec("type N := {1..30}\np: N -> Bool", theory)
    finding = the_finding(text, precision="fast", select=[])
    assert "steps that `foidls explain` shows" in finding.message
    assert len(finding.related) == 4


@pytest.mark.parametrize(("effort", "told"), [(150, "not minimal"), (30, "too hard to narrow down")])
def test_out_of_effort_is_said(effort, told, monkeypatch):
    monkeypatch.setattr(limits, "_FIXED_CONFLICTS", effort)
    finding = the_finding(spec(FLAGS, "p() <=> q(). q() <=> r(). r() <=> s(). s() <=> ~p()."))
    assert (finding.code, told in finding.message) == ("inconsistent-theory", True)


def test_fast_starts_no_solver():
    program = (
        "import sys, foidls; assert not foidls.check(sys.argv[1], precision='fast').passed;"
        "assert not {'clingo', 'z3'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", program, SAMPLES / "mistakes/roster.idp"], check=True)


def test_a_value_outside_its_type_is_one_error():
    finding = the_finding(spec("type N := {1..3}\nf: N -> N", "{ !x in N: f(x) = x + 1. }"), precision="fast")
    assert finding.message.startswith("this definition cannot be satisfied")


def test_what_cannot_be_instantiated_is_still_cut_down():
    text = spec("f: Int -> Int\np: () -> Bool", "!x in Int: f(x) > x. p() | f(1) = 3. f(3) = 2.")
    assert messages(foidls.explain(text=text).reasons[0].parts) == ["f(3) = 2", "!x in Int: f(x) > x"]
