"""Propagation on the large sizes, beside clingo on the trimmed rule set."""

from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean

from benchmarks import facts
from benchmarks.bench import Bench, require
from benchmarks.peers import CLINGO, answer_of
from benchmarks.processes import run
from benchmarks.tables import Table, duration, factor, memory, outcome
from benchmarks.workloads import Workload

_MEAN = 4
_MEGABYTES = 1000


def measure(bench: Bench) -> Table:
    rows, ratios, peaks = [], [], []
    for name, problem in bench.problems.items():
        workload = problem.make(problem.large, bench.seed)
        idp, lp = bench.write(f"{name}.idp", workload.idp), bench.write(f"{name}.lp", workload.lp)
        _verify(workload, idp, lp)
        ours, theirs = bench.race(facts.check_command(idp), (*CLINGO, "--quiet=2", lp))
        facts.require_checked(ours.output)
        require("SATISFIABLE" in theirs.output.split(), f"clingo did not finish {name}")
        ratios.append(theirs.seconds / ours.seconds)
        peaks.append(ours.megabytes)
        figures = [
            text for each in (ours, theirs) for text in (duration(each.seconds), memory(each.megabytes))
        ]
        rows.append(
            [f"{name} {problem.large:,}", f"{len(workload.idp) / 1000:,.0f} kB", *figures, factor(ratios[-1])]
        )
    mean = geometric_mean(ratios)
    return Table(
        ["Problem", "File", "foidls", "Peak", "clingo", "Peak", "Faster by"],
        rows,
        f"- Ahead on each problem: {outcome(min(ratios) > 1)}, the least is {factor(min(ratios))}.\n"
        f"- At least {_MEAN}× on the geometric mean: {outcome(mean >= _MEAN)}, {factor(mean)}.\n"
        f"- Under 1 GB on each: {outcome(max(peaks) < _MEGABYTES)}, the most is {memory(max(peaks))}.",
    )


def _verify(workload: Workload, idp: Path, lp: Path) -> None:
    ours = facts.of_foidls(run(*facts.propagate_command(idp, "fast", f"--symbol={workload.symbol}")).output)
    sound = all((fact.row in workload.model) == fact.truth for fact in ours)
    require(sound, f"{idp.stem}: a derived fact contradicts the planted model")
    theirs = facts.of_clingo(answer_of(CLINGO, lp), workload.symbol)
    require(theirs, f"{idp.stem}: clingo gave no answer to compare with")
    require(
        theirs <= ours, f"{idp.stem}: {len(theirs - ours):,} of clingo's {len(theirs):,} facts are missing"
    )
