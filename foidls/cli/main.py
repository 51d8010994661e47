"""The entry point. A command is the module of its name, with `add_arguments(parser)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from foidls.cli import windows
from foidls.host.process import describe_fault, prepare_process

COMMANDS = {
    "check": "find mistakes and conflicts in files and folders",
    "expand": "find, count or optimise models, or find a plan that always works",
    "explain": "tell why there is no model, or why a fact is true, false or unknown",
    "export": "print a problem in a normal form, or as Datalog, bounds or SQL",
    "format": "lay out files in one style",
    "propagate": "print all that follows from a theory and a partial structure",
    "query": "print the certain and the possible answers to a query",
    "rule": "explain a finding code, or list them all",
    "serve": "run the language server, for an editor",
}

CANNOT_RUN = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Without `argv` the process is ours alone, and this may end it instead of returning."""
    prepare_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if windows.is_windows():
                windows.prefer_utf8(stream)
            stream.reconfigure(errors="backslashreplace")  # the console may not know `∀`
    try:
        status = _run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except OSError as error:
        if not _is_closed_pipe(error):  # such as a full disk
            print(f"foidls: cannot write the output: {error.strerror}", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more at exit
        status = PIPE_CLOSED if _is_closed_pipe(error) else CANNOT_RUN
    if argv is None and sys.argv[1:2] != ["serve"] and not (sys.gettrace() or sys.getprofile()):
        # Taking the interpreter apart would be a tenth of a small check, and would wait for a solver.
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)
    return status


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        return _without_command(argv)
    from foidls.analysis.report import CannotRunError
    from foidls.cli.output import print_refusal

    arguments = argparse.Namespace(format="text")
    try:
        command = import_module(f"foidls.cli.{argv[0]}")
        parser = argparse.ArgumentParser(f"foidls {argv[0]}", description=command.__doc__, allow_abbrev=False)
        command.add_arguments(parser)
        arguments = parser.parse_intermixed_args(argv[1:])
        if windows.is_windows() and "paths" in arguments:
            arguments.paths = list(windows.expanded(arguments.paths))
        return int(command.run(arguments))
    except CannotRunError as error:
        print_refusal("cannot-run", error, arguments.format)
    except Exception as error:
        if _is_closed_pipe(error) or getattr(error, "errno", None) == errno.ENOSPC:
            raise
        print_refusal("internal-error", CannotRunError(describe_fault(error)), arguments.format)
    return CANNOT_RUN


def _is_closed_pipe(error: Exception) -> bool:
    return isinstance(error, BrokenPipeError) or (windows.is_windows() and windows.is_closed_pipe(error))


def _without_command(argv: list[str]) -> int:
    """Answer `--help` and `--version`, or say what the commands are."""
    from importlib.metadata import version

    parser = argparse.ArgumentParser(
        "foidls",
        description="Check and reason about FO(ID) specifications, written for IDP3 or IDP-Z3.",
        epilog="`foidls COMMAND --help` tells more.",
    )
    parser.add_argument("--version", action="version", version=f"foidls {version('foidls')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(argv)
    parser.print_help(sys.stderr)
    return CANNOT_RUN
