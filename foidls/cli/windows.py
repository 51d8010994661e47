"""What a command has to do for itself on Windows."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator


def is_windows() -> bool:
    return sys.platform == "win32"


def expanded(arguments: Iterable[str]) -> Iterator[str]:
    """Its shells pass `*.idp` on as it is. As in other shells, a pattern that matches nothing stays."""
    from glob import glob

    for argument in arguments:
        # Brackets are common in names, and are no wildcard there.
        matches = glob(argument.replace("[", "[[]")) if {"*", "?"} & set(argument) else []  # noqa: PTH207
        yield from sorted(matches) or [argument]


def prefer_utf8(stream: io.TextIOWrapper) -> None:
    """A file or a pipe would get the local code page, in which a printed structure can lose its names."""
    if not stream.isatty() and "PYTHONIOENCODING" not in os.environ:
        stream.reconfigure(encoding="utf-8")


def is_closed_pipe(error: BaseException) -> bool:
    """Writing to one is EINVAL there. Errors about files have been dealt with, and carry a name."""
    return isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
