"""Freeing old programs in time.

A program refers to itself, so only the collector frees it. That counts objects, and would let hundreds of
them pile up, each with its own copy of a large text or with large arrays.
"""

from __future__ import annotations

import gc

_LIMIT = 20_000_000  # bytes, roughly
_PER_PROGRAM = 300_000
_PER_SECOND = 40_000_000  # of reasoning


class Garbage:
    """An estimate of how much has piled up since the last collection."""

    def __init__(self) -> None:
        self._estimate = 0.0
        gc.freeze()  # what is loaded by now stays, and need not be looked at each time

    def add(self, characters: int, seconds: float = 0) -> None:
        self._estimate += _PER_PROGRAM + characters + _PER_SECOND * seconds

    def collect_if_due(self) -> None:
        if self._estimate > _LIMIT:
            self._estimate = 0
            gc.collect()
