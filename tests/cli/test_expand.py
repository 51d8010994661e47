from pathlib import Path
from types import SimpleNamespace

import pytest

from foidls.analysis.reasoning import expanded
from foidls.engine.budget import Budget
from tests.solving.problems import spec

SAMPLES = Path(__file__).parents[2] / "samples"
COURSES, CORRIDOR = str(SAMPLES / "courses.idp"), str(SAMPLES / "corridor.idp")
IDP3 = """vocabulary V {
    type N = {1..3} isa int
    P(N)
    partial F(N):N
}
theory T:V { ?x[N]: P(x) & F(x) = 2. }
term Size:V { #{x[N]: P(x)} + #{x[N] y[N]: F(x) = y} }
"""


@pytest.mark.parametrize(
    ("options", "count", "listed", "summary"),
    [
        ([], 1, 1, "1 model shown"),
        (["--models=0"], 2, 2, "2 models in all"),
        (["--models=5"], 2, 2, "2 models in all"),
        (["--count"], 2, 0, "2 models in all"),
    ],
)
def test_models_and_counts(foidls, options, count, listed, summary):
    result = foidls("expand", COURSES, *options, "--format=json").json
    assert (result["verdict"], result["complete"]) == ("satisfiable", True)
    assert (result["count"], len(result["models"])) == (count, listed)
    assert foidls("expand", COURSES, *options).out.endswith(f"// {summary}\n")


@pytest.mark.parametrize(
    "text", [IDP3, spec("type N := {1..3}\nf: N -> N\nk: () -> Real", "k() * 2 = f(1).")]
)
def test_a_printed_model_reads_back_as_that_one_model(foidls, project, text):
    project("a.idp", text)
    project("b.idp", text + foidls("expand", "a.idp").out)
    first, again = (foidls("expand", *x, "--format=json").json for x in (["a.idp"], ["b.idp", "--models=0"]))
    assert again["models"] == first["models"]


def test_a_term_block_is_minimised(foidls, project):
    project("a.idp", IDP3)
    result = foidls("expand", "a.idp", "--minimize=Size", "--format=json").json
    assert (result["minimum"], result["complete"], len(result["models"][0]["F"]["true"])) == (2, True, 1)


def test_no_model_is_an_error_with_a_finding(foidls, project):
    project("a.idp", spec("p, q: () -> Bool", "p() <=> q().\np() <=> ~q()."))
    for command in (["expand"], ["expand", "--count"], ["propagate", "--precision=exact"], ["check"]):
        run = foidls(*command, "a.idp", "--format=json")
        assert (run.status, run.codes) == (1, ["inconsistent-theory"])
    assert foidls("check", "a.idp", "--precision=fast").status == 0


def test_counts_may_be_huge_or_infinite(foidls, project):
    project("a.idp", spec("type N := {1..20000}\np: N -> Bool", ""))
    assert foidls("expand", "a.idp", "--count", "--format=json").json["count"] == 2**20000
    assert foidls("expand", "a.idp", "--count").out == "// about 3.98 * 10^6020 models\n"
    project("a.idp", spec("k: () -> Int", ""))
    assert foidls("expand", "a.idp", "--count", "--format=json").json["count"] is None
    listed = foidls("expand", "a.idp", "--models=0", "--format=json")
    assert (listed.json["complete"], listed.codes) == (False, ["search-stopped"])


def test_conformant_plans(foidls):
    result = foidls("expand", CORRIDOR, "--for-all=start", "--goal=Goal", "--models=2", "--format=json").json
    assert sorted(plan["Right"]["true"] for plan in result["models"]) == [[[0], [1]], [[2]]]
    assert (result["complete"], list(result["models"][0])) == (True, ["Right"])


def test_finding_no_plan_proves_nothing(foidls, project):
    project("a.idp", spec("p, q: () -> Bool", "") + "theory G:V { p() <=> q(). }")
    run = foidls("expand", "a.idp", "--for-all=q", "--goal=G", "--format=json")
    assert (run.status, run.json["verdict"], run.json["complete"]) == (0, "open", False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([COURSES, "--models=-1"], "cannot be negative"),
        ([COURSES, "--minimize=Selected"], "Selected"),
        ([CORRIDOR, "--goal=Goal"], "needs both"),
        ([CORRIDOR, "--goal=Gaol", "--for-all=start"], "did you mean `Goal`"),
        ([CORRIDOR, "--goal=Goal", "--for-all=strat"], "did you mean `start`"),
        ([CORRIDOR, "--goal=Goal", "--for-all=start", "--count"], "do not go together"),
    ],
)
def test_misuse_is_refused(foidls, options, message):
    run = foidls("expand", *options)
    assert run.status == 2 and message in run.err


def test_models_that_take_too_long_to_print_are_dropped_and_the_others_stay(project, foidls, monkeypatch):
    project("a.idp", spec("p, q: () -> Bool", ""))
    monkeypatch.setattr(expanded, "Budget", SimpleNamespace(of=lambda _: Budget(deadline=0)))
    run = foidls("expand", "a.idp", "--models=0", "--format=json")
    assert (run.json["count"], len(run.json["models"]), run.json["complete"]) == (1, 1, False)
    assert "search-stopped" in run.codes
