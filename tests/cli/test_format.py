from tests.cli import sources

CLEAN = sources.CLEAN.replace("theory", "\ntheory")
UNTIDY = CLEAN.replace("    !x in N: p(x).", "!x  in N :p( x ) .")


def test_check_names_the_files_and_writes_nothing(project, foidls):
    project("clean.idp", CLEAN)
    path = project("untidy.idp", UNTIDY)
    assert foidls("format", "--check") == (1, "Would format untidy.idp\nWould format 1 of 2 files.\n", "")
    assert path.read_text() == UNTIDY


def test_formatting_keeps_encoding_and_line_ends(project, foidls):
    path = project("a.idp", UNTIDY.replace("\n", "\r\n").encode("utf-16"))
    assert foidls("format", "--format=json").json == {
        "changed": ["a.idp"],
        "files": ["a.idp"],
        "findings": [],
    }
    assert path.read_bytes() == CLEAN.replace("\n", "\r\n").encode("utf-16")
    assert foidls("format", "--check").status == 0


def test_to_unicode_and_back(project, foidls):
    path = project("a.idp", CLEAN)
    foidls("format", "--symbols=unicode")
    assert "∀x ∈ N: p(x)." in path.read_text("utf-8")
    foidls("format", "--symbols=ascii")
    assert path.read_text("utf-8") == CLEAN


def test_files_that_cannot_be_formatted_spare_the_others(project, foidls):
    project("a.idp", f"// café\n{CLEAN}".encode("cp1252"))
    project("b.idp", bytes(range(256)))
    project("c.idp", CLEAN)
    run = foidls("format", "--symbols=unicode", "--format=json")
    assert (run.status, run.codes, run.json["changed"]) == (
        1,
        ["unwritable-file", "unreadable-file"],
        ["c.idp"],
    )
