"""Complete propagation on the small sizes, beside IDP-Z3 and SLI."""

from __future__ import annotations

from statistics import geometric_mean

from benchmarks import facts
from benchmarks.bench import Bench, require
from benchmarks.peers import IDP_Z3, IDP_Z3_PROPAGATION, SLI, keep_answer
from benchmarks.tables import Table, duration, factor, memory, outcome

_MEAN = 10


def measure(bench: Bench) -> Table:
    rows, ratios, remarks = [], [], []
    for name, problem in bench.problems.items():
        text = problem.make(problem.small, bench.seed).idp
        path, with_main = bench.write(f"{name}.idp", text), bench.write("main.idp", text + IDP_Z3_PROPAGATION)
        ours, idp_z3, sli = runs = bench.race(
            facts.propagate_command(path, "exact"),
            (IDP_Z3.installed(), with_main),
            (SLI.installed(), "propagate", path),
        )
        symbols = facts.open_symbols(text)
        found = facts.comparable(facts.of_foidls(ours.output), symbols)
        said = facts.comparable(facts.of_idp_z3(keep_answer(with_main, idp_z3.output)), symbols)
        require(found == said, f"{name}: IDP-Z3 and foidls differ in {sorted(found ^ said)[:3]}")
        if differences := found ^ facts.of_sli(sli.output, symbols):
            remarks.append(f"\n- On {name}, SLI differs from both others in {len(differences)} facts.")
        ratios.append(idp_z3.seconds / ours.seconds)
        figures = [text for each in runs for text in (duration(each.seconds), memory(each.megabytes))]
        rows.append([f"{name} {problem.small}", *figures, factor(ratios[-1])])
    mean = geometric_mean(ratios)
    return Table(
        ["Problem", "foidls", "Peak", "IDP-Z3", "Peak", "SLI", "Peak", "Faster than IDP-Z3 by"],
        rows,
        f"- At least {_MEAN}× IDP-Z3 on the geometric mean, with the same facts: "
        f"{outcome(mean >= _MEAN)}, {factor(mean)}." + "".join(remarks),
    )
