"""The samples do what they say, however they are saved, and no damage to them raises an exception."""

import random
import re
from pathlib import Path

import pytest

import foidls
from foidls.analysis.checking import static_findings
from foidls.analysis.settings import Settings
from foidls.resolve.problems import build_problem
from foidls.resolve.workspace import Workspace
from foidls.rules.running import RuleCache
from tests.memory_files import MemoryFiles

SAMPLES = Path(__file__).parents[1] / "samples"
NAMES = sorted(path.relative_to(SAMPLES).as_posix() for path in SAMPLES.rglob("*.idp"))

# The codes and the verdicts. Any other sample has no finding, and only satisfiable problems.
EXPECTED = {
    "courses.idp": (["partial-predicate-table"], ["satisfiable"]),
    "rhombus.idp": (["not-analysed"], ["satisfiable"]),
    "radio/rules.idp": ([], ["inconsistent", "satisfiable"]),
    "radio/instances/city.idp": ([], ["inconsistent"]),
    "radio/vocabulary.idp": ([], []),
    "mistakes/conflict.idp": (["inconsistent-theory"], ["inconsistent"]),
    "mistakes/zebra.idp": (["inconsistent-theory"], ["inconsistent"]),
    "mistakes/roster.idp": (["inconsistent-theory"], ["inconsistent"]),
    "mistakes/data.idp": (["element-outside-type", "function-not-total"], ["open"]),
    "mistakes/slips.idp": (["wrong-operator", "wrong-operator", "unknown-symbol", "missing-dot"], ["open"]),
    "mistakes/meaning.idp": (
        ["unused-symbol", "forall-conjunction", "exists-implication", "misspelt-constant", "undefined-term"],
        ["satisfiable"],
    ),
}


def text_of(name):
    return (SAMPLES / name).read_text("utf-8")


def facts(text, symbol, **options):
    return foidls.propagate(text=text, **options).to_json()["symbols"][symbol]


def rows(listed):
    return {" ".join(map(str, row)) for row in listed}


@pytest.mark.parametrize("name", NAMES)
def test_findings_and_verdicts(name):
    report = foidls.check(SAMPLES / name)
    verdicts = [problem.verdict for problem in report.problems]
    expected = EXPECTED.get(name, ([], ["satisfiable"] * max(len(verdicts), 1)))
    assert ([finding.code for finding in report.findings], verdicts) == expected


def test_the_readme_lists_every_sample():
    linked = set(re.findall(r"\]\((.*?)\)", text_of("README.md")))
    assert linked == {name for name in NAMES if not name.startswith("radio/")} | {"radio/rules.idp"}


@pytest.mark.parametrize("name", ["courses.idp", "courses-idp3.idp"])
def test_courses(name):
    selected = facts(text_of(name), "Selected")
    assert (rows(selected["true"]), rows(selected["false"])) == ({"m1", "c1", "c3"}, {"m2", "c2"})


def test_a_job_waits_for_the_chain_before_it():
    too_early = {
        f"{job} {day}"
        for count, job in enumerate(["pour", "walls", "roof"], 1)
        for day in range(1, count + 1)
    }
    assert rows(facts(text_of("planning.idp"), "Do")["false"]) == too_early | {"garden 1"}
    assert foidls.propagate(text=text_of("planning.idp").replace("1..5", "1..3")).verdict == "inconsistent"


def test_hamiltonian_path():
    fast, exact = (facts(text_of("hamiltonian.idp"), "Path", precision=each) for each in ("fast", "exact"))
    assert rows(fast["false"]) >= {"b a", "c a"}  # no edge, and an edge into the start
    assert (fast["counts"]["unknown"], exact["counts"]["unknown"]) == (2, 0)
    assert rows(exact["true"]) == {"a b", "b c", "c d", "d e"}


