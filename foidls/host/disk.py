"""Reading and writing files: regular ones only, of bounded size, and never half-way."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable
from dataclasses import field
from pathlib import Path

from foidls.host.paths import canonical
from foidls.source.records import record
from foidls.syntax.limits import MAX_FILE_SIZE


@record(frozen=False)
class Disk:
    """The resolver's `Files`. Unsaved `buffers`, by canonical path, win over what is saved."""

    buffers: dict[str, str] = field(default_factory=dict)

    def read(self, path: str) -> bytes | str:
        return self.buffers[path] if path in self.buffers else read_bytes(path)

    def glob(self, folder: str, pattern: str) -> Iterable[str]:
        from glob import iglob

        # `Path.glob` refuses an absolute pattern.
        names = iglob(pattern, root_dir=folder or ".", recursive=True)  # noqa: PTH207
        paths = (Path(folder, name) for name in names)
        return sorted(canonical(path) for path in paths if path.is_file())

    def canonical(self, path: str) -> str:
        """Where the disk ignores case, an include may spell an open file otherwise than the editor does."""
        path = canonical(path)
        alike = (each for each in self.buffers if each.lower() == path.lower() and _same_file(each, path))
        return path if path in self.buffers else next(alike, path)


def _same_file(one: str, other: str) -> bool:
    try:
        return Path(one).samefile(other)
    except (OSError, ValueError):
        return False


def read_bytes(path: str | Path) -> bytes:
    try:
        status = Path(path).stat()
    except ValueError:
        raise OSError(errno.EINVAL, "Not a possible file name", path) from None
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "Not a regular file", path)
    if status.st_size > MAX_FILE_SIZE:
        raise OSError(errno.EFBIG, f"Larger than the limit of {MAX_FILE_SIZE // 2**20} MiB", path)
    with Path(path).open("rb") as file:
        return file.read(status.st_size)  # a file that the system makes up as it is read may never end


def replace_bytes(path: str, old: bytes, new: bytes) -> None:
    """Replace a file in one step, keeping its mode and any link to it, unless it no longer holds `old`."""
    import tempfile

    target = Path(path).resolve()
    status = target.stat()
    if not status.st_mode & stat.S_IWUSR or not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only", path)
    descriptor, name = tempfile.mkstemp(prefix=".foidls-", dir=target.parent)
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(new)
            file.flush()
            os.fsync(descriptor)
        _keep_owner(temporary, status)
        temporary.chmod(stat.S_IMODE(status.st_mode))
        if read_bytes(target) != old:
            raise OSError(errno.EAGAIN, "it changed in the meantime", path)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _keep_owner(path: Path, status: os.stat_result) -> None:
    # Only root can give a file away, and in a container root is who runs us.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        os.chown(path, status.st_uid, status.st_gid)
