"""The `json` format. Keys may be added to it, but none may go or change its meaning."""

import json
from typing import TextIO

from abacist.cli.findings import Place, Report


def write_json(report: Report, stream: TextIO) -> None:
    diagnostics = [
        {
            **_place(finding.place),
            "severity": finding.severity,
            "code": finding.code,
            "message": finding.message,
            "help": finding.help,
            "related": [{**_place(place), "message": message} for place, message in finding.related],
        }
        for finding in report.findings
    ]
    print(json.dumps({"files": report.files, "diagnostics": diagnostics}), file=stream)


def _place(place: Place) -> dict[str, object]:
    return {key: getattr(place, key) for key in ("file", "line", "column", "end_line", "end_column")}
