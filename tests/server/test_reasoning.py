import random

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from foidls.analysis.editing.drift import Change, Drift, difference
from foidls.host.projects import Projects
from foidls.server.options import DEFAULTS, Options
from foidls.source.spans import Span
from tests.server.editor import COURSES, SUDOKU
from tests.server.sources import CONFLICTING, GRAPH, LAST_SENTENCE, logic

HIDDEN_CONFLICT = logic(["p, q: () -> Bool"], ["p() <=> q().", "p() <=> ~q()."])


def verdict(status):
    return status["problems"][0]["verdict"]


def errors(diagnostics):
    return [each for each in diagnostics if each.severity == lsp.DiagnosticSeverity.Error]


async def test_a_conflict_comes_and_goes(editor):
    file = await editor.reasoned(COURSES)
    [problem] = (await file.status())["problems"]
    assert (problem["label"], problem["verdict"], problem["complete"]) == ("T with S", "satisfiable", True)

    file.replace(LAST_SENTENCE, CONFLICTING)
    await file.status("stale")
    assert errors(await file.diagnostics()) == []
    file.save()
    status = await file.status()
    assert verdict(status) == "inconsistent"
    assert [mark["state"] for mark in status["marks"]] == ["conflict", "open", "conflict", "conflict"]
    [error] = errors(await file.diagnostics())
    assert (error.code, file.covered(error.range)) == ("inconsistent-theory", "Selected(m2).")
    steps = {each.message: file.covered(each.location.range) for each in error.related_information}
    assert steps["Selected(c1): given"] == "c1 -> true"
    assert "derived" not in await file.hover("Sel‸ected: Item")

    file.replace(CONFLICTING, LAST_SENTENCE)
    file.save()
    assert verdict(await file.status()) == "satisfiable"
    assert errors(await file.diagnostics()) == []


async def test_what_is_stale_moves_with_the_text_and_looks_stale(editor):
    file = await editor.reasoned(COURSES.replace(LAST_SENTENCE, CONFLICTING))
    file.replace("theory T", "\n\n// 😀\ntheory T")
    file.replace("structure S", "\nstructure S")
    file.replace("~(Selected(x)", "~( Selected(x)")
    status = await file.status("stale")
    assert [file.covered(mark["range"])[:5] for mark in status["marks"]] == ["?m in", "!c in", "Selec"]
    [error] = errors(await file.diagnostics())
    assert file.covered(error.range) == "Selected(m2)." and error.message.endswith("(out of date)")
    assert "c1 -> true" in [file.covered(each.location.range) for each in error.related_information]
    assert (await file.titles())["Selected(m2)."] == ["conflict (out of date)"]
    assert "out of date" in await file.hover("Sel‸ected: Item")

    file.replace("Selected(m2).\n", "Selected(m1).\n")
    assert errors(await file.diagnostics()) == []


async def test_undoing_an_edit_makes_the_result_current_again(editor):
    file = await editor.reasoned(COURSES)
    file.replace(LAST_SENTENCE, CONFLICTING)
    await file.status("stale")
    file.replace(CONFLICTING, LAST_SENTENCE)
    assert len((await file.status())["marks"]) == 3


def test_a_place_that_survives_edits_holds_the_same_characters():
    chance, survivors = random.Random(1), 0
    for _ in range(200):
        original = text = "".join(map(chr, range(200, 260)))
        drift = Drift(original)
        for _ in range(chance.randrange(6)):
            start = chance.randrange(len(text) + 1)
            change = Change(start, min(len(text), start + chance.randrange(4)), "x" * chance.randrange(3))
            old, text = text, text[:start] + change.text + text[change.end :]
            found = difference(old, text)
            assert old[: found.start] + found.text + old[found.end :] == text
            drift.follow(text, chance.choice((change, None)))
        for start in range(55):
            piece, moved = original[start : start + 5], drift.moved(Span("", start, start + 5))
            assert moved is None or text[moved.start : moved.end] == piece
            survivors += moved is not None
    assert survivors > 200 * 55 // 2


async def test_propagation_is_published_before_the_search_refines_it(editor):
    file = await editor.reasoned(HIDDEN_CONFLICT)
    assert verdict(await file.status()) == "inconsistent"
    seen = [(each["state"], verdict(each), len(each["marks"])) for each in editor.statuses]
    assert ("reasoning", "open", 2) in seen


