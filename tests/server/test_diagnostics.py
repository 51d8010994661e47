import random

import pytest
from lsprotocol import types as lsp

from tests.server.editor import COURSES, capabilities
from tests.server.sources import CONFLICTING, DATA, GRAPH, LAST_SENTENCE, MAIN, VOCABULARY, logic

UNUSED = logic(["type A := {a}", "p: A -> Bool"], ["!x, y in A: p(x)."])


def codes(diagnostics):
    return [each.code for each in diagnostics]


async def test_a_mistake_comes_and_goes_while_typing(editor):
    file = editor.open(GRAPH)
    assert await file.diagnostics() == []
    file.replace("Paint(Start)", "Pant(Start)")
    [error] = await file.diagnostics()
    assert (error.code, error.source, file.covered(error.range)) == ("unknown-symbol", "foidls", "Pant")
    assert error.severity == lsp.DiagnosticSeverity.Error
    file.replace("Pant(", "Paint(")
    assert await file.diagnostics() == []


async def test_closing_clears_the_findings(editor):
    file = editor.open(UNUSED)
    [warning] = await file.diagnostics()
    assert list(warning.tags) == [lsp.DiagnosticTag.Unnecessary]
    file.close()
    await editor.until(lambda: not editor.last_published(file.uri).diagnostics)


async def test_a_document_that_is_no_file(editor):
    file = await editor.reasoned(COURSES, "untitled:Untitled-1")
    file.replace("Module(m) & Selected(m).", "Modul(m).")
    assert "unknown-symbol" in codes(await file.diagnostics())


async def test_an_unsaved_buffer_wins_over_the_disk_and_refreshes_its_dependants(editor):
    editor.write("data.idp", DATA)
    vocabulary, main = editor.open(VOCABULARY, "vocabulary.idp"), editor.open(MAIN)
    await main.status()
    vocabulary.replace("Reach(Node)", "Reached(Node)")
    assert set(codes(await main.diagnostics(bool))) == {"unknown-symbol"}
    await editor.until(lambda: lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH in editor.refreshed)
    vocabulary.close()
    await main.diagnostics(lambda found: not found)


async def test_a_change_on_disk_shows_in_the_file_that_is_not_open(editor):
    editor.write("vocabulary.idp", VOCABULARY)
    data = editor.write("data.idp", DATA).as_uri()
    main = await editor.reasoned(MAIN)
    editor.write("data.idp", DATA.replace("b,c", "b,e"))
    [error] = (await editor.until(lambda: editor.last_published(data))).diagnostics
    assert (error.range.start.line, error.severity) == (2, lsp.DiagnosticSeverity.Error)
    editor.write("data.idp", DATA.replace("b,c", "b,b"))
    await main.status(such_that=lambda status: status["problems"][0]["verdict"] == "inconsistent")
    assert not editor.last_published(data).diagnostics


async def test_a_file_gets_its_vocabulary_from_the_one_that_includes_it(editor):
    editor.write("vocabulary.idp", VOCABULARY)
    editor.write("main.idp", MAIN)
    data = await editor.reasoned(DATA, "data.idp")
    assert await data.diagnostics() == []
    assert [each["label"] for each in (await data.status())["problems"]] == ["T with S"]


async def test_the_project_file_applies_without_a_restart(editor):
    file = editor.open(UNUSED)
    assert codes(await file.diagnostics()) == ["unused-variable"]
    editor.write("foidls.toml", 'ignore = ["unused-variable"]')
    await file.diagnostics(lambda found: not found)
    editor.write("foidls.toml", 'ignor = ["unused-variable"]')
    await file.diagnostics(bool)
    assert "did you mean `ignore`" in editor.messages[0].message


async def test_an_invalid_setting_is_told_and_keeps_its_default(editor):
    await editor.configure(timeout=-1, reasonOn=["save"], gutterMarks=False)
    assert [each.message.split()[2] for each in editor.messages] == ["foidls.reasonOn", "foidls.timeout"]
    await editor.reasoned(COURSES)


async def test_very_many_findings_are_cut_with_errors_first(editor):
    file = editor.open(logic(["type A := {a}", "p: A -> Bool"], ["!x, y in A: p(x)."] * 600 + ["q()."]))
    found = await file.diagnostics()
    assert len(found) == 500 and found[-1].code == "unknown-symbol"
    assert "101 more findings" in found[-2].message


async def test_an_editor_that_pulls_is_asked_to_pull_again_and_gets_nothing_twice(launch):
    editor = await launch(capabilities(pull=True))
    assert editor.offers.diagnostic_provider.inter_file_dependencies
    file = await editor.reasoned(COURSES)
    file.replace(LAST_SENTENCE, CONFLICTING)
    assert "inconsistent-theory" not in codes(await file.pulled())
    await file.status("stale")
    await file.pulled()
    asked = editor.diagnostic_refresh_count
    file.save()
    await file.status()
    await editor.until(lambda: editor.diagnostic_refresh_count > asked)
    assert "inconsistent-theory" in codes(await file.pulled())
    assert editor.published == []


PIECES = [
    *("𝔹", "😀", "∀", "é", "\u2028", "\u2029", "\x0c", "\x0b", "\x1c", "\x85", "\r", "\n", "\r\n", "\t", " "),
    *("// 𝔹😀 ", "/* 😀\u2028 */", "}", "{", ".", "(", "Selected(c9).", "q: 𝔹 -> 𝔹\n", "!z in Item: true."),
]


def random_change(chance, text):
    def whole(offset):  # no position lies between CR and LF
        return offset - (text[offset - 1 : offset + 1] == "\r\n")

    start = whole(chance.randrange(len(text) + 1))
    end = max(start, whole(min(len(text), start + chance.choice((0, 0, 1, 3, 25)))))
    return start, end, "".join(chance.choices(PIECES, k=chance.randrange(3)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_random_edits_leave_the_findings_of_a_fresh_open(launch, encoding):
    editor = await launch(capabilities(encoding), reasonOn="demand")
    assert editor.encoding == encoding
    marked = editor.open(GRAPH.replace("Paint(Start)", "/* 𝔹é\u2028\x0c */ Pant(Start)"), "marked.idp")
    assert [marked.covered(each.range) for each in await marked.diagnostics()] == ["Pant"]
    for seed in range(4):
        chance = random.Random(f"{encoding} {seed}")
        file = editor.open((COURSES, GRAPH)[seed % 2], f"{seed}/edited/main.idp")
        for step in range(20):
            first = random_change(chance, file.text)
            text = file.text[: first[0]] + first[2] + file.text[first[1] :]
            file.splice(first, *[random_change(chance, text)] * (step % 3 == 0))
            found = await file.diagnostics()
            if step % 5 == 4:
                fresh = editor.open(file.text, f"{seed}/fresh/main.idp")
                assert summary(found) == summary(await fresh.diagnostics()), (seed, step)
                fresh.close()
                await editor.until(lambda fresh=fresh: editor.last_published(fresh.uri).version is None)
        assert found
        file.close()


def summary(diagnostics):
    return [(each.range, each.code, each.message) for each in diagnostics]


async def test_a_whole_text_as_the_change(editor):
    file = await editor.reasoned(COURSES)
    file.text, file.version = "\n\n" + COURSES, 2
    change = lsp.TextDocumentContentChangeWholeDocument(file.text)
    identifier = lsp.VersionedTextDocumentIdentifier(2, file.uri)
    editor.text_document_did_change(lsp.DidChangeTextDocumentParams(identifier, [change]))
    assert (
        file.covered((await file.status("stale"))["marks"][1]["range"])
        == "?m in Item: Module(m) & Selected(m)."
    )
