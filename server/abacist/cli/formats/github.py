"""The `github` format: workflow commands, which GitHub Actions shows on the lines of a pull request."""

import io
from typing import TextIO

from abacist.cli.findings import Report, SourceRange
from abacist.cli.formats.human import summary
from abacist.cli.formats.shared import in_checkout
from abacist.cli.terminal import escaped, printable
from abacist.semantics.diagnostics import Severity

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.HINT: "notice"}
_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _DATA | str.maketrans({":": "%3A", ",": "%2C"})


def write_github(report: Report, stream: TextIO) -> None:
    if isinstance(stream, io.TextIOWrapper):  # The runner reads UTF-8, whatever the system's code page is.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    for finding in report.findings:
        title = f"abacist ({finding.code.name})"
        print(annotation(finding.severity, title, finding.place, finding.paragraphs), file=stream)
    print(summary(report), file=stream)


def annotation(severity: Severity, title: str, place: SourceRange, paragraphs: list[str]) -> str:
    name = in_checkout(place.file, "GITHUB_WORKSPACE")
    properties = {"title": title, "file": name, "line": str(place.line), "endLine": str(place.end_line)}
    if place.line == place.end_line:  # GitHub takes columns only within one line.
        properties |= {"col": str(place.column), "endColumn": str(place.end_column)}
    head = ",".join(f"{key}={escaped(value.translate(_PROPERTY))}" for key, value in properties.items())
    # The log shows the message alone, so it repeats the place.
    body = f"{name}:{place.line}:{place.column}: " + "\n".join(paragraphs)
    return printable(f"::{_COMMANDS[severity]} {head}::{body.translate(_DATA)}")
