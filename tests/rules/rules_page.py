"""Writes docs/rules.md from the catalogue: `make docs`."""

import re
from pathlib import Path

from foidls.rules.catalogue import TOPICS, catalogue, page

PATH = Path(__file__).parents[2] / "docs" / "rules.md"

INTRODUCTION = """\
<!-- `make docs` writes this page from foidls/rules/codes/. -->
# Findings

Every finding has a code, and `foidls rule CODE` prints its section of this page. An error fails
`foidls check`; a warning does so only with `--strict`. [Settings](settings.md) turn a code on or off, or
change its severity.
In the examples, which run as tests, a comment with carets shows the finding on the line above it.

| Code | Default | Meaning |
|---|---|---|
"""


def rules_page():
    rows = "".join(map(_row, catalogue().values()))
    topics = (re.sub(r"(?m)^(#+ )", r"#\1", page(topic)) for topic in TOPICS)
    return "\n".join([INTRODUCTION + rows, *topics])


def _row(entry):
    level, summary = entry.severity if entry.enabled else "off", entry.summary.replace("|", "\\|")
    return f"| [{entry.code}](#{entry.code}) | {level} | {summary} |\n"


if __name__ == "__main__":
    PATH.write_text(rules_page(), "utf-8", newline="\n")
