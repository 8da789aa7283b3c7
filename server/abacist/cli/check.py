"""`abacist check`."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from abacist.cli.checker import Result, Task
from abacist.cli.findings import Finding, Report, finding_of, name_of
from abacist.cli.formats import DOCUMENTS, write_report
from abacist.cli.formats.human import summary
from abacist.cli.memory import collect_seldom, skip_last_collection
from abacist.cli.progress import with_progress
from abacist.cli.scheduling import check_all
from abacist.cli.selection import Selection, require_valid_options, select
from abacist.cli.terminal import Status, complain, stop_writing
from abacist.project.codes import NOT_CHECKED
from abacist.project.configuration import Configuration
from abacist.project.reading import normalised
from abacist.semantics.diagnostics import Severity
from abacist.text.lines import LineIndex
from abacist.text.wording import quoted


class _Outcome(NamedTuple):
    report: Report
    status: Status
    results: Sequence[Result] = ()


def run(options: argparse.Namespace) -> int:
    require_valid_options(options)
    collect_seldom()
    if options.watch:
        from abacist.cli.watch import watch

        def check_and_print(selection: Selection) -> Sequence[Result]:
            outcome = _check(options, selection)
            _print(options.format, outcome.report)
            return outcome.results

        watch(options, check_and_print)
    outcome = _check(options, select(options))
    try:
        _print(options.format, outcome.report)
    except BrokenPipeError:
        stop_writing()
    skip_last_collection()
    return outcome.status


def _print(format: str, report: Report) -> None:
    write_report(format, report, sys.stdout)
    sys.stdout.flush()
    if format in DOCUMENTS:
        print(summary(report), file=sys.stderr)


def _check(options: argparse.Namespace, selection: Selection) -> _Outcome:
    configuration = selection.configuration
    # With faulty settings, a report could be about the wrong files, in the wrong dialect.
    if faults := _settings_faults(configuration):
        return _Outcome(Report([], faults), Status.TROUBLE)
    baseline = None
    if options.baseline:
        from abacist.cli.baseline import Baseline

        baseline = Baseline(normalised(Path(options.baseline)), may_be_new=options.update_baseline)
    results = _results(Task(configuration.flags, options.hints, options.fix), selection)
    total = sum(len(result.findings) for result in results)
    if baseline:
        if options.update_baseline:
            baseline.update(results)
        results = [result._replace(findings=baseline.new_among(result.path, result.findings)) for result in results]
    files = [name_of(result.path) for result in results if result.is_counted]
    _warn_of_unchecked(results)
    findings = [finding for result in results for finding in result.findings]
    return _Outcome(
        Report(files, findings, sum(result.fixed for result in results), total - len(findings)),
        max((_status(result, configuration) for result in results), default=Status.CLEAN),
        results,
    )


def _settings_faults(configuration: Configuration) -> list[Finding]:
    return [
        finding_of(fault, LineIndex(settings.text), name_of(settings.path))
        for settings in configuration.settings_read()
        for fault in settings.faults
    ]


def _warn_of_unchecked(results: list[Result]) -> None:
    counted = [result for result in results if result.is_counted]
    if not counted:
        complain("found no files to check")
    if skipped := [result for result in counted if result.unrecognised]:
        which = quoted(name_of(skipped[0].path), 200) if len(skipped) == 1 else f"{len(skipped)} of the named files"
        complain(f"recognised no code in {which}; if there is some, give `--language {skipped[0].unrecognised}`")


def _results(task: Task, selection: Selection) -> list[Result]:
    """In the order of their paths."""

    def check(task: Task) -> list[Result]:
        results = check_all(task, selection.configuration, selection.sources)
        results = with_progress(map(_save, results), len(selection.sources))
        return sorted([*results, *selection.unreadable_folders], key=lambda result: name_of(result.path).split(os.sep))

    results = check(task)
    for result in results:
        if result.not_fixed:
            complain(f"cannot fix {quoted(name_of(result.path), 200)}: {result.not_fixed}")
    if any(result.fixed or result.not_fixed for result in results):
        # A file may have been checked before one that it imports was fixed.
        pairs = zip(results, check(task._replace(fix=False)), strict=True)
        return [again._replace(fixed=first.fixed, not_fixed=first.not_fixed) for first, again in pairs]
    return results


def _save(result: Result) -> Result:
    if not (result.path and result.unsaved):
        return result
    from abacist.cli.fixing import NotFixed, save

    try:
        save(result.path, *result.unsaved)
    except NotFixed as error:
        return result._replace(fixed=0, not_fixed=str(error), unsaved=None)
    return result._replace(unsaved=None)


def _status(result: Result, configuration: Configuration) -> Status:
    if result.not_fixed or any(finding.code.name in NOT_CHECKED for finding in result.findings):
        return Status.TROUBLE
    severities = {finding.severity for finding in result.findings}
    if Severity.ERROR in severities or (Severity.WARNING in severities and configuration.fails_on_warning(result.path)):
        return Status.FAULTS
    return Status.CLEAN
