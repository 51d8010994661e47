"""Print the answers to a query that hold in every model, and those that may hold in some."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from foidls import api
from foidls.cli import options
from foidls.cli.output import print_findings, print_json, print_lines
from foidls.cli.terminal import Style

if TYPE_CHECKING:
    from foidls.analysis.reasoning.queried import Queried


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument("--query", metavar="NAME_OR_TEXT", help="default: the only query block")
    options.add_precision(parser, ("fast", "exact"), "fast")
    parser.add_argument("--database", metavar="FILE", help="take the data from this SQLite database")


def run(arguments: argparse.Namespace) -> int:
    result = api.query(
        *arguments.paths, query=arguments.query, database=arguments.database, **options.request_of(arguments)
    )
    if arguments.format == "json":
        print_json(result.to_json())
    elif result.verdict == "inconsistent":
        print_findings(result.findings)
    else:
        print_findings(result.findings, sys.stderr)
        exact = result.complete and arguments.precision == "exact"
        print_lines(map(Style.of(sys.stdout).plain, _lines(result, exact)))
    return int(result.verdict == "inconsistent")


def _lines(result: Queried, exact: bool) -> Iterator[str]:
    if result.possible is None:
        yield "unknown"
    elif not result.variables:
        undecided = "true in some models, false in others" if exact else "unknown"
        yield "certainly true" if result.certain else undecided if result.possible else "certainly false"
    else:
        certain = set(map(tuple, result.certain))
        others = [row for row in result.possible if tuple(row) not in certain]
        for title, rows in (("certain", result.certain), ("also possible", others)):
            yield f"{title}: {len(rows):,}" if rows else f"{title}: none"
            for row in rows:
                yield "  " + ", ".join(
                    f"{x} = {value}" for x, value in zip(result.variables, row, strict=True)
                )
