"""What the server and its worker send each other: pickles, each after its length."""

from __future__ import annotations

import pickle
import struct
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from foidls.analysis.editing.problems import Choices
from foidls.analysis.settings import Settings

LENGTH = struct.Struct("!Q")
STUCK = 75  # the exit status of a worker in which a solver would not stop


class Subject(NamedTuple):
    """One problem of an open file."""

    path: str
    texts: Mapping[str, str | None]  # of the whole program; None is the same as in the last job
    settings: Settings
    choices: Choices
    problem: str

    @property
    def size(self) -> int:
        return sum(len(text or "") for text in self.texts.values())


class Job(NamedTuple):
    """The worker answers None once it has read this, and then `work(study, *arguments)` or a Failure."""

    subject: Subject
    work: Callable[..., Any]
    arguments: tuple[Any, ...]


class Failure(NamedTuple):
    message: str
    refused: bool  # otherwise it is a fault of ours


def framed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)) + data
