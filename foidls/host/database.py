"""Opening the user's SQLite database."""

from __future__ import annotations

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from foidls.analysis.report import CannotRunError
from foidls.host.paths import StrPath, canonical, with_slashes

_STEPS_BETWEEN_CHECKS = 100_000


@contextmanager
def reading(path: StrPath, seconds: float) -> Iterator[sqlite3.Connection]:
    """Nothing can be written through this connection, and a statement stops when the time is up."""
    if not Path(path).is_file():
        raise CannotRunError(f"cannot read {path}: there is no such file")
    deadline = time.monotonic() + seconds
    try:
        with closing(sqlite3.connect(_read_only(path), uri=True)) as database:
            database.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_CHECKS)
            yield database
    except sqlite3.Error as error:
        raise CannotRunError(f"cannot read {path}: {error}") from None
    except CannotRunError:
        if time.monotonic() > deadline:
            raise CannotRunError(f"{path} has not answered within {seconds:g} seconds") from None
        raise


def _read_only(path: StrPath) -> str:
    """SQLite refuses a URI with a host, so that of a share stays in the path."""
    rooted = with_slashes(canonical(path))
    return f"file://{'/' * (not rooted.startswith('/'))}{quote(os.fsencode(rooted), safe='/:')}?mode=ro"