async def test_the_precision_applies_without_a_restart(editor):
    await editor.configure(precision="fast")
    file = await editor.reasoned(HIDDEN_CONFLICT)
    assert verdict(await file.status()) == "open"
    await editor.configure()
    await file.status(such_that=lambda status: verdict(status) == "inconsistent")
    editor.write("foidls.toml", 'precision = "fast"')
    await file.status(such_that=lambda status: verdict(status) == "open")


@pytest.mark.parametrize(
    ("project", "own", "timeout"), [("", 10, 10), ("timeout = 60", 10, 60), ("timeout = 60", 3, 3)]
)
def test_a_project_s_timeout_applies_unless_the_editor_has_another(tmp_path, project, own, timeout):
    (tmp_path / "foidls.toml").write_text(project)
    settings = Projects(DEFAULTS).for_folder(tmp_path)
    assert Options(timeout=own).over(settings).timeout == timeout


async def test_reasoning_on_change_and_on_demand(editor):
    await editor.configure(reasonOn="demand")
    file = editor.open(COURSES)
    file.save()
    await file.status("stale")
    [reason, _] = (await file.lenses())["theory T:V {"]
    assert not any(each["state"] == "reasoning" for each in editor.statuses)
    await file.run(reason)
    assert verdict(await file.status()) == "satisfiable"
    await editor.configure(reasonOn="change")
    file.replace(LAST_SENTENCE, CONFLICTING)
    assert verdict(await file.status()) == "inconsistent"


async def test_errors_block_only_the_problems_that_have_them(editor):
    file = editor.open(GRAPH.replace("Paint(Start)", "Pant(Start)"))
    assert (await file.status("blocked"))["problems"][0]["summary"] == "errors prevent reasoning"
    file = await editor.reasoned(GRAPH + "structure Bad : V {\n    Nod = {a}\n}\n", "two.idp")
    assert [each["verdict"] for each in (await file.status())["problems"]] == ["satisfiable", "open"]


async def test_a_sentence_that_is_left_out_is_marked(editor):
    file = await editor.reasoned(logic(["p: Int * Int -> Bool"], ["!x in Int: ?y in Int: p(x, y * y)."]))
    status = await file.status()
    assert not status["problems"][0]["complete"]
    assert [mark["state"] for mark in status["marks"]] == ["leftOut"]
    assert (await file.titles())["theory T:V {"][0].endswith("open · incomplete")


async def test_lenses(editor):
    titles = await (await editor.reasoned(COURSES)).titles()
    summary = "4 facts derived, 1 still unknown · satisfiable"
    assert titles["theory T:V {"] == [
        f"with S: {summary}",
        "show a model",
        "propagate exactly",
        "choose a structure",
    ]
    assert titles["structure S:V {"][0] == f"with T: {summary}"
    assert titles["?m in Item: Module(m) & Selected(m)."] == ["derives Selected(m1)"]
    assert lsp.WORKSPACE_CODE_LENS_REFRESH in editor.refreshed


async def test_lenses_on_definitions_and_queries(editor):
    titles = await (
        await editor.reasoned(GRAPH.replace("    {\n", "    ~Edge(Start, Start).\n    {\n", 1))
    ).titles()
    assert titles["~Edge(Start, Start)."] == ["already true in S"]
    assert titles["{"][0].startswith("derives Reach(a), Reach(b), Reach(c)")
    assert titles["query Reached : V {"] == ["answers: a, b, c"]
    assert titles["query Red : V {"] == ["certain: a, c · 1 more possible"]


async def test_hover_on_a_predicate_sets_given_apart_from_derived(editor):
    file = await editor.reasoned(COURSES)
    assert (await file.hover("Sel‸ected: Item")).splitlines() == [
        *("```idp", "Selected: Item -> Bool", "```", "", "**T with S**", ""),
        "- certainly true, given: `c1`",
        "- certainly true, derived: `m1, c3`",
        "- certainly false, derived: `m2, c2`",
        "- unknown: `c4`",
    ]
    assert "the two cannot be combined" in await file.hover("Mut‸Excl(x")
    assert await file.hover("// A stu‸dent") is None


