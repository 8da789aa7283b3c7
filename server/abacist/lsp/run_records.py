"""What the server keeps of a run, and tells its client. It is plain data, so that it holds no file in memory."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from abacist.ide.run_marks import Mark, distinct_tests, failures_of, marks_of
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.documents import Documents
from abacist.lsp.inbox import Json
from abacist.project.reporting import reported_of_run
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.semantics.runs import End, ScriptResult, Stop, Test, Values, Verdict, summary_of_runs
from abacist.text.interruption import checkpoint, with_checkpoints
from abacist.text.wording import shortened

_MAX_TEXT = 20_000


class Record(NamedTuple):
    report: Json  # docs/protocol.md gives its form.
    texts: Mapping[Path, str | None]  # The record holds while these files have these texts.
    marks: Mapping[Path, Sequence[Mark]]
    diagnostics: Mapping[Path, Sequence[Json]]
    values: Mapping[tuple[Path | None, int, int], Values]


def record_of(
    script: Path, result: ScriptResult, texts: Mapping[Path, str | None], documents: Documents, publisher: Publisher
) -> Record:
    marks: dict[Path, list[Mark]] = defaultdict(list)
    for file, mark in marks_of(result):
        checkpoint()
        marks[file.path or script].append(mark)
    failures: dict[File, list[Diagnostic]] = defaultdict(list)
    code = full_language(result.files[0]).failed_test_code
    for file, failure in failures_of(result, code) if code else ():
        failures[file].append(failure)
    diagnostics = {
        file.path or script: publisher.converted(file.lines, reported_of_run(file, documents.configuration, found))
        for file, found in failures.items()
    }
    report: Json = {"uri": documents.uri_of(script), "end": result.end}
    report["tests"] = [_test(test, documents) for test in distinct_tests(result)]
    if result.stop:
        report |= {"message": shortened(result.stop.message, _MAX_TEXT), "stop": _stop(result.stop, documents)}
    watched = with_checkpoints(list(result.values.items()))
    values = {(place.file.path, place.start, place.end): seen for place, seen in watched}
    return Record(report, texts, marks, diagnostics, values)


def record_of_trouble(uri: str, message: str, texts: Mapping[Path, str | None]) -> Record:
    """For a script that could not be run at all."""
    return Record({"uri": uri, "end": End.UNSUPPORTED, "tests": [], "message": message}, texts, {}, {}, {})


def answer_of(records: Sequence[Record]) -> Json:
    reports = [record.report for record in records]
    verdicts = Counter(Verdict(test["outcome"]) for report in reports for test in report["tests"])
    return {"text": summary_of_runs(verdicts, [report["end"] for report in reports]), "scripts": reports}


def _test(test: Test, documents: Documents) -> Json:
    checkpoint()
    texts = {"name": test.name, "message": test.message or None, "wanted": test.wanted, "got": test.got}
    found: Json = {key: shortened(text, _MAX_TEXT) for key, text in texts.items() if text is not None}
    found |= documents.location(test.place) | {"outcome": test.verdict}
    return found | ({"cause": _stop(test.cause, documents)} if test.cause else {})


def _stop(stop: Stop, documents: Documents) -> Json:
    stack = [{"function": frame.name, **documents.location(frame.call)} for frame in stop.stack]
    return documents.location(stop.place) | {"message": shortened(stop.message, _MAX_TEXT), "stack": stack}
