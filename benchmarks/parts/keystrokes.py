"""From a keystroke to its diagnostics in very large files, and answers while the worker is busy."""

from __future__ import annotations

import re
import time
from bisect import bisect
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from benchmarks.bench import Bench, require
from benchmarks.editor import Buffer, Editor, reason_command, running_editor
from benchmarks.policy import policy
from benchmarks.problems import PROBLEMS
from benchmarks.tables import Table, duration, factor, outcome

_RATIO = 10
_AIM = 0.05  # seconds
_PACE = 0.1  # seconds between keystrokes; the server puts off a burst of edits that come sooner
_KEYSTROKES = 2  # mistakes for each run, each typed and taken back
_REPORTED_AT_USES = ("a type", "a declaration")


class _File(NamedTuple):
    label: str
    text: str
    spots: dict[str, str]  # for each kind of edit, a pattern after which the letter z is a mistake


def _files(seed: int) -> Iterator[_File]:
    in_policy = {
        "a sentence": r"\bMay\w+(?=\(p\))",
        "a table": r", project\d+(?=\))",
        "a type": r"(?<=, )person\d+(?=, person\d+, )",
        "a declaration": r"\b(May\w+)(?=: Person(?s:.*?) \1\()",  # of a symbol that is used
    }
    yield _File("5,000 sentences", policy(5000, 100, seed), in_policy)
    numbers = PROBLEMS["colouring"].make(80_000, seed).idp
    in_numbers = {"a sentence": r"\bcolour(?=\()", "a table": r"\(\d\d\d+(?=,\d\d\d)"}
    yield _File(f"{len(numbers) / 1e6:.1f} MB of numbers", numbers, in_numbers)
    names = policy(50, 48_000, seed)
    yield _File(f"{len(names) / 1e6:.1f} MB of names", names, in_policy)


def measure(bench: Bench) -> Table:
    rows, ratios, edits, answers = [], [], [], []
    for file in _files(bench.seed):
        reads = []
        for turn in range(bench.runs):
            with running_editor(bench, reasonOn="demand") as editor:
                buffer = editor.open(bench.write("typed.idp", file.text))
                require(not editor.errors(buffer), f"{file.label}: the file has errors")
                reads.append(editor.elapsed())
                if turn == bench.runs - 1:
                    times = {spot[0]: _typing(bench, editor, buffer, *spot) for spot in file.spots.items()}
                    answers.append(_while_busy(editor, buffer))
        for kind, seconds in times.items():
            edits.append(seconds)
            ratios.append(median(reads) / seconds)
            rows.append([file.label, kind, duration(median(reads)), duration(seconds), factor(ratios[-1])])
    hover, completion, busy = zip(*answers, strict=True)
    return Table(
        ["File", "Edit in", "First read", "After an edit", "Faster by"],
        rows,
        f"- At most a tenth of the first read: {outcome(min(ratios) >= _RATIO)}, "
        f"the least is {factor(min(ratios))}.\n"
        f"- The aim of {duration(_AIM)}: {outcome(max(edits) <= _AIM)}, the most is {duration(max(edits))}.\n"
        f"- Answers while the worker is busy: {outcome(all(busy))}, the first hover in at most "
        f"{duration(max(hover))} and completion in {duration(max(completion))}.",
    )


def _typing(bench: Bench, editor: Editor, buffer: Buffer, kind: str, pattern: str) -> float:
    """Return the median time of making a mistake or of mending it, whichever is more, all over the file."""
    spots = [found.end() for found in re.finditer(pattern, buffer.text)]
    if kind == "a type":  # the first table, whose rows look like those of others
        spots = spots[: bisect(spots, buffer.text.index("}", spots[0]))]
    count = bench.runs * _KEYSTROKES
    making, mending = [], []
    for turn in range(count):
        spot = spots[(count - 1 - turn) * len(spots) // count]  # upwards, so that no other spot moves
        time.sleep(_PACE)
        editor.edit(buffer, spot, spot, "z")
        lines = {error["range"]["start"]["line"] for error in editor.errors(buffer)}
        making.append(editor.elapsed())
        require(
            lines if kind in _REPORTED_AT_USES else lines == {buffer.position(spot)["line"]},
            "a typed mistake is not reported where it should be",
        )
        time.sleep(_PACE)
        editor.edit(buffer, spot, spot + 1, " ")  # a new text, which no cache has seen
        require(not editor.errors(buffer), "a mended mistake is still reported")
        mending.append(editor.elapsed())
    return max(median(making), median(mending))


def _while_busy(editor: Editor, buffer: Buffer) -> tuple[float, float, bool]:
    """Return the times of a hover and a completion, and whether reasoning outlasted both."""
    symbol = re.search(r"=> (\w)", buffer.text)
    assert symbol
    place = {"textDocument": buffer.identifier, "position": buffer.position(symbol.end())}
    editor.ask("workspace/executeCommand", reason_command(buffer))
    editor.status(buffer, "reasoning")
    require(editor.request("textDocument/hover", place), "a symbol has no hover")
    hover = editor.elapsed()
    require(editor.request("textDocument/completion", place), "a sentence has no completions")
    return hover, editor.elapsed(), editor.status(buffer)["state"] == "reasoning"
