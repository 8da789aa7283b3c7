"""What the lints cost, in processor time within this process."""

import gc
from statistics import median
from time import process_time
from unittest.mock import patch

from abacist.languages import get_language
from abacist.project.stack import with_deep_stack
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of, facts_of
from benchmarks.timing import typist
from benchmarks.timing.programs import Program
from benchmarks.timing.report import Report, milliseconds

_ROUNDS = 5


def measure_lints(report: Report, program: Program) -> None:
    if get_language(program.language).has_summaries:
        report.heading(f"the lints of {program.path.name}")
        with_deep_stack(lambda: _measure(report, program))


def _measure(report: Report, program: Program) -> None:
    checking, linting = map(median, zip(*(_fresh(program) for _ in range(_ROUNDS)), strict=True))
    detail = f"{milliseconds(linting)} / {milliseconds(checking)}"
    report.at_most("lints / the rest of a fresh analysis", linting / checking, 0.2, detail)
    workspace, language = Workspace(), get_language(program.language)
    file = workspace.open(program.path, language, program.text)
    diagnostics_of(file)
    counts, times = [], []
    for edit in typist.body_edits(program):
        with patch.object(language, "lint", wraps=language.lint) as lint:
            start = process_time()
            workspace.edit(file, edit)
            diagnostics_of(file)
            times.append(process_time() - start)
        counts.append(lint.call_count)
    if counts:
        linted = f"median {median(counts):g}, at most {max(counts)} of {len(file.units):,}"
        report.note("declarations linted again at a keystroke", f"{linted}; {milliseconds(median(times))} in all")


def _fresh(program: Program) -> tuple[float, float]:
    """The seconds of parsing and checking, and those of the lints. The collector is off, as it would charge either."""
    gc.collect()
    gc.disable()
    start = process_time()
    file = Workspace().open(program.path, get_language(program.language), program.text)
    for unit in file.units:
        facts_of(unit)
    checked = process_time()
    diagnostics_of(file)
    linted = process_time()
    gc.enable()
    return checked - start, linted - checked
