"""Small specifications, and running them through all checks."""

import textwrap
from pathlib import Path

import foidls
from foidls.analysis.checking import check_findings
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision, Settings
from foidls.resolve.problems import build_problem
from tests.annotated import assert_findings
from tests.rules.harness import load

SAMPLES = Path(__file__).parents[2] / "samples"
UNRELATED = ["unused-symbol", "partial-predicate-table"]


def sample(name):
    return (SAMPLES / name).read_text("utf-8")


def spec(vocabulary, theory, structure=None):
    data = "" if structure is None else f"structure S:V {{\n{textwrap.dedent(structure)}\n}}\n"
    return f"vocabulary V {{\n{vocabulary}\n}}\ntheory T:V {{\n{textwrap.dedent(theory)}\n}}\n{data}"


def check(text, precision="auto", select=()):
    program = load(text)
    settings = Settings().updated(
        {"precision": precision, "ignore": UNRELATED, "extend-select": list(select)}
    )
    assert_findings(text, check_findings(program, program.pairings, settings).findings)


def the_finding(text, **request):
    [finding] = foidls.check(text=text, ignore=UNRELATED, **request).findings
    return finding


def messages(related):
    return [each.message for each in related]


def reasoning_on(text, precision=Precision.FAST):
    pairing = load(text).pairings[0]
    return Reasoning.of(pairing, build_problem(pairing).problem, precision, None).refine()


def symbol(reasoning, name):
    return next(each for each in reasoning.problem.symbols if each.name == name)
