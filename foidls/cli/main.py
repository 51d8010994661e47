"""The entry point. A command is the module of its name, with `add_arguments(parser)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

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
            stream.reconfigure(errors="backslashreplace")  # the console may not know `∀`
    try:
        status = _run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more at exit
        status = PIPE_CLOSED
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
    from foidls.cli.output import print_json, print_refusal

    arguments = argparse.Namespace()
    try:
        command = import_module(f"foidls.cli.{argv[0]}")
        parser = argparse.ArgumentParser(f"foidls {argv[0]}", description=command.__doc__, allow_abbrev=False)
        command.add_arguments(parser)
        arguments = parser.parse_intermixed_args(argv[1:])
        return int(command.run(arguments))
    except CannotRunError as error:
        print_refusal(error)
    except BrokenPipeError:
        raise
    except Exception as error:
        message = describe_fault(error)
        print_refusal(CannotRunError(f"internal-error: {message}"))
        if getattr(arguments, "format", None) == "json":
            print_json({"error": {"code": "internal-error", "message": message}})
    return CANNOT_RUN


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
