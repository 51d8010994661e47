from pathlib import Path

import pytest

from foidls.host.discovery import find_files
from foidls.host.projects import Projects


@pytest.fixture
def found(tmp_path):
    def find(files, *paths, **options):
        for name, content in {".git/HEAD": "", **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content)
        paths = find_files([tmp_path / path for path in paths or ["."]], Projects(), **options)
        return [Path(path).relative_to(tmp_path).as_posix() for path in paths]

    return find


def empty(*names):
    return dict.fromkeys(names, "")


def test_suffixes_and_folders_that_are_never_entered(found):
    wanted = ["a.idp", "b.fodot", "c.idpz3", "d/e.fo", "f.IDP"]
    others = ["g.txt", ".hidden/a.idp", "node_modules/a.idp", "env/a.idp", "env/pyvenv.cfg"]
    assert found(empty(*wanted, *others)) == wanted


def test_gitignore_as_git_reads_it(found):
    files = empty(
        "a.idp", "old.idp", "out/a.idp", "sub/a.idp", "sub/old.idp", "sub/x.tmp.idp", "sub/out/a.idp"
    )
    files |= {".gitignore": "old.idp\n/out/\n*.tmp.idp\n!\nbroken\\", "sub/.gitignore": "!old.idp"}
    assert found(files) == ["a.idp", "sub/a.idp", "sub/old.idp", "sub/out/a.idp"]
    assert found(files, "sub") == ["sub/a.idp", "sub/old.idp", "sub/out/a.idp"]


def test_what_is_named_is_taken(found):
    files = empty("out/a.idp", "drafts/a.idp", "notes.txt")
    files |= {".gitignore": "out", "foidls.toml": 'exclude = ["drafts"]'}
    assert found(files) == []
    assert found(files, "out", "drafts/a.idp", "notes.txt") == ["drafts/a.idp", "notes.txt", "out/a.idp"]
    assert found(files, "drafts/a.idp", "notes.txt", force_exclude=True) == ["notes.txt"]


def test_a_link_to_a_folder_is_not_followed(found, tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path, target_is_directory=True)
    assert found(empty("a.idp")) == ["a.idp"]
