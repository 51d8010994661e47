"""Run the language server on standard input and output."""

from __future__ import annotations

import argparse

from foidls.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="the only transport; editors pass this flag")
    options.add_common(parser)


def run(arguments: argparse.Namespace) -> int:
    from foidls.server.main import serve

    serve()
    return 0
