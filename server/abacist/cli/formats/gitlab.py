"""The `gitlab` format: a Code Quality report, which GitLab shows in a merge request."""

from typing import TextIO

from abacist.cli.findings import Report
from abacist.cli.formats.shared import in_checkout, write_document
from abacist.semantics.diagnostics import Severity

_SEVERITIES = {Severity.ERROR: "major", Severity.WARNING: "minor", Severity.HINT: "info"}


def write_gitlab(report: Report, stream: TextIO) -> None:
    issues = [
        {
            "type": "issue",
            "check_name": finding.code.name,
            "description": finding.message,
            "categories": ["Bug Risk"],
            "fingerprint": fingerprint,
            "severity": _SEVERITIES[finding.severity],
            "location": {
                "path": _path(finding.place.file),
                "lines": {"begin": finding.place.line, "end": finding.place.end_line},
            },
        }
        for finding, fingerprint in zip(report.findings, report.fingerprints(_path), strict=True)
    ]
    write_document(issues, stream)


def _path(name: str) -> str:
    return in_checkout(name, "CI_PROJECT_DIR")
