"""The command as it runs on Windows, played on any system."""

import errno
import io
import sys

import pytest

from foidls.analysis.report import failure
from foidls.cli import windows
from foidls.cli.formats.github import github_lines
from foidls.cli.formats.sarif import sarif_log
from foidls.cli.main import main
from tests.cli.sources import CLEAN
from tests.windows import play_windows


@pytest.fixture(autouse=True)
def on_windows(monkeypatch):
    monkeypatch.setattr(windows, "is_windows", lambda: True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


@pytest.mark.parametrize(
    ("path", "uri", "file"),
    [
        (r"my specs\a.idp", "my%20specs/a.idp", "my specs/a.idp"),
        (r"C:\my specs\a.idp", "file:///C:/my%20specs/a.idp", "C%3A/my specs/a.idp"),
        (r"\\host\share\a.idp", "file://host/share/a.idp", "//host/share/a.idp"),
    ],
)
def test_paths_in_sarif_and_in_annotations(monkeypatch, path, uri, file):
    play_windows(monkeypatch)
    report = failure("syntax-error", "", path)
    [location] = sarif_log(report)["runs"][0]["results"][0]["locations"]
    assert location["physicalLocation"]["artifactLocation"] == {"uri": uri}
    assert next(github_lines(report)).startswith(f"::error file={file},")


def test_wildcards_are_expanded(project, foidls, lint):
    for name in ("[old]/a.idp", "[old]/b.idp", "[old]/c.txt"):
        project(name, CLEAN)
    assert [path[-5:] for path in lint("[old]/*.idp").json["files"]] == ["a.idp", "b.idp"]
    assert "cannot read *.fo" in lint("*.fo").err
    assert "is true in every model" in foidls("explain", "[old]/a*", "?x in N: p(x)").out


def test_redirected_output_is_utf8(project, monkeypatch):
    project("a.idp", "vocabulary { type N := {'漢'}  p: N -> Bool }\ntheory { !x in N: p(x). }")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["propagate", "a.idp"]) == 0
    assert "漢" in sys.stdout.buffer.getvalue().decode()


@pytest.mark.parametrize(
    ("number", "status", "said"),
    [(errno.EINVAL, 141, ""), (errno.ENOSPC, 2, "foidls: cannot write the output: why\n")],
    ids=["closed pipe", "full disk"],
)
def test_output_that_cannot_be_written(project, tmp_path, monkeypatch, number, status, said):
    class Failing(io.TextIOWrapper):
        def write(self, _):
            raise OSError(number, "why")

    with Failing((tmp_path / "out").open("wb")) as out, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", io.StringIO())
        assert (main(["rule"]), sys.stderr.getvalue()) == (status, said)
