"""URIs and paths. Windows is played by `ntpath` and `PureWindowsPath`, so that this runs anywhere."""

import os
from pathlib import PureWindowsPath

import pytest
from lsprotocol import types as lsp

from foidls.host.paths import canonical
from foidls.server import uris
from foidls.server.documents import Documents
from foidls.server.places import Places
from foidls.server.uris import path_of
from foidls.source.findings import Edit
from foidls.source.spans import Span
from tests.server.sources import DATA, MAIN, VOCABULARY
from tests.windows import play_windows

uri_of = Documents().uri_of
LOCAL, SHARED = r"C:\My Specs\a.idp", r"\\host\my share\a.idp"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(uris, "PurePath", PureWindowsPath)
    play_windows(monkeypatch)


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///c%3A/My%20Specs/a.idp", LOCAL),  # VS Code
        ("file:///C:/My%20Specs/a.idp", LOCAL),  # Neovim
        ("file:///C%3a/My Specs/b/../a.idp", LOCAL),
        ("file:/c:/My%20Specs%5Ca.idp", LOCAL),
        ("file://C:/My%20Specs/a.idp", LOCAL),
        ("file://localhost/C:/My%20Specs/a.idp", LOCAL),
        ("file:///c%3A", "C:\\"),  # a whole drive as the workspace
        ("file:///c%3A/%C3%A9%23%25%20%2B;.idp", r"C:\é#% +;.idp"),
        ("file://host/my%20share/a.idp", SHARED),
        ("file://HOST/my%20share/a.idp", SHARED),
        ("file:////host/my%20share/a.idp", SHARED),
        ("file://///host/my%20share/a.idp", SHARED),
        ("file://wsl%24/Debian/a.idp", r"\\wsl$\Debian\a.idp"),
    ],
)
def test_each_spelling_on_windows_gives_the_path_that_an_include_would(windows, uri, path):
    assert path_of(uri) == canonical(path)
    assert path_of(uri).lower() == path.lower()
    assert path_of(uri_of(path_of(uri))) == path_of(uri)


def test_the_way_back_on_windows(windows):
    assert uri_of(LOCAL) == "file:///C:/My%20Specs/a.idp"
    assert uri_of(SHARED) == "file://host/my%20share/a.idp"


def test_a_document_that_is_no_file_has_a_name_that_windows_allows(windows):
    one, other = (PureWindowsPath(path_of(f"untitled:c:/Untitled-{number}")) for number in (1, 2))
    assert one != other and one.is_absolute() and not set(one.name) & set(':/\\<>"|?*')


def test_an_included_file_on_windows_is_the_open_document_under_the_editor_s_uri(windows):
    documents, uri = Documents(), "file:///c%3A/My%20Specs/a.idp"
    documents.put(uri, 7, "unsaved")
    included = documents.disk.canonical("c:\\My Specs\\theories/../a.idp")
    assert documents.disk.read(included) == "unsaved"
    places, span = Places(documents, {included: "unsaved"}), Span(included, 0, 2)
    assert places.location(span).uri == uri
    [change] = places.workspace_edit([Edit(span, "")], versioned=True).document_changes
    assert (change.text_document.uri, change.text_document.version) == (uri, 7)
    documents.remove(path_of("file:///C:/My%20Specs/a.idp"))
    assert places.location(span).uri == "file:///C:/My%20Specs/a.idp"


@pytest.mark.skipif(os.name == "nt", reason="these are POSIX's rules")
@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///my%20specs/a%23%3F.idp", "/my specs/a#?.idp"),
        ("file://localhost/a.idp", "/a.idp"),
        ("file:///c:/a%5Cb.idp", "/c:/a\\b.idp"),
        ("file:///caf%E9.idp", "/caf\udce9.idp"),
    ],
)
def test_on_posix(uri, path):
    assert path_of(uri) == path == path_of(uri_of(path))


async def test_the_findings_of_an_included_file_move_to_the_uri_that_the_editor_opens(editor):
    editor.write("vocabulary.idp", VOCABULARY)
    broken = DATA.replace("b,c", "b,e")
    ours = editor.write("data.idp", broken).as_uri()
    editor.open(MAIN)
    [error] = (await editor.until(lambda: editor.last_published(ours))).diagnostics
    data = editor.open(broken, ours.replace("data.idp", "d%61ta.idp"))
    assert await data.diagnostics() == [error] and error.severity == lsp.DiagnosticSeverity.Error
    assert not editor.last_published(ours).diagnostics
    data.close()
    await editor.until(lambda: editor.last_published(ours).diagnostics)
    assert not editor.last_published(data.uri).diagnostics
