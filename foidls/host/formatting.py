"""Laying out saved files."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from foidls.analysis.report import Report, ReportedFinding, merge
from foidls.analysis.watchdog import read_within
from foidls.host.batch import Progress, for_each_file
from foidls.host.discovery import find_files
from foidls.host.linting import contained, lost_file
from foidls.host.loading import Loader
from foidls.host.paths import StrPath
from foidls.host.rewriting import rewrite
from foidls.source.records import record
from foidls.syntax.formatting import format_text
from foidls.syntax.formatting_statements import Symbols


@record
class Formatted:
    files: tuple[str, ...]
    changed: tuple[str, ...]  # or that would be, if nothing is written
    findings: tuple[ReportedFinding, ...]  # one for each file that could not be formatted


def format_files(
    paths: Sequence[StrPath],
    *,
    write: bool,
    symbols: Symbols | None = None,
    force_exclude: bool = False,
    timeout: float | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Formatted:
    loader = Loader.of(paths, {} if timeout is None else {"timeout": timeout})
    with loader.refusing_unreadable():
        files = find_files(loader.paths, loader.projects, force_exclude)
    work = partial(_format_file, loader, write, symbols)
    reports = for_each_file(work, files, partial(lost_file, loader), jobs, progress)
    shown = tuple(map(loader.shown, files))
    changed = tuple(path for path, report in zip(shown, reports, strict=True) if report.fixed)
    return Formatted(shown, changed, merge(reports).findings)


def _format_file(loader: Loader, write: bool, symbols: Symbols | None, path: str) -> Report:
    differs = False

    def laid_out(text: str) -> str:
        nonlocal differs
        formatted = read_within(loader.settings(path).timeout, partial(format_text, text, symbols=symbols))
        differs = formatted != text
        return formatted if write else text

    def work() -> Report:
        rewrite(path, laid_out)
        return Report(fixed=int(differs))

    return contained(work, loader.shown(path))
