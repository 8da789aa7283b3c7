"""The `sarif` format, version 2.1.0, which code-scanning services read."""

import os
import re
from pathlib import Path
from typing import TextIO
from urllib.parse import quote

from abacist import __version__
from abacist.cli.findings import Finding, Report, SourceRange
from abacist.cli.formats.shared import in_checkout, write_document
from abacist.project.codes import INVALID_SETTING
from abacist.semantics.diagnostics import Code, Severity

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.HINT: "note"}


def write_sarif(report: Report, stream: TextIO) -> None:
    codes = {finding.code.name: finding.code for finding in report.findings}
    indexes = {name: index for index, name in enumerate(sorted(codes))}
    driver = {"name": "Abacist", "version": __version__, "rules": [_rule(codes[name]) for name in indexes]}
    run = {
        "tool": {"driver": driver},
        # GitHub drops all the results of an unsuccessful run. That is right only if faulty settings stopped the check.
        "invocations": [{"executionSuccessful": INVALID_SETTING.name not in codes}],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": [
            _result(finding, indexes[finding.code.name], fingerprint)
            for finding, fingerprint in zip(report.findings, report.fingerprints(_path), strict=True)
        ],
    }
    write_document({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, stream)


def _rule(code: Code) -> dict[str, object]:
    return {
        "id": code.name,
        "shortDescription": _message(code.summary),
        "fullDescription": _message(f"{code.summary} {code.explanation}"),
        "help": _message(code.explanation),
        "defaultConfiguration": {"enabled": code.enabled, "level": _LEVELS[code.severity]},
    }


def _result(finding: Finding, rule: int, fingerprint: str) -> dict[str, object]:
    return {
        "ruleId": finding.code.name,
        "ruleIndex": rule,
        "level": _LEVELS[finding.severity],
        "message": _message("\n".join(finding.paragraphs)),
        "locations": [_location(finding.place)],
        "relatedLocations": [
            {"id": index, **_location(place), "message": _message(message)}
            for index, (place, message) in enumerate(finding.related)
        ],
        "partialFingerprints": {"abacist/v1": fingerprint},
    }


def _message(text: str) -> dict[str, str]:
    """In SARIF's plain text, `{0}` is a placeholder and `[a](b)` a link."""
    if "](" in text:
        text = re.sub(r"[\\\[\]]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _path(name: str) -> str:
    return in_checkout(name, "GITHUB_WORKSPACE")


def _location(place: SourceRange) -> dict[str, object]:
    name = _path(place.file).encode("utf-8", "surrogateescape")
    uri = Path(os.fsdecode(name)).as_uri() if os.path.isabs(name) else quote(name)
    start = {"startLine": place.line, "startColumn": place.column}
    region = {**start, "endLine": place.end_line, "endColumn": place.end_column}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
