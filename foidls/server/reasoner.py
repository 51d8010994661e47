"""When to reason about an open file, and the last result for each of its problems."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from foidls.analysis.editing import digest
from foidls.analysis.editing.drift import Change
from foidls.analysis.editing.outcomes import Outcome
from foidls.analysis.editing.problems import blocks_of, label_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.settings import Precision, Settings
from foidls.server.analyses import Analyses, Analysis
from foidls.server.client import Client
from foidls.server.results import Basis, Result
from foidls.server.worker.handle import Worker, WorkerError
from foidls.server.worker.messages import Subject
from foidls.source.findings import Finding, Severity

State: TypeAlias = Literal["current", "reasoning", "stale", "blocked"]


class _Run(NamedTuple):
    task: asyncio.Task[None]
    basis: Basis


class Reasoner:
    def __init__(self, client: Client, analyses: Analyses, announce: Callable[[], None]) -> None:
        self.worker = Worker(client.warn)
        self._client = client
        self._analyses = analyses
        self._announce = announce
        self._runs: dict[str, _Run] = {}
        self._results: dict[str, dict[str, Result]] = {}

    def settings(self, analysis: Analysis) -> Settings:
        return self._client.options.over(analysis.settings)

    def subject(self, analysis: Analysis, problem: str) -> Subject:
        view = analysis.view
        return Subject(view.path, view.program.texts, self.settings(analysis), analysis.choices, problem)

    def results(self, analysis: Analysis) -> list[Result]:
        """Return what is known about the problems that a file has now, in their order."""
        kept, settings = self._results.get(analysis.view.path, {}), self.settings(analysis)
        results = [kept[problem] for problem in analysis.problems if problem in kept]
        stale = {
            basis: not basis.is_current(analysis, settings) for basis in {each.basis for each in results}
        }
        return [replace(each, stale=stale[each.basis]) for each in results]

    def state(self, analysis: Analysis) -> State:
        wanted = analysis.problems.keys() - analysis.blocked
        if not wanted:
            return (
                "blocked" if any(each.severity is Severity.ERROR for each in analysis.findings) else "current"
            )
        if self._running(analysis):
            return "reasoning"
        known = {each.problem for each in self.results(analysis) if not each.stale}
        return "current" if wanted <= known else "stale"

    def ensure(self, path: str) -> None:
        """Start reasoning, unless the present text has its results or is getting them."""
        analysis = self._analyses.of(path)
        finished = {each.problem for each in self.results(analysis) if not each.stale and each.outcome.final}
        if not self._running(analysis) and analysis.problems.keys() - analysis.blocked - finished:
            self.start(path, self.settings(analysis).precision)

    def start(self, path: str, precision: Precision) -> asyncio.Task[None]:
        self.cancel(path)
        analysis = self._analyses.of(path)
        basis = Basis(analysis, self.settings(analysis), precision)
        kept = self._results.get(path, {})
        self._results[path] = {problem: kept[problem] for problem in analysis.problems if problem in kept}
        task = self._client.spawn(self._run(analysis, basis))
        self._runs[path] = _Run(task, basis)
        task.add_done_callback(lambda _: self._ended(path, task))
        self._announce()
        return task

    def cancel(self, path: str) -> None:
        if run := self._runs.pop(path, None):
            run.task.cancel()

    def closed(self, path: str) -> None:
        self.cancel(path)
        self._results.pop(path, None)

    def edited(self, path: str, text: str, change: Change) -> None:
        kept = (result.basis for results in self._results.values() for result in results.values())
        for basis in {*kept, *(run.basis for run in self._runs.values())}:
            basis.edited(path, text, change)

    def _running(self, analysis: Analysis) -> bool:
        run = self._runs.get(analysis.view.path)
        return run is not None and run.basis.is_current(analysis, self.settings(analysis))

    def _ended(self, path: str, task: asyncio.Task[None]) -> None:
        if path in self._runs and self._runs[path].task is task:
            del self._runs[path]
            self._announce()

    async def _run(self, analysis: Analysis, basis: Basis) -> None:
        problems = [problem for problem in analysis.problems if problem not in analysis.blocked]
        async with self._client.progress(f"Reasoning about {Path(analysis.view.path).name}") as report:
            for index, problem in enumerate(problems):
                report(label_of(analysis.problems[problem]), 100 * index // len(problems))
                try:
                    await self._solve(analysis, basis, problem)
                except WorkerError:
                    return

    async def _solve(self, analysis: Analysis, basis: Basis, problem: str) -> None:
        """Propagation's result is shown at once, and what a search adds to it follows."""
        subject = self.subject(analysis, problem)._replace(settings=basis.settings)
        for stage in (digest.propagated, digest.refined):
            try:
                outcome = await self.worker.ask(subject, stage, basis.precision)
            except RefusedError as refusal:
                outcome = Outcome("open", False, str(refusal))
            except WorkerError as error:
                if error.told:
                    raise
                place = blocks_of(analysis.problems[problem])[0].name_span
                fault = Finding("internal-error", Severity.ERROR, str(error), place)
                outcome = Outcome("open", False, str(error), findings=(fault,))
            self._results[analysis.view.path][problem] = Result(problem, outcome, basis)
            if outcome.final:
                break
            self._announce()
        self._announce()
