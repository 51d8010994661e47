"""Writing results and refusals."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Literal, TextIO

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


def print_refusal(code: Literal["cannot-run", "internal-error"], error: CannotRunError, format_: str) -> None:
    """People read standard error. A program that asked for JSON gets that too."""
    print_findings(error.findings, sys.stderr)
    label = "" if code == "cannot-run" else f"{code}: "
    print(f"foidls: {label}{Style.of(sys.stderr).plain(str(error))}", file=sys.stderr)
    if format_ == "json":
        findings = [finding.to_json() for finding in error.findings]
        print_json({"error": {"code": code, "message": str(error)}, "findings": findings})
