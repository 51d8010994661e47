import ast
import re
from pathlib import Path

import pytest

import foidls
from foidls.analysis.checking import check_findings
from foidls.analysis.settings import Settings
from foidls.rules.catalogue import TOPICS, catalogue, page
from tests.annotated import assert_findings
from tests.rules import rules_page
from tests.rules.harness import load

# No one small text shows these. Their tests are with the code that gives them.
WITHOUT_EXAMPLE = {
    "limit-exceeded",
    "unreadable-file",
    "unwritable-file",
    "internal-error",
    "undecided-expectation",
}
# What looks like a code in the source, and is something else.
OTHER_WORDS = re.compile(r"(utf|latin)-.*|well-founded|co-induction|extend-select|include-roots")


def examples(entry):
    return re.findall(r"(?s)```idp\n(.*?)```", entry.explanation)


@pytest.mark.parametrize("code", sorted(catalogue().keys() - WITHOUT_EXAMPLE))
def test_the_examples_show_their_code(code):
    entry = catalogue()[code]
    assert f"{entry.severity}[{code}]" in "".join(examples(entry))
    settings = Settings().updated(
        {
            "precision": "auto" if entry.needs_reasoning else "off",
            "extend-select": [code],
            "ignore": [] if code == "unused-symbol" else ["unused-symbol"],
        }
    )
    for text in examples(entry):
        program = load(text)
        assert_findings(text, check_findings(program, program.pairings, settings).findings)


def test_the_catalogue_and_the_source_have_the_same_codes():
    package = Path(foidls.__file__).parent
    sources = [path for path in package.rglob("*.py") if path.parent.name not in ("server", "cli")]
    words = {
        node.value
        for path in sources
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    codes = {w for w in words if re.fullmatch(r"[a-z]\w+(-[a-z0-9]+)+", w) and not OTHER_WORDS.fullmatch(w)}
    assert codes - catalogue().keys() == set(), "add these to foidls/rules/codes/"
    assert catalogue().keys() - words == set(), "nothing gives these"


def test_no_code_has_two_sections():
    assert sum(page(topic).count("\n## ") for topic in TOPICS) == len(catalogue())


def test_the_page_is_in_step():
    assert rules_page.PATH.read_text("utf-8") == rules_page.rules_page(), "run `make docs`"
