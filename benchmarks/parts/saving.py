"""From a save to its published results in a running server, beside SLI's whole process."""

from __future__ import annotations

from statistics import median

from benchmarks.bench import Bench, require
from benchmarks.editor import Editor, running_editor
from benchmarks.peers import SLI
from benchmarks.processes import FOIDLS, run
from benchmarks.tables import Table, duration, factor, outcome


def measure(bench: Bench) -> Table:
    rows, ratios = [], []
    with running_editor(bench, precision="fast") as fast, running_editor(bench, precision="auto") as auto:
        for name, problem in bench.problems.items():
            # Each save brings new data, so no earlier result can answer it.
            texts = [problem.make(problem.small, bench.seed + turn).idp for turn in range(bench.runs + 1)]
            ours, summary = _saves(bench, fast, f"{name}-fast.idp", texts)
            searching, _ = _saves(bench, auto, f"{name}-auto.idp", texts)
            paths = [bench.write(f"{name}-{turn}.idp", text) for turn, text in enumerate(texts[1:])]
            printed = run(FOIDLS, "propagate", paths[-1], "--precision=fast").output.partition("\n")[0]
            require(f" {summary};" in printed, f"{name}: the server says `{summary}`, not `{printed}`")
            runs = [run(SLI.installed(), "propagate", path) for path in paths]
            require(all(each.output.strip() for each in runs), f"{name}: SLI gave no answer")
            theirs = median(each.seconds for each in runs)
            ratios.append(theirs / ours)
            rows.append(
                [f"{name} {problem.small}", *map(duration, (ours, searching, theirs)), factor(ratios[-1])]
            )
    return Table(
        ["Problem", "Propagation", "With the search for a model", "SLI", "Propagation is faster by"],
        rows,
        f"Ahead on each problem: {outcome(min(ratios) > 1)}, the least is {factor(min(ratios))}.",
    )


def _saves(bench: Bench, editor: Editor, name: str, texts: list[str]) -> tuple[float, str]:
    """Open the first text and save the others over it. Return the median time, and the last summary."""
    buffer = editor.open(bench.write(name, texts[0]))
    status, times = editor.results(buffer), []
    for text in texts[1:]:
        editor.edit(buffer, 0, len(buffer.text), text, save=True)
        status = editor.results(buffer)
        times.append(editor.elapsed())
    editor.close(buffer)
    return median(times), status["problems"][0]["summary"]
