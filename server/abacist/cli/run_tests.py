"""`abacist test`."""

import argparse
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from abacist.cli.dialects import require_valid_settings
from abacist.cli.findings import name_of
from abacist.cli.formats import DOCUMENTS
from abacist.cli.formats.test_runs import WRITERS, summary
from abacist.cli.memory import collect_seldom, skip_last_collection
from abacist.cli.progress import with_progress
from abacist.cli.scheduling import jobs_allowed
from abacist.cli.selection import Selection, require_valid_options, select
from abacist.cli.terminal import Status, UsageError, complain, escaped, stop_writing
from abacist.cli.tester import ScriptReport, Tester, count_verdicts, trouble_report
from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.project.reading import reason
from abacist.semantics.crashes import OUR_BUG
from abacist.semantics.runs import End, Verdict
from abacist.text.wording import quoted


def run(options: argparse.Namespace) -> int:
    if "-" in options.paths:
        raise UsageError("`test` needs files, not standard input")
    require_valid_options(options)
    collect_seldom()
    selection = select(options)
    require_valid_settings(selection.configuration)
    paths = _candidates(selection)
    reports = with_progress(_run_all(paths, selection.configuration, options), len(paths), "Testing", minimum=2)
    scripts = [report for report in reports if report]
    for folder in selection.unreadable_folders:
        scripts.append(trouble_report(folder.path or Path(), folder.findings[0].message))
    scripts.sort(key=lambda script: script.file.split(os.sep))
    _warn_of_files_without_tests(selection.configuration, scripts)
    try:
        WRITERS[options.format](scripts, sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:
        stop_writing()
    if options.format in DOCUMENTS:
        print(summary(scripts), file=sys.stderr)
    if options.coverage is not None:
        _write_coverage(options.coverage, scripts)
    skip_last_collection()
    return _status(scripts)


def _candidates(selection: Selection) -> list[Path]:
    configuration = selection.configuration

    def is_candidate(path: Path) -> bool:
        if path in configuration.flags.named:
            return True
        language = configuration.language_for(path)
        return language is not None and get_language(language).may_hold_tests(path)

    return [source.path for source in selection.sources if source.path and is_candidate(source.path)]


def _run_all(
    paths: list[Path], configuration: Configuration, options: argparse.Namespace
) -> Iterator[ScriptReport | None]:
    make_tester = partial(Tester, configuration.flags, options.coverage is not None)
    jobs = min(jobs_allowed(), len(paths))
    if jobs < 2:
        return map(make_tester(), paths)
    from abacist.cli.workers import share_out

    return share_out(make_tester, paths, jobs, _dead_worker_report)


def _dead_worker_report(path: Path, status: int | None) -> ScriptReport | None:
    message = f"the process that ran this file ended with status {status}. Unless memory ran out, {OUR_BUG}"
    return trouble_report(path, message)


def _warn_of_files_without_tests(configuration: Configuration, scripts: list[ScriptReport]) -> None:
    named = {name_of(path) for path in configuration.flags.named}
    for name in sorted(named - {script.file for script in scripts}):
        complain(f"{quoted(name, 200)} is not a file of tests")
    if not scripts and not named:
        complain("found no tests to run")


def _write_coverage(destination: str, scripts: list[ScriptReport]) -> None:
    """As LCOV, with the counts of all scripts added up."""
    totals: dict[str, Counter[int]] = defaultdict(Counter)
    for script in scripts:
        for name, counts in script.coverage:
            totals[name].update(counts)
    lines = []
    for name, counts in sorted(totals.items()):
        lines += ["TN:", f"SF:{escaped(name)}", *(f"DA:{line},{count}" for line, count in sorted(counts.items()))]
        lines += [f"LF:{len(counts)}", f"LH:{sum(count > 0 for count in counts.values())}", "end_of_record"]
    try:
        Path(destination).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    except OSError as error:
        raise UsageError(f"cannot write {quoted(destination, 200)}: {reason(error)}") from error


def _status(scripts: list[ScriptReport]) -> Status:
    if any(script.is_trouble for script in scripts):
        return Status.TROUBLE
    if count_verdicts(scripts)[Verdict.FAILED] or any(script.end is End.STOPPED for script in scripts):
        return Status.FAULTS
    return Status.CLEAN
