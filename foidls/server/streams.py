"""Keeping a stray `print`, ours or a library's, out of a protocol on standard output."""

from __future__ import annotations

import os
import sys
from typing import BinaryIO


def take_standard_output() -> BinaryIO:
    """Return the real standard output. Whatever else is written to it from now on goes to standard error."""
    output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return output
