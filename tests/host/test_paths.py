"""Paths as Windows spells them, and as other systems do."""

import os
import stat
from pathlib import PureWindowsPath
from types import SimpleNamespace

import pytest

from foidls.host import database, discovery, loading
from foidls.host.paths import canonical, from_working_folder, uri_reference
from tests.windows import play_windows


@pytest.fixture
def windows(monkeypatch):
    play_windows(monkeypatch, r"d:\work")


@pytest.mark.parametrize(
    ("given", "inside", "shown", "uri"),
    [
        ("a.idp", r"D:\work\a.idp", "a.idp", "a.idp"),
        ("My Specs/../b c/é#.idp", r"D:\work\b c\é#.idp", r"b c\é#.idp", "b%20c/%C3%A9%23.idp"),
        (r"d:\work\a.idp", r"D:\work\a.idp", "a.idp", "a.idp"),
        ("D:/WORK/a.idp", r"D:\WORK\a.idp", "a.idp", "a.idp"),
        ("d:a.idp", r"D:\work\a.idp", "a.idp", "a.idp"),
        (r"\a.idp", r"D:\a.idp", r"..\a.idp", "../a.idp"),
        ("c:/My Specs/a.idp", r"C:\My Specs\a.idp", r"C:\My Specs\a.idp", "file:///C:/My%20Specs/a.idp"),
        (
            "//HOST/My Share/A.idp",
            r"\\host\my share\A.idp",
            r"\\host\my share\A.idp",
            "file://host/my%20share/A.idp",
        ),
    ],
)
def test_the_spellings_of_a_path_on_windows(windows, given, inside, shown, uri):
    assert canonical(given) == canonical(inside) == inside
    assert (from_working_folder(inside), uri_reference(shown)) == (shown, uri)


@pytest.mark.skipif(os.name == "nt", reason="these are no names there")
def test_elsewhere_a_colon_and_a_backslash_are_part_of_a_name():
    assert canonical(r"/c:/A\b/../a.idp") == "/c:/a.idp"
    assert uri_reference(r"c:\a.idp") == "c%3A%5Ca.idp"
    assert uri_reference(os.fsdecode(b"/a b/\xff.idp")) == "file:///a%20b/%FF.idp"


@pytest.mark.parametrize("name", ["", ":S", ":N::S"])
def test_the_colon_of_a_drive_is_not_the_one_before_a_name(windows, monkeypatch, name):
    monkeypatch.setattr(os.path, "isfile", lambda path: path == r"c:\my data\one.idp")
    path = r"C:\my data\one.idp"
    assert loading._with_canonical_path(r"c:\my data\one.idp" + name) == (path, path + name)


def test_patterns_match_below_a_folder_of_another_case():
    patterns = discovery._Patterns(PureWindowsPath(r"c:\Work"), discovery._compiled(("/my drafts/*.idp",)))
    assert patterns.verdict(PureWindowsPath(r"C:\work\my drafts\a.idp"), False)
    assert patterns.verdict(PureWindowsPath(r"C:\work\b\my drafts\a.idp"), False) is None


def test_a_junction_is_not_followed():
    tag = getattr(stat, "IO_REPARSE_TAG_MOUNT_POINT", 0xA0000003)
    junction = SimpleNamespace(name="loop", stat=lambda **_: SimpleNamespace(st_reparse_tag=tag))
    assert not discovery._is_entered(junction)


def test_sqlite_gets_a_uri_without_a_host(windows):
    assert database._read_only(r"c:\my data\a#.db") == "file:///C:/my%20data/a%23.db?mode=ro"
    assert database._read_only(r"\\host\share\a.db") == "file:////host/share/a.db?mode=ro"
