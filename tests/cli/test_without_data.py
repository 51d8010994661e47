"""A contradiction that holds for all data is reported without a structure."""

import pytest

TEXT = "vocabulary {\n    type A\n    p, q: A -> Bool\n}\ntheory {\n%s\n}\n"
CONTRADICTION = "?x in A: p(x).\n!x in A: p(x) => q(x).\n!x in A: ~q(x)."
SEARCHING = [
    ["explain"],
    ["propagate", "--precision=exact"],
    ["expand"],
    ["expand", "--count"],
    ["expand", "--minimize=1"],
    ["query", "--precision=exact", "--query=true"],
    ["query", "--precision=exact", "--query={x in A: p(x)}"],
]


def test_check_names_the_sentences(project, foidls):
    project("a.idp", TEXT % CONTRADICTION)
    run = foidls("check", "a.idp", "--format=json")
    [finding] = run.json["findings"]
    assert (run.status, run.json["problems"][0]["verdict"]) == (1, "inconsistent")
    assert (finding["code"], finding["range"]["start"]["line"]) == ("inconsistent-theory", 8)
    assert [related["range"]["start"]["line"] for related in finding["related"]] == [6, 7]


@pytest.mark.parametrize("command", SEARCHING)
def test_other_commands_agree(project, foidls, command):
    project("a.idp", TEXT % CONTRADICTION)
    run = foidls(*command, "a.idp", "--format=json")
    assert (run.status, run.json["verdict"], run.codes) == (1, "inconsistent", ["inconsistent-theory"])


@pytest.mark.parametrize("command", [["check"], *SEARCHING])
def test_one_that_an_empty_type_escapes_is_a_warning(project, foidls, command):
    project("a.idp", TEXT % "!x in A: p(x) | q(x).\n!x in A: ~p(x).\n!x in A: ~q(x).")
    run = foidls(*command, "a.idp", "--format=json")
    [problem] = run.json.get("problems", [run.json])
    assert (run.status, problem["verdict"]) == (0, "open")
    assert sum("unless `A` is empty" in finding["message"] for finding in run.json["findings"]) == 1
