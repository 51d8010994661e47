"""The tutorial's edits are made and its commands are run, and they print what the page shows."""

import re
import shlex
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def patched(text, diff):
    lines = diff.splitlines(keepends=True)
    if all(line.startswith("-") for line in lines):
        for line in lines:
            assert line[1:] in text
            text = text.replace(line[1:], "")
        return text
    before, after = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    assert before in text
    return text.replace(before, after)


def followed(page, run):
    """Return the page with what its commands really print."""
    file = Path("party.idp")

    def follow(block):
        kind, body = block.groups()
        if kind == "console":
            commands = [line for line in body.splitlines() if line.startswith("$ ")]
            body = "".join(f"{line}\n{run(*shlex.split(line)[2:])}" for line in commands)
        else:
            file.write_text(body if kind == "idp" else patched(file.read_text(), body))
        return f"```{kind}\n{body}```"

    return BLOCK.sub(follow, page)


def test_the_tutorial_shows_what_happens(foidls):
    page = PAGE.read_text("utf-8")
    assert followed(page, lambda *arguments: foidls(*arguments).out) == page
