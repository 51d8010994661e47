"""What helps while writing: completion, signatures, colours, hints, formatting and fixes."""

import pytest
from lsprotocol import types as lsp
from pytest_lsp import client_capabilities

from tests.server.editor import COURSES, capabilities
from tests.server.sources import CONFLICTING, GRAPH, LAST_SENTENCE, logic


def typing(editor, text, old, new):
    """Open a text with `new` in place of `old`, and return the place of the `‸` in it."""
    text = text.replace(old, new, 1)
    file = editor.open(text.replace("‸", ""))
    return file, file.position(text.index("‸"))


async def completions(editor, *what):
    file, position = typing(editor, *what)
    found = await editor.text_document_completion_async(lsp.CompletionParams(file.id, position))
    return {
        each.label: each.text_edit.new_text for each in sorted(found.items, key=lambda each: each.sort_text)
    }


async def test_completion_puts_the_expected_type_first(editor):
    offered = list(await completions(editor, GRAPH, "= red.", "= ‸"))
    assert set(offered[:3]) == {"red", "blue", "Paint"}
    offered = list(await completions(editor, GRAPH, "Paint(y).", "Paint(‸"))
    assert set(offered[:3]) == {"x", "y", "Start"}


async def test_completion_knows_the_dialect(editor):
    idp3 = await completions(editor, GRAPH, "Paint(Start) = red.", "‸")
    assert (idp3["Start"], idp3["Edge"]) == ("Start", "Edge(${1:Node}, ${2:Node})")
    assert idp3["forall"] == "!${1:x}[${2:Type}] : $0"
    fodot = await completions(editor, logic(["k: () -> Int"], ["true."]), "true.", "‸")
    assert (fodot["k"], fodot["forall"]) == ("k()", "!${1:x} in ${2:Type}: $0")


@pytest.mark.parametrize(
    ("text", "old", "new", "wanted", "unwanted"),
    [
        (GRAPH, "Reach(Node)", "Reach(N‸", {"Node", "Colour", "int"}, {"Edge", "type"}),
        (GRAPH, "Reach(Node)", "‸", {"type", "partial"}, {"Node", "forall"}),
        (GRAPH, "query Red", "‸\nquery Red", {"theory", "include"}, {"Node"}),
        (GRAPH, "query Red : V", "query Red : ‸V", {"V"}, {"T", "theory"}),
        (GRAPH, "!x y :", "!x[‸", {"Node"}, {"Edge", "red"}),
        (COURSES, "?m in Item", "?m in ‸Item", {"Item", "Module"}, {"c1", "forall"}),
        (GRAPH, "Start = a", "‸", {"Start", "Paint"}, {"Edge", "Colour"}),
        (GRAPH, "b,c}", "b,c; c,‸}", {"a", "d"}, {"red", "Edge"}),
        (GRAPH, "// Which", "// foidls: ignore[unu‸] Which", {"unused-symbol"}, {"Node"}),
        (GRAPH, "// Which", "// Whi‸ch", set(), {"Node", "type"}),
    ],
    ids=range(10),
)
async def test_completion_knows_the_place(editor, text, old, new, wanted, unwanted):
    offered = (await completions(editor, text, old, new)).keys()
    assert offered >= wanted and not offered & unwanted


async def test_signature_help(editor):
    file, position = typing(editor, GRAPH, "Paint(Start) = red.", "Edge(abs(1), (‸")
    found = await editor.text_document_signature_help_async(lsp.SignatureHelpParams(file.id, position))
    [signature] = found.signatures
    assert (signature.label, signature.documentation) == ("Edge(Node, Node)", "Which nodes touch.")
    assert tuple(signature.parameters[found.active_parameter].label) == (11, 15)
    assert (
        await editor.text_document_signature_help_async(lsp.SignatureHelpParams(file.id, file.at("!‸x y")))
        is None
    )


def coloured(file, tokens):
    legend, line, column, found = file.editor.offers.semantic_tokens_provider.legend, 0, 0, []
    for start in range(0, len(tokens.data), 5):
        down, right, length, kind, modifiers = tokens.data[start : start + 5]
        line, column = line + down, right + column * (not down)
        text = file.covered(lsp.Range(lsp.Position(line, column), lsp.Position(line, column + length)))
        found.append(f"{text}:{legend.token_types[kind]}" + "!" * (modifiers & 1))
    return found


async def test_semantic_tokens(editor):
    file = editor.open(logic(["type A := {a}", "f: A -> 𝔹 g: A -> A"], ["!x in A: f(g(x)) | f(a)."]))
    tokens = await editor.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(file.id))
    sentence = [
        "x:parameter!",
        "A:type",
        "f:function",
        "g:method",
        "x:parameter",
        "f:function",
        "a:enumMember",
    ]
    assert coloured(file, tokens)[-7:] == sentence
    assert "g:method!" in coloured(file, tokens)
    part = lsp.SemanticTokensRangeParams(file.id, lsp.Range(file.at("‸!x"), file.at("f(a).‸")))
    assert coloured(file, await editor.text_document_semantic_tokens_range_async(part)) == sentence


