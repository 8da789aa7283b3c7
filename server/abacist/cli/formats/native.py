"""The `json` format. Keys may be added to it, but none may go or change its meaning."""

from typing import TextIO

from abacist.cli.findings import FoundFix, Report, SourceRange
from abacist.cli.formats.shared import write_document


def write_json(report: Report, stream: TextIO) -> None:
    diagnostics = [
        {
            **_place(finding.place),
            "severity": finding.severity,
            "code": finding.code.name,
            "message": finding.message,
            "help": finding.help,
            "related": [{**_place(place), "message": message} for place, message in finding.related],
            "fixes": [_fix(fix) for fix in finding.fixes],
        }
        for finding in report.findings
    ]
    write_document({"files": len(report.files), "diagnostics": diagnostics}, stream)


def _fix(fix: FoundFix) -> dict[str, object]:
    edits = [{**_place(place), "text": text} for place, text in fix.edits]
    return {"title": fix.title, "safe": fix.is_safe, "preferred": fix.is_preferred, "edits": edits}


def _place(place: SourceRange) -> dict[str, object]:
    return {key: getattr(place, key) for key in ("file", "line", "column", "end_line", "end_column")}
