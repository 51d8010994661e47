import json
from typing import NamedTuple

import pytest

from foidls.cli.main import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def codes(self):
        return [finding["code"] for finding in self.json["findings"]]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An empty project as the working folder, and a way to put files in it."""
    (tmp_path / ".git").mkdir()
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "FORCE_COLOR", "FOIDLS_DEBUG"):
        monkeypatch.delenv(name, raising=False)

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def foidls(project, capsys):
    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def lint(foidls):
    """Run the static checks, with JSON as the output."""
    return lambda *arguments: foidls("check", "--precision=off", "--format=json", *arguments)
