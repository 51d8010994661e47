"""Doing many tasks on all cores, in spawned processes.

The pools of the standard library either hang or fail all tasks when one worker dies. Here each worker
has one task at a time, so a death costs exactly that task.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from foidls.host.process import prepare_process

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_WORKERS = 60  # Windows cannot wait for many more pipes at once


def in_workers(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int, lost: Callable[[Task], Result]
) -> Iterator[tuple[Task, Result]]:
    """Yield results as they come; `lost(task)` where the worker died. No process outlives the iteration."""
    waiting = deque(tasks)
    processes: list[BaseProcess] = []
    busy: dict[Any, Task] = {}

    def assign(pipe: Any) -> None:
        busy[pipe] = waiting.popleft()
        with suppress(OSError):  # a dead worker shows when its answer is read
            pipe.send(busy[pipe])

    try:
        while waiting or busy:
            while waiting and len(busy) < min(jobs, _MOST_WORKERS):
                assign(_start(work, processes))
            ready: list[Any] = wait(busy)
            for pipe in ready:
                task = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    result = lost(task)
                else:
                    if isinstance(result, Exception):
                        raise result
                    if waiting:
                        assign(pipe)
                yield task, result
    finally:
        for process in processes:
            process.kill()
            process.join()


def _start(work: Callable[[Any], Any], processes: list[BaseProcess]) -> Connection:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs), daemon=True)
    # Ctrl-C reaches the whole process group. A child that inherits "ignore" is deaf from its start.
    on_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if on_main_thread else None
    try:
        process.start()
        processes.append(process)
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)
    theirs.close()
    return ours


def _serve(work: Callable[[Any], Any], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_process()
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            task = pipe.recv()
            try:
                result = work(task)
            except Exception as error:
                result = error
            pipe.send(result)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
