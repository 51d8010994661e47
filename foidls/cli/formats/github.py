"""A report as the workflow commands from which GitHub Actions makes annotations."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.report import Report, ReportedFinding
from foidls.cli.formats.text import problem_line, summary_lines
from foidls.cli.terminal import Style, printable
from foidls.host.paths import with_slashes
from foidls.source.findings import Severity

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning"}


def github_lines(report: Report) -> Iterator[str]:
    yield from map(_annotation, report.findings)
    yield from (problem_line(problem, Style()) for problem in report.problems)
    yield from summary_lines(report, Style())


def _annotation(finding: ReportedFinding) -> str:
    start, end = finding.range
    properties: dict[str, object] = {
        "file": with_slashes(finding.path),
        "line": start.line,
        "endLine": end.line,
    }
    if start.line == end.line:  # GitHub refuses columns on several lines
        properties |= {"col": start.column, "endColumn": end.column}
    properties["title"] = f"foidls ({finding.code})"
    listed = ",".join(f"{key}={_property(str(value))}" for key, value in properties.items())
    # The log shows only the message, so it repeats the place.
    lines = [f"{finding.path}:{start.line}:{start.column}: {finding.message}"]
    for related in finding.related:
        lines.append(
            f"- {related.message}" + (f" ({related.path}:{related.range.start.line})" if related.path else "")
        )
    return f"::{_COMMANDS.get(finding.severity, 'notice')} {listed}::{'%0A'.join(map(_data, lines))}"


def _data(text: str) -> str:
    return printable(text).replace("%", "%25")


def _property(text: str) -> str:
    return printable(text.replace("%", "%25").replace(":", "%3A").replace(",", "%2C"))
