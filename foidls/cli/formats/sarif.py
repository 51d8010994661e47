"""A report as a SARIF 2.1.0 log."""

from __future__ import annotations

import re
from importlib.metadata import version
from typing import Any, TypeAlias

from foidls.analysis.report import Range, Report, ReportedFinding, ReportedFix
from foidls.cli.terminal import printable
from foidls.host.paths import uri_reference
from foidls.rules.catalogue import catalogue
from foidls.source.findings import Severity

Json: TypeAlias = dict[str, Any]

_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note", Severity.HINT: "note"}


def sarif_log(report: Report) -> Json:
    codes = sorted({finding.code for finding in report.findings})
    run = {
        "tool": {
            "driver": {"name": "foidls", "version": version("foidls"), "rules": list(map(_rule, codes))}
        },
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": [_result(finding, codes.index(finding.code)) for finding in report.findings],
        "properties": {"problems": [problem.to_json() for problem in report.problems]},
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _rule(code: str) -> Json:
    entry = catalogue()[code]
    help_text = f"{entry.summary}\n\n{entry.explanation}".strip()
    return {
        "id": code,
        "shortDescription": {"text": entry.summary},
        "fullDescription": {"text": entry.summary},
        "help": {"text": help_text, "markdown": help_text},
        "defaultConfiguration": {"level": _LEVELS[entry.severity], "enabled": entry.enabled},
    }


def _result(finding: ReportedFinding, rule_index: int) -> Json:
    return {
        "ruleId": finding.code,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.severity],
        "message": _message(finding.message),
        "locations": [_location(finding.path, finding.range)],
        "relatedLocations": [
            {"id": number, "message": _message(related.message), **_location(related.path, related.range)}
            for number, related in enumerate(finding.related, 1)
        ],
        "fixes": [_fix(fix) for fix in finding.fixes if fix.certain and fix.edits],
    }


def _fix(fix: ReportedFix) -> Json:
    by_path: dict[str, list[Json]] = {}
    for edit in fix.edits:
        replacement = {"deletedRegion": _region(edit.range), "insertedContent": {"text": edit.text}}
        by_path.setdefault(edit.path, []).append(replacement)
    changes = [
        {"artifactLocation": _artifact(path), "replacements": edits} for path, edits in by_path.items()
    ]
    return {"description": _message(fix.title), "artifactChanges": changes}


def _message(text: str) -> Json:
    """In a message `[a](b)` is a link and `{0}` a placeholder, unless they are escaped."""
    without_links = re.sub(r"[\[\]]", r"\\\g<0>", printable(text))
    return {"text": re.sub(r"[{}]", r"\g<0>\g<0>", without_links)}


def _location(path: str, where: Range) -> Json:
    return (
        {"physicalLocation": {"artifactLocation": _artifact(path), "region": _region(where)}} if path else {}
    )


def _artifact(path: str) -> Json:
    return {"uri": uri_reference(path)}


def _region(where: Range) -> Json:
    start, end = where
    return {
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    }
