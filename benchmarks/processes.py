"""Timing whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

Command: TypeAlias = Sequence[str | Path]

ROOT = Path(__file__).parents[1]
CACHE = ROOT / ".cache" / "benchmarks"
FOIDLS = Path(sys.executable).with_name("foidls")
# Every Python program runs as it does once installed: from bytecode.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

# A child's peak memory starts at its parent's, so the command is started from a small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL)
seconds = time.perf_counter() - start
print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""
_MEGABYTE = 1 << 20 if sys.platform == "darwin" else 1 << 10  # in the unit of ru_maxrss


class Run(NamedTuple):
    seconds: float  # of wall time
    megabytes: float  # at the peak of the largest process
    output: str


def run(*command: str | Path) -> Run:
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *command],
        capture_output=True,
        check=True,
        env=ENVIRONMENT,
        text=True,
    )
    seconds, peak = map(float, done.stderr.split())
    return Run(seconds, peak / _MEGABYTE, done.stdout)
