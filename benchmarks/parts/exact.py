"""Complete propagation on the small sizes, beside IDP-Z3 and SLI."""

from __future__ import annotations

from statistics import geometric_mean

from benchmarks import facts
from benchmarks.bench import Bench, require
from benchmarks.peers import IDP_Z3, IDP_Z3_PROPAGATION, SLI
from benchmarks.tables import Table, duration, factor, memory, outcome

_MEAN = 10


def measure(bench: Bench) -> Table:
    rows, ratios = [], []
    for name, problem in bench.problems.items():
        text = problem.make(problem.small, bench.seed).idp
        path = bench.write(f"{name}.idp", text)
        ours, idp_z3, sli = runs = bench.race(
            facts.propagate_command(path, "exact"),
            (IDP_Z3.installed(), bench.write(f"{name}-main.idp", text + IDP_Z3_PROPAGATION)),
            (SLI.installed(), "propagate", path),
        )
        symbols = facts.open_symbols(text)
        found = facts.comparable(facts.of_foidls(ours.output), symbols)
        for peer, said in (
            ("IDP-Z3", facts.of_idp_z3(idp_z3.output)),
            ("SLI", facts.of_sli(sli.output, symbols)),
        ):
            differences = sorted(found ^ facts.comparable(said, symbols))
            require(not differences, f"{name}: {peer} differs in {len(differences)} facts: {differences[:3]}")
        ratios.append(idp_z3.seconds / ours.seconds)
        figures = [text for each in runs for text in (duration(each.seconds), memory(each.megabytes))]
        rows.append([f"{name} {problem.small}", *figures, factor(ratios[-1])])
    mean = geometric_mean(ratios)
    return Table(
        ["Problem", "foidls", "Peak", "IDP-Z3", "Peak", "SLI", "Peak", "Faster than IDP-Z3 by"],
        rows,
        f"At least {_MEAN}× IDP-Z3 on the geometric mean, with the same facts: "
        f"{outcome(mean >= _MEAN)}, {factor(mean)}.",
    )
