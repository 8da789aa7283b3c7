"""The ways in which `test` prints its results."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TextIO

from abacist.cli.findings import SourceRange
from abacist.cli.formats.github import annotation
from abacist.cli.formats.human import excerpt_lines, place_text
from abacist.cli.formats.shared import write_document
from abacist.cli.terminal import Painter, escaped, printable, without_ci_commands
from abacist.cli.tester import CaseReport, ScriptReport, StopReport, count_verdicts
from abacist.semantics.diagnostics import Severity
from abacist.semantics.runs import End, Verdict, summary_of_runs
from abacist.text.wording import shortened

_MAX_VALUE = 2_000  # Characters of a value that people are shown. The JSON format has it whole.


class _Notice(NamedTuple):
    """A test that did not pass, or an early end."""

    word: str
    severity: Severity
    place: SourceRange
    message: str
    details: Sequence[str]


def summary(scripts: Sequence[ScriptReport]) -> str:
    return summary_of_runs(count_verdicts(scripts), [script.end for script in scripts])


def _notices(script: ScriptReport) -> Iterator[_Notice]:
    yield from (_test_notice(test) for test in script.tests if test.verdict is not Verdict.PASSED)
    if script.stop:
        yield _end_notice(script, script.stop)


def _test_notice(test: CaseReport) -> _Notice:
    values = (("wanted", test.wanted), ("got", test.got))
    details = [f"{word}: {shortened(text, _MAX_VALUE)}" for word, text in values if text is not None]
    if test.cause:
        details += [f"at {place_text(test.cause.place)}", *_stack_lines(test.cause)]
    severity = Severity.ERROR if test.verdict is Verdict.FAILED else Severity.WARNING
    return _Notice(test.verdict, severity, test.place, f"{test.name}: {test.message}", details)


def _end_notice(script: ScriptReport, stop: StopReport) -> _Notice:
    details = _stack_lines(stop)
    if stop.place.file != script.file:
        details.append(f"in the run of {script.file}")
    severity = Severity.ERROR if script.end is End.STOPPED or script.is_trouble else Severity.WARNING
    return _Notice(script.end, severity, stop.place, stop.message, details)


def _stack_lines(stop: StopReport) -> list[str]:
    return [f"in {name}, called at {place_text(call)}" for name, call in stop.stack]


def _write_full(scripts: Sequence[ScriptReport], stream: TextIO) -> None:
    paint = Painter(stream)
    for script in scripts:
        notices = list(_notices(script))
        if notices and script.printed:  # What a script prints is of use only if something went wrong.
            printed = (f"  | {printable(text)}" for text in script.printed)
            print(f"Printed by {printable(script.file)}:", *printed, "", sep="\n", file=stream)
        for word, severity, place, message, details in notices:
            width = len(str(place.line))
            lines = [f"{paint(severity, word)}: {paint('strong', printable(message))}"]
            lines += excerpt_lines(place, "^", severity, "", width, paint)
            lines += [f"{' ' * width} = {printable(detail)}" for detail in details]
            print(*lines, "", sep="\n", file=stream)
    print(summary(scripts), file=stream)


def _write_concise(scripts: Sequence[ScriptReport], stream: TextIO) -> None:
    paint = Painter(stream)
    for script in scripts:
        for word, severity, place, message, details in _notices(script):
            text = printable("; ".join([message, *details]))
            print(f"{place_text(place)}: {paint(severity, word)}: {text}", file=stream)
    print(summary(scripts), file=stream)


def _write_github(scripts: Sequence[ScriptReport], stream: TextIO) -> None:
    for script in scripts:
        for word, severity, place, message, details in _notices(script):
            print(annotation(severity, f"abacist test ({word})", place, [message, *details]), file=stream)
    print(summary(scripts), file=stream)


def _write_json(scripts: Sequence[ScriptReport], stream: TextIO) -> None:
    """Keys may be added to this format, but none may go or change its meaning."""
    write_document({"scripts": [_script_json(script) for script in scripts]}, stream)


def _script_json(script: ScriptReport) -> dict[str, object]:
    entry: dict[str, object] = {"file": script.file, "end": script.end}
    if script.stop:
        entry |= {"message": script.stop.message, "stop": _stop_json(script.stop)}
    return entry | {"tests": [_test_json(test) for test in script.tests], "printed": script.printed}


def _test_json(test: CaseReport) -> dict[str, object]:
    cause = _stop_json(test.cause) if test.cause else None
    optional = {"message": test.message or None, "wanted": test.wanted, "got": test.got, "cause": cause}
    entry = _place_json(test.place) | {"name": test.name, "outcome": test.verdict}
    return entry | {key: value for key, value in optional.items() if value is not None}


def _stop_json(stop: StopReport) -> dict[str, object]:
    stack = [{"function": name, **_place_json(call)} for name, call in stop.stack]
    return _place_json(stop.place) | {"message": stop.message, "stack": stack}


def _place_json(place: SourceRange) -> dict[str, object]:
    return {"file": place.file, "line": place.line, "column": place.column}


def _write_junit(scripts: Sequence[ScriptReport], stream: TextIO) -> None:
    from xml.etree.ElementTree import Element, SubElement, indent, tostring  # It is slow to import.

    def add_case(suite: Element, name: str, place: SourceRange, tag: str, notice: _Notice | None) -> None:
        case = SubElement(suite, "testcase", name=escaped(name), classname=suite.attrib["name"], time="0")
        case.attrib |= {"file": escaped(place.file), "line": str(place.line)}
        if notice:
            outcome = SubElement(case, tag, message=escaped(notice.message))
            # One line, so that nothing of the user's can start a line of a CI log.
            outcome.text = escaped("; ".join([f"{place_text(place)}: {notice.message}", *notice.details]))

    root = Element("testsuites", name="abacist test")
    for script in scripts:
        suite = SubElement(root, "testsuite", name=escaped(script.file), time="0")
        for test in script.tests:
            notice = None if test.verdict is Verdict.PASSED else _test_notice(test)
            add_case(suite, test.name, test.place, "failure" if test.verdict is Verdict.FAILED else "skipped", notice)
        if script.stop:
            notice = _end_notice(script, script.stop)
            tag = "error" if notice.severity is Severity.ERROR else "skipped"
            add_case(suite, "runs to its end", script.stop.place, tag, notice)
    for element in (*root, root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(total, str(len(element.findall(f".//{tag}"))))
    indent(root)
    print('<?xml version="1.0" encoding="UTF-8"?>', file=stream)
    print(without_ci_commands(tostring(root, "us-ascii").decode(), "&#91;"), file=stream)


WRITERS: dict[str, Callable[[Sequence[ScriptReport], TextIO], None]] = {
    "full": _write_full,
    "concise": _write_concise,
    "json": _write_json,
    "github": _write_github,
    "junit": _write_junit,
}
