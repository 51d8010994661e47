"""Running annotated sources through all static checks."""

import textwrap

from foidls.analysis.checking import static_findings
from foidls.analysis.settings import Settings
from foidls.resolve.workspace import Workspace
from tests.annotated import assert_findings
from tests.memory_files import MemoryFiles

PATH = "spec.idp"

# A test's vocabulary serves many sentences, of which each uses a few symbols.
USUAL = Settings().updated({"extend-select": ["all"], "ignore": ["unused-symbol"]})


def load(text, **others):
    return Workspace(MemoryFiles({PATH: text, **{f"{name}.idp": t for name, t in others.items()}})).load(PATH)


def check(text, settings=USUAL, **others):
    text = textwrap.dedent(text)
    assert_findings(text, static_findings(load(text, **others), settings))


def check_theory(vocabulary, sentences, structure=None):
    data = "" if structure is None else f"structure S:V {{\n{structure}\n}}\n"
    check(f"vocabulary V {{\n{vocabulary}\n}}\ntheory T:V {{\n{sentences}\n}}\n{data}")
