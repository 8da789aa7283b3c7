"""What `abacist eval` reads from files and standard input, and how it prints the values of a whole file."""

import argparse
import os
import sys
from pathlib import Path
from typing import NamedTuple

from abacist.cli.dialects import require_dialect, require_valid_settings
from abacist.cli.findings import finding_of, name_of
from abacist.cli.formats.human import full_text
from abacist.cli.terminal import Painter, Status, UsageError, printable
from abacist.ide.steps import trace_lines
from abacist.languages import get_language, language_of
from abacist.project.configuration import Configuration, Flags
from abacist.project.reading import Unreadable, normalised, read_file, read_stream
from abacist.project.reporting import reported
from abacist.project.workspace import Workspace
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.language import Language, Options, Shown
from abacist.text.wording import quoted

STANDARD_INPUT = "-"


class Source(NamedTuple):
    path: Path | None  # None for standard input.
    language: Language
    text: str


def read_argument(name: str) -> str:
    try:
        return (read_stream(sys.stdin.buffer) if name == STANDARD_INPUT else read_file(Path(name))).text
    except Unreadable as error:
        what = "standard input" if name == STANDARD_INPUT else quoted(name)
        raise UsageError(f"cannot read {what}: {error}") from error


def names_file(argument: str) -> bool:
    """Whether an argument that could be JSON text stands for a file, which may be missing."""
    has_ending = language_of(Path(argument)) is not None and '"' not in argument
    return argument == STANDARD_INPUT or has_ending or (os.path.exists(argument) and not _is_word(argument))


def _is_word(argument: str) -> bool:
    return argument in ("true", "false", "null") or argument.lstrip("-").replace(".", "", 1).isdecimal()


def source_of(options: argparse.Namespace) -> Source | None:
    """The file that is given in place of an expression, in a language whose files have values."""
    if options.expression is not None and options.file is not None:
        return None
    name = options.expression or options.file
    language_id = options.language or (language_of(Path(name)) if name else None)
    if not (name and language_id and get_language(language_id).has_results and names_file(name)):
        return None
    if name == STANDARD_INPUT == options.data:
        raise UsageError("standard input can hold the rule or the data, but not both")
    path = None if name == STANDARD_INPUT else normalised(Path(name))
    return Source(path, get_language(language_id), read_argument(name))


def print_file(source: Source, options: argparse.Namespace, data: object) -> int | None:
    """None if the file is no document that holds rules, and has no error. It is then one expression."""
    path, language, text = source
    require_dialect(options.dialect, [language], for_expression=True)
    configuration = Configuration(Flags(named=frozenset([path])), Path.cwd())
    configuration.settings_for(path)
    require_valid_settings(configuration)

    def options_for(path: Path | None, language: Language) -> Options:
        stated = configuration.options_for(path, language)
        dialect = options.dialect or stated.dialect
        return stated._replace(dialect=dialect, data=data, is_stated=True, is_run=True, wants_trace=options.trace)

    file = Workspace(options_for, configuration).open(path, language, text)
    found = [item for item in reported(file, configuration) if item.severity is not Severity.HINT]
    errors = [item for item in found if item.severity is Severity.ERROR]
    results = list(language.results(file))
    if not results and not errors:
        return None
    paint = Painter(sys.stderr)
    for diagnostic in found:
        print(full_text(finding_of(diagnostic, file.lines, name_of(path)), paint), file=sys.stderr)
    for shown in results:
        start = shown.unit.start
        if not any(start <= error.start < start + len(shown.unit.text) for error in errors):
            _print_result(shown, options.trace)
    if any(error.code is codes.INTERNAL_ERROR for error in errors):
        return Status.TROUBLE
    return Status.FAULTS if errors or any(shown.failure for shown in results) else Status.CLEAN


def _print_result(shown: Shown, with_trace: bool) -> None:
    title, unit, expression, failure, is_summary = shown
    if is_summary:
        value = expression.inline.removeprefix("= ")
    elif failure:
        value = f"fails{f' with {failure.name}' if failure.name else ''}: {failure.message}"
    elif expression.value is NO_VALUE:
        value = str(expression.type)
    else:
        value = f"{unit.file.language.show(expression.value, expression.type)} : {expression.type}"
    print(printable(f"{title} = {value}" if title else value))
    if not is_summary:
        for line in (*expression.notes, *(trace_lines(unit, expression) if with_trace else ())):
            print(printable(f"  {line}" if title else line))
