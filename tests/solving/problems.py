"""Small problems from FO(·) text."""

import foidls


def spec(vocabulary, theory, structure=None):
    text = f"vocabulary V {{\n{vocabulary}\n}}\ntheory T:V {{\n{theory}\n}}\n"
    return text if structure is None else f"{text}structure S:V {{\n{structure}\n}}\n"


def count(text):
    result = foidls.expand(text=text, count=True)
    assert result.complete, result.findings
    return result.count


def verdict(text, **request):
    [problem] = foidls.check(text=text, **request).problems
    return problem.verdict


def exact(text):
    return foidls.propagate(text=text, precision="exact")


def pigeons(holes):
    return spec(
        f"type Pigeon := {{0..{holes}}}\ntype Hole := {{1..{holes}}}\nhome: Pigeon -> Hole",
        "!x, y in Pigeon: x ~= y => home(x) ~= home(y).",
        "",
    )
