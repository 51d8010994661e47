"""The static analysis of each open file, kept until something that it read changes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from foidls.analysis.checking import static_findings
from foidls.analysis.editing.problems import Choices, chosen_files, problems_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.view import View
from foidls.analysis.screening import errors_in_the_way
from foidls.analysis.settings import Settings, SettingsError
from foidls.host.discovery import find_files
from foidls.host.disk import Disk
from foidls.host.process import describe_fault
from foidls.host.projects import Projects
from foidls.resolve.caching import Cache
from foidls.resolve.files import SUFFIXES
from foidls.resolve.program import Pairing, Program
from foidls.resolve.workspace import Workspace
from foidls.rules.running import RuleCache
from foidls.server.documents import Documents
from foidls.server.garbage import Garbage
from foidls.server.options import DEFAULTS
from foidls.server.places import Places
from foidls.source.findings import Finding, Severity
from foidls.source.spans import Span
from foidls.syntax.decoding import UndecodableError, decode
from foidls.syntax.tree import Dialect, Document


@dataclass(frozen=True, eq=False)
class Analysis:
    view: View
    settings: Settings
    choices: Choices
    findings: list[Finding]  # in all files of the program
    places: Places

    @cached_property
    def problems(self) -> dict[str, Pairing]:
        return problems_of(self.view.program, self.choices)

    @cached_property
    def blocked(self) -> set[str]:
        """The problems that have static errors."""
        return {
            key
            for key, pairing in self.problems.items()
            if errors_in_the_way(pairing.program, [pairing], self.settings)
        }

    def refuse_if_blocked(self, problem: str) -> None:
        if problem in self.blocked:
            raise RefusedError("Errors prevent reasoning. Fix those first.")

    def depends_on(self, path: str) -> bool:
        return path in self.view.program.dependencies or path in self.view.program.documents


class Analyses:
    def __init__(self, documents: Documents, warn: Callable[[str], None]) -> None:
        self.folders: list[str] = []  # of the editor's workspace
        self.garbage = Garbage()
        self._documents = documents
        self._warn = warn
        self._projects = Projects(DEFAULTS)
        self._workspace = Workspace(documents.disk)
        self._choices: dict[str, Choices] = {}
        self._last: dict[str, Analysis] = {}
        self._valid: set[str] = set()  # the files whose last analysis still holds
        self._rule_caches: dict[str, RuleCache] = {}

    def of(self, path: str) -> Analysis:
        """Raises OSError for a file that is not open and cannot be read."""
        if path not in self._documents.open:
            return self._analysed(path, Workspace(self._documents.disk), RuleCache())
        if path not in self._valid:
            before = self._last.get(path)
            self._last[path] = self._contained(path)
            self._valid.add(path)
            if before:
                self._follow_includes(before.view.program, self._last[path].view.program)
        return self._last[path]

    def is_current(self, analysis: Analysis) -> bool:
        path = analysis.view.path
        return (
            path in self._documents.open and self.of(path).view.program.texts == analysis.view.program.texts
        )

    def dependants(self, path: str) -> list[str]:
        """Return the open files whose last analysis read this one, itself first."""
        others = [other for other, last in self._last.items() if other != path and last.depends_on(path)]
        return [path] * (path in self._documents.open) + others

    def edited(self, path: str) -> None:
        self._valid.difference_update(self.dependants(path))

    def disk_changed(self) -> None:
        """Any file may have come or gone, settings too. What is the same is not read again."""
        self._projects = Projects(DEFAULTS)
        self._valid.clear()

    def closed(self, path: str) -> None:
        self._rule_caches.pop(path, None)
        last = self._last.pop(path, None)
        for each in last.view.program.documents if last else ():
            if not self.dependants(each):
                self._workspace.forget(each)
        self.disk_changed()

    def choose(self, path: str, theory: str, structure: tuple[str, str] | None) -> None:
        others = {name: chosen for name, chosen in self._choices.get(path, {}).items() if name != theory}
        self._choices[path] = others | ({theory: structure} if structure else {})
        self._valid.discard(path)

    def texts(self, near: str | None = None) -> Iterator[tuple[str, str]]:
        """Yield the path and text of each open file, and of those in the editor's workspace.

        A file `near` adds those of its own project and folder, since it may lie outside the workspace.
        """
        folders, paths = list(self.folders), set(self._documents.open)
        if near:
            root = self._settings(near).root
            if root or not any(Path(near).is_relative_to(folder) for folder in folders):
                folders += [root] if root else []
                paths.update(self._neighbours(near))
        for folder in folders:
            with suppress(OSError, SettingsError):
                paths.update(find_files([folder], self._projects))
        for path in sorted(paths):
            with suppress(OSError, UndecodableError):
                content = self._documents.disk.read(path)
                yield path, content if isinstance(content, str) else decode(content).text

    def search(self, near: str, word: str) -> list[View]:
        """Return the project's files in which a word occurs, and the open ones that include such a file."""
        found = {path for path, text in self.texts(near) if word in text}
        found.update(*map(self.dependants, list(found)))
        scratch = Workspace(self._documents.disk)
        opened = self._documents.open
        return [self.of(path).view if path in opened else self._view(path, scratch) for path in sorted(found)]

    def reread(self, path: str, texts: Mapping[str, str]) -> View:
        return self._view(path, Workspace(Disk({**self._documents.disk.buffers, **texts})))

    def _neighbours(self, path: str) -> list[str]:
        folder = str(Path(path).parent)
        return [found for suffix in SUFFIXES for found in self._documents.disk.glob(folder, f"*{suffix}")]

    def _follow_includes(self, before: Program, after: Program) -> None:
        """A file that is newly included, or no longer, may get its vocabulary from another one now."""
        self._valid -= (before.documents.keys() ^ after.documents.keys()) - set(after.paths)

    def _settings(self, path: str) -> Settings:
        try:
            return self._projects.for_file(path)
        except SettingsError as error:
            self._warn(f"{error}. The default settings apply instead.")
            return DEFAULTS

    def _view(self, path: str, workspace: Workspace) -> View:
        workspace.layout = self._settings(path).layout()
        chosen = chosen_files(self._choices.get(path, {}), path)
        try:
            return View(workspace.load(path, attach=chosen), path)
        except OSError:
            if not chosen:
                raise
            del self._choices[path]  # the chosen file is gone
            return View(workspace.load(path), path)

    def _analysed(self, path: str, workspace: Workspace, cache: RuleCache) -> Analysis:
        view, settings = self._view(path, workspace), self._settings(path)
        self.garbage.add(len(view.document.text))
        findings = static_findings(view.program, settings, cache)
        places = Places(self._documents, view.program.texts)
        return Analysis(view, settings, self._choices.get(path, {}), findings, places)

    def _contained(self, path: str) -> Analysis:
        """A fault of ours is a finding on the file, and spares the other files."""
        try:
            return self._analysed(path, self._workspace, self._rule_caches.setdefault(path, RuleCache()))
        except Exception as error:
            self._workspace.forget(path)
            finding = Finding("internal-error", Severity.ERROR, describe_fault(error), Span(path, 0, 0))
        document = Document(path, self._documents.open[path].lines.text, Dialect.FODOT, (), foreign=True)
        program = Program((path,), Cache(), documents={path: document}, findings=[finding])
        return Analysis(View(program, path), DEFAULTS, {}, [finding], Places(self._documents, program.texts))
