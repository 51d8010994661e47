"""Includes, and which theories go with which structures."""

import pytest

from foidls.resolve.files import Layout
from foidls.resolve.pairings import ChoiceError, choose
from foidls.resolve.program import Origin
from foidls.resolve.sources import MAX_INCLUDE_DEPTH
from foidls.resolve.workspace import Workspace
from tests.memory_files import MemoryFiles
from tests.resolve.support import MAIN, check, load, workspace

VOCABULARY = "vocabulary V {\n type A\n P(A)\n}\n"
THEORY = "theory T : V { ?x: P(x). }\n"
STRUCTURE = "structure S : V { A = {a} }\n"
SEVERAL = VOCABULARY + THEORY + THEORY.replace("T", "T2") + STRUCTURE + STRUCTURE.replace("S", "S2")


def names(pairings):
    return [" ".join(block.name for block in (*each.theories, *each.structures)) for each in pairings]


def codes(program):
    return [finding.code for finding in program.findings]


def test_includes_are_tried_beside_the_file_then_in_the_roots():
    text = 'include "lib/v.idp"\ninclude "t.idp"\ninclude "s.idp"\ninclude <mx>\n'
    others = {
        "lib/v.idp": 'include "../main.idp"\n' + VOCABULARY,
        "root/t.idp": THEORY,
        "more/s.idp": STRUCTURE,
    }
    program = load(text, others, Layout("/project/root", ("/project/more",)))
    assert (codes(program), names(program.pairings)) == ([], ["T S"])
    assert {"/project/s.idp", "/project/root/s.idp", "/project/more/s.idp"} <= program.dependencies


def test_a_missing_include_explains_the_missing_vocabulary():
    check("""
        include "gone.idp"
        //      ^^^^^^^^^^ error[unreadable-include]: no such file
        theory T : V { P. }
    """)


def test_an_include_that_is_no_regular_file_is_an_error():
    class Device(MemoryFiles):
        def read(self, path):
            if path == "/project/pipe":
                raise OSError(22, "Not a regular file")
            return super().read(path)

    (finding,) = Workspace(Device({MAIN: 'include "pipe"\n'})).load(MAIN).findings
    assert finding.message == "cannot include `pipe`: not a regular file"


def test_includes_have_a_depth_limit():
    chain = {f"{number}.idp": f'include "{number + 1}.idp"\n' for number in range(MAX_INCLUDE_DEPTH + 5)}
    assert codes(load('include "0.idp"\n', chain)) == ["limit-exceeded"]


def test_a_file_that_is_not_text_is_one_error():
    program = load('include "v.idp"\n' + THEORY, {"v.idp": bytes(range(256))})
    assert codes(program) == ["unreadable-file"]


def test_an_include_inside_a_block_is_spliced_there():
    files = {"main.idp": VOCABULARY + 'theory T : V {\n include "part.idp"\n}\n', "part.idp": "?x: P(x).\n"}
    for path in (MAIN, "/project/part.idp"):
        program = workspace(files).load(path)
        assert codes(program) == []
        assert [each.span.path for each in program.theories[0].statements] == ["/project/part.idp"]


def test_a_file_without_its_vocabulary_is_read_through_the_one_that_includes_it():
    files = {
        "main.idp": VOCABULARY + 'include "parts/middle.idp"\n' + STRUCTURE,
        "parts/middle.idp": 'include "theory.idp"\n',
        "parts/theory.idp": THEORY,
    }
    program = workspace(files).load("/project/parts/theory.idp")
    assert (program.through, codes(program), names(program.pairings)) == (MAIN, [], ["T S"])


def test_a_neighbour_gives_the_vocabulary_only_if_it_is_the_only_one():
    assert load(THEORY, {"v.idp": VOCABULARY}).through == "/project/v.idp"
    assert codes(load(THEORY, {"v.idp": VOCABULARY, "w.idp": VOCABULARY})) == ["unknown-vocabulary"]


def test_files_that_are_named_together_are_one_program_in_any_order():
    files = workspace({"t.idp": THEORY, "s.idp": STRUCTURE, "v.idp": VOCABULARY})
    program = files.load("/project/t.idp", "/project/s.idp", "/project/v.idp")
    assert (codes(program), names(program.pairings), program.through) == ([], ["T S"], None)


