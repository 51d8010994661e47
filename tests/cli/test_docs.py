"""The manual's examples run."""

import re
from pathlib import Path

import pytest

from foidls.host.projects import Projects

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"))


@pytest.mark.parametrize("example", blocks("python.md", "python"), ids=lambda _: "")
def test_a_python_example(monkeypatch, example):
    monkeypatch.chdir(DOCS.parent)
    exec(example, {})


def test_the_settings_example(project):
    path = project("foidls.toml", blocks("settings.md", "toml")[0])
    assert Projects().for_file(path).attach == {"roster.idp": ("instances/*.idp",)}
