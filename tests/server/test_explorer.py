import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.server.editor import CONVERTER, COURSES, SUDOKU
from tests.server.sources import GRAPH, logic

ALL = {"start": 0, "count": 25}
PARTIAL = """\
vocabulary V {
    type A = {a; b}
    partial F(A) : A
    P
}
theory T : V {
    P <=> ?x[A] y[A] : F(x) = y.
}
structure S : V { }
"""
THREE = logic(
    ["type N := {a, b, c}", "type C := {r, g, y}", "paint: N -> C"],
    ["!m, n in N: m ~= n => paint(m) ~= paint(n).", "paint(b) ~= y.", "paint(c) ~= y."],
    [],
)


def cell(symbol, *arguments):
    return {"symbol": symbol, "arguments": list(arguments)}


async def states(file, symbol, *assumptions, **more):
    table = await file.explore("table", *assumptions, symbol=symbol, rows=ALL, columns=ALL, **more)
    return {each["label"]: (each["state"], each["value"]) for row in table["cells"] for each in row}


async def write(file, *assumptions, **more):
    edit = await file.explore("structureEdit", *assumptions, **more)
    file.editor.apply(CONVERTER.structure(edit, lsp.WorkspaceEdit))


async def test_the_overview(editor):
    file = editor.open(COURSES)
    wrong = [
        ("Selected", "c9", "true"),
        ("Chosen", "true"),
        ("Selected", "c4", "maybe"),
        ("In", "c1", "true"),
    ]
    overview = await file.explore("explore", ("Selected", "c4", "true"), *wrong)
    assert [each["index"] for each in overview["rejected"]] == [1, 2, 3, 4]
    assert overview["problems"] == [{"id": overview["problem"]["id"], "label": "T with S"}]
    assert overview["problem"]["verdict"] == "satisfiable"
    _, inside, _, selected = overview["symbols"]
    assert selected["counts"] == {"given": 1, "assumed": 1, "derived": 4, "chosen": 0, "unknown": 0}
    assert (inside["signature"], inside["kind"], inside["counts"]["given"]) == (
        "Item * Item -> Bool",
        "predicate",
        36,
    )
    assert inside["description"].startswith("In(c, m)") and file.covered(inside["location"]["range"]) == "In"


async def test_assumptions_have_consequences_and_change_no_diagnostics(editor):
    file = await editor.reasoned(THREE)
    assert (await states(file, "paint"))["paint(b)"] == ("unknown", None)
    assert await states(file, "paint", ("paint", "b", "r")) == {
        "paint(a)": ("derived", "y"),
        "paint(b)": ("assumed", "r"),
        "paint(c)": ("derived", "g"),
    }
    clash = [("paint", "b", "r"), ("paint", "c", "r")]
    assert (await file.explore("explore", *clash))["problem"]["verdict"] == "inconsistent"
    assert (await states(file, "paint", *clash))["paint(a)"] == ("unknown", None)
    assert await file.diagnostics() == []


async def test_a_model_fills_the_unknown_cells(editor):
    file = editor.open(THREE)
    model = await states(file, "paint", model=True)
    assert {value for _, value in model.values()} == {"r", "g", "y"} and model["paint(b)"][0] == "chosen"
    assert (await file.explore("explore", model=True))["symbols"][0]["counts"]["unknown"] == 0
    await write(file, model=True)
    assert await states(file, "paint") == {label: ("given", value) for label, (_, value) in model.items()}


async def test_a_sudoku_is_a_grid_with_boxes_and_pages(editor):
    file = editor.open(SUDOKU)
    table = await file.explore(
        "table", symbol="value", rows={"start": 50, "count": 4}, columns={"start": 1, "count": 2}
    )
    assert table["layout"] == "grid"
    assert table["rows"] == {"title": "Row", "start": 8, "total": 9, "labels": ["9"], "groupSize": 3}
    assert table["cells"][0][1] == {
        "arguments": ["9", "3"],
        "label": "value(9, 3)",
        "state": "given",
        "value": "8",
    }
    assert (await states(file, "value"))["value(1, 2)"] == ("derived", "6")


async def test_choices_that_lead_to_no_model_take_a_search(editor):
    await editor.configure(precision="fast")
    found = await editor.open(THREE).explore(
        "choices", ("paint", "a", "g"), cell=cell("paint", "a"), page=ALL
    )
    assert found["total"] == 3
    assert [tuple(each.values()) for each in found["choices"]] == [
        ("r", "inconsistent"),
        ("g", "inconsistent"),
        ("y", "satisfiable"),
    ]


