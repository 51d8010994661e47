import pytest

import foidls
from foidls.host.loading import load_problem
from foidls.resolve import problems
from foidls.resolve.problems import Built
from tests.cli.sources import CLEAN, ERROR, WARNING

TWO_STRUCTURES = CLEAN + "structure A:V { p := {a}. }\nstructure B:V { p := {zz}. }\n"


def test_text_and_file_give_the_same_report(project):
    from_text = foidls.check("a.idp", text=WARNING, precision="off")
    project("a.idp", WARNING)
    assert from_text == foidls.check("a.idp", precision="off")
    [finding] = from_text.findings
    assert (finding.code, finding.path, finding.range) == ("unused-variable", "a.idp", ((6, 9), (6, 10)))


def test_text_can_include_files(project):
    project("words.idp", "vocabulary V {\n    P\n}\n")
    report = foidls.check(text='include "words.idp"\ntheory T:V { P. }', precision="off")
    assert (report.files, report.findings, report.passed) == (("input.idp",), (), True)


@pytest.mark.parametrize(
    ("paths", "keywords", "message"),
    [
        ([], {}, "at least one path"),
        (["a", "b"], {"text": ""}, "at most one path"),
        ([], {"text": "", "theories": "Main"}, "lists of names"),
        ([], {"text": "", "fix": True}, "rewrites files"),
        ([], {"text": "", "precison": "off"}, "did you mean `precision`"),
    ],
)
def test_misuse_is_refused(project, paths, keywords, message):
    with pytest.raises(foidls.CannotRunError, match=message):
        foidls.check(*paths, **keywords)


def test_one_symbol_is_no_list_of_them():
    with pytest.raises(foidls.CannotRunError, match="list of names"):
        foidls.propagate(text=CLEAN, symbols="pq")


def test_static_errors_keep_a_problem_from_being_built(project):
    with pytest.raises(foidls.CannotRunError) as refusal:
        load_problem([], {"text": ERROR})
    assert [finding.code for finding in refusal.value.findings] == ["unknown-symbol"]


def test_an_error_in_a_structure_that_is_not_chosen_does_not(project):
    loaded = load_problem([], {"text": TWO_STRUCTURES, "structures": ["A"]})
    assert [structure.name for structure in loaded.pairing.structures] == ["A"]


def test_an_error_in_a_query_stops_only_that_query(project):
    text = "vocabulary V {\n    P\n}\ntheory T:V { P. }\nquery Good:V { {: P} }\nquery Bad:V { {: PP} }\n"
    assert foidls.propagate(text=text).symbols["P"].true == [[]]
    assert foidls.query(text=text, query="Good").certain == [[]]
    with pytest.raises(foidls.CannotRunError, match="query `Bad` cannot be used") as refusal:
        foidls.query(text=text, query="Bad")
    assert [finding.code for finding in refusal.value.findings] == ["unknown-symbol"]


def test_an_error_on_taking_blocks_together_is_in_the_way(project):
    text = (
        "vocabulary V { p: () -> Bool }\nvocabulary W { p: () -> Int }\ntheory T:V { p(). }\ntheory U:W { }"
    )
    with pytest.raises(foidls.CannotRunError) as refusal:
        foidls.propagate(text=text, theories=["T", "U"])
    assert [finding.code for finding in refusal.value.findings] == ["duplicate-declaration"]


@pytest.mark.parametrize("command", [foidls.check, foidls.propagate, foidls.expand, foidls.explain])
def test_a_problem_is_built_once(project, monkeypatch, command):
    built = []
    monkeypatch.setattr(problems, "Built", lambda *parts: built.append(Built(*parts)) or built[-1])
    command(text="vocabulary { type A  p: A -> Bool }\ntheory { ?x in A: p(x). }")
    assert len(built) == 1


def test_several_problems_ask_for_a_choice(project):
    with pytest.raises(foidls.CannotRunError, match="--theory T --structure A; --theory T --structure B"):
        load_problem([], {"text": TWO_STRUCTURES.replace("zz", "b")})


@pytest.mark.parametrize("choice", ["data/one.idp", "data/one.idp:S"])
def test_a_structure_can_be_chosen_by_its_path(project, choice):
    project("a.idp", CLEAN)
    data = project("data/one.idp", "structure S:V { p := {a}. }")
    [structure] = load_problem(["a.idp"], {"structures": [choice]}).pairing.structures
    assert structure.span.path == str(data)
