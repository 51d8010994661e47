"""The options that commands share, and the step from them to a problem."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from foidls.host.process import core_count

if TYPE_CHECKING:
    from foidls.host.loading import Request


def add_common(parser: argparse.ArgumentParser, formats: Sequence[str] = ("text", "json")) -> None:
    """Every command takes these, so that a script can pass them to any."""
    parser.add_argument("--format", choices=formats, default=formats[0], help="default: %(default)s")
    parser.add_argument(
        "--timeout", type=float, metavar="SECONDS", help="for reading, each problem, and listing"
    )


def add_paths(parser: argparse.ArgumentParser) -> None:
    """Add all that a command on many files takes."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files and folders; default: this folder")
    parser.add_argument("--force-exclude", action="store_true", help="apply `exclude` to named files too")
    parser.add_argument(
        "--jobs",
        type=int,
        default=core_count(),
        metavar="N",
        help="processes to use; default: one for each core",
    )


def add_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--theory", action="append", default=[], metavar="NAME", help="take this theory; may be repeated"
    )
    parser.add_argument(
        "--structure",
        action="append",
        default=[],
        metavar="NAME",
        help="take this structure: a name, a path, or PATH:NAME; may be repeated",
    )


def add_precision(
    parser: argparse.ArgumentParser, choices: Iterable[str], default: str | None = None
) -> None:
    told = f"default: {default}" if default else "default: as in the settings, or auto"
    parser.add_argument(
        "--precision", choices=list(choices), default=default, help=f"how far to reason; {told}"
    )


def add_problem(parser: argparse.ArgumentParser) -> None:
    """Add all that a command on one problem takes."""
    parser.add_argument("paths", nargs="+", metavar="FILE", help="read together, as one specification")
    add_choice(parser)
    add_common(parser)


def request_of(arguments: argparse.Namespace) -> Request:
    """Return the shared options as the keywords that every function of `foidls.api` takes."""
    request: dict[str, object] = {"theories": arguments.theory, "structures": arguments.structure}
    for key in ("precision", "timeout", "strict", "select", "extend_select", "ignore"):
        if (value := getattr(arguments, key, None)) is not None:
            request[key] = value
    return cast("Request", request)
