"""`foidls propagate` and `foidls explain`."""

import json
import re

import pytest

import foidls
from foidls.cli.main import main
from tests.reasoning.specs import SAMPLES, messages, sample, spec

COURSES = str(SAMPLES / "courses.idp")


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def test_propagate_as_text(run):
    status, out, _ = run("propagate", COURSES, "--symbol", "Selected")
    assert (status, out.splitlines()[0]) == (0, "// 4 facts derived, 1 still unknown; no conflict found")
    assert "c2 -> false" in out


def test_propagate_as_json(run):
    result = json.loads(run("propagate", COURSES, "--format", "json", "--limit", 1)[1])
    selected = result["symbols"]["Selected"]
    assert (result["verdict"], selected["true"]) == ("open", [["m1"]])
    assert selected["counts"] == {"true": 3, "false": 2, "unknown": 1}


def test_propagate_shows_no_facts_without_a_model(run):
    status, out, _ = run("propagate", SAMPLES / "mistakes/roster.idp", "--format", "json")
    assert (status, json.loads(out)["symbols"]) == (1, {})


@pytest.mark.parametrize("name", ["courses.idp", "roster.idp", "sudoku.idp"])
def test_the_printed_structure_pastes_back(name):
    text = sample(name)
    first = foidls.propagate(text=text)
    again = foidls.propagate(text=text[: re.search(r"(?m)^structure", text).start()] + first.structure)
    assert (again.structure, again.summary[:15]) == (first.structure, "0 facts derived")


def test_bounds_that_meet_give_a_value():
    result = foidls.propagate(text=spec("age: () -> Int", "age() > 17. age() < 19."))
    assert result.symbols["age"].true == [[18]]


@pytest.mark.parametrize(
    ("literal", "truth", "told"),
    [
        ("Selected(c3)", "true", "Selected(c3) is true in every model."),
        ("Selected(c2)", "false", "~Selected(c2)  x = c1, y = c2"),
        ("~Selected(c2).", "true", "~Selected(c2)  x = c1, y = c2"),
        ("Selected(c4)", "unknown", "Where it is false:\n  ~Selected(c4)"),
        ("Selected(c4) | Selected(m1)", "true", "It follows from these (each is needed):"),
        ("Selected(c4) | ~Selected(c4)", "true", "whatever the theory and the data"),
    ],
)
def test_explain_a_literal(run, literal, truth, told):
    status, out, _ = run("explain", COURSES, literal)
    assert (status, told in out) == (0, True)
    assert json.loads(run("explain", COURSES, literal, "--format", "json")[1])["truth"] == truth


def test_the_two_models_are_models():
    text = sample("courses.idp")
    for model in foidls.explain(text=text, literal="Selected(c4)").models:
        pasted = text[: text.index("structure S")] + model.structure
        assert foidls.propagate(text=pasted).verdict == "satisfiable"
        assert (["c4"] in foidls.propagate(text=pasted).symbols["Selected"].true) == model.truth


def test_explain_a_conflict(run):
    status, out, _ = run("explain", SAMPLES / "mistakes/roster.idp")
    assert status == 1
    assert all(part in out for part in ("each is needed", "Step by step", "1. remove Works(ines, 7, early)"))


def test_two_conflicts_need_two_changes():
    text = spec("type N := {a, b}\np, q: N -> Bool", "!x in N: p(x) => q(x).", "p := {a, b}. q := {}.")
    result = foidls.explain(text=text)
    assert result.all_ways_out
    assert {frozenset(messages(way)) for way in result.ways_out} == {
        frozenset({first, second})
        for first in ("remove p(a)", "add q(a)")
        for second in ("remove p(b)", "add q(b)")
    }


def test_explain_without_a_conflict_or_a_literal(run):
    assert run("explain", COURSES)[:2] == (
        0,
        "T has a model that extends S.\nTo ask about a fact, give it after the file.\n",
    )


@pytest.mark.parametrize(
    ("last", "told"), [("Selectd(c1)", "did you mean `Selected`"), ("none.idp", "cannot read")]
)
def test_explain_refuses_clearly(run, last, told):
    status, _, err = run("explain", COURSES, last)
    assert (status, told in err) == (2, True)
