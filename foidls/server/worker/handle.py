"""The server's side: one job at a time, a limit on each, and a new process after any loss."""

from __future__ import annotations

import asyncio
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, TypeVarTuple

from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.study import Study
from foidls.server.worker.messages import LENGTH, STUCK, Failure, Job, Subject, framed

Ts = TypeVarTuple("Ts")
T = TypeVar("T")

# It gets our import path, and so never looks in the working directory, which may be anybody's.
_BOOTSTRAP = "import sys; sys.path[:] = sys.argv[1:]; from foidls.server.worker.child import main; main()"
_GRACE = 1.0  # seconds in which a cancelled job may still end, which spares a cold start
_SLACK = 5.0  # seconds beyond twice the timeout
_COLD_SLACK = 25.0
_READING_SPEED = 200_000  # characters in a second, at the very least


class WorkerError(Exception):
    """A job gave no answer."""

    def __init__(self, message: str, *, told: bool) -> None:
        super().__init__(message)
        self.told = told  # the user knows


class Worker:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._turn = asyncio.Lock()
        self._process: Process | None = None
        self._warm = False  # it has finished a job, and so its imports
        self._sent: dict[str, str | None] = {}  # the texts that it has
        self._aside: asyncio.Task[Any] | None = None
        self._watchers: set[asyncio.Task[None]] = set()

    async def warm_up(self) -> None:
        async with self._turn:
            with suppress(OSError):  # the first job tries again, and tells
                await self._started()

    async def ask(self, subject: Subject, work: Callable[[Study, *Ts], T], *arguments: *Ts) -> T:
        """Return `work(study, *arguments)`, run in the worker. Raises RefusedError or WorkerError."""
        if self._aside and self._aside is not asyncio.current_task():
            self._aside.cancel()
        await self._turn.acquire()
        exchange = asyncio.ensure_future(self._limited(Job(subject, work, arguments)))
        exchange.add_done_callback(self._release)
        try:
            answer: T | Failure = await asyncio.shield(exchange)
        except asyncio.CancelledError:
            asyncio.get_running_loop().call_later(_GRACE, exchange.cancel)
            raise
        if isinstance(answer, Failure):
            raise RefusedError(answer.message) if answer.refused else WorkerError(answer.message, told=False)
        return answer

    async def ask_aside(
        self, seconds: float, subject: Subject, work: Callable[[Study, *Ts], T], *arguments: *Ts
    ) -> T | None:
        """Return None if the worker is busy, fails or takes longer. A late job goes on until the next one."""

        async def quietly() -> T | None:
            with suppress(RefusedError, WorkerError):
                return await self.ask(subject, work, *arguments)
            return None

        if self._turn.locked():
            return None
        self._aside = task = asyncio.ensure_future(quietly())
        await asyncio.wait([task], timeout=seconds)
        return task.result() if task.done() and not task.cancelled() else None

    async def stop(self) -> None:
        self._kill()
        await asyncio.gather(*self._watchers, return_exceptions=True)

    def _release(self, exchange: asyncio.Future[Any]) -> None:
        self._turn.release()
        if not exchange.cancelled():
            exchange.exception()  # nobody may be waiting for it any more

    async def _limited(self, job: Job) -> Any:
        slack = (_SLACK if self._warm else _COLD_SLACK) + job.subject.size / _READING_SPEED
        try:
            async with asyncio.timeout(2 * job.subject.settings.timeout + slack):
                return await self._exchange(job)
        except asyncio.CancelledError:
            self._kill()
            raise
        except TimeoutError:
            self._lose(self._process, "stopped answering, and was ended")
        except (EOFError, ConnectionError):
            self._lose(self._process, "died, perhaps for lack of memory")
        except OSError as error:
            raise WorkerError(f"the reasoning process cannot be started: {error}", told=False) from None
        raise WorkerError("the reasoning process was lost", told=True)

    async def _exchange(self, job: Job) -> Any:
        process = await self._started()
        try:
            await self._hand_over(process, job)
        except (EOFError, ConnectionError):  # it was dead already, so this job is not to blame
            self._lose(process, "died")
            await self._hand_over(process := await self._started(), job)
        answer = await _received(process)
        self._warm = True
        return answer

    async def _hand_over(self, process: Process, job: Job) -> None:
        assert process.stdin
        texts = job.subject.texts
        news = {path: None if self._sent.get(path) == text else text for path, text in texts.items()}
        self._sent = dict(texts)
        process.stdin.write(framed(job._replace(subject=job.subject._replace(texts=news))))
        await process.stdin.drain()
        await _received(process)

    async def _started(self) -> Process:
        if self._process is None:
            command = (sys.executable, "-c", _BOOTSTRAP, *filter(None, sys.path))
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
            self._sent = {}
            watcher = asyncio.ensure_future(self._watch(self._process))
            self._watchers.add(watcher)
            watcher.add_done_callback(self._watchers.discard)
        return self._process

    async def _watch(self, process: Process) -> None:
        stuck = await process.wait() == STUCK
        self._lose(process, "ended, to be rid of a solver" if stuck else "died, perhaps for lack of memory")

    def _lose(self, process: Process | None, how: str) -> None:
        if process is not None and process is self._process:
            self._kill()
            self._tell(f"The reasoning process {how}. The next save starts a new one.")

    def _kill(self) -> None:
        process, self._process, self._warm = self._process, None, False
        if process and process.returncode is None:
            with suppress(ProcessLookupError):
                process.kill()


async def _received(process: Process) -> Any:
    assert process.stdout
    (size,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
    return pickle.loads(await process.stdout.readexactly(size))
