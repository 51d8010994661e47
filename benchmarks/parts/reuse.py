"""Saving a many-sentence problem again after one sentence changed, and assuming a fact in the explorer."""

from __future__ import annotations

import re
from itertools import zip_longest
from statistics import median

from benchmarks.bench import Bench, require
from benchmarks.editor import Buffer, Editor, Json, running_editor
from benchmarks.policy import policy
from benchmarks.tables import Table, duration, factor, outcome

_SENTENCES = 400
_PEOPLE = 10_000
_RATIO = 3


def measure(bench: Bench) -> Table:
    text, again = policy(_SENTENCES, _PEOPLE, bench.seed), []
    with running_editor(bench, precision="fast") as editor:
        buffer = editor.open(bench.write("policy.idp", text))
        status = editor.results(buffer)
        first = [editor.elapsed()]
        for turn in range(bench.runs):
            # Raising a threshold takes derived facts away, and lowering it adds some.
            grades = list(re.finditer(r"(?<=grade\(p\) >= )\d+", buffer.text))
            grade = grades[turn * len(grades) // bench.runs]
            editor.edit(buffer, *grade.span(), str(int(grade[0]) + (-1) ** turn), save=True)
            status = editor.results(buffer)
            again.append(editor.elapsed())
        assuming = _assuming(bench, editor, buffer)
    for _ in range(max(bench.runs - 1, 1)):
        with running_editor(bench, precision="fast") as editor:
            fresh = editor.results(editor.open(buffer.path))
            first.append(editor.elapsed())
        for kept, new in zip_longest(_said(status), _said(fresh)):
            require(kept == new, f"after an edit the server says {kept}, and a fresh one {new}")
    ratio = median(first) / median(again)
    steps = {
        "First run": median(first),
        "Saving an edited sentence": median(again),
        "An assumption": assuming,
    }
    return Table(
        [f"{_SENTENCES} sentences, {_PEOPLE:,} people, {len(text) / 1e6:.1f} MB", "Time", "Faster by"],
        [[step, duration(seconds), factor(median(first) / seconds)] for step, seconds in steps.items()],
        f"At least {_RATIO}× after an edit: {outcome(ratio >= _RATIO)}, {factor(ratio)}.",
    )


def _said(status: Json) -> list[object]:
    return [*status["problems"], *status["marks"]]


def _assuming(bench: Bench, editor: Editor, buffer: Buffer) -> float:
    times = []
    for turn in range(bench.runs):
        fact = {"symbol": "MayReadOrders", "arguments": [f"person{turn}"], "value": "true"}
        overview = editor.request(
            "foidls/explore", {"textDocument": buffer.identifier, "assumptions": [fact]}
        )
        times.append(editor.elapsed())
        assumed = sum(symbol["counts"]["assumed"] for symbol in overview["symbols"])
        require(
            assumed == 1 and overview["problem"]["verdict"] != "inconsistent", "an assumption was not taken"
        )
    return median(times)
