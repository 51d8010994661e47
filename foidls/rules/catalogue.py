"""Every finding code, read on first use from the pages in `codes/`, one page for each topic.

To add a code, add a section to its page and run `make docs`:

    ## the-code

    Warning. One sentence that says what is wrong.

    Any further paragraphs, and an example in a fenced block with its findings written under the spot.

The first word is the severity. `Hint, off by default.` marks a code that has to be selected.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from foidls.source.findings import Severity
from foidls.source.records import record

TOPICS = ("syntax", "names", "data", "logic", "systems", "reasoning", "project")

_SECTION = (
    r"(?s)(?P<code>\S+)\n\n(?P<severity>\w+)(?P<off>, off by default)?\. "
    r"(?P<summary>.*?)(?:\n\n(?P<rest>.*))?"
)


@record
class Entry:
    code: str
    topic: str
    severity: Severity  # the usual one; a finding that is less certain may be milder
    enabled: bool  # by default
    summary: str
    explanation: str  # Markdown, with the examples

    @property
    def needs_reasoning(self) -> bool:
        return self.topic == "reasoning"


def page(topic: str) -> str:
    return (Path(__file__).parent / "codes" / f"{topic}.md").read_text("utf-8")


@cache
def catalogue() -> Mapping[str, Entry]:
    entries = (_entry(topic, section) for topic in TOPICS for section in page(topic).split("\n## ")[1:])
    return {entry.code: entry for entry in entries}


def _entry(topic: str, section: str) -> Entry:
    parts = re.fullmatch(_SECTION, section.strip())
    assert parts, f"malformed section in codes/{topic}.md: {section[:60]}"
    severity = Severity(parts["severity"].lower())
    summary = " ".join(parts["summary"].split())
    return Entry(parts["code"], topic, severity, not parts["off"], summary, parts["rest"] or "")
