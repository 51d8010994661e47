"""Opening the user's SQLite database."""

from __future__ import annotations

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from foidls.analysis.report import CannotRunError
from foidls.host.loading import StrPath

_STEPS_BETWEEN_CHECKS = 100_000


@contextmanager
def reading(path: StrPath, seconds: float) -> Iterator[sqlite3.Connection]:
    """Nothing can be written through this connection, and a statement stops when the time is up."""
    if not Path(path).is_file():
        raise CannotRunError(f"cannot read {path}: there is no such file")
    deadline = time.monotonic() + seconds
    try:
        with closing(sqlite3.connect(f"{Path(path).resolve().as_uri()}?mode=ro", uri=True)) as database:
            database.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_CHECKS)
            yield database
    except sqlite3.Error as error:
        raise CannotRunError(f"cannot read {path}: {error}") from None
    except CannotRunError:
        if time.monotonic() > deadline:
            raise CannotRunError(f"{path} has not answered within {seconds:g} seconds") from None
        raise
