"""What ten times the data costs, on the problems whose result grows as the data does."""

from __future__ import annotations

from benchmarks import facts
from benchmarks.bench import Bench
from benchmarks.tables import Table, duration, factor, memory, outcome

_RATIO = 13


def measure(bench: Bench) -> Table:
    rows, ratios = [], []
    for name, problem in bench.problems.items():
        if problem.tenth is None:
            continue
        sizes = problem.small, problem.tenth, problem.large
        paths = [bench.write(f"{name}-{size}.idp", problem.make(size, bench.seed).idp) for size in sizes]
        small, tenth, large = runs = bench.race(*map(facts.check_command, paths))
        for each in runs:
            facts.require_checked(each.output)
        slower, larger = large.seconds / tenth.seconds, large.megabytes / tenth.megabytes
        ratios += [slower, larger]
        rows.append(
            [
                f"{name} {problem.tenth:,} → {problem.large:,}",
                duration(small.seconds),
                f"{duration(tenth.seconds)} → {duration(large.seconds)}",
                factor(slower),
                f"{memory(tenth.megabytes)} → {memory(large.megabytes)}",
                factor(larger),
            ]
        )
    most = max(ratios, default=None)
    return Table(
        ["Problem", "Small size", "Time", "Grows by", "Peak", "Grows by"],
        rows,
        f"At most {_RATIO}× in time and memory: {outcome(most <= _RATIO)}, the most is {factor(most)}."
        if most
        else "",
    )
