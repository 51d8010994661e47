"""The worker's side: it keeps what it has read and derived, and ends when the server does."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import BinaryIO, TypeVar

from foidls.analysis.editing.problems import problems_of
from foidls.analysis.editing.study import Study
from foidls.analysis.editing.texts import RefusedError
from foidls.host.disk import Disk
from foidls.host.process import describe_fault, prepare_process
from foidls.resolve.program import Program
from foidls.resolve.workspace import Workspace
from foidls.server.garbage import Garbage
from foidls.server.streams import take_standard_output
from foidls.server.worker.messages import LENGTH, Failure, Job, Subject, framed

K = TypeVar("K")
V = TypeVar("V")
_KEPT_FILES = 8
_KEPT_STUDIES = 4
_PR_SET_PDEATHSIG = 1


class _Desk:
    def __init__(self) -> None:
        self._disk = Disk()
        self._workspace = Workspace(self._disk)
        self._programs: dict[str, tuple[object, Program]] = {}
        self._studies: dict[tuple[str, str], Study] = {}

    def do(self, job: Job) -> object:
        subject, known = job.subject, self._disk.buffers
        self._disk.buffers = {
            path: known[path] if text is None else text for path, text in subject.texts.items()
        }
        try:
            return job.work(self._study(subject), *job.arguments)
        except RefusedError as refusal:
            return Failure(str(refusal), refused=True)
        except Exception as error:
            self._studies.pop((subject.path, subject.problem), None)
            return Failure(describe_fault(error), refused=False)

    def _study(self, subject: Subject) -> Study:
        program, key = self._program(subject), (subject.path, subject.problem)
        study = self._studies.pop(key, None)
        if study is None or study.pairing.program is not program or study.settings != subject.settings:
            pairing = problems_of(program, subject.choices).get(subject.problem)
            if pairing is None:
                raise RefusedError("The files have changed, and this problem is no longer there.")
            study = Study(pairing, subject.settings, earlier=study)
        self._studies[key] = study
        _trim(self._studies, _KEPT_STUDIES, lambda _: None)
        return study

    def _program(self, subject: Subject) -> Program:
        path, settings = subject.path, subject.settings.for_workspace()
        read = (self._disk.buffers, settings, subject.choices)
        last = self._programs.pop(path, None)
        if last is None or last[0] != read:
            self._workspace.settings = settings
            chosen = sorted({file for file, _ in subject.choices.values()} - {path})
            last = read, self._workspace.load(path, attach=chosen)
        self._programs[path] = last
        _trim(self._programs, _KEPT_FILES, self._forget)
        return last[1]

    def _forget(self, dropped: tuple[object, Program]) -> None:
        for path in dropped[1].documents:
            self._workspace.forget(path)


def _trim(recent_last: dict[K, V], size: int, dropped: Callable[[V], None]) -> None:
    while len(recent_last) > size:
        dropped(recent_last.pop(next(iter(recent_last))))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_process()
    _die_with_parent()
    output, desk, garbage = take_standard_output(), _Desk(), Garbage()
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read, args=(sys.stdin.buffer, jobs), daemon=True).start()
    try:
        while True:
            job = pickle.loads(jobs.get())
            _write(output, None)
            started = time.monotonic()
            _write(output, desk.do(job))
            garbage.add(
                sum(len(text or "") for text in job.subject.texts.values()), time.monotonic() - started
            )
            garbage.collect_if_due()
    except ConnectionError:
        os._exit(0)


def _write(output: BinaryIO, message: object) -> None:
    output.write(framed(message))
    output.flush()


def _read(source: BinaryIO, jobs: SimpleQueue[bytes]) -> None:
    """The pipe closes when the server ends, however it ends, and this sees that during a job too."""
    while len(header := source.read(LENGTH.size)) == LENGTH.size:
        (size,) = LENGTH.unpack(header)
        if len(data := source.read(size)) < size:
            break
        jobs.put(data)
    os._exit(0)


def _die_with_parent() -> None:
    """Linux can also end a process that is stopped, or in a call that lets no other thread run."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
