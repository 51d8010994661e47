"""The lenses and code actions that act."""

from pathlib import Path

import pytest
from pygls.uris import to_fs_path

from tests.server.editor import COURSES
from tests.server.sources import CONFLICTING, DATA, GRAPH, LAST_SENTENCE, logic


def shown(editor):
    return Path(to_fs_path(editor.shown_documents[-1].uri)).read_text(encoding="utf-8")


async def click(file, line, title):
    await file.run(next(each for each in (await file.lenses())[line] if each.title.startswith(title)))


async def summary(file):
    file.save()
    return (await file.status())["problems"][0]["summary"]


async def test_showing_a_model_which_is_itself_not_checked(editor):
    file = await editor.reasoned(COURSES)
    await click(file, "theory T:V {", "show a model")
    assert "Selected := {m1, c1, c3" in shown(editor)
    assert await editor.open(shown(editor), editor.shown_documents[-1].uri).pulled() == []
    file.replace(LAST_SENTENCE, CONFLICTING)
    await file.run("showModel")
    assert editor.messages[-1].message == "There is no model."


async def test_explaining_a_sentence_an_atom_a_problem_and_a_conflict(editor):
    file = await editor.reasoned(
        COURSES.replace(LAST_SENTENCE, LAST_SENTENCE + "\n    Selected(c3) | Module(m1).")
    )
    await click(file, "?m in Item: Module(m) & Selected(m).", "derives")
    assert "Selected(m1) holds in every model:" in shown(editor) and "main.idp:16  !x, y in Item" in shown(
        editor
    )
    await file.run("explain", "Selected(c‸3) |")
    assert shown(editor).startswith("Selected(c3) holds in every model:")
    await click(file, "theory T:V {", "with S")
    assert "certainly false, derived: m2, c2" in shown(editor)
    file.replace(LAST_SENTENCE, CONFLICTING)
    await summary(file)
    await click(file, "theory T:V {", "explain")
    assert shown(editor).startswith("T has no model that extends S:") and "Selected(c2)" in shown(editor)
    assert "way out: remove Selected(c1)" in shown(editor)


async def test_a_short_explanation_is_a_message_with_names_as_they_are_written(editor):
    file = await editor.reasoned(GRAPH.replace("Paint(Start) = red.", "Edge(Start, Start) => Reach(Start)."))
    await click(file, "Edge(Start, Start) => Reach(Start).", "already")
    assert editor.messages[0].message == "Edge(Start, Start) => Reach(Start). Already true in S."


async def test_explaining_what_propagation_leaves_unknown(editor):
    file = await editor.reasoned(logic(["p, q: () -> Bool"], ["p() | q().", "p() | ~q()."]))
    await file.run("explain", "| ‸q()")
    assert shown(editor).startswith("q() is unknown, because two models differ on it.")
    assert {"    q()", "    ~q()"} <= set(shown(editor).splitlines())
    await file.run("explain", "p(‸) | q")
    assert shown(editor).startswith("p() holds in every model:") and "p() | ~q()." in shown(editor)


async def test_propagating_exactly(editor):
    file = await editor.reasoned(logic(["p, q: () -> Bool"], ["p() | q().", "p() | ~q()."]))
    assert await summary(file) == "0 facts derived, 2 still unknown"
    await click(file, "theory T:V {", "propagate exactly")
    await file.status(such_that=lambda status: status["problems"][0]["summary"].startswith("1 fact derived"))
    assert "certainly true, derived" in await file.hover("‸p, q")
    assert "propagate exactly" not in (await file.titles())["theory T:V {"]


