"""The `junit` format: a suite for each file, with a failed test for each finding, or one that passed."""

from typing import TextIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from abacist.cli.findings import Finding, Report
from abacist.cli.terminal import escaped, without_ci_commands
from abacist.project.codes import NOT_CHECKED


def write_junit(report: Report, stream: TextIO) -> None:
    by_file: dict[str, list[Finding]] = {name: [] for name in report.files}
    for finding in report.findings:
        by_file.setdefault(finding.place.file, []).append(finding)
    root = Element("testsuites", name="abacist")
    for name, findings in by_file.items():
        suite = SubElement(root, "testsuite", name=escaped(name), skipped="0", time="0")
        for finding in findings:
            _add_case(suite, finding)
        if not findings:
            SubElement(suite, "testcase", name="no findings", classname=escaped(name), time="0")
        _count(suite)
    _count(root)
    indent(root)
    print('<?xml version="1.0" encoding="UTF-8"?>', file=stream)
    print(without_ci_commands(tostring(root, "us-ascii").decode(), "&#91;"), file=stream)


def _add_case(suite: Element, finding: Finding) -> None:
    place, code = finding.place, finding.code.name
    name = f"{code} at {place.line}:{place.column}"
    case = SubElement(suite, "testcase", name=name, classname=escaped(place.file), time="0")
    outcome = SubElement(
        case, "error" if code in NOT_CHECKED else "failure", type=code, message=escaped(finding.message)
    )
    # One line, so that nothing of the user's can start a line of a CI log.
    where = f"{place.file}:{place.line}:{place.column}"
    outcome.text = escaped(f"{where}: {finding.severity}[{code}]: {'; '.join(finding.paragraphs)}")


def _count(element: Element) -> None:
    for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        element.set(total, str(len(element.findall(f".//{tag}"))))
