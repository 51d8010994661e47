import json

import pytest

from foidls.cli.main import main
from tests.exporting.reading import SAMPLES


def export(capsys, path, *arguments):
    status = main(["export", str(SAMPLES / path), *arguments])
    return status, *capsys.readouterr()


@pytest.mark.parametrize(
    ("to", "line"),
    [
        ("enf", "!x, y in Item: Aux1(x, y) <=> ~MutExcl(x, y) | ~Selected(x) | ~Selected(y)."),
        ("inf", "!x, y in Item: MutExcl(x, y) & Selected(x) => ~Selected(y)."),
        ("datalog", "cf_Selected(Y) :- ct_MutExcl(X,Y), ct_Selected(X)."),
    ],
)
def test_text(capsys, to, line):
    status, out, _ = export(capsys, "courses.idp", "--to", to)
    assert status == 0
    assert line in out


def test_json_says_which_cap_was_reached(capsys):
    _, out, _ = export(capsys, "courses.idp", "--to", "bounds", "--max-size", "2", "--format", "json")
    found = json.loads(out)
    assert (found["verdict"], found["complete"], found["caps_reached"]) == ("open", False, ["size"])
    assert "Input symbols: Module, In, MutExcl, Selected_ct." in found["text"]


def test_json_has_each_statement_of_sql(capsys):
    found = json.loads(export(capsys, "clearance.idp", "--to", "sql", "--format", "json")[1])
    assert found["complete"]
    assert all(f"{found[key]};" in found["text"] for key in ("certain", "possible", "conflict"))


def test_a_contradiction_sets_the_exit_status(capsys, tmp_path):
    path = tmp_path / "no.idp"
    path.write_text("vocabulary { p: () -> Bool }\ntheory { p(). ~p(). }")
    status, out, _ = export(capsys, path, "--to", "bounds")
    assert status == 1
    assert "There is no model, whatever the data is." in out


@pytest.mark.parametrize(
    ("path", "arguments", "message"),
    [
        ("rhombus.idp", ["--to", "bounds", "--input", "Sqare"], "Square"),
        ("rhombus.idp", ["--to", "sql", "--query", "true"], "name them with --input"),
        ("courses.idp", ["--to", "sql"], "the file has no query block"),
        ("courses.idp", ["--to", "sql", "--query", "Selcted(c1)"], "Selcted"),
        ("courses.idp", ["--to", "enf", "--input", "In"], "go with --to bounds"),
        ("courses.idp", ["--to", "inf", "--query", "true"], "go with --to sql"),
    ],
)
def test_refusals(capsys, path, arguments, message):
    status, out, error = export(capsys, path, *arguments)
    assert (status, out) == (2, "")
    assert message in error
