"""`check` with reasoning: which problems it takes, and what makes it fail."""

import pytest

from tests.cli.sources import CLEAN, CONFLICT

TOO_HARD = (
    "vocabulary V {\n    f: Int -> Int\n}\ntheory T:V {\n    !x, y in Int: f(x * y) = f(x) * f(y).\n}\n"
)


@pytest.fixture
def check(foidls):
    return lambda *arguments: foidls("check", "--precision=fast", "--format=json", *arguments)


def verdicts(run):
    return [(*problem["structure_paths"], problem["verdict"]) for problem in run.json["problems"]]


def test_a_conflict_fails_and_has_its_reasons(project, check):
    project("a.idp", CONFLICT)
    run = check()
    assert (run.status, run.codes, verdicts(run)) == (1, ["inconsistent-theory"], [("inconsistent",)])
    assert {step["range"]["start"]["line"] for step in run.json["findings"][0]["related"]} == {6, 7, 8}


def test_strict_fails_on_what_is_left_out_even_if_its_finding_is_ignored(project, check):
    project("a.idp", TOO_HARD)
    assert check().status == 0
    run = check("--strict", "--ignore=not-analysed")
    assert (run.status, run.codes, run.json["problems"][0]["complete"]) == (1, [], False)


def test_a_folder_of_instances_is_checked_once_each(project, check):
    project("theory.idp", f"// foidls: attach instances/*.idp\n{CLEAN}")
    project("instances/bad.idp", "structure S:V { p := {a}. }")
    project("instances/good.idp", "structure S:V { p := {a, b}. }")
    expected = [("instances/bad.idp", "inconsistent"), ("instances/good.idp", "satisfiable")]
    assert verdicts(check("theory.idp")) == expected
    assert verdicts(check()) == expected
    assert verdicts(check("instances")) == expected
    assert check().codes == ["violated-sentence"]
    assert verdicts(check("theory.idp", "--structure=instances/good.idp")) == expected[1:]


def test_an_ignored_conflict_and_an_ignore_that_is_not_needed(project, check):
    ignore = "// foidls: ignore[violated-sentence]\n"
    project("a.idp", ignore + CLEAN + "structure S:V { p := {a}. }")
    assert (check().status, check().codes) == (0, [])
    project("a.idp", ignore + CLEAN + "structure S:V { p := {a, b}. }")
    assert check().codes == ["unused-ignore"]
    assert check("--precision=off").codes == []


def test_a_refusal_is_json_too(project, foidls):
    project("a.idp", "vocabulary { p: () -> Bool }\ntheory { q(). }")
    run = foidls("propagate", "a.idp", "--format=json")
    assert (run.status, run.json["error"]["code"], run.codes) == (2, "cannot-run", ["unknown-symbol"])
    assert run.json["error"]["message"] in run.err
