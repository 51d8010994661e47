import os

import pytest

from foidls.host import disk
from foidls.host.disk import Disk, read_bytes, replace_bytes
from foidls.host.rewriting import UnwritableError, rewrite

posix = pytest.mark.skipif(os.name == "nt", reason="needs pipes and links")


@posix
def test_only_regular_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "pipe"):
        with pytest.raises(OSError, match="Not a regular file"):
            read_bytes(path)
    with pytest.raises(OSError, match="Not a possible file name"):
        read_bytes("a\0b")


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(disk, "MAX_FILE_SIZE", 3)
    (tmp_path / "a").write_bytes(b"1234")
    with pytest.raises(OSError, match="Larger than the limit"):
        read_bytes(tmp_path / "a")


def test_a_buffer_wins_and_patterns_reach_any_depth(tmp_path):
    folder = tmp_path / "odd [name]"
    (folder / "x/y.idp").mkdir(parents=True)
    path = folder / "x/a.idp"
    path.write_text("saved")
    assert Disk().read(str(path)) == b"saved"
    assert Disk({str(path): "unsaved"}).read(str(path)) == "unsaved"
    assert Disk().glob(str(folder), "**/*.idp") == [str(path)]


@posix
def test_replacing_goes_through_a_link(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "link").symlink_to("a")
    replace_bytes(str(tmp_path / "link"), b"old", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "a").read_bytes() == b"new"


def test_a_change_in_the_meantime_is_not_lost(tmp_path):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(UnwritableError, match="changed in the meantime"):
        rewrite(str(path), lambda _: str(path.write_text("theirs")))
    assert path.read_text() == "theirs"
    assert list(tmp_path.iterdir()) == [path]


def test_text_that_the_encoding_cannot_hold_is_not_written(tmp_path):
    path = tmp_path / "a"
    path.write_bytes("café".encode("cp1252"))
    with pytest.raises(UnwritableError, match="cp1252 cannot hold"):
        rewrite(str(path), lambda text: text + "∀")
    assert path.read_bytes() == b"caf\xe9"


def test_an_open_file_is_known_in_another_case_only_if_the_disk_says_so(tmp_path):
    for name in ("data.idp", "DATA.idp"):
        (tmp_path / name).write_text("saved")
    if not (tmp_path / "Data.idp").exists():
        (tmp_path / "Data.idp").hardlink_to(tmp_path / "data.idp")
    disk = Disk({str(tmp_path / "data.idp"): "unsaved"})
    assert disk.read(disk.canonical(str(tmp_path / "Data.idp"))) == "unsaved"
    if not (tmp_path / "DATA.idp").samefile(tmp_path / "data.idp"):
        assert disk.read(disk.canonical(str(tmp_path / "DATA.idp"))) == b"saved"
