"""Keeping the standard streams for a protocol alone."""

from __future__ import annotations

import os
from pathlib import Path
from typing import BinaryIO

_INPUT, _OUTPUT, _ERROR = 0, 1, 2


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Return the real input and output. Other code now reads nothing, and prints to standard error.

    A stray `print`, ours or a library's, would break the protocol. And on Windows, a native library
    that looks at standard input as it loads would wait for as long as another thread is reading from it.
    """
    source, output = os.fdopen(os.dup(_INPUT), "rb"), os.fdopen(os.dup(_OUTPUT), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), _INPUT)
    os.dup2(_ERROR, _OUTPUT)
    return source, output
