import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.server.editor import COURSES
from tests.server.sources import DATA, GRAPH, MAIN, VOCABULARY, logic


def places(locations):
    return [(each.uri.rpartition("/")[2], each.range.start.line) for each in locations]


def project(editor):
    editor.write("vocabulary.idp", VOCABULARY)
    editor.write("data.idp", DATA)
    editor.write("other/lone.idp", GRAPH)
    editor.write("second.idp", 'include "vocabulary.idp"\ntheory U : V {\n    ~Edge(Start, Start).\n}\n')
    return editor.open(MAIN)


async def definition(file, context):
    return places(
        await file.editor.text_document_definition_async(lsp.DefinitionParams(file.id, file.at(context)))
    )


async def references(file, context, declaration=True):
    params = lsp.ReferenceParams(lsp.ReferenceContext(declaration), file.id, file.at(context))
    return places(await file.editor.text_document_references_async(params))


async def rename(file, context, name):
    params = lsp.RenameParams(file.id, file.at(context), name)
    return file.editor.apply(await file.editor.text_document_rename_async(params))


async def test_definition_crosses_files_and_follows_includes(editor):
    main = project(editor)
    assert await definition(main, "Ed‸ge(x, y) =>") == [("vocabulary.idp", 4)]
    assert await definition(main, "Paint(‸y)") == [("main.idp", 3)]
    assert await definition(main, "da‸ta.idp") == [("data.idp", 0)]
    assert await definition(main, " =‸> ") == []


async def test_type_definition(editor):
    main = project(editor)
    found = await editor.text_document_type_definition_async(
        lsp.TypeDefinitionParams(main.id, main.at("Pa‸int"))
    )
    assert places(found) == [("vocabulary.idp", 2)]


async def test_references_reach_files_that_are_not_open_and_no_namesakes(editor):
    main = project(editor)
    uses = [("data.idp", 2), ("main.idp", 3), ("main.idp", 7), ("second.idp", 2)]
    assert await references(main, "Ed‸ge", declaration=False) == uses
    assert await references(main, "Ed‸ge") == [*uses, ("vocabulary.idp", 4)]


async def test_highlights_keep_to_a_variable_s_scope(editor):
    file = editor.open(GRAPH)
    params = lsp.DocumentHighlightParams(file.id, file.at("Paint(‸x)"))
    found = await editor.text_document_document_highlight_async(params)
    assert [(each.range.start.line, each.kind.name) for each in found] == [
        (10, "Write"),
        (10, "Read"),
        (10, "Read"),
    ]


async def test_rename_in_all_files(editor):
    texts = await rename(project(editor), "Ed‸ge", "Link")
    assert sorted(texts) == ["data.idp", "main.idp", "second.idp", "vocabulary.idp"]
    assert texts["data.idp"] == DATA.replace("Edge", "Link")
    assert texts["main.idp"] == MAIN.replace("Edge", "Link")


async def test_rename_an_element_in_tables_sentences_and_expectations(editor):
    text = COURSES.replace("    Module :=", "    // foidls: expect ~Selected(c2)\n    Module :=")
    text = text.replace("    ?m in", "    ~Selected(c2).\n    ?m in")
    assert await rename(editor.open(text), "(c‸2, m2)", "logic") == {"main.idp": text.replace("c2", "logic")}


async def test_rename_a_structure_in_attachments_but_not_in_their_paths(editor):
    comments = "// foidls: attach S\n// foidls: attach S/a.idp S\\a.idp a\\S S.idp\n"
    file = editor.open(comments + GRAPH)
    await rename(file, "structure ‸S", "Data")
    assert file.text.startswith(comments.replace("attach S\n", "attach Data\n"))


async def test_rename_a_constructor_with_its_tester(editor):
    text = logic(
        ["type L := constructed from {nil, one(n: Bool)}", "k: () -> L"], ["is_nil(k()) | k() = nil."]
    )
    file = editor.open(text)
    with pytest.raises(JsonRpcException, match="gets its name from `nil`"):
        await rename(file, "is_‸nil", "none")
    assert await rename(file, "{n‸il", "none") == {"main.idp": text.replace("nil", "none")}


