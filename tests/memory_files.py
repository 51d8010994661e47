import posixpath
from collections.abc import Iterable
from dataclasses import dataclass

from foidls.resolve.files import literally, matches


@dataclass
class MemoryFiles:
    """Files that exist only as the entries of a dictionary, with `/` between the parts of a path."""

    contents: dict[str, bytes | str]

    def read(self, path: str) -> bytes | str:
        if path not in self.contents:
            raise FileNotFoundError(2, "No such file", path)
        return self.contents[path]

    def glob(self, folder: str, pattern: str) -> Iterable[str]:
        whole = self.canonical(posixpath.join(literally(folder), pattern))
        return [path for path in self.contents if matches(path, whole)]

    def canonical(self, path: str) -> str:
        return posixpath.normpath(path.replace("\\", "/"))
