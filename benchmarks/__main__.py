"""Measure foidls against its targets, beside its peers, and print the tables of docs/performance.md."""

from __future__ import annotations

import argparse
import compileall
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import machine
from benchmarks.bench import Bench, WrongResultError
from benchmarks.parts import databases, exact, growth, keystrokes, large, reuse, saving, share, startup
from benchmarks.problems import PROBLEMS
from benchmarks.processes import ROOT
from benchmarks.tables import Table, rewrite_section

PAGE = ROOT / "docs" / "performance.md"
PARTS: dict[str, Callable[[Bench], Table]] = {
    part.__name__.rpartition(".")[2]: part.measure
    for part in (large, exact, share, saving, keystrokes, reuse, growth, startup, databases)
}


def main() -> int:
    """Return 1 if a result is wrong. A missed target is only a figure."""
    arguments = _arguments()
    compileall.compile_dir(ROOT / "foidls", quiet=1)
    problems = {name: PROBLEMS[name] for name in arguments.problem or PROBLEMS}
    wrong = False

    def show(name: str, markdown: str) -> None:
        print(f"## {name}\n\n{markdown}\n", flush=True)
        if arguments.write:
            rewrite_section(PAGE, name, markdown)

    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder).resolve(), problems, arguments.seed, arguments.runs, arguments.patience)
        show("machine", machine.describe(bench))
        for name in arguments.parts or PARTS:
            started = time.monotonic()
            try:
                show(name, PARTS[name](bench).markdown())
            except WrongResultError as error:
                wrong = True
                show(name, f"**Wrong result**, so no figures: {error}")
            print(f"({name} took {time.monotonic() - started:.0f} s)\n", file=sys.stderr)
    return int(wrong)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default: all")
    parser.add_argument("--problem", action="append", choices=PROBLEMS, help="only this one; may be repeated")
    parser.add_argument("--seed", type=int, default=1, help="of the generated data; default: %(default)s")
    parser.add_argument(
        "--runs", type=int, default=5, help="of which the median counts; default: %(default)s"
    )
    parser.add_argument(
        "--patience",
        type=float,
        default=8,
        metavar="SECONDS",
        help="do not repeat a process that has taken this long in all; default: %(default)s",
    )
    parser.add_argument("--write", action="store_true", help="also put the tables in docs/performance.md")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; the parts are {', '.join(PARTS)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.write and arguments.problem:
        parser.error("the manual shows all problems, so --write does not go with --problem")
    return arguments


if __name__ == "__main__":
    sys.exit(main())
