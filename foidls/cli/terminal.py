"""What a terminal can show, and how to keep users' text from steering it."""

from __future__ import annotations

import os
import re
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from foidls.source.records import record

# Control characters, line separators, marks that reorder text, and the two ways to address a CI runner.
_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]|^ *:(?=:)|#(?=#\[)")
_STYLES = {
    "bold": "1",
    "dim": "2",
    "error": "1;31",
    "warning": "1;33",
    "info": "1;34",
    "hint": "1;36",
    "good": "32",
}


def printable(text: str) -> str:
    """Return text as one line that only ever shows, with escapes such as `\\x1b` for what would act."""
    return _STEERING.sub(_escape, text.replace("\t", "    "))


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0][-1])
    return match[0][:-1] + (f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}")


def width(text: str) -> int:
    """Return how many cells of a terminal printable text takes."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def padded(text: str, cells: int) -> str:
    return text + " " * (cells - width(text))


@record
class Style:
    colour: bool = False
    encoding: str = "utf-8"

    @staticmethod
    def of(stream: TextIO) -> Style:
        capable = _is_terminal(stream) or bool(os.environ.get("FORCE_COLOR"))
        return Style(capable and not os.environ.get("NO_COLOR"), stream.encoding or "utf-8")

    def plain(self, text: str) -> str:
        """Return users' text as this console will show it, so that its width is known."""
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def paint(self, style: str, text: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.colour and text else text


def _is_terminal(stream: TextIO) -> bool:
    # The old Windows console prints escape sequences as they are.
    modern = os.name != "nt" or any(name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM"))
    return stream.isatty() and modern and os.environ.get("TERM") != "dumb"


@contextmanager
def progress_line(verb: str) -> Iterator[Callable[[int, int], None] | None]:
    """Keep a count of files on the last line of a terminal, once a run takes long enough to wonder."""
    if not _is_terminal(sys.stderr):
        yield None
        return
    due = time.monotonic() + 0.2

    def show(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + 0.05
            print(f"\r{verb} {done} of {total} files", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
