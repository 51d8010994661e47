"""Find mistakes and conflicts in files and folders."""

from __future__ import annotations

import argparse
import sys

from foidls import api
from foidls.analysis.report import Report
from foidls.analysis.settings import Precision
from foidls.cli import options
from foidls.cli.formats.text import report_lines
from foidls.cli.output import print_json, print_lines
from foidls.cli.terminal import Style, progress_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_precision(parser, map(str, Precision))
    options.add_choice(parser)
    options.add_common(parser, ("text", "json", "sarif", "github"))
    parser.add_argument("--fix", action="store_true", help="first apply the fixes that are certain")
    parser.add_argument(
        "--strict",
        action="store_true",
        default=None,
        help="also fail on a warning, on anything left unanalysed, or on an undecided search",
    )
    for flag, effect in (
        ("--select", "report only errors and these codes, or `all`"),
        ("--extend-select", "also report these codes"),
        ("--ignore", "do not report these codes"),
    ):
        parser.add_argument(flag, action="extend", type=_codes, metavar="CODE,...", help=effect)


def run(arguments: argparse.Namespace) -> int:
    with progress_line("Checked") as progress:
        report = api.check(
            *arguments.paths or ["."],
            fix=arguments.fix,
            force_exclude=arguments.force_exclude,
            jobs=arguments.jobs,
            progress=progress,
            **options.request_of(arguments),
        )
    _print(report, arguments.format)
    return int(not report.passed)


def _codes(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _print(report: Report, output_format: str) -> None:
    match output_format:
        case "json":
            print_json(report.to_json())
        case "sarif":
            from foidls.cli.formats.sarif import sarif_log

            print_json(sarif_log(report))
        case "github":
            from foidls.cli.formats.github import github_lines

            print_lines(github_lines(report))
        case _:
            print_lines(report_lines(report, Style.of(sys.stdout)))
