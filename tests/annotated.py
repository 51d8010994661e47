"""Sources that hold their own expected findings, each in a comment under the spot:

    !x in Node: Colur(x) = red.
    //          ^^^^^ error[unknown-symbol]: did you mean Colour?

The carets cover the finding, or its first line if it has several; an empty finding takes one caret.
`^^^...` fixes only the start. Carets that touch the slashes may count from the slashes, for findings at
the left margin. The text after the colon is optional, and is any part of the message. Several
annotations may follow one line. `^^^ related: text` asks for a related location of some finding.
"""

import re
from dataclasses import dataclass

ANNOTATION = re.compile(
    r"(?P<indent>\s*)//(?P<gap> *)(?P<carets>\^+)(?P<open>\.\.\.)? +"
    r"(?P<label>related|(?:error|warning|info|hint)\[[a-z0-9-]+\])(?:: (?P<part>.*))?"
)
LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|\Z)")


@dataclass(frozen=True)
class Expected:
    starts: tuple[int, ...]
    end: int | None
    label: str
    part: str
    line: int

    def matches(self, label, start, end, message):
        placed = start in self.starts and self.end in (None, end)
        return placed and label == self.label and self.part in message


def expectations(text):
    found = []
    above = None
    for number, line in enumerate(LINE.finditer(text), 1):
        content = line[0].rstrip()
        if not re.match(r"\s*// *\^", content):
            above = line.start()
            continue
        note = ANNOTATION.fullmatch(content)
        assert note and above is not None, f"line {number} is not a well-formed annotation: {content}"
        starts = [note.start("carets")] if note["gap"] else [note.start("carets"), note.end("indent")]
        end = None if note["open"] else above + note.end("carets")
        found.append(
            Expected(tuple(above + s for s in starts), end, note["label"], note["part"] or "", number)
        )
    return found


def assert_findings(text, findings, path=None):
    """Fail unless `findings` are exactly those that `text` announces. With `path`, look at that file only."""
    findings = [finding for finding in findings if path in (None, finding.span.path)]
    found = [(f"{f.severity}[{f.code}]", *_underlined(text, f.span), f.message) for f in findings]
    related = [("related", *_underlined(text, r.span), r.message) for f in findings for r in f.related]
    faults = []
    # The most demanding annotations choose first, so that a loose one cannot take their finding.
    for expected in sorted(expectations(text), key=lambda e: (e.end is None, -len(e.part))):
        pool = related if expected.label == "related" else found
        match = next((candidate for candidate in pool if expected.matches(*candidate)), None)
        if match:
            pool.remove(match)
        else:
            faults.append(f"missing, line {expected.line}: {expected.label}: {expected.part}")
    faults += [f"surplus:\n{_shown(text, *surplus)}" for surplus in found]
    assert not faults, "\n".join(faults)


def _underlined(text, span):
    first_line = re.match(r"[^\r\n]*", text[span.start : span.end])[0]
    width = len(first_line.rstrip()) if len(first_line) < span.end - span.start else len(first_line)
    return span.start, span.start + max(width, 1)


def _shown(text, label, start, end, message):
    margin = max(text.rfind("\n", 0, start), text.rfind("\r", 0, start)) + 1
    line = LINE.match(text, margin)[0].rstrip()
    carets = (" " * (start - margin) + "^" * (end - start))[2:]
    return f"{line}\n//{carets} {label}: {message}"
