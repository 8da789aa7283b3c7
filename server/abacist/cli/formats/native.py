"""The `json` format. Keys may be added to it, but none may go or change its meaning."""

from typing import TextIO

from abacist.cli.findings import Report, SourceRange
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
        }
        for finding in report.findings
    ]
    write_document({"files": len(report.files), "diagnostics": diagnostics}, stream)


def _place(place: SourceRange) -> dict[str, object]:
    return {key: getattr(place, key) for key in ("file", "line", "column", "end_line", "end_column")}
