"""The manual's examples run."""

import re
from pathlib import Path

from foidls.host.projects import Projects

DOCS = Path(__file__).parents[2] / "docs"


def first_block(page, language):
    return re.search(rf"(?s)```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"))[1]


def test_the_python_example(project):
    project("foidls.toml", 'precision = "off"')
    exec(first_block("python.md", "python"), {})


def test_the_settings_example(project):
    path = project("foidls.toml", first_block("settings.md", "toml"))
    assert Projects().for_file(path).attach == {"roster.idp": ("instances/*.idp",)}
