"""Tell why a problem has no model, or why a literal is true, false or unknown."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from foidls import api
from foidls.cli import options
from foidls.cli.formats.text import chain_lines
from foidls.cli.output import print_findings, print_json, print_lines
from foidls.cli.terminal import Style
from foidls.resolve.files import SUFFIXES

if TYPE_CHECKING:
    from foidls.analysis.reasoning.explained import Explained, Reason


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    parser.usage = "foidls explain FILE [FILE ...] [LITERAL] [options]"
    parser.epilog = "The last argument is the literal, such as 'p(a)' or '~p(a)', unless it names a file."


def run(arguments: argparse.Namespace) -> int:
    paths = list(arguments.paths)
    literal = paths.pop() if len(paths) > 1 and not _names_a_file(paths[-1]) else None
    result = api.explain(*paths, literal=literal, **options.request_of(arguments))
    if arguments.format == "json":
        print_json(result.to_json())
    else:
        print_findings(result.findings, sys.stderr)
        print_lines(_lines(result, Style.of(sys.stdout)))
    return int(result.verdict == "inconsistent")


def _names_a_file(argument: str) -> bool:
    # `Path.is_file` raises for a name that is too long, as a formula may be.
    return argument.lower().endswith(SUFFIXES) or os.path.isfile(argument)  # noqa: PTH113


def _lines(result: Explained, style: Style) -> Iterator[str]:
    yield style.paint("bold", style.plain(f"{result.summary}."))
    conflict, several = result.verdict == "inconsistent", len(result.reasons) > 1
    for number, reason in enumerate(result.reasons, 1):
        if conflict and (several or reason.summary != result.summary):
            yield "\n" + style.plain(f"Conflict{f' {number}' * several}: {reason.summary}.")
        yield from _reason_lines(reason, conflict, style)
    if result.ways_out:
        yield "\nWays out, each enough by itself" + " (there may be others)" * (not result.all_ways_out) + ":"
        steps = [
            replace(step, cells=("", f"and {step.message}") if index else (step.message, ""))
            for way in result.ways_out
            for index, step in enumerate(way)
        ]
        yield from chain_lines(steps, style)
    elif conflict and result.all_ways_out:
        yield "\nNo change to the given facts restores a model."
    for model in result.models:
        yield f"\nWhere it is {'true' if model.truth else 'false'}:"
        yield from (f"  {style.plain(line.message)}" for line in model.differences)
    if result.verdict == "satisfiable" and result.truth is None:
        yield "To ask about a fact, give it after the file."


def _reason_lines(reason: Reason, conflict: bool, style: Style) -> Iterator[str]:
    if reason.parts:
        needed = "each is needed" if reason.minimal else "not minimal: fewer may be enough"
        yield f"\n{'These cannot all hold' if conflict else 'It follows from these'} ({needed}):"
        yield from chain_lines(reason.parts, style)
    if reason.steps:
        yield "\nStep by step:"
        yield from chain_lines(reason.steps, style)
    if not conflict and not reason.parts and not reason.steps:
        yield "That is so whatever the theory and the data."
