import pytest

from tests.cli.sources import ERROR, WARNING


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("", [("unused-variable", "warning"), ("unknown-symbol", "error")]),
        ('ignore = ["unused-variable"]', [("unknown-symbol", "error")]),
        ('select = ["defined-twice"]', [("unknown-symbol", "error")]),
        (
            'select = []\nextend-select = ["all"]\nignore = ["unknown-symbol"]',
            [("unused-variable", "warning")],
        ),
        (
            '[severities]\nunused-variable = "error"',
            [("unused-variable", "error"), ("unknown-symbol", "error")],
        ),
        ('exclude = ["b.*"]', [("unused-variable", "warning")]),
    ],
)
def test_choosing_findings(project, lint, settings, expected):
    project("a.idp", WARNING)
    project("b.idp", ERROR)
    project("foidls.toml", settings)
    assert [(finding["code"], finding["severity"]) for finding in lint().json["findings"]] == expected


def test_the_nearest_settings_hold_and_flags_win(project, lint):
    project("pyproject.toml", "[tool.foidls]\nstrict = true")
    project("a.idp", WARNING)
    project("plain/pyproject.toml", "[tool.other]\nstrict = false")
    project("plain/a.idp", WARNING)
    project("lax/foidls.toml", "")
    project("lax/a.idp", WARNING)
    assert [lint(path).status for path in ("a.idp", "plain", "lax")] == [1, 1, 0]
    assert lint("lax", "--strict").status == 1


def test_ignore_on_the_command_line_adds_to_the_settings(project, lint):
    project("foidls.toml", 'ignore = ["unused-variable"]')
    project("a.idp", WARNING)
    project("b.idp", ERROR)
    assert lint("--ignore", "unknown-symbol,defined-twice").codes == []


def test_include_roots(project, lint):
    project("lib/words.idp", "vocabulary V {\n    P\n}\n")
    project("src/a.idp", 'include "words.idp"\ntheory T:V { P. }\n')
    assert lint("src").status == 1
    project("foidls.toml", 'include-roots = ["lib"]')
    assert lint("src").codes == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("precison = 'fast'", "unknown setting `precison`; did you mean `precision`?"),
        ("zzz = 1", "unknown setting `zzz`; the choices are precision, timeout"),
        ("precision = 'best'", "precision: unknown value `best`; the choices are off, fast, auto, exact"),
        ("ignore = 'unused-variable'", "ignore: expected a list of strings"),
        ("select = ['qqq']", "select: unknown code `qqq`"),
        ("timeout = true", "timeout: expected a number"),
        ("timeout = nan", "timeout: expected a number"),
        ("strict = 'yes'", "strict: expected true or false"),
        ("[severities]\nunused-variable = 'fatal'", "severities: unknown value `fatal`"),
        ("attach = ['a.idp']", "attach: expected a table"),
        ("strict = \n", "line 1"),
    ],
)
def test_a_wrong_setting_names_file_and_cause(project, lint, settings, message):
    project("foidls.toml", settings)
    project("a.idp", WARNING)
    run = lint()
    assert run.status == 2
    assert "foidls.toml: " in run.err
    assert message in run.err
