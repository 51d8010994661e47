"""What all parts share: the options of a run, its scratch folder, and the way of repeating commands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.problems import Problem
from benchmarks.processes import Command, Run, run


class WrongResultError(Exception):
    """A result is wrong or unfinished, so its time means nothing."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise WrongResultError(fault)


@dataclass(frozen=True, slots=True)
class Bench:
    folder: Path
    problems: Mapping[str, Problem]
    seed: int
    runs: int
    patience: float  # seconds after which a command is not repeated

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def race(self, *commands: Command, rounds: int = 1) -> list[Run]:
        """Let the commands take turns, `rounds` times for each run, and return the medians of each."""
        results: list[list[Run]] = [[] for _ in commands]
        for _ in range(self.runs * rounds):
            for command, runs in zip(commands, results, strict=True):
                if not runs or sum(each.seconds for each in runs) < self.patience:
                    runs.append(run(*command))
        return [
            Run(
                median(each.seconds for each in runs),
                median(each.megabytes for each in runs),
                runs[-1].output,
            )
            for runs in results
        ]