async def test_rename_a_block_in_procedures(editor):
    text = GRAPH + "procedure main() {\n    printmodels(modelexpand(T, S))\n}\n"
    file = editor.open(text)
    await rename(file, "theory ‸T", "Rules")
    assert "theory Rules : V" in file.text and "modelexpand(Rules, S)" in file.text


@pytest.mark.parametrize(
    ("context", "name", "why"),
    [
        ("Ed‸ge(N", "Reach", "already is a predicate"),
        ("Ed‸ge(N", "two words", "not a valid name"),
        ("Ed‸ge(N", "type", "would cause an error"),
        ("!‸x y", "y", "already means|would cause an error"),
        ("St‸art :", "x", "already means|would cause an error"),
        ("{‸a;", "b", "already means"),
        ("query R‸ed", "Reached", "already is a query"),
        (" =‸> ", "z", "no name here"),
    ],
)
async def test_rename_refuses(editor, context, name, why):
    text = GRAPH.replace("Paint(Start) = red.", "!x[Node] : Edge(Start, x) => Reach(x).")
    with pytest.raises(JsonRpcException, match=why) as refusal:
        await rename(editor.open(text), context, name)
    assert refusal.value.code == lsp.LSPErrorCodes.RequestFailed


async def test_rename_refuses_what_it_cannot_see_in_a_broken_statement(editor):
    with pytest.raises(JsonRpcException, match="statement with an error"):
        await rename(
            editor.open(GRAPH.replace("Paint(Start) = red", "Paint(Start) = = red")), "Pa‸int", "Hue"
        )


async def test_rename_refuses_a_name_at_the_end_of_a_long_broken_table(editor):
    rows = "first, " * 20_000
    text = (
        "vocabulary V {\n type A := {first, last}\n p: A -> Bool\n}\n"
        f"structure S:V {{\n p := := {{{rows}last}}.\n}}\n"
    )
    with pytest.raises(JsonRpcException, match="statement with an error"):
        await rename(editor.open(text), "{first, la‸st}\n", "end")


async def test_prepare_rename(editor):
    file = editor.open(logic(["p: Int -> Bool"], ["p(1)."]))

    async def prepare(context):
        return await editor.text_document_prepare_rename_async(
            lsp.PrepareRenameParams(file.id, file.at(context))
        )

    assert file.covered(await prepare("‸p(1)")) == "p"
    with pytest.raises(JsonRpcException, match="not declared in any file"):
        await prepare("I‸nt")


async def test_document_symbols(editor):
    file = editor.open(GRAPH)
    blocks = await editor.text_document_document_symbol_async(lsp.DocumentSymbolParams(file.id))
    assert {block.name: [each.name for each in block.children] for block in blocks} == {
        "V": ["Node", "Colour", "Edge", "Paint", "Start", "Reach"],
        "T": ["{Reach}"],
        "S": ["Node", "Edge", "Start"],
        "Reached": [],
        "Red": [],
    }
    paint = blocks[0].children[3]
    assert (paint.kind, paint.detail) == (lsp.SymbolKind.Function, "(Node) : Colour")
    assert (file.covered(paint.selection_range), file.covered(paint.range)) == (
        "Paint",
        "Paint(Node) : Colour",
    )


async def test_workspace_symbols(editor):
    project(editor)
    found = await editor.workspace_symbol_async(lsp.WorkspaceSymbolParams("pnt"))
    assert {(each.name, each.container_name) for each in found} == {("Paint", "V")}
    assert places(each.location for each in found) == [("lone.idp", 5), ("vocabulary.idp", 5)]


async def test_folding(editor):
    file = editor.open("// one\n// two\n" + GRAPH[: GRAPH.index("structure")])
    found = await editor.text_document_folding_range_async(lsp.FoldingRangeParams(file.id))
    assert [(each.start_line, each.end_line, each.kind) for each in found] == [
        (0, 1, "comment"),
        (2, 9, None),
        (11, 17, None),
        (14, 16, None),
    ]