async def test_hover_on_atoms_and_sentences(editor):
    file = await editor.reasoned(
        COURSES.replace(LAST_SENTENCE, LAST_SENTENCE + "\n    Selected(c2) | Selected(c4).")
    )
    hover = await file.hover("Selected(c‸2) |")
    assert "- certainly false, derived: `Selected(c2)`" in hover
    assert "`~Selected(c2)` — x = c1, y = c2 — `!x, y in Item: MutExcl(x, y) =>" in hover
    assert "certainly true, given: `In(c3, m1)`" in await file.hover("(c3, m‸1)")
    assert "derives: `Selected(c4)`" in await file.hover("(c2) ‸| ")


async def test_hover_on_functions_and_numbers(editor):
    hover = await (await editor.reasoned(GRAPH)).hover("Pa‸int(Node)")
    assert "- derived: `a -> red, b -> blue, c -> red`\n- unknown: `Paint(d) in {red, blue}`" in hover
    sudoku = await editor.reasoned(SUDOKU, "sudoku.idp")
    assert (
        "given (28): `(1, 1) -> 3, " in (hover := await sudoku.hover("val‸ue: Row"))
        and " and 16 more`" in hover
    )
    numbers = logic(["age, size: () -> Int"], ["age() > 17.", "age() < 19.", "3 < size() < age()."])
    file = await editor.reasoned(numbers, "numbers.idp")
    assert "derived: `age() = 18`" in await file.hover("a‸ge,")
    assert "unknown: `4 =< size() =< 17`" in await file.hover("si‸ze:")


async def test_hover_without_any_structure_tells_when_a_symbol_is_certain(editor):
    text = logic(["type N", "Edge, Path: N * N -> Bool"], ["!x, y in N: Path(x, y) => Edge(x, y)."])
    hover = await (await editor.reasoned(text)).hover("Pa‸th:")
    assert "Path(x, y) is certainly false when" in hover and "Edge(x, y)" in hover


async def test_names_and_comments_stay_text_in_markdown(editor):
    names = "type A := {'[a](command:x)', '`b` <i>'}"
    comment = "// ![x](y) <b>z</b> *not* https://z"
    file = await editor.reasoned(logic([names, comment, "p: A -> Bool"], ["!x in A: p(x)."]))
    hover = await file.hover("‸p:")
    assert r"!\[x\](y) \<b\>z\</b\> \*not\* https\://z" in hover
    assert "`` '[a](command:x)', '`b` <i>' ``" in hover
    [lens] = (await file.lenses())["!x in A: p(x)."]
    assert "'[a] (command:x)'" in lens.title


async def test_names_make_no_links_in_messages_and_refusals(editor):
    file = await editor.reasoned(logic(["type A := {'[a](b)'}", "p: A -> Bool"], ["p('[a](b)') | true."]))
    await file.run("explain", "‸p('")
    assert "[a] (b)" in editor.messages[0].message
    with pytest.raises(JsonRpcException, match=r"^\[c\] \(d\) is not an element"):
        await file.explore("explain", cell={"symbol": "p", "arguments": ["[c](d)"]})


async def test_derived_facts_are_hints_that_can_be_turned_off(editor):
    file = await editor.reasoned(COURSES)
    [hint] = [each for each in await file.pulled() if each.code == "derived-facts"]
    assert (hint.severity, file.line(hint.range.start)) == (
        lsp.DiagnosticSeverity.Hint,
        "Selected: Item -> Bool",
    )
    assert hint.message == "T with S derives Selected(m1), Selected(c3), ~Selected(m2), ~Selected(c2)"
    await editor.configure(derivedFactHints=False)
    await editor.until(
        lambda: all(each.code != hint.code for each in editor.last_published(file.uri).diagnostics)
    )


@pytest.mark.parametrize("reason", ["setting", "edit"])
async def test_derived_values_are_inlay_hints_until_they_are_off_or_stale(editor, reason):
    file = await editor.reasoned(logic(["a, b: () -> Int"], ["a() = 2.", "b() = a() + 1."]))
    assert await file.inlays() == logic(
        ["a«= 2», b«= 3»: () -> Int"], ["a() = 2.", "b()«= 3» = a()«= 2» + 1."]
    )
    if reason == "edit":
        file.replace("2", "5")
    else:
        await editor.configure(inlayHints={"values": False})
    assert await file.inlays() == file.text