async def test_choosing_a_structure_from_another_file_and_undoing_that(editor):
    editor.write("instances/loop.idp", DATA.replace("S :", "Loop :").replace("b,c", "b,b"))
    file = await editor.reasoned(GRAPH)

    def is_about(*problem):
        return lambda status: [(each["label"], each["verdict"]) for each in status["problems"]] == [problem]

    editor.answer = "Loop in instances/loop.idp"
    await click(file, "theory T : V {", "choose a structure")
    assert editor.questions == [["S", editor.answer, "Choose automatically"]]
    await file.status(such_that=is_about("T with Loop", "inconsistent"))
    editor.answer = "Choose automatically"
    await file.run("chooseStructure")
    await file.status(such_that=is_about("T with S", "satisfiable"))


async def test_choosing_a_structure_in_a_namespace_or_a_factlist(editor):
    editor.write("facts.idp", "factlist F : V {\n    Edge(a, a).\n}\n")
    file = await editor.reasoned(GRAPH + "namespace N {\n" + DATA.replace("b,c", "b,b") + "}\n")
    assert len((await file.status())["problems"]) == 2
    editor.answer = "N::S"
    await file.run("chooseStructure")
    assert editor.questions == [["S", "N::S", "F in facts.idp", "Choose automatically"]]
    await file.status(such_that=lambda status: [x["label"] for x in status["problems"]] == ["T with N::S"])


async def test_commands_say_why_they_cannot_run(editor):
    await editor.open(GRAPH.replace("Paint(Start)", "Pant(Start)")).run("reason")
    await editor.open("", "empty.idp").run("showModel")
    assert [each.message.split()[0] for each in editor.messages] == ["Errors", "There"]


@pytest.mark.parametrize(
    ("text", "into", "written"),
    [
        (COURSES, "S", "Selected :> {m1 -> true, c1 -> true, c3 -> true, m2 -> false, c2 -> false}."),
        (
            COURSES.replace("c1 -> true}", "c1 -> true // hers\n    }"),
            "S",
            "    // hers\n    Selected :> {m1",
        ),
        (
            GRAPH,
            "S",
            "    Start = a\n    Paint<ct> = {a -> red; b -> blue; c -> red}\n    Reach = {a; b; c}\n}",
        ),
        (logic(["k: () -> Int"], ["k() = 1 + 1."]), "a new structure", "structure S:V {\n    k := 2.\n}"),
    ],
    ids=["partial", "comment", "idp3", "new"],
)
async def test_writing_the_derived_facts(editor, text, into, written):
    file = await editor.reasoned(text)
    unknown = (await summary(file)).partition(",")[2]
    await file.act("\nthe‸ory T", f"Write the derived facts into {into}")
    assert written in file.text
    assert await summary(file) == f"0 facts derived,{unknown}"


@pytest.mark.parametrize(
    ("text", "title", "old", "new"),
    [
        ("courses", "Remove Selected(m2)", CONFLICTING, LAST_SENTENCE),
        ("courses", "Remove (c2, m2) from In", ", (c2, m2)}", "}"),
        ("courses", "Remove (c1, c2) from MutExcl", "{(c1, c2)}", "{}"),
        ("courses", "Remove c1 -> true from Selected", "{c1 -> true}", "{}"),
        ("graph", "Remove b,b from Edge", "b,b; ", ""),
    ],
    ids=range(5),
)
async def test_removing_a_conflicting_fact(editor, text, title, old, new):
    text = (
        COURSES.replace(LAST_SENTENCE, CONFLICTING) if text == "courses" else GRAPH.replace("b,c", "b,b; b,c")
    )
    file = await editor.reasoned(text)
    conflict = (await file.diagnostics())[0]
    await file.act(f"    ‸{file.covered(conflict.range)}", title)
    assert file.text == text.replace(old, new)
    assert await summary(file) != "no model"


async def test_no_fact_is_offered_for_removal_on_an_old_conflict(editor):
    file = await editor.reasoned(COURSES.replace(LAST_SENTENCE, CONFLICTING))
    assert "Remove Selected(m2)" in await file.actions("    ‸Selected(m2).")
    file.replace("{c1 -> true}", "{}")
    assert "Remove Selected(m2)" not in await file.actions("    ‸Selected(m2).")
