"""Setting up the interpreter for our kind of work."""

from __future__ import annotations

import gc
import os
import sys

# A tree may be some 200 levels deep, a pass can treble that, and a level takes several frames.
RECURSION_LIMIT = 10_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # as in <malloc.h>


def allow_deep_trees() -> None:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))


def prepare_process() -> None:
    """Tune a process that is ours alone. Call it before NumPy is imported."""
    allow_deep_trees()
    # We multiply no matrices, and starting a thread for each core takes longer than a small check.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Trees and tables are made in bulk and live long, so frequent collections find nothing.
    gc.set_threshold(200_000, 20, 20)
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """By default glibc hands a freed array back to the system, and the next one pays for each page again."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)  # the most that it allows
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe_fault(error: BaseException) -> str:
    """Say in one line what went wrong in our own code. With FOIDLS_DEBUG set, raise it instead."""
    if os.environ.get("FOIDLS_DEBUG"):
        raise error
    if isinstance(error, MemoryError):
        return "foidls ran out of memory"
    return f"foidls failed ({type(error).__name__}: {error}); please report this, with the file"
