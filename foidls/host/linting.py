"""Checking and fixing one file, in such a way that nothing about it can stop the others."""

from __future__ import annotations

from collections.abc import Callable, Container
from functools import partial

from foidls.analysis.checking import check_program, static_findings
from foidls.analysis.fixing import apply_certain_fixes
from foidls.analysis.report import CannotRunError, Report, failure
from foidls.analysis.watchdog import OverdueError, read_within
from foidls.host.disk import Disk
from foidls.host.loading import Loader
from foidls.host.process import describe_fault
from foidls.host.rewriting import UnwritableError, rewrite
from foidls.syntax.decoding import UndecodableError

_FIX_ROUNDS = 10  # a fix can uncover another


def check_file(loader: Loader, path: str, batch: Container[str] = ()) -> Report:
    """Leave the problems to the file that includes or attaches this one, if that is in the `batch`."""

    def check() -> Report:
        loaded = loader.load(path)
        program = loaded.program
        covered = program.through in batch and any(link.path == path for link in program.links)
        return check_program(program, () if covered else loaded.pairings, loaded.settings, loaded.locator)

    return contained(check, loader.shown(path))


def fix_file(loader: Loader, path: str) -> Report:
    """The report tells only how many fixes were written, or why none were."""
    fixed = 0

    def with_fixes(text: str) -> str:
        nonlocal fixed
        for _ in range(_FIX_ROUNDS):
            loaded = loader.load(path, disk=Disk({path: text}))
            checks = partial(static_findings, loaded.program, loaded.settings)
            text, count = apply_certain_fixes(path, text, read_within(loaded.settings.timeout, checks))
            if not count:
                break
            fixed += count
        return text

    def fix() -> Report:
        rewrite(path, with_fixes)
        return Report(fixed=fixed)

    return contained(fix, loader.shown(path))


def contained(work: Callable[[], Report], path: str) -> Report:
    try:
        return work()
    except OverdueError as error:
        return failure("limit-exceeded", str(error), path)
    except CannotRunError:
        raise
    except OSError as error:
        return failure("unreadable-file", f"cannot read this file: {error.strerror}", path)
    except UndecodableError as error:
        return failure("unreadable-file", str(error), path)
    except UnwritableError as error:
        return failure("unwritable-file", f"this file is left as it was: {error}", path)
    except Exception as error:
        return failure("internal-error", describe_fault(error), path)


def lost_file(loader: Loader, path: str) -> Report:
    message = "the process that worked on this file died, perhaps for lack of memory"
    return failure("internal-error", message, loader.shown(path))
