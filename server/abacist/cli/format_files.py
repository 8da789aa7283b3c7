"""`abacist format`."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from abacist.cli.checker import Source
from abacist.cli.diffs import print_diff
from abacist.cli.findings import name_of
from abacist.cli.fixing import NotFixed, save
from abacist.cli.memory import collect_seldom, skip_last_collection
from abacist.cli.scheduling import jobs_for
from abacist.cli.selection import require_valid_options, select
from abacist.cli.terminal import Status, UsageError, complain, printable
from abacist.ide.formatting import NotFormatted, format_edits
from abacist.languages import get_language
from abacist.project.configuration import Configuration, Flags
from abacist.project.reading import Unreadable, read_file, read_stream
from abacist.project.workspace import Workspace
from abacist.semantics.crashes import OUR_BUG
from abacist.text.decoding import Decoded
from abacist.text.lines import LineIndex
from abacist.text.spans import apply_edits
from abacist.text.wording import counted, quoted


class _Result(NamedTuple):
    source: Source
    change: tuple[Decoded, str] | None = None  # The text before and after, if they differ.
    fault: str = ""  # Why it is not formatted.


def run(options: argparse.Namespace) -> int:
    require_valid_options(options)
    is_piped = "-" in options.paths or bool(options.stdin_filename)
    if is_piped and len(options.paths) > 1:
        raise UsageError("standard input cannot be formatted together with files")
    collect_seldom()
    configuration, sources, unreadable_folders = select(options)
    if not _report_settings_faults(configuration):
        return Status.TROUBLE
    sources = [source for source in sources if _has_formatter(source, configuration)]
    only_tells = options.check or options.diff
    piped = sys.stdin.buffer.read() if is_piped else b""
    results = [_Result(Source(folder.path), fault=folder.findings[0].message) for folder in unreadable_folders]
    results += _format_all(configuration, sources, piped)
    results.sort(key=lambda result: name_of(result.source.path).split(os.sep))
    if is_piped and not only_tells:
        results = _print_text(results, piped)
    else:
        results = [_tell(result, options.diff) if only_tells else _save(result) for result in results]
    for result in results:
        if result.fault:
            complain(f"cannot format {quoted(name_of(result.source.path), 200)}: {result.fault}")
    if not is_piped:
        print(_summary(results, only_tells), file=sys.stderr)
    skip_last_collection()
    if any(result.fault for result in results):
        return Status.TROUBLE
    return Status.FAULTS if only_tells and any(result.change for result in results) else Status.CLEAN


def _report_settings_faults(configuration: Configuration) -> bool:
    """Returns whether the settings are valid. If they are not, the width or the choice of files could be wrong."""
    faults = [(settings, fault) for settings in configuration.settings_read() for fault in settings.faults]
    for settings, fault in faults:
        complain(f"{name_of(settings.path)}:{LineIndex(settings.text).position(fault.start).line + 1}: {fault.message}")
    return not faults


def _has_formatter(source: Source, configuration: Configuration) -> bool:
    """A file in no language counts, so that it is reported."""
    language = configuration.language_for(source.path)
    if language is None or get_language(language).style():
        return True
    if source.path in configuration.flags.named:
        complain(f"{quoted(name_of(source.path), 200)} is left as it is: JSON and YAML have their own formatters")
    return False


def _format_all(configuration: Configuration, sources: list[Source], piped: bytes) -> Iterable[_Result]:
    jobs = jobs_for(sources)
    if jobs < 2:
        return (_format(configuration, source, piped) for source in sources)
    from abacist.cli.workers import share_out

    return share_out(partial(_make_worker, configuration.flags), sources, jobs, _dead_worker_result)


def _make_worker(flags: Flags) -> Callable[[Source], _Result]:
    return partial(_format, Configuration(flags, Path.cwd()))


def _dead_worker_result(source: Source, status: int | None) -> _Result:
    return _Result(source, fault=f"its process ended with status {status}. Unless memory ran out, {OUR_BUG}")


def _format(configuration: Configuration, source: Source, piped: bytes = b"") -> _Result:
    path, language = source.path, configuration.language_for(source.path)
    try:
        saved = read_file(path) if path and not source.is_piped else read_stream(io.BytesIO(piped))
        if language is None:
            return _Result(source, fault="its ending names no language; give one with `--language`")
        file = Workspace(configuration.options_for, configuration).open(path, get_language(language), saved.text)
        edits = format_edits(file, configuration.indent_width(path))
    except Unreadable as error:
        return _Result(source, fault=str(error))
    except NotFormatted as error:
        return _Result(source, fault=f"{error}: {error.detail}" if error.detail else str(error))
    except Exception as error:
        return _Result(source, fault=f"internal error: {error!r}; {OUR_BUG}")
    return _Result(source, (saved, apply_edits(saved.text, edits)) if edits else None)


def _print_text(results: list[_Result], piped: bytes) -> list[_Result]:
    """An editor puts what we print in the place of its text. So what cannot be formatted is printed as it came."""
    if results and (change := results[0].change):
        try:
            piped = change[0].encode(change[1])
        except UnicodeError as error:
            results = [_Result(results[0].source, fault=str(error))]
    sys.stdout.buffer.write(piped)
    return results


def _tell(result: _Result, wants_diff: bool) -> _Result:
    if result.change and wants_diff:
        print_diff(name_of(result.source.path), *result.change)
    elif result.change:
        print(f"would format {printable(name_of(result.source.path))}")
    return result


def _save(result: _Result) -> _Result:
    try:
        if result.change and result.source.path:
            save(result.source.path, *result.change)
    except NotFixed as error:
        return _Result(result.source, fault=str(error))
    return result


def _summary(results: list[_Result], only_tells: bool) -> str:
    if not results:
        return "abacist: found no files to format"
    changed, failed = sum(bool(result.change) for result in results), sum(bool(result.fault) for result in results)
    parts = [
        f"{counted(changed, 'file')} {'would be ' if only_tells else ''}formatted",
        f"{len(results) - changed - failed:,} unchanged",
    ]
    return ", ".join([*parts, f"{failed:,} could not be formatted"] if failed else parts)
