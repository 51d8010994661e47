"""What the figures were measured with."""

from __future__ import annotations

import os
import platform
import re
import sqlite3
from importlib.metadata import version
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.peers import IDP_Z3, SLI


def describe(bench: Bench) -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / (1 << 30)
    ours = ", ".join(f"{name} {version(name)}" for name in ("foidls", "numpy", "lark", "clingo", "z3-solver"))
    return (
        f"- Hardware: {_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}; "
        f"load average {os.getloadavg()[0]:.1f} at the start.\n"
        f"- Versions: Python {platform.python_version()}, {ours}; "
        f"IDP-Z3 {IDP_Z3.version}, SLI {SLI.version}, "
        f"SQLite {sqlite3.sqlite_version}, DuckDB {version('duckdb')}.\n"
        f"- Options: `--seed {bench.seed} --runs {bench.runs} --patience {bench.patience:g}`."
    )


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    named = listing.exists() and re.search(r"model name\s*: (.*)", listing.read_text())
    return named[1] if named else platform.processor()
