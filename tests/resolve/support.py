"""Loading tiny sources, and counting their models by brute force."""

from dataclasses import replace

from foidls.logic import formulas as f
from foidls.logic.theory import Definition
from foidls.logic.traversal import map_children
from foidls.resolve.problems import build_problem
from foidls.resolve.workspace import Workspace
from tests.annotated import assert_findings
from tests.memory_files import MemoryFiles
from tests.twin import brute

MAIN = "/project/main.idp"


def workspace(files, settings=None):
    return Workspace(MemoryFiles({f"/project/{name}": text for name, text in files.items()}), settings)


def load(text, others=None, settings=None):
    return workspace({"main.idp": text, **(others or {})}, settings).load(MAIN)


def check(text, others=None):
    """Fail unless the findings are exactly those that the text announces."""
    program = load(text, others)
    combined = [finding for pairing in program.pairings for finding in build_problem(pairing).findings]
    assert_findings(text, [*program.findings, *combined])
    return program


def source(vocabulary, theory="", structure=""):
    """Return a file with one block of each kind. A `|` in the vocabulary is a line end."""
    lines = vocabulary.replace("|", "\n")
    return f"vocabulary V {{\n{lines}\n}}\ntheory T:V {{\n{theory}\n}}\nstructure S:V {{\n{structure}\n}}\n"


def pairing_of(text):
    program = load(text)
    assert [finding for finding in program.findings if finding.severity == "error"] == []
    (pairing,) = program.pairings
    return pairing


def problem_of(text):
    return build_problem(pairing_of(text)).problem


def count(text):
    """Return the number of models; or a set of two, if it depends on how unsettled points are read."""
    problem = problem_of(text)
    assert problem.left_out == ()
    counts = {sum(1 for _ in brute.models(_reading(problem, truth))) for truth in (f.FALSE, f.TRUE)}
    return counts if len(counts) > 1 else counts.pop()


def _reading(problem, truth):
    def decided(node):
        return truth if isinstance(node, f.Unsettled) else map_children(node, decided)

    def statement(each):
        if isinstance(each, Definition):
            return replace(each, rules=tuple(replace(rule, body=decided(rule.body)) for rule in each.rules))
        return replace(each, formula=decided(each.formula))

    return replace(problem, theory=tuple(map(statement, problem.theory)))


def fixed(text, finding):
    """Return the text after the finding's first fix."""
    for edit in sorted(finding.fixes[0].edits, key=lambda edit: edit.span, reverse=True):
        text = text[: edit.span.start] + edit.text + text[edit.span.end :]
    return text
