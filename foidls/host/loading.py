"""From paths or text, and the user's choices, to a program and its problems."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import field, replace
from functools import partial
from pathlib import Path
from typing import TypedDict

from foidls.analysis.locating import Locator
from foidls.analysis.report import CannotRunError
from foidls.analysis.screening import errors_in_the_way
from foidls.analysis.settings import Settings
from foidls.analysis.watchdog import read_within
from foidls.host.disk import Disk
from foidls.host.paths import StrPath, canonical, from_working_folder
from foidls.host.process import allow_deep_trees
from foidls.host.projects import Projects
from foidls.logic.problem import Problem
from foidls.resolve.pairings import ChoiceError, choose
from foidls.resolve.problems import build_problem
from foidls.resolve.program import Block, Pairing, Program
from foidls.resolve.workspace import Workspace
from foidls.source.findings import Severity
from foidls.source.records import record

TEXT_NAME = "input.idp"
_MOST_CHOICES = 8  # of problems, that a refusal lists


class Request(TypedDict, total=False):
    """The keywords that all functions of the API share. From `precision` on they override the settings."""

    text: str  # to read instead of a file; the one path, if any, then only names it
    theories: Sequence[str]
    structures: Sequence[str]
    precision: str
    timeout: float
    strict: bool
    select: Sequence[str]
    extend_select: Sequence[str]
    ignore: Sequence[str]
    dialect: str


@record
class Loaded:
    program: Program
    pairings: Sequence[Pairing]
    settings: Settings
    locator: Locator


@record
class LoadedProblem:
    pairing: Pairing
    problem: Problem
    settings: Settings
    locator: Locator


@record
class Loader:
    """One request, ready to be applied to any file, in this process or in a worker."""

    paths: tuple[str, ...]  # canonical
    shown: Callable[[str], str]
    disk: Disk = field(default_factory=Disk)
    theories: Sequence[str] = ()
    structures: Sequence[str] = ()
    overrides: Mapping[str, object] = field(default_factory=dict)
    projects: Projects = field(default_factory=Projects)

    @staticmethod
    def of(paths: Sequence[StrPath], request: Request) -> Loader:
        allow_deep_trees()
        text = request.get("text")
        if text is None and not paths:
            raise CannotRunError("give at least one path, or `text`")
        if text is not None and len(paths) > 1:
            raise CannotRunError("`text` stands for one file, so it takes at most one path")
        if isinstance(request.get("theories"), str) or isinstance(request.get("structures"), str):
            raise CannotRunError("`theories` and `structures` are lists of names")
        named = tuple(map(canonical, paths or [TEXT_NAME]))
        shown = str if any(Path(path).is_absolute() for path in paths) else from_working_folder
        disk = Disk({} if text is None else {named[0]: text})
        own = ("text", "theories", "structures")
        overrides = {key.replace("_", "-"): value for key, value in request.items() if key not in own}
        Settings().updated(overrides)  # a wrong option is refused even if no file is found
        return Loader(
            named, shown, disk, request.get("theories", ()), request.get("structures", ()), overrides
        )

    def settings(self, path: str) -> Settings:
        project = self.projects.for_file(path)
        settings = project.updated(self.overrides)
        # These two add to what the project says.
        ignore = project.ignore + settings.ignore
        return replace(settings, ignore=ignore, extend_select=project.extend_select + settings.extend_select)

    def load(self, *paths: str, disk: Disk | None = None) -> Loaded:
        """Read files as one program. Raises OSError if one of them cannot be read, or OverdueError."""
        settings = self.settings(paths[0])
        structures = [_with_canonical_path(choice) for choice in self.structures]
        attach = [path for path, _ in structures if path and path not in paths]
        workspace = Workspace(disk or self.disk, settings.layout())
        program = read_within(settings.timeout, lambda: workspace.load(*paths, attach=attach))
        locator = Locator(program.texts, self.shown)
        theories = [_with_canonical_path(choice)[1] for choice in self.theories]
        try:
            chosen = choose(program, theories, [s for _, s in structures]) if theories or structures else None
        except ChoiceError as error:
            errors = locator.findings(f for f in program.findings if f.severity is Severity.ERROR)
            raise CannotRunError(f"{self.shown(paths[0])}: {error}", errors) from None
        return Loaded(program, program.pairings if chosen is None else chosen, settings, locator)

    @contextmanager
    def refusing_unreadable(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            path = self.shown(os.fspath(error.filename)) if error.filename else "a file"
            raise CannotRunError(f"cannot read {path}: {error.strerror}") from None


def load_problem(paths: Sequence[StrPath], request: Request) -> LoadedProblem:
    """Read files as one program with exactly one problem, free of static errors. Raises CannotRunError."""
    loader = Loader.of(paths, request)
    with loader.refusing_unreadable():
        loaded = loader.load(*loader.paths)
    pairings, settings, locator = loaded.pairings, loaded.settings, loaded.locator
    built = read_within(settings.timeout, partial(build_problem, pairings[0])) if len(pairings) == 1 else None
    if errors := errors_in_the_way(loaded.program, pairings, settings, built.findings if built else ()):
        raise CannotRunError("the problem cannot be built while it has errors", locator.findings(errors))
    if built:
        return LoadedProblem(pairings[0], built.problem, settings, locator)
    if not pairings:
        raise CannotRunError(f"{loader.shown(loader.paths[0])} holds no vocabulary, theory or structure")
    choices = [_flags(pairing, loaded) for pairing in pairings[:_MOST_CHOICES]]
    listed = "; ".join(choices) + "; ..." * (len(pairings) > _MOST_CHOICES)
    raise CannotRunError(f"there are {len(pairings)} problems, so choose one: {listed}")


def load_with_goal(paths: Sequence[StrPath], request: Request, goal: str) -> LoadedProblem:
    """Like `load_problem`, with the theory `goal` added last. The only other theory needs no naming."""
    loader = Loader.of(paths, request)
    theories = [name for name in loader.theories if name != goal]
    if not theories:
        with loader.refusing_unreadable():
            program = replace(loader, theories=[goal]).load(*loader.paths).program
        theories = [
            block.name
            for block in program.theories
            if goal not in (block.name, block.name.rpartition("::")[2])
        ]
        if len(theories) > 1:
            raise CannotRunError(f"choose with --theory what is to be planned with: {', '.join(theories)}")
    return load_problem(paths, {**request, "theories": [*theories, goal]})


def _flags(pairing: Pairing, loaded: Loaded) -> str:
    def named(block: Block) -> str:
        own = block.span.path in loaded.program.paths
        return block.name if own else f"{loaded.locator.path(block.span)}:{block.name}"

    theories = [f"--theory {named(block)}" for block in pairing.theories]
    return " ".join([*theories, *(f"--structure {named(block)}" for block in pairing.structures)])


def _with_canonical_path(choice: str) -> tuple[str | None, str]:
    """Return the file that `path` or `path:Name` names, if any, and the choice as the resolver takes it."""
    # Any colon may be the one before the name: a drive has one too, and so has a namespace.
    for length in (len(choice), *(index for index, mark in enumerate(choice) if mark == ":")):
        # `Path.is_file` raises for a name that is too long.
        if Path(choice[:length]).suffix and os.path.isfile(choice[:length]):  # noqa: PTH113
            path = canonical(choice[:length])
            return path, path + choice[length:]
    return None, choice
