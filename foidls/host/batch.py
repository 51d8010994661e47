"""Doing one thing to each of many files."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias, TypeVar

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[int, int], None]  # files done, of how many

# Starting workers costs about this much, so a run that is smaller does without them.
_WORTHWHILE_SECONDS = 0.3
_WORTHWHILE_BYTES = 200_000


def for_each_file(
    work: Callable[[str], Result],
    paths: Sequence[str],
    lost: Callable[[str], Result],
    jobs: int = 1,
    progress: Progress | None = None,
) -> list[Result]:
    """Return the results in the order of the paths. `lost` gives that of a file whose worker died."""
    results: dict[str, Result] = {}
    for path, result in _as_they_come(work, paths, lost, jobs):
        results[path] = result
        if progress:
            progress(len(results), len(paths))
    return [results[path] for path in paths]


def _as_they_come(
    work: Callable[[str], Result], paths: Sequence[str], lost: Callable[[str], Result], jobs: int
) -> Iterator[tuple[str, Result]]:
    started = time.monotonic()
    large = jobs > 1 and sum(map(_size, paths)) > _WORTHWHILE_BYTES
    for done, path in enumerate(paths):
        if jobs > 1 and len(paths) - done > 1 and (large or time.monotonic() - started > _WORTHWHILE_SECONDS):
            from foidls.host.workers import in_workers

            yield from in_workers(work, sorted(paths[done:], key=_size, reverse=True), jobs, lost)
            return
        yield path, work(path)


def _size(path: str) -> int:
    with suppress(OSError):
        return Path(path).stat().st_size
    return 0