async def test_an_editor_that_wants_the_status_keeps_all_colours(launch):
    offered = capabilities()
    offered.experimental = {"foidls": {"version": 1}}
    file = await (await launch(offered)).reasoned(COURSES)
    tokens = await file.editor.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(file.id))
    assert "theory:keyword" in coloured(file, tokens)


async def test_inferred_types_as_inlay_hints(editor):
    file = editor.open(GRAPH.replace("Paint(Start) = red.", "Reach(z) | ~Reach(z)."))
    hinted = await file.inlays()
    assert "!x«[Node]» y«[Node]» :" in hinted and "Reach(z«[Node]») | ~Reach(z)." in hinted
    assert "!x[Node] y[Node] :" in hinted
    assert (
        "!x« in A»:"
        in await editor.open(logic(["type A", "p: A -> Bool"], ["!x: p(x)."]), "old.idp").inlays()
    )
    await editor.configure(inlayHints={"types": False})
    assert await file.inlays() == file.text


async def test_formatting_keeps_line_ends_and_is_idempotent(editor):
    tidy = GRAPH.replace("\n", "\r\n")
    file = editor.open(tidy.replace("    Paint(Start) = red.", "Paint( Start )=red ."))
    params = lsp.DocumentFormattingParams(file.id, lsp.FormattingOptions(2, True))
    file.apply(await editor.text_document_formatting_async(params))
    assert "\r\n    Paint(Start) = red.\r\n" in file.text and "// Which nodes touch.\r\n" in file.text
    assert not await editor.text_document_formatting_async(params)


async def test_converting_between_ascii_and_unicode(editor):
    file = editor.open(COURSES)
    await file.run("convertToUnicode")
    assert "∃m ∈ Item: Module(m) ∧ Selected(m)." in file.text
    await file.run("convertToAscii")
    assert file.text == COURSES
    await editor.open(GRAPH, "graph.idp").run("convertToUnicode")
    assert "only ASCII" in editor.messages[0].message


async def test_a_fix(editor):
    file = editor.open(GRAPH.replace("~= Paint", "!= Paint"))
    [fix] = (await file.actions("‸!=", [lsp.CodeActionKind.QuickFix])).values()
    assert fix.is_preferred and editor.apply(fix.edit) == {"main.idp": GRAPH}


@pytest.mark.parametrize("where", ["here", "in this file"])
@pytest.mark.parametrize("before", ["", "p(a). "])
async def test_suppressing_a_finding(editor, where, before):
    file = editor.open(logic(["type A := {a}", "p: A -> Bool"], [before + "!x, y in A: p(x)."]))
    await file.act("x, ‸y", f"Ignore `unused-variable` {where}")
    assert await file.diagnostics() == []


async def test_suppressing_in_a_file_keeps_its_version_line_first(editor):
    file = editor.open("#! IDP-Z3\n" + logic(["type A := {a}", "p: A -> Bool"], ["!x, y in A: p(x)."]))
    await file.act("x, ‸y", "Ignore `unused-variable` in this file")
    assert file.text.startswith("#! IDP-Z3\n// foidls: ignore") and await file.diagnostics() == []


async def test_creating_a_structure(editor):
    file = editor.open(GRAPH)
    await file.act("the‸ory", "Create a structure for T")
    assert (
        "structure S2 : V {\n    // Node = {…}\n    // Edge = {…}\n    // Paint = {…}\n    // Start = …\n}"
        in file.text
    )
    assert "syntax-error" not in [each.code for each in await file.diagnostics()]


async def test_an_editor_with_few_capabilities(launch):
    offered = client_capabilities("neovim@v0.6.1")
    offered.window.show_document = offered.text_document.publish_diagnostics = None
    offered.text_document.hover = offered.text_document.document_symbol = None
    offered.workspace.configuration = False
    editor = await launch(offered)
    assert editor.offers.diagnostic_provider is None
    assert (await completions(editor, GRAPH, "Paint(Start) = red.", "‸"))["Edge"] == "Edge(Node, Node)"

    file = editor.open("/* a\nb */ " + COURSES, "courses.idp")
    tokens = await editor.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(file.id))
    assert coloured(file, tokens)[:2] == ["/* a:comment", "b */:comment"]
    assert "theory:keyword" in coloured(file, tokens)
    symbols = await editor.text_document_document_symbol_async(lsp.DocumentSymbolParams(file.id))
    assert (symbols[1].name, symbols[1].container_name) == ("Item", "V")
    assert (await file.hover("I‸n: Item")).startswith("In: Item * Item -> Bool\n\nIn(c, m): c belongs")

    await file.run("showModel")
    assert "Selected := {" in editor.messages[-1].message
    editor.workspace_did_change_configuration(
        lsp.DidChangeConfigurationParams({"foidls": {"reasonOn": "change"}})
    )
    file.replace(LAST_SENTENCE, CONFLICTING)
    error, _ = await file.diagnostics(lambda found: len(found) > 1)
    assert "\nSelected(c1): given" in error.message
    assert editor.statuses == []
