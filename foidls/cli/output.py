"""Writing results and refusals."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TextIO

from foidls.analysis.report import CannotRunError, ReportedFinding
from foidls.cli.formats.text import finding_lines
from foidls.cli.terminal import Style


def print_lines(lines: Iterable[str], stream: TextIO | None = None) -> None:
    (stream or sys.stdout).writelines(f"{line}\n" for line in lines)


def print_json(data: object) -> None:
    """The output is ASCII, so that it is the same on every console."""
    import json

    print(json.dumps(data))


def print_findings(findings: Iterable[ReportedFinding], stream: TextIO | None = None) -> None:
    style = Style.of(stream or sys.stdout)
    for finding in findings:
        print_lines([*finding_lines(finding, style), ""], stream)


def print_refusal(error: CannotRunError) -> None:
    print_findings(error.findings, sys.stderr)
    print(f"foidls: {Style.of(sys.stderr).plain(str(error))}", file=sys.stderr)
