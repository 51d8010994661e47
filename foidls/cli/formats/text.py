"""A report for people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from foidls.analysis.report import CheckedProblem, Report, ReportedFinding, ReportedRelated
from foidls.cli.terminal import Style, padded, width
from foidls.source.findings import Severity
from foidls.source.phrases import counted

_WIDEST_COLUMN = 48  # a longer cell pushes only its own line to the right
_NOUNS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note", Severity.HINT: "hint"}


def report_lines(report: Report, style: Style) -> Iterator[str]:
    for finding in report.findings:
        yield from finding_lines(finding, style)
        yield ""
    for problem in report.problems:
        yield problem_line(problem, style)
    yield from summary_lines(report, style)


def finding_lines(finding: ReportedFinding, style: Style) -> Iterator[str]:
    line, column = finding.range.start
    place = style.paint("bold", style.plain(f"{finding.path}:{line}:{column}:"))
    label = style.paint(finding.severity, f"{finding.severity}[{finding.code}]:")
    yield f"{place} {label} {style.plain(finding.message)}"
    quoted_in_chain = any((r.path, r.range) == (finding.path, finding.range) for r in finding.related)
    if any(finding.excerpt) and not quoted_in_chain:
        before, marked, after = map(style.plain, finding.excerpt)
        gutter = f"  {line} |"
        yield f"{style.paint('dim', gutter)} {before}{marked}{after}".rstrip()
        carets = style.paint(finding.severity, "^" * max(1, width(marked.rstrip())))
        yield f"{style.paint('dim', '|'.rjust(len(gutter)))} {' ' * width(before)}{carets}"
    yield from chain_lines(finding.related, style)
    for fix in finding.fixes:
        yield f"  {style.paint('good', 'fix:' if fix.certain else 'try:')} {style.plain(fix.title)}"


def chain_lines(steps: Sequence[ReportedRelated], style: Style) -> Iterator[str]:
    """Align the steps in columns. One with an empty first cell belongs to the step above it.

    Among steps of two cells, one with a single cell is a remark, which has no number.
    """
    count = max((len(step.cells) for step in steps), default=0)
    remarks = [len(step.cells) < count for step in steps]
    rows = [[*map(style.plain, step.cells), *[""] * (count - len(step.cells))] for step in steps]
    places = [style.plain(f"{step.path}:{step.range.start.line}") if step.path else "" for step in steps]
    widths = [
        max((w for w in map(width, cells) if w <= _WIDEST_COLUMN), default=0)
        for cells in zip(*(row for row, remark in zip(rows, remarks, strict=True) if not remark), strict=True)
    ]
    place_width = max(map(width, places), default=0)
    number_width = len(str(sum(bool(row[0]) for row in rows))) + 1
    number = 0
    for step, row, place, remark in zip(steps, rows, places, remarks, strict=True):
        number += bool(row[0]) and not remark
        label = ("=" if remark else f"{number}." if row[0] else "").rjust(number_width)
        cells = padded(row[0], sum(widths) + 2) if remark else "  ".join(map(padded, row, widths))
        quote = style.plain("".join(step.excerpt).strip())
        where = style.paint("dim", f"{padded(place, place_width)}  {quote}".rstrip())
        yield f"  {label} {cells}  {where}".rstrip()


def problem_line(problem: CheckedProblem, style: Style) -> str:
    placed = zip(problem.structures, problem.structure_paths, strict=True)
    structures = " + ".join(name if path == problem.path else f"{name} ({path})" for name, path in placed)
    theories = " + ".join(problem.theories)
    blocks = f"{theories} with {structures or 'no structure'}" if theories else f"{structures} alone"
    verdict = {
        "satisfiable": style.paint("good", "satisfiable"),
        "inconsistent": style.paint("error", "inconsistent"),
        "open": "open (neither a conflict nor a model was found)",
    }[problem.verdict]
    gaps = "" if problem.complete else ", not all analysed"
    return f"{style.plain(f'{problem.path}: {blocks}')}: {verdict}{gaps}"


def summary_lines(report: Report, style: Style) -> Iterator[str]:
    tally = Counter(finding.severity for finding in report.findings)
    found = [
        style.paint(level, counted(tally[level], noun)) for level, noun in _NOUNS.items() if tally[level]
    ]
    files = counted(len(report.files), "file", zero="0")
    scope = (
        f"{counted(len(report.problems), 'problem')} in {files}"
        if report.problems
        else f"{files}, without reasoning"
    )
    yield f"Checked {scope}: {', '.join(found) or style.paint('good', 'no findings')}."
    if report.fixed:
        yield f"Applied {counted(report.fixed, 'fix', 'fixes')}."
    elif fixable := sum(any(fix.certain for fix in finding.fixes) for finding in report.findings):
        yield f"--fix repairs {counted(fixable, 'finding')}."
    if not report.passed and not tally[Severity.ERROR]:
        yield "This fails because strict checking allows no warning, and nothing unanalysed or undecided."
