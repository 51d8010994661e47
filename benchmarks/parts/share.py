"""How much of what a complete propagator derives the fast mode finds."""

from __future__ import annotations

from statistics import mean

from benchmarks import facts
from benchmarks.bench import Bench, require
from benchmarks.peers import IDP_Z3, IDP_Z3_PROPAGATION, answer_of
from benchmarks.processes import run
from benchmarks.tables import Table


def measure(bench: Bench) -> Table:
    rows, shares = [], []
    for name, problem in bench.problems.items():
        text = problem.make(problem.small, bench.seed).idp
        path, symbols = bench.write(f"{name}.idp", text), facts.open_symbols(text)
        fast = facts.comparable(facts.of_foidls(run(*facts.propagate_command(path, "fast")).output), symbols)
        answer = answer_of([IDP_Z3.installed()], bench.write(f"{name}-main.idp", text + IDP_Z3_PROPAGATION))
        complete = facts.comparable(facts.of_idp_z3(answer), symbols)
        require(complete, f"{name}: IDP-Z3 gave no answer to compare with")
        require(fast <= complete, f"{name}: IDP-Z3 does not confirm {sorted(fast - complete)[:3]}")
        shares.append(len(fast) / len(complete))
        rows.append([f"{name} {problem.small}", f"{len(complete):,}", f"{len(fast):,}", f"{shares[-1]:.1%}"])
    return Table(
        ["Problem", "Facts of IDP-Z3", "Found by the fast mode", "Share"],
        rows,
        f"The mean share is {mean(shares):.0%}, and the least {min(shares):.0%}.",
    )
