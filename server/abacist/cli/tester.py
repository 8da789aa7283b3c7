"""Runs one script after another, in the command's own process or in a worker, and gives the results as plain data."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from abacist.cli.findings import SourceRange, name_of, source_range
from abacist.languages import get_language
from abacist.project.configuration import Configuration, Flags
from abacist.project.reading import Unreadable, read_file
from abacist.project.workspace import Workspace
from abacist.semantics.crashes import OUR_BUG, crash_problem
from abacist.semantics.runs import End, RunRequest, ScriptResult, Stop, Test, Verdict
from abacist.semantics.symbols import Location


class StopReport(NamedTuple):
    message: str
    place: SourceRange
    stack: Sequence[tuple[str, SourceRange]] = ()  # Each function, and the call that entered it. The innermost first.


class CaseReport(NamedTuple):
    place: SourceRange
    name: str
    verdict: Verdict
    message: str
    wanted: str | None
    got: str | None
    cause: StopReport | None


class ScriptReport(NamedTuple):
    file: str
    tests: Sequence[CaseReport] = ()
    end: End = End.FINISHED
    stop: StopReport | None = None
    printed: Sequence[str] = ()
    coverage: Sequence[tuple[str, dict[int, int]]] = ()
    is_trouble: bool = False  # The file could not be read, or Abacist failed on it.


def count_verdicts(scripts: Sequence[ScriptReport]) -> Counter[Verdict]:
    return Counter(test.verdict for script in scripts for test in script.tests)


def trouble_report(path: Path, message: str) -> ScriptReport:
    name = name_of(path)
    return ScriptReport(name, end=End.UNSUPPORTED, stop=StopReport(message, SourceRange(name)), is_trouble=True)


class Tester:
    def __init__(self, flags: Flags, wants_coverage: bool) -> None:
        self._configuration = Configuration(flags, Path.cwd())
        self._request = RunRequest(wants_coverage=wants_coverage)
        self._workspace = Workspace(self._configuration.options_for, self._configuration)

    def __call__(self, path: Path) -> ScriptReport | None:
        """None if the file holds no tests of its own."""
        try:
            return self._run(path)
        except Exception as error:
            self._workspace = Workspace(self._configuration.options_for, self._configuration)
            message = crash_problem(error, "this file").message
            return trouble_report(path, f"{message}; {OUR_BUG}")

    def _run(self, path: Path) -> ScriptReport | None:
        language_id = self._configuration.language_for(path)
        language = get_language(language_id) if language_id else None
        # Files stay in the workspace, since the scripts of a project load the same contracts.
        file = self._workspace.hold(path, language) if language else None
        if not (language and file):
            return trouble_report(path, _why_unreadable(path))
        if not language.holds_tests(file):
            return None
        return _script_report(name_of(path), language.run_tests(file, self._request))


def _why_unreadable(path: Path) -> str:
    try:
        read_file(path)
    except Unreadable as error:
        return f"cannot read this file: {error}"
    return "its ending names no language; give one with `--language`"


def _script_report(name: str, result: ScriptResult) -> ScriptReport:
    return ScriptReport(
        name,
        [_case_report(test) for test in result.tests],
        result.end,
        _stop_report(result.stop),
        [line.text for line in result.printed],
        [(name_of(file.path), dict(lines)) for file, lines in result.coverage.items()],
    )


def _case_report(test: Test) -> CaseReport:
    place = _range_of(test.place)
    return CaseReport(place, test.name, test.verdict, test.message, test.wanted, test.got, _stop_report(test.cause))


def _stop_report(stop: Stop | None) -> StopReport | None:
    if stop is None:
        return None
    return StopReport(stop.message, _range_of(stop.place), [(name, _range_of(call)) for name, call in stop.stack])


def _range_of(place: Location) -> SourceRange:
    return source_range(place.file.lines, name_of(place.file.path), place)
