from dataclasses import replace
from itertools import combinations

from foidls.analysis.exporting.bounds import contradiction_finding, export_bounds, hover_lines
from foidls.logic.structure import Interpretation, Table
from foidls.source.findings import Severity
from foidls.transform.conformant import conformant
from foidls.transform.symbolic.bounds import Caps
from tests.engine.harness import engine_facts
from tests.exporting.reading import read, sample
from tests.transform.test_conformant import true_plans
from tests.twin.examples import symbol_named

HAMILTONIAN = """vocabulary {
    type Node
    Edge, InHam: Node * Node -> Bool
    Start, Reached: Node -> Bool
}
theory {
    !x, y in Node: InHam(x, y) => Edge(x, y).
    !x, y in Node: Start(y) => ~InHam(x, y).
    !x, y, z in Node: InHam(x, y) & InHam(x, z) => y = z.
    { !y in Node: Reached(y) <- Start(y) | (?x in Node: Reached(x) & InHam(x, y)). }
    !x in Node: Reached(x).
}
"""
SMALL = "vocabulary {\n type A\n p, q: A -> Bool\n}\ntheory { %s }"


def hover(text, name):
    subject = read(text)
    return hover_lines(subject, symbol_named(subject.problem, name))


def test_the_hover_needs_no_structure():
    assert hover(HAMILTONIAN, "InHam") == [
        "InHam(x, y) is certainly true when ¬Start(y) ∧ (∀x2 ∈ Node: Edge(x2, y) ⇒ x = x2)",
        "InHam(x, y) is certainly false when ¬Edge(x, y) ∨ Start(y)",
    ]
    assert hover(HAMILTONIAN, "Reached")[0] == "Reached(x) is certainly true"


def test_the_hover_speaks_of_what_the_structure_gives():
    assert hover(sample("courses.idp"), "Module") == []
    assert "∃y ∈ Item: MutExcl(m, y) ∧ Selected(y)" in hover(sample("courses.idp"), "Selected")[1]


def test_the_hover_falls_back_on_the_symbol_itself():
    assert hover(SMALL % "!x, y in A: p(x) & p(y) => x = y.", "p") == [
        "p(x) is certainly false when ∃y ∈ A: p(y) ∧ x ≠ y"
    ]


def test_rhombus():
    subject = read(sample("rhombus.idp"))
    export = export_bounds(subject, subject.inputs(["Quadrilateral", "EqualSides"]), Caps())
    assert export.text.endswith(
        "None was reached.\n\n"
        "Rhombus(x) is certainly true when\n       Quadrilateral(x) & EqualSides(x)\n\n"
        "Rhombus(x) is certainly false when\n       ~Quadrilateral(x)\n    or ~EqualSides(x)\n\n"
        "Square(x) is certainly false when\n       ~Quadrilateral(x)\n    or ~EqualSides(x)\n"
    )


def test_a_contradiction_for_all_data_is_an_error():
    text = SMALL % "?x in A: p(x). !x in A: q(x). !x in A: ~p(x)."
    finding = contradiction_finding(read(text))
    spans = [*(related.span for related in finding.related), finding.span]
    assert [text[span.start : span.end] for span in spans] == ["?x in A: p(x).", "!x in A: ~p(x)."]
    assert finding.severity is Severity.ERROR


def test_a_contradiction_that_an_empty_type_escapes_is_a_warning():
    finding = contradiction_finding(read(SMALL % "!x in A: p(x) & ~p(x)."))
    assert (finding.severity, finding.message) == (
        Severity.WARNING,
        "this cannot be satisfied, whatever the data is, unless `A` is empty",
    )
    assert contradiction_finding(read(HAMILTONIAN)) is None


def test_the_robot_walks_into_a_wall_first():
    whole = read(sample("corridor.idp"), theories=["T", "Goal"]).problem
    problem, goal = replace(whole, theory=whole.theory[:-1]), whole.theory[-1:]
    found = conformant(problem, [symbol_named(problem, "start")], goal)
    [right] = found.plan

    def accepted(steps):
        plan = {right: Interpretation.exactly(Table.of(1, [(step,) for step in steps]))}
        structure = found.problem.structure
        structure = replace(structure, interpretations={**structure.interpretations, **plan})
        return engine_facts(replace(found.problem, structure=structure)) is not None

    plans = {steps for size in range(4) for steps in combinations(range(3), size) if accepted(steps)}
    assert plans == {(0, 1), (2,)}
    assert plans == {tuple(sorted(step for _, (step,) in plan)) for plan in true_plans(problem, found, goal)}
