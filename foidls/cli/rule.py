"""Explain a finding code, or list them all."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Iterable, Iterator

from foidls.analysis.report import CannotRunError
from foidls.analysis.settings import unknown
from foidls.cli import options
from foidls.cli.output import print_json, print_lines
from foidls.cli.terminal import Style
from foidls.rules.catalogue import Entry, catalogue


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="as in `warning[unused-variable]`")
    options.add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    entries, code, style = catalogue(), arguments.code, Style.of(sys.stdout)
    if code and code not in entries:
        raise CannotRunError(unknown("code", code, entries))
    if arguments.format == "json":
        print_json(_json(entries[code]) if code else {"rules": list(map(_json, entries.values()))})
    else:
        print_lines(_explanation(entries[code], style) if code else _listing(entries.values(), style))
    return 0


def _json(entry: Entry) -> dict[str, object]:
    keys = ("code", "topic", "severity", "enabled", "summary", "explanation")
    return {key: getattr(entry, key) for key in keys}


def _listing(entries: Iterable[Entry], style: Style) -> Iterator[str]:
    code_width = max(map(len, catalogue()))
    for entry in entries:
        level = style.paint(entry.severity, f"{entry.severity:7}") if entry.enabled else "off    "
        yield f"{entry.code:{code_width}}  {level}  {entry.summary}"


def _explanation(entry: Entry, style: Style) -> Iterator[str]:
    level = style.paint(entry.severity, entry.severity) + ("" if entry.enabled else ", off by default")
    yield f"{style.paint('bold', entry.code)} ({level})"
    # Fences alternate between prose and examples, and an example's first line names its language.
    for index, part in enumerate(f"{entry.summary}\n\n{entry.explanation}".split("```")):
        if index % 2:
            yield "\n" + textwrap.indent(part.partition("\n")[2].rstrip(), "    ")
        else:
            yield from (f"\n{textwrap.fill(text, 100)}" for text in part.strip().split("\n\n") if text)
