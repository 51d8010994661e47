"""The Python API: paths or text in, plain data out. The command is a printer around it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar, Unpack

from foidls.analysis.report import CannotRunError, Report, merge
from foidls.analysis.settings import Precision
from foidls.analysis.watchdog import reason_within
from foidls.host.batch import Progress, for_each_file
from foidls.host.discovery import find_files
from foidls.host.linting import check_file, fix_file, lost_file
from foidls.host.loading import LoadedProblem, Loader, Request, load_problem, load_with_goal
from foidls.host.paths import StrPath

if TYPE_CHECKING:
    from foidls.analysis.reasoning.expanded import Expanded
    from foidls.analysis.reasoning.explained import Explained
    from foidls.analysis.reasoning.propagated import Propagated
    from foidls.analysis.reasoning.queried import Queried
    from foidls.analysis.reasoning.session import Reasoning

DEFAULT_LIMIT = 10_000

Answer = TypeVar("Answer")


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
    if request.get("text") is not None:
        if fix:
            raise CannotRunError("`fix` rewrites files; for `text`, each finding carries its edits")
        return check_file(loader, loader.paths[0])
    with loader.refusing_unreadable():
        files = find_files(loader.paths, loader.projects, force_exclude)
    each = partial(for_each_file, paths=files, lost=partial(lost_file, loader), jobs=jobs, progress=progress)
    # All fixes come first, so that no file is checked against a half-fixed include.
    fixing = each(partial(fix_file, loader)) if fix else []
    checking = each(partial(check_file, loader, batch=frozenset(files)))
    return replace(merge([*fixing, *checking]), files=tuple(map(loader.shown, files)))


def propagate(
    *paths: StrPath, symbols: Sequence[str] = (), limit: int = DEFAULT_LIMIT, **request: Unpack[Request]
) -> Propagated:
    """Derive what holds in every model of the one problem in these files. The precision is `fast` by default.

    Lists stop at `limit`, unless that is 0. Raises CannotRunError if the problem cannot be built.
    """
    from foidls.analysis.reasoning.propagated import Propagated

    if isinstance(symbols, str):
        raise CannotRunError("`symbols` is a list of names")
    if limit < 0:
        raise CannotRunError("the limit cannot be negative; 0 means none")
    request.setdefault("precision", "fast")
    loaded = load_problem(paths, request)
    return _ask(loaded, lambda reasoning: Propagated.of(reasoning, symbols, limit, loaded.locator))


def expand(
    *paths: StrPath,
    models: int = 1,
    count: bool = False,
    minimize: str | None = None,
    for_all: Sequence[str] = (),
    goal: str | None = None,
    **request: Unpack[Request],
) -> Expanded:
    """Find that many models (0 is all), count them, or find one in which the term `minimize` is least.

    With `for_all` and `goal`, find plans: values for the other symbols under which the theory `goal` holds,
    whatever those symbols are. Raises CannotRunError if the problem cannot be built.
    """
    from foidls.analysis.reasoning import expanded

    if models < 0:
        raise CannotRunError("the number of models cannot be negative; 0 means all")
    if (models != 1 or goal is not None) + count + (minimize is not None) > 1:
        raise CannotRunError("listing models or plans, counting and minimising do not go together")
    if isinstance(for_all, str) or bool(for_all) != (goal is not None):
        raise CannotRunError("a plan needs both a list of uncertain symbols (--for-all) and a goal (--goal)")
    if goal is not None:
        loaded = load_with_goal(paths, request, goal)
        return _ask(loaded, lambda reasoning: expanded.plans_of(reasoning, for_all, models, loaded.locator))
    loaded = load_problem(paths, request)
    if minimize is not None:
        return _ask(loaded, lambda reasoning: expanded.minimum_of(reasoning, minimize, loaded.locator))
    if count:
        return _ask(loaded, lambda reasoning: expanded.count_of(reasoning, loaded.locator))
    return _ask(loaded, lambda reasoning: expanded.models_of(reasoning, models, loaded.locator))


def query(
    *paths: StrPath, query: str | None = None, database: StrPath | None = None, **request: Unpack[Request]
) -> Queried:
    """Answer a query block, by default the only one, or query text. The precision is `fast` by default.

    `database` is an SQLite file with the data. Raises CannotRunError if the problem cannot be built.
    """
    from foidls.analysis.questions import asked_query
    from foidls.analysis.reasoning import queried

    request.setdefault("precision", "fast")
    loaded = load_problem(paths, request)
    chosen, seconds = asked_query(loaded.pairing, query, loaded.locator), loaded.settings.timeout
    if database is None:
        return _ask(loaded, lambda reasoning: queried.on_structure(reasoning, chosen, loaded.locator))
    if loaded.settings.precision is Precision.EXACT:
        raise CannotRunError("a database gives approximate answers only, so the precision cannot be exact")
    from foidls.host.database import reading

    with reading(database, seconds) as connection:
        ask = partial(queried.on_database, loaded.pairing, loaded.problem, chosen, connection, seconds)
        return reason_within(seconds, lambda: ask(loaded.locator))


def explain(*paths: StrPath, literal: str | None = None, **request: Unpack[Request]) -> Explained:
    """Tell why the problem has no model or, if it may have one, why `literal` is true, false or unknown.

    `literal` may be any closed formula. Raises CannotRunError if the problem or the literal cannot be built.
    """
    from foidls.analysis.reasoning import explained

    loaded = load_problem(paths, request)
    return _ask(loaded, lambda reasoning: explained.explain(reasoning, literal, loaded.locator))


def _ask(loaded: LoadedProblem, question: Callable[[Reasoning], Answer]) -> Answer:
    return reason_within(loaded.settings.timeout, lambda: question(_reasoning(loaded)))


def _reasoning(loaded: LoadedProblem) -> Reasoning:
    from foidls.analysis.reasoning.session import Reasoning

    return Reasoning.of(loaded.pairing, loaded.problem, loaded.settings.precision, loaded.settings.timeout)
