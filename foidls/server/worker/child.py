"""The worker's side: it keeps what it has read and derived, and ends when the server does."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from queue import SimpleQueue
from typing import BinaryIO

from foidls.analysis.editing.problems import chosen_files, problems_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.study import Study
from foidls.host.disk import Disk
from foidls.host.process import describe_fault, prepare_process
from foidls.resolve.program import Program
from foidls.resolve.workspace import Workspace
from foidls.server.garbage import Garbage
from foidls.server.streams import take_standard_streams
from foidls.server.worker.messages import LENGTH, STUCK, Failure, Job, Subject, framed
from foidls.solving.waiting import solvers_have_stopped

_KEPT_FILES = 8
_KEPT_STUDIES = 4
_PR_SET_PDEATHSIG = 1


class _Desk:
    """The programs and studies of the last jobs, the most recent last."""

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
        if len(self._studies) > _KEPT_STUDIES:
            del self._studies[next(iter(self._studies))]
        return study

    def _program(self, subject: Subject) -> Program:
        path, settings = subject.path, subject.settings.layout()
        read = (self._disk.buffers, settings, subject.choices)
        last = self._programs.pop(path, None)
        if last is None or last[0] != read:
            self._workspace.layout = settings
            last = read, self._workspace.load(path, attach=chosen_files(subject.choices, path))
        self._programs[path] = last
        if len(self._programs) > _KEPT_FILES:
            _, oldest = self._programs.pop(next(iter(self._programs)))
            for each in oldest.documents:
                self._workspace.forget(each)
        return last[1]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_process()
    _die_with_parent()
    source, output = take_standard_streams()
    desk, garbage = _Desk(), Garbage()
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read, args=(source, jobs), daemon=True).start()
    try:
        while True:
            job = pickle.loads(jobs.get())
            _write(output, None)
            started = time.monotonic()
            _write(output, desk.do(job))
            garbage.add(job.subject.size, time.monotonic() - started)
            garbage.collect_if_due()
            if not solvers_have_stopped():  # nothing else would ever free that core
                os._exit(STUCK)
    except OSError:  # the server is gone; Windows calls that EINVAL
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
