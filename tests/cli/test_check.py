import pytest

from foidls.host import linting
from tests.cli.sources import CLEAN, ERROR, FIXABLE, WARNING, with_theory


@pytest.mark.parametrize(
    ("source", "flags", "status"),
    [(CLEAN, [], 0), (CLEAN, ["--strict"], 0), (WARNING, [], 0), (WARNING, ["--strict"], 1), (ERROR, [], 1)],
)
def test_exit_status(project, lint, source, flags, status):
    project("a.idp", source)
    assert lint("a.idp", *flags).status == status


def test_json_counts_code_points_from_one(project, lint):
    project("a.idp", with_theory("/* 😀 */ ∀x, y ∈ N: p(x)."))
    [finding] = lint("a.idp").json["findings"]
    assert finding == {
        "code": "unused-variable",
        "severity": "warning",
        "message": "`y` is never used",
        "path": "a.idp",
        "range": {"start": {"line": 6, "column": 17}, "end": {"line": 6, "column": 18}},
        "related": [],
        "fixes": [],
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.idp"], "cannot read missing.idp: No such file"),
        (["--timeout=0"], "timeout: expected a number of seconds above 0"),
        (["--ignore=unused-varible"], "did you mean `unused-variable`?"),
        (["a.idp", "--theory=Nope"], "Nope"),
        (["--format=xml"], "invalid choice"),
    ],
)
def test_what_cannot_run_says_why(project, foidls, arguments, message):
    project("a.idp", CLEAN)
    run = foidls("check", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_shared_include_is_reported_once_and_order_is_stable(project, lint):
    project("shared.idp", "vocabulary V {\n    type A\n    P(Nope)\n}\n")
    for name in ("z.idp", "sub/b.idp"):
        project(name, 'include "shared.idp"\ntheory T:V { !x[A] y[A]: x = x. }\n')
    places = [(finding["path"], finding["code"]) for finding in lint().json["findings"]]
    assert places == [
        ("shared.idp", "unknown-type"),
        ("sub/b.idp", "unused-variable"),
        ("z.idp", "unused-variable"),
    ]


def test_a_fault_in_one_file_spares_the_others(project, lint, monkeypatch):
    project("a.idp", CLEAN)
    project("b.idp", WARNING)
    real = linting.check_program
    monkeypatch.setattr(
        linting,
        "check_program",
        lambda program, *rest: 1 / 0 if "a.idp" in program.paths[0] else real(program, *rest),
    )
    run = lint()
    assert (run.status, run.codes) == (1, ["internal-error", "unused-variable"])


def test_binary_data_is_one_error(project, lint):
    project("a.idp", bytes(range(256)) * 10)
    run = lint()
    assert (run.status, run.codes) == (1, ["unreadable-file"])


def test_workers_give_the_same_report(project, lint, monkeypatch):
    for index, source in enumerate([CLEAN, WARNING, ERROR, FIXABLE]):
        project(f"{index}.idp", source)
    monkeypatch.setattr("foidls.host.batch._WORTHWHILE_BYTES", 0)
    assert lint("--jobs=2") == lint("--jobs=1")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_fix_keeps_encoding_line_ends_and_mode(project, lint, encoding, line_end):
    source = f"// café\n{FIXABLE}".replace("\n", line_end)
    path = project("a.idp", source.encode(encoding))
    path.chmod(0o640)
    mode = path.stat().st_mode
    run = lint("--fix")
    assert (run.status, run.codes, run.json["fixed"]) == (0, [], 1)
    assert path.read_bytes() == source.replace("==", "=").encode(encoding)
    assert path.stat().st_mode == mode


@pytest.mark.parametrize(("source", "flags"), [(ERROR, []), (FIXABLE, ["--ignore=wrong-operator"])])
def test_fix_leaves_guesses_and_ignored_findings(project, lint, source, flags):
    path = project("a.idp", source)
    assert lint("--fix", *flags).json["fixed"] == 0
    assert path.read_text() == source


def test_fix_says_when_it_cannot_write(project, lint):
    path = project("a.idp", FIXABLE)
    path.chmod(0o444)
    assert lint("--fix").codes == ["unwritable-file", "wrong-operator"]
    assert path.read_text() == FIXABLE
