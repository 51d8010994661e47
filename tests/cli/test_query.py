import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.solving.problems import spec

SAMPLES = Path(__file__).parents[2] / "samples"
CLEARANCE = str(SAMPLES / "clearance.idp")
CHOICE = spec("type N := {1..3}\np, q: N -> Bool\nk: () -> Int", "p(1). p(2) | q(2). ~p(3) | ~q(3).")


def answers(run):
    return run.json["certain"], run.json["possible"]


def test_the_only_query_block_is_the_default(foidls):
    assert foidls("query", CLEARANCE).out.splitlines() == [
        "certain: 2",
        "  p = ann, r = vault",
        "  p = bob, r = lobby",
        "also possible: 1",
        "  p = bob, r = vault",
    ]


@pytest.mark.parametrize(
    ("query", "fast", "exact"),
    [
        ("{x in N: p(x) | q(x)}", ([[1]], [[1], [2], [3]]), ([[1], [2]], [[1], [2], [3]])),
        ("{x in N: p(x) & q(x)}", ([], [[1], [2], [3]]), ([], [[1], [2]])),
        ("p(2) | q(2)", ([], [[]]), ([[]], [[]])),
        ("p(3) & q(3)", ([], [[]]), ([], [])),
    ],
)
def test_exact_answers_are_sharper(foidls, project, query, fast, exact):
    project("a.idp", CHOICE)
    for precision, expected in (("fast", fast), ("exact", exact)):
        run = foidls("query", "a.idp", "--query", query, "--precision", precision, "--format=json")
        assert (answers(run), run.json["complete"]) == (expected, True)


def test_without_a_theory_the_structure_answers(foidls, project):
    project(
        "a.idp",
        "vocabulary V {\ntype N isa int\nP(N)\n}\nstructure S:V { N = {1..3} P<ct> = {2} P<cf> = {1} }",
    )
    assert answers(foidls("query", "a.idp", "--query={x: P(x)}", "--format=json")) == ([[2]], [[2], [3]])


def test_endless_answers_are_not_listed_until_search_fixes_them(foidls, project):
    project("a.idp", spec("k, m: () -> Int", "k() + m() = 4. k() - m() = 2."))
    run = foidls("query", "a.idp", "--query={x in Int: x = k()}", "--format=json")
    assert (answers(run), run.json["complete"], run.codes) == (([], None), False, ["search-stopped"])
    run = foidls("query", "a.idp", "--query={x in Int: x = k()}", "--precision=exact", "--format=json")
    assert (answers(run), run.json["complete"]) == (([[3]], [[3]]), True)


def test_no_model_gives_no_answers(foidls, project):
    project("a.idp", spec("p, q: () -> Bool", "p() <=> q().\np() <=> ~q()."))
    run = foidls("query", "a.idp", "--query=p()", "--precision=exact", "--format=json")
    assert (run.status, answers(run), run.codes) == (1, ([], []), ["inconsistent-theory"])


def test_a_database_gives_the_same_answers_and_its_conflicts(foidls):
    with closing(sqlite3.connect("staff #1.db", isolation_level=None)) as database:
        database.executescript((SAMPLES / "clearance.sql").read_text("utf-8"))
        arguments = ("query", CLEARANCE, "--format=json")
        assert answers(foidls(*arguments, "--database=staff #1.db")) == answers(foidls(*arguments))
        database.execute("INSERT INTO Cleared_ct VALUES ('eve')")
    run = foidls(*arguments, "--database=staff #1.db")
    assert (run.status, run.codes) == (1, ["inconsistent-theory"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--query=Acess"], "Acess"),
        (["--database=none.db"], "no such file"),
        (["--database=text.db"], "not a database"),
        (["--database=text.db", "--precision=exact"], "approximate"),
    ],
)
def test_misuse_is_refused(foidls, project, options, message):
    project("text.db", "not SQLite, but long enough to have a header\n" * 9)
    run = foidls("query", CLEARANCE, *options)
    assert run.status == 2 and message in run.err
    assert not Path("none.db").exists()
