"""Find, count or optimise the models of a problem, or find a plan that works whatever is uncertain."""

from __future__ import annotations

import argparse
import sys
from operator import attrgetter

from foidls import api
from foidls.analysis.reasoning.expanded import Expanded, printable_in_time
from foidls.cli import options
from foidls.cli.output import print_findings, print_json, print_lines
from foidls.cli.terminal import Style
from foidls.source.phrases import counted

_MOST_DIGITS = 60  # in text; the JSON has them all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--models", type=int, default=1, metavar="N", help="how many, 0 for all; default: 1")
    task.add_argument("--count", action="store_true", help="only count the models")
    task.add_argument("--minimize", metavar="TERM", help="a term, or the name of a term block")
    planning = parser.add_argument_group("conformant plans")
    planning.add_argument(
        "--for-all", action="append", default=[], metavar="SYMBOL", help="an uncertain one; may be repeated"
    )
    planning.add_argument("--goal", metavar="THEORY", help="what must hold whatever those are")


def run(arguments: argparse.Namespace) -> int:
    result = api.expand(
        *arguments.paths,
        models=arguments.models,
        count=arguments.count,
        minimize=arguments.minimize,
        for_all=arguments.for_all,
        goal=arguments.goal,
        **options.request_of(arguments),
    )
    result = printable_in_time(result, attrgetter("symbols" if arguments.format == "json" else "structure"))
    sys.set_int_max_str_digits(0)  # a count may have any number of digits
    if arguments.format == "json":
        print_json(result.to_json())
    elif result.verdict == "inconsistent":
        print_findings(result.findings)
    else:
        print_findings(result.findings, sys.stderr)  # so that the output stays FO(ID)
        style = Style.of(sys.stdout)
        for model in result.models:
            print_lines([*map(style.plain, model.structure.split("\n")), ""])
        print(style.paint("dim", f"// {style.plain(_summary(result, arguments))}"))
    return int(result.verdict == "inconsistent")


def _summary(result: Expanded, arguments: argparse.Namespace) -> str:
    noun = "plan" if arguments.goal else "model"
    if result.count is None:
        return "infinitely many models"
    if not result.count:
        return f"no {noun} found, but there may be one"
    if result.minimum is not None:
        return f"{arguments.minimize} = {result.minimum}, the least{'' if result.complete else ' found'}"
    digits = str(result.count)
    if len(digits) > _MOST_DIGITS:
        rounded = f"{digits[0]}.{digits[1:3]} * 10^{len(digits) - 1}"
        return f"{'about' if result.complete else 'at least'} {rounded} models"
    found = counted(result.count, noun)
    if not result.complete:
        return f"at least {found}"
    as_asked = result.count == arguments.models and not arguments.count
    return f"{found} shown" if as_asked else f"{found} in all"
