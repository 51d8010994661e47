"""Print all that follows from a theory and a partial structure, as a structure to paste back."""

from __future__ import annotations

import argparse
import sys

from foidls import api
from foidls.cli import options
from foidls.cli.output import print_findings, print_json, print_lines
from foidls.cli.terminal import Style


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_precision(parser, ("fast", "exact"), "fast")
    parser.add_argument(
        "--symbol", action="append", default=[], metavar="NAME", help="show only this one; may be repeated"
    )
    parser.add_argument(
        "--limit",
        type=int,
        default=api.DEFAULT_LIMIT,
        metavar="N",
        help="tuples per list, 0 for all; default: %(default)s",
    )


def run(arguments: argparse.Namespace) -> int:
    result = api.propagate(
        *arguments.paths, symbols=arguments.symbol, limit=arguments.limit, **options.request_of(arguments)
    )
    if arguments.format == "json":
        print_json(result.to_json())
    elif result.verdict == "inconsistent":
        print_findings(result.findings)
    else:
        print_findings(result.findings, sys.stderr)  # so that the output stays a structure
        verdict = "satisfiable" if result.verdict == "satisfiable" else "no conflict found"
        style = Style.of(sys.stdout)
        print(
            style.paint(
                "dim", f"// {result.summary}; {verdict}{'' if result.complete else '; not all analysed'}"
            )
        )
        print_lines(map(style.plain, result.structure.split("\n")))
    return int(result.verdict == "inconsistent")
