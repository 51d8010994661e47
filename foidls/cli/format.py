"""Lay out files in one style, keeping their comments and their meaning."""

from __future__ import annotations

import argparse
import sys

from foidls.cli import options
from foidls.cli.output import print_findings, print_json, print_lines
from foidls.cli.terminal import Style, progress_line
from foidls.host.formatting import format_files
from foidls.source.phrases import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if a file would change")
    parser.add_argument("--symbols", choices=("ascii", "unicode"), help="also respell the logical symbols")
    options.add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    with progress_line("Read") as progress:
        result = format_files(
            arguments.paths or ["."],
            write=not arguments.check,
            symbols=arguments.symbols,
            force_exclude=arguments.force_exclude,
            timeout=arguments.timeout,
            jobs=arguments.jobs,
            progress=progress,
        )
    if arguments.format == "json":
        findings = [finding.to_json() for finding in result.findings]
        print_json({"changed": result.changed, "files": result.files, "findings": findings})
    else:
        verb, style = "Would format" if arguments.check else "Formatted", Style.of(sys.stdout)
        print_findings(result.findings)
        print_lines(f"{verb} {style.plain(path)}" for path in result.changed)
        print(f"{verb} {len(result.changed):,} of {counted(len(result.files), 'file', zero='0')}.")
    return int(bool(result.findings or (arguments.check and result.changed)))
