"""Measures speed and memory through the real server and command, and prints each figure beside its goal.

With no FILES it measures generated programs. docs/performance.md explains the method. Exits with 1 if a goal is missed.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from abacist.languages import ENDINGS, get_language, language_of
from abacist.project.reading import Unreadable
from benchmarks.timing import command_rows, lint_rows, project_rows, server_rows
from benchmarks.timing.editor import editing
from benchmarks.timing.processes import Failure, Install
from benchmarks.timing.programs import generated, given
from benchmarks.timing.report import Report

_ROWS = (*server_rows.ROWS, "start", "compiler", "cores", "project", "script", "format", "proofs", "lints")


def main() -> int:
    options, report, failures = _options(), Report(), 0
    with tempfile.TemporaryDirectory() as scratch:
        for measure in _measures(options, report, Install(options.python.absolute(), Path(scratch).resolve())):
            try:
                measure()
            except (Failure, Unreadable, OSError) as failure:
                report.note("not measured", str(failure))
                failures += 1
    report.heading(f"Goals met: {report.met}. Missed: {report.missed}.")
    return 2 if failures else int(report.missed > 0)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="FILES", help="files to type in, and folders to check on 1 and 2 cores")
    add("--generated", action="store_true", help="measure the generated programs as well as FILES")
    add("--row", action="append", choices=_ROWS, help="measure only this; may be repeated")
    add("--language", action="append", choices=list(ENDINGS), help="generate only this; may be repeated")
    add("--npm", type=Path, metavar="FOLDER", help="where @completium/archetype is installed, to compare on .arl FILES")
    add("--python", type=Path, default=Path(sys.executable), help="that of the environment whose Abacist is measured")
    options = parser.parse_args()
    for path in options.paths:
        if not (path.is_dir() or (path.is_file() and language_of(path))):
            parser.error(f"{path} is neither a folder nor a file in one of the languages")
    return options


def _measures(options: argparse.Namespace, report: Report, install: Install) -> Iterator[Callable[[], None]]:
    rows = set(options.row or _ROWS)
    uses_server = not rows.isdisjoint(server_rows.ROWS)
    for language in (options.language or ENDINGS) if options.generated or not options.paths else ():
        if uses_server:
            yield partial(server_rows.measure_generated, report, install, language, rows)
        if "start" in rows:
            yield partial(command_rows.measure_start, report, install, language)
        if "format" in rows and get_language(language).style():
            yield partial(command_rows.measure_generated_formatting, report, install, language)
        if "lints" in rows:
            yield partial(lint_rows.measure_lints, report, generated(language, server_rows.LINES, install.scratch))
    for path in options.paths:
        if path.is_dir():
            if "cores" in rows:
                yield partial(command_rows.measure_cores, report, install, path)
            if "format" in rows:
                yield partial(command_rows.measure_formatting, report, install, path)
            if "project" in rows:
                yield partial(project_rows.measure_project, report, install, path)
        elif name := language_of(path):
            if uses_server:
                yield partial(_measure_file, report, install, name, path, rows)
            if "proofs" in rows and path.name.startswith("coin") and path.suffix == ".pact":
                yield partial(command_rows.measure_proofs, report, install, path)
            if "lints" in rows:
                yield partial(_measure_lints, report, name, path)
            if "script" in rows and path.suffix == ".repl":
                yield partial(command_rows.measure_script, report, install, path)
            if "compiler" in rows and options.npm and name == "archetype":
                yield partial(command_rows.measure_compiler, report, install, path, options.npm)


def _measure_file(report: Report, install: Install, language: str, path: Path, rows: set[str]) -> None:
    report.heading(str(path))
    with editing(install) as editor:
        server_rows.measure_program(report, editor, given(language, path), rows)


def _measure_lints(report: Report, language: str, path: Path) -> None:
    lint_rows.measure_lints(report, given(language, path.absolute()))


if __name__ == "__main__":
    sys.exit(main())