def test_propagation_solves_the_sudoku():
    grid = facts(text_of("sudoku.idp"), "value")["true"]
    for group in (lambda r, c: r, lambda r, c: c, lambda r, c: ((r - 1) // 3, (c - 1) // 3)):
        assert len({(group(row, column), digit) for row, column, digit in grid}) == len(grid) == 81


def test_budget():
    funded = facts(text_of("budget.idp"), "Funded")
    assert (rows(funded["true"]), rows(funded["false"])) == ({"school", "park", "bikeway"}, {"pool"})
    assert facts(text_of("budget.idp").replace(":= 100", ":= 130"), "Funded")["false"] == []


def test_loan():
    structure = foidls.propagate(text=text_of("loan.idp")).structure
    assert all(
        line in structure for line in ("rate := 0.025.", "18 =< age() =< 25", "25 =< interest() =< 525")
    )


def propositional(theory):
    return f"vocabulary V {{\nP\nQ\nR\n}}\ntheory T:V {{ {theory} }}"


def test_the_paper_s_conflict_that_needs_two_sentences_at_once():
    text = propositional("P <=> Q. P <=> ~Q.")
    assert [foidls.propagate(text=text, precision=each).verdict for each in ("fast", "exact")] == [
        "open",
        "inconsistent",
    ]


def test_the_paper_s_shared_subformula():
    assert facts(propositional("P | Q. (P | Q) => R."), "R")["true"] == [[]]


def test_the_paper_s_loop_that_completion_misses():
    assert facts(propositional("{ P <- P. }"), "P")["false"] == [[]]


def test_the_paper_s_reachability():
    text = """vocabulary V { type N := {a, b, c}\n Edge, Reach: N * N -> Bool }
    theory T:V { { !x, y in N: Reach(x, y) <- Edge(x, y).
                   !x, y in N: Reach(x, y) <- ?z in N: Reach(x, z) & Reach(z, y). } }
    structure S:V { Edge := {(a, b), (b, c)}. }"""
    reach = facts(text, "Reach")
    assert (rows(reach["true"]), reach["counts"]["unknown"]) == ({"a b", "b c", "a c"}, 0)


def test_the_paper_s_rhombus():
    data = "structure S:V { Shape := {a, b, c}. Quadrilateral := {a, b}. EqualSides := {b, c}. }"
    rhombus = facts(text_of("rhombus.idp") + data, "Rhombus")
    assert (rows(rhombus["true"]), rows(rhombus["false"])) == ({"b"}, {"a", "c"})


@pytest.mark.parametrize("name", ["loan.idp", "hamiltonian.idp"])
@pytest.mark.parametrize(
    ("encoding", "old", "new"),
    [("utf-8-sig", "\n", "\r\n"), ("utf-16", "\n", "\r"), ("cp1252", "    ", "\xa0\t")],
)
def test_as_other_systems_save_it(name, encoding, old, new, tmp_path):
    path = tmp_path / "My specs (é)" / "a b.idp"
    path.parent.mkdir()
    path.write_bytes(text_of(name).rstrip().replace(old, new).encode(encoding))
    assert foidls.propagate(path).structure == foidls.propagate(SAMPLES / name).structure


def check_statically(texts):
    """Check one version after the other, as an editor does."""
    workspace, cache = Workspace(MemoryFiles({})), RuleCache()
    for text in texts:
        workspace.files = MemoryFiles({"/a.idp": text})
        program = workspace.load("/a.idp")
        findings = static_findings(program, Settings(), cache)
        findings += [finding for pairing in program.pairings for finding in build_problem(pairing).findings]
        assert all(0 <= each.span.start <= each.span.end <= len(text) for each in findings), text


def code_of(name):
    return re.sub(r"(?m)^ +|\s*// (?!foidls).*", "", text_of(name))


@pytest.mark.parametrize("name", NAMES)
def test_every_prefix(name):
    text = code_of(name)
    check_statically(text[:length] for length in range(len(text)))


@pytest.mark.parametrize("name", NAMES)
def test_mutations(name):
    chance, tokens = random.Random(name), re.findall(r"\w+|\s+|[^\w\s]+", code_of(name))

    def mutated():
        changed = tokens.copy()
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(changed))
            changed[place : place + chance.randint(0, 2)] = chance.choices(tokens, k=chance.randint(0, 2))
        return "".join(changed)

    check_statically(mutated() for _ in range(60))
