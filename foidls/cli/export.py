"""Print a problem in a normal form, as Datalog, as symbolic bounds, or as SQL for a query."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from foidls.analysis.exporting import normal_forms
from foidls.analysis.exporting.bounds import export_bounds
from foidls.analysis.exporting.databases import SQL_CAPS, export_sql
from foidls.analysis.exporting.subject import Export, Subject
from foidls.analysis.questions import asked_query
from foidls.analysis.report import CannotRunError
from foidls.analysis.watchdog import reason_within
from foidls.cli import options
from foidls.cli.output import print_json
from foidls.host.loading import LoadedProblem, load_problem
from foidls.transform.symbolic.bounds import Caps

_WHOLE = {
    "enf": normal_forms.export_enf,
    "inf": normal_forms.export_inf,
    "datalog": normal_forms.export_datalog,
}
_CAPS = {
    "rounds": "rounds of propagation",
    "size": "atoms and compound terms in one conjunction",
    "conjunctions": "conjunctions in one bound",
    "effort": "steps of simplification",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument("--to", required=True, choices=[*_WHOLE, "bounds", "sql"])
    parser.add_argument("--query", metavar="NAME_OR_TEXT", help="for sql; default: the only query block")
    parser.add_argument(
        "--allow-products", action="store_true", help="for sql: more precise, but may take quadratic time"
    )
    symbolic = parser.add_argument_group("for bounds and sql")
    symbolic.add_argument(
        "--input",
        action="append",
        default=[],
        metavar="SYMBOL",
        help="a symbol with data, or SYMBOL_ct or SYMBOL_cf; may be repeated; default: as in the structure",
    )
    for cap, meaning in _CAPS.items():
        symbolic.add_argument(f"--max-{cap}", type=_positive, metavar="N", help=meaning)


def run(arguments: argparse.Namespace) -> int:
    loaded = load_problem(arguments.paths, options.request_of(arguments))
    export = reason_within(loaded.settings.timeout, lambda: _export(loaded, arguments))
    if arguments.format == "json":
        locator = loaded.locator
        left_out = [
            {
                "reason": each.reason,
                "path": locator.path(each.span),
                "range": locator.range(each.span).to_json(),
            }
            for each in export.left_out
        ]
        verdict = "inconsistent" if export.contradictory else "open"
        complete = not (left_out or export.caps_reached)
        summary = {"verdict": verdict, "complete": complete, "left_out": left_out}
        print_json({**summary, "caps_reached": export.caps_reached, "text": export.text, **export.statements})
    else:
        sys.stdout.write(export.text)
    return int(export.contradictory)


def _export(loaded: LoadedProblem, arguments: argparse.Namespace) -> Export:
    caps = {cap: limit for cap in _CAPS if (limit := getattr(arguments, f"max_{cap}"))}
    if (arguments.query or arguments.allow_products) and arguments.to != "sql":
        raise CannotRunError("--query and --allow-products go with --to sql")
    subject = Subject.of(loaded.pairing, loaded.problem)
    if arguments.to in _WHOLE:
        if arguments.input or caps:
            raise CannotRunError("--input and the --max options go with --to bounds or --to sql")
        return _WHOLE[arguments.to](subject)
    inputs = subject.inputs(arguments.input)
    caps["seconds"] = loaded.settings.timeout / 2  # bounds may be worked out twice, and are then worded
    if arguments.to == "bounds":
        return export_bounds(subject, inputs, Caps(**caps))
    if not inputs.symbols:
        raise CannotRunError("no structure says which symbols have a table, so name them with --input")
    limits = replace(SQL_CAPS, joins=not arguments.allow_products, **caps)
    return export_sql(subject, asked_query(loaded.pairing, arguments.query, loaded.locator), inputs, limits)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
