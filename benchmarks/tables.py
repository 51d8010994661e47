"""Results as Markdown, and their places in the manual."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    conclusion: str = ""

    def markdown(self) -> str:
        lines = [f"| {' | '.join(row)} |" for row in (self.header, *self.rows)]
        lines.insert(1, "|---" + "|--:" * (len(self.header) - 1) + "|")
        return "\n".join([*lines, "", self.conclusion]).strip()


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:.2f} s"


def memory(megabytes: float) -> str:
    return f"{megabytes:,.0f} MB"


def factor(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio >= 3 else f"{ratio:.2f}×"


def outcome(met: bool) -> str:
    return "met" if met else "**missed**"


def rewrite_section(page: Path, name: str, markdown: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- /name -->`."""
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    text, count = section.subn(lambda found: f"{found[1]}{markdown}\n{found[2]}", page.read_text("utf-8"))
    if count != 1:
        raise SystemExit(f"{page} needs one pair of markers for `{name}`, and has {count}")
    page.write_text(text, "utf-8")
