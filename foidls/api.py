"""The Python API: paths or text in, plain data out. The command is a printer around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from foidls.analysis.report import CannotRunError, Report, merge
from foidls.host.batch import Progress, for_each_file
from foidls.host.discovery import find_files
from foidls.host.linting import check_file, fix_file, lost_file
from foidls.host.loading import Loader, Request, StrPath, load_problem

if TYPE_CHECKING:
    from foidls.analysis.reasoning.propagated import Propagated

DEFAULT_LIMIT = 10_000


def check(
    *paths: StrPath,
    fix: bool = False,
    force_exclude: bool = False,
    jobs: int = 1,
    progress: Progress | None = None,
    **request: Unpack[Request],
) -> Report:
    """Check files and folders, each file with what it includes, or check `text`.

    With `jobs` above 1, workers are spawned, so a script needs its `if __name__ == "__main__"`.
    Raises CannotRunError for a path that does not exist, a wrong setting, or a choice that fits no block.
    """
    loader = Loader.of(paths, request)
    if "text" in request:
        if fix:
            raise CannotRunError("`fix` rewrites files; for `text`, each finding carries its edits")
        return check_file(loader, loader.paths[0])
    with loader.refusing_unreadable():
        files = find_files(loader.paths, loader.projects, force_exclude)
    each = partial(for_each_file, paths=files, lost=partial(lost_file, loader), jobs=jobs, progress=progress)
    # All fixes come first, so that no file is checked against a half-fixed include.
    fixing = each(partial(fix_file, loader)) if fix else []
    return replace(
        merge([*fixing, *each(partial(check_file, loader))]), files=tuple(map(loader.shown, files))
    )


def propagate(
    *paths: StrPath, symbols: Sequence[str] = (), limit: int = DEFAULT_LIMIT, **request: Unpack[Request]
) -> Propagated:
    """Derive what holds in every model of the one problem in these files. The precision is `fast` by default.

    Lists stop at `limit`, unless that is 0. Raises CannotRunError if the problem cannot be built.
    """
    from foidls.analysis.reasoning.propagated import Propagated
    from foidls.analysis.reasoning.session import Reasoning

    request.setdefault("precision", "fast")
    loaded = load_problem(paths, request)
    reasoning = Reasoning(loaded.program, loaded.pairing, loaded.settings.precision, loaded.settings.timeout)
    return Propagated.of(reasoning, symbols, limit, loaded.locator)
