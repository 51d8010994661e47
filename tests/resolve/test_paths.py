"""Includes and attachments on Windows, played with its pure paths, and in folders with awkward names."""

import ntpath
from pathlib import PureWindowsPath

import pytest

from foidls.host.disk import Disk
from foidls.resolve import attachments, homes, sources
from foidls.resolve.files import Layout, literally, matches
from foidls.resolve.workspace import Workspace
from tests.memory_files import MemoryFiles

VOCABULARY = "vocabulary V {\n type A\n P(A)\n}\n"
THEORY = "theory T : V { ?x: P(x). }\n"
STRUCTURE = "structure S : V { A = {a} }\n"
ROOTS = [r"C:\My Course [2024]", r"\\host\share\a b"]


class WindowsFiles(MemoryFiles):
    def glob(self, folder, pattern):
        whole = self.canonical(ntpath.join(literally(folder), pattern))
        return [path for path in self.contents if matches(path, whole)]

    def canonical(self, path):
        return ntpath.normpath(path)


@pytest.fixture
def on_windows(monkeypatch):
    for module in (attachments, homes, sources):
        monkeypatch.setattr(module, "PurePath", PureWindowsPath)

    def load(root, files, path, **settings):
        contents = {ntpath.join(root, name): text for name, text in files.items()}
        return Workspace(WindowsFiles(contents), Layout(root, **settings)).load(ntpath.join(root, path))

    return load


def data_of(program):
    assert program.findings == []
    return [each.structures[0].span.path for each in program.pairings]


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize(
    "written", [r"..\new data\s.idp", "../new data/s.idp", r"new data\s.idp", r"{}\new data\s.idp"]
)
@pytest.mark.parametrize("line", ['include "{}"', '// foidls: attach "{}"'])
def test_a_path_leads_to_its_file_on_windows(on_windows, root, written, line):
    main = VOCABULARY + THEORY + line.format(written.format(root))
    files = {r"rules\t.idp": main, r"new data\s.idp": STRUCTURE}
    for start in (r"rules\t.idp", r"new data\s.idp"):
        assert data_of(on_windows(root, files, start)) == [root + r"\new data\s.idp"]


def test_an_include_from_another_drive(on_windows):
    files = {"t.idp": 'include "D:\\lib\\v.idp"\n' + THEORY + STRUCTURE, r"D:\lib\v.idp": VOCABULARY}
    assert data_of(on_windows(r"C:\a", files, "t.idp")) == [r"C:\a\t.idp"]


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize("theories", [r"rules\*.idp", r".\rules\*.idp", "**/t.idp", r"{}\rules\*.idp"])
@pytest.mark.parametrize("data", ["data\\", r"data\*.idp", r"{}\data\*.idp"])
def test_the_settings_attach_on_windows(on_windows, root, theories, data):
    files = {r"rules\t.idp": VOCABULARY + THEORY, r"data\s.idp": STRUCTURE}
    attach = {theories.format(root): (data.format(root),)}
    assert data_of(on_windows(root, files, r"rules\t.idp", attach=attach)) == [root + r"\data\s.idp"]


@pytest.mark.parametrize("target", ["week [1]/*.idp", "week [1]/s1.idp", "week [1]\\", "*/s[12].idp"])
def test_brackets_in_the_names_of_folders(tmp_path, target):
    root = tmp_path / "course [a]"
    main, data = root / "rules [b]" / "t.idp", root / "week [1]" / "s1.idp"
    for path, text in ((main, VOCABULARY + THEORY), (data, STRUCTURE)):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    settings = Layout(str(root), attach={"rules [b]/*.idp": (target,)})
    in_memory = MemoryFiles({path.as_posix(): path.read_text() for path in (main, data)})
    for files in (Disk(), in_memory):
        for start in (main, data):
            assert data_of(Workspace(files, settings).load(str(start))) == [files.canonical(str(data))]