INSTANCES = {
    "main.idp": "// foidls: attach instances/*.idp\n" + VOCABULARY + THEORY,
    "instances/one.idp": STRUCTURE,
    "instances/two.idp": 'include "../main.idp"\n' + STRUCTURE,
}


def test_one_theory_against_a_folder_of_instances():
    program = workspace(INSTANCES).load(MAIN)
    assert (codes(program), names(program.pairings)) == ([], ["T S", "T S"])
    assert {(each.origin, each.tentative) for each in program.pairings} == {(Origin.ATTACHMENT, False)}
    (chosen,) = choose(program, structures=["/project/instances/two.idp:S"])
    assert (names([chosen]), chosen.structures[0].span.path) == (["T S"], "/project/instances/two.idp")
    with pytest.raises(ChoiceError, match="more than one structure is called `S`"):
        choose(program, structures=["S"])


@pytest.mark.parametrize("path", ["/project/instances/one.idp", "/project/instances/two.idp"])
def test_an_instance_is_checked_against_its_theory_alone(path):
    program = workspace(INSTANCES).load(path)
    assert codes(program) == []
    assert [each.structures[0].span.path for each in program.pairings] == [path]


def test_settings_attach_too():
    settings = Layout("/project", attach={"*.idp": ("data/",)})
    program = load(VOCABULARY + THEORY, {"data/one.idp": STRUCTURE, "data/notes.txt": "?"}, settings)
    assert (codes(program), names(program.pairings)) == ([], ["T S"])


def test_an_attachment_that_finds_nothing_says_so():
    check("""
        // foidls: attach nowhere/*.idp Gone
        //                ^^^^^^^^^^^^^ warning[nothing-attached]: no file matches
        //                              ^^^^ warning[nothing-attached]: no structure
        vocabulary V { p: () -> Bool }
        theory T:V { p(). }
    """)


@pytest.mark.parametrize(
    ("extra", "expected", "tentative"),
    [
        ("", ["T S", "T S2", "T2 S", "T2 S2"], True),
        ("procedure main() { printmodels(modelexpand(T2, S)) -- modelexpand(T, S)\n}", ["T2 S"], False),
        ("procedure main() { minimize(T, S2, cost) print('sat(T, S)') }", ["T S2"], False),
        ("procedure main() { maketrue(S[V::P], {'a'}) onemodel(T, S) }", ["T S"], True),
        ("procedure go(S) { modelexpand(T, S) }", ["T S", "T S2", "T2 S", "T2 S2"], True),
        ("// foidls: attach S2\nprocedure main() { modelexpand(T, S) }", ["T S2", "T2 S2"], False),
    ],
)
def test_the_first_source_of_problems_that_gives_any_wins(extra, expected, tentative):
    pairings = load(SEVERAL + extra).pairings
    assert (names(pairings), {each.tentative for each in pairings}) == (expected, {tentative})


def test_fodot_calls_take_any_number_of_blocks():
    program = check("""
        vocabulary V { p: () -> Bool }
        //             ^ related
        vocabulary W { p: () -> Bool }
        //             ^ error[duplicate-declaration]: two vocabularies
        theory T:V { p(). }
        theory U:W { }
        structure S:V { }
        procedure main() { pretty_print(model_expand(T, U, S, max=2)) }
    """)
    assert names(program.pairings) == ["T U S"]


def test_a_structure_over_part_of_the_vocabulary_suits_a_theory():
    larger = "vocabulary W {\n extern vocabulary V\n Q(A)\n}\ntheory T : W { ?x: Q(x). }\n"
    assert names(load(VOCABULARY + larger + STRUCTURE).pairings) == ["T S"]


def test_choosing():
    program = load(SEVERAL)
    assert names(choose(program, ["T", "T2"], ["S"])) == ["T T2 S"]
    assert names(choose(program, ["T2"])) == ["T2 S", "T2 S2"]
    assert not choose(program, ["T"], ["S"])[0].tentative
    with pytest.raises(ChoiceError, match="there is no theory `t2`; did you mean `T2`"):
        choose(program, ["t2"])