async def test_the_steps_to_a_value_and_to_a_conflict(editor):
    file = editor.open(COURSES)
    found = await file.explore("explain", cell=cell("Selected", "c2"))
    last = found["steps"][-1]
    assert (last["kind"], last["conclusion"], last["detail"]) == (
        "derived",
        "~Selected(c2)",
        "x = c1, y = c2",
    )
    assert last["source"] == file.covered(last["location"]["range"]) and found["complete"]
    [given] = (await file.explore("explain", cell=cell("In", "c3", "m1")))["steps"]
    assert (given["kind"], file.covered(given["location"]["range"])) == ("given", "c3, m1")
    assert (await file.explore("explain", cell=cell("Selected", "c4")))["steps"] == []
    conflict = await editor.open(THREE, "three.idp").explore(
        "explain", ("paint", "b", "r"), ("paint", "c", "r")
    )
    assert (
        "assumed" in [step["kind"] for step in conflict["steps"]]
        and conflict["steps"][-1]["kind"] == "conflict"
    )


async def test_a_partial_function_can_be_undefined(editor):
    file = editor.open(PARTIAL)
    assert await states(file, "F", ("P", "false")) == {"F(a)": ("derived", None), "F(b)": ("derived", None)}
    assert await states(file, "P", ("F", "a", None), ("F", "b", None)) == {"P": ("derived", "false")}
    found = await file.explore("choices", ("P", "true"), ("F", "b", None), cell=cell("F", "a"), page=ALL)
    assert found["choices"][2] == {"value": None, "verdict": "inconsistent"}
    await write(file, ("F", "a", None), ("F", "b", "a"))
    assert await states(file, "F") == {"F(a)": ("given", None), "F(b)": ("given", "a")}


async def test_numbers_and_infinite_types(editor):
    file = editor.open(
        logic(["a, b: () -> Int", "f: Int -> Int"], ["b() = 2 * a().", "a() > 3.", "f(7) = 1."])
    )
    assert await states(file, "b", ("a", "21")) == {"b()": ("derived", "42")}
    assert await states(file, "f") == {"f(7)": ("derived", "1")}
    assert (await file.explore("explore"))["symbols"][2]["counts"]["unknown"] is None
    found = await file.explore("choices", cell=cell("a"), page=ALL)
    assert found == {"choices": [{"value": "4", "verdict": "satisfiable"}], "total": None}


async def test_a_constructed_value_of_an_endless_type(editor):
    declarations = ["type P := constructed from {at(x: Int)}", "here: () -> P", "far: P -> Bool"]
    file = editor.open(logic(declarations, ["far(at(-3))."]))
    assert (await states(file, "far", ("far", "at(7)", "false")))["far(at(7))"] == ("assumed", "false")


async def test_writing_assumptions_and_nothing_that_is_derived(editor):
    file = editor.open(COURSES)
    await write(file, ("Selected", "c4", "false"))
    assert file.text == COURSES.replace("{c1 -> true}", "{c1 -> true, c4 -> false}")


async def test_writing_into_a_structure_on_one_line(editor):
    text = logic(["type A := {a, b}", "p: A -> Bool"], ["p(a)."])
    file = editor.open(text + "structure S:V { }")
    await write(file, ("p", "b", "true"))
    assert file.text == text + "structure S:V {\n    p :> {b -> true}.\n}"


async def test_errors(editor):
    async def code(request):
        with pytest.raises(JsonRpcException) as error:
            await request
        return error.value.code

    file, failed = editor.open(GRAPH), lsp.LSPErrorCodes.RequestFailed
    assert await code(file.explore("explain", cell=cell("Edge", "a", "z"))) == failed
    assert await code(file.explore("structureEdit")) == failed
    for method, malformed in [
        ("table", {"symbol": "Edge"}),
        ("table", {"rows": ALL, "columns": ALL}),
        ("explain", {"cell": {}}),
        ("explain", {"cell": cell("Edge", "a", 1)}),
    ]:
        assert await code(file.explore(method, **malformed)) == lsp.ErrorCodes.InvalidParams
    old = {"uri": file.uri, "version": 0}
    assert await code(file.explore("explore", textDocument=old)) == lsp.LSPErrorCodes.ContentModified
    file.replace("Paint(Start)", "Pant(Start)")
    assert await code(file.explore("explore")) == failed
