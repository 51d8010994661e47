"""Whatever a file holds, a real Markdown parser finds only text in what a hover makes of it."""

from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from foidls.server.markup import Markup

MARKUP = Markup(markdown=True)
PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
PIECES = [
    *"\\`*_[]()<>|~&!#-+=:. a1",
    "\n",
    "\r",
    "```",
    "    ",
    "<b>",
    "&amp;",
    "[a](b)",
    "<a:b>",
    "1. ",
    "---",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
SEEDED = settings(derandomize=True, max_examples=300, deadline=None)


def leaves(markdown):
    tokens = (leaf for token in PARSER.parse(markdown) for leaf in token.children or [token])
    return [each for each in tokens if each.type not in ("paragraph_open", "paragraph_close", "hardbreak")]


def unspaced(text):
    return "".join(text.split())


@SEEDED
@given(TEXTS)
def test_text(text):
    found = leaves(MARKUP.text(text))
    assert {each.type for each in found} <= {"text"}
    assert unspaced("".join(each.content for each in found)) == unspaced(text)


@SEEDED
@given(TEXTS.filter(str.strip))
def test_code(text):
    _, found = leaves("a " + MARKUP.code(text))
    assert (found.type, unspaced(found.content)) == ("code_inline", unspaced(text))


@SEEDED
@given(TEXTS)
def test_block(text):
    [found] = leaves(MARKUP.block(text))
    assert (found.type, unspaced(found.content)) == ("fence", unspaced(text))


def test_only_a_number_that_would_start_a_list_is_escaped():
    assert MARKUP.text("1.\n2) given (28) in 3. place") == "1\\.  \n2\\) given (28) in 3. place"
