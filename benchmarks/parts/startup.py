"""`check` on a small file, beside the imports that it cannot do without."""

from __future__ import annotations

import sys

from benchmarks import facts
from benchmarks.bench import Bench, require
from benchmarks.processes import FOIDLS, ROOT, Command
from benchmarks.tables import Table, duration, factor, memory, outcome

_RATIO = 2
_ROUNDS = 4  # for each run: these times are short and noisy
_IMPORTS = "import numpy, lark"
_CHECKS = {"": (), " --precision fast": ("--precision=fast",), " --precision off": ("--precision=off",)}


def measure(bench: Bench) -> Table:
    check = FOIDLS, "check", ROOT / "samples" / "courses.idp", "--format=json"
    commands: list[Command] = [(*check, *options) for options in _CHECKS.values()]
    imports, default, fast, off = runs = bench.race(
        (sys.executable, "-c", _IMPORTS), *commands, rounds=_ROUNDS
    )
    facts.require_checked(default.output)
    facts.require_checked(fast.output)
    require("findings" in off.output, "check gave no report")
    labels = [f'`python -c "{_IMPORTS}"`', *(f"`foidls check samples/courses.idp{flag}`" for flag in _CHECKS)]
    ratio = default.seconds / imports.seconds
    return Table(
        ["Command", "Time", "Peak", "Of the imports"],
        [
            [label, duration(each.seconds), memory(each.megabytes), factor(each.seconds / imports.seconds)]
            for label, each in zip(labels, runs, strict=True)
        ],
        f"At most {_RATIO}× the imports, by default: {outcome(ratio <= _RATIO)}, {factor(ratio)}.",
    )
