"""`abacist prove`."""

import argparse
import os
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from abacist.cli.dialects import require_valid_settings
from abacist.cli.findings import name_of
from abacist.cli.formats import DOCUMENTS
from abacist.cli.formats.proofs import summary, write_proofs
from abacist.cli.memory import collect_seldom, skip_last_collection
from abacist.cli.progress import with_progress
from abacist.cli.prover import MAX_SECONDS, OUT_OF_TIME, ClaimReport, Job, Prover, range_of, unknown_reports
from abacist.cli.scheduling import jobs_allowed
from abacist.cli.selection import Selection, require_valid_options, select
from abacist.cli.terminal import Status, UsageError, complain, stop_writing
from abacist.cli.verdict_cache import VerdictCache
from abacist.cli.workers import share_out
from abacist.languages import get_language
from abacist.project.reading import Unreadable, read_file
from abacist.semantics.language import full_language
from abacist.semantics.proofs import ProofVerdict
from abacist.text.wording import quoted


def run(options: argparse.Namespace) -> int:
    if "-" in options.paths:
        raise UsageError("`prove` needs files, not standard input")
    if find_spec("z3") is None:
        raise UsageError("`prove` needs the solver z3; install it with `pip install 'abacist[prove]'`")
    require_valid_options(options)
    collect_seldom()
    selection = select(options)
    require_valid_settings(selection.configuration)
    cache = VerdictCache(is_used=not options.no_cache)
    jobs, troubles = _find_jobs(selection, cache)
    reports = _prove_all(jobs, selection, cache)
    for trouble in troubles:
        complain(trouble)
    if not reports:
        complain("found no claims to prove")
    try:
        write_proofs(options.format, reports, options.error_on_unknown, sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:
        stop_writing()
    if options.format in DOCUMENTS:
        print(summary(reports), file=sys.stderr)
    skip_last_collection()
    if troubles or any(report.is_trouble for report in reports):
        return Status.TROUBLE
    failing = (ProofVerdict.REFUTED, ProofVerdict.UNKNOWN) if options.error_on_unknown else (ProofVerdict.REFUTED,)
    return Status.FAULTS if any(report.verdict in failing for report in reports) else Status.CLEAN


def _find_jobs(selection: Selection, cache: VerdictCache) -> tuple[list[Job], list[str]]:
    """The jobs, and a message for each file or folder that cannot be read."""
    configuration, jobs = selection.configuration, []
    reader = Prover(configuration.flags)
    troubles = [
        f"{quoted(name_of(folder.path), 200)}: {folder.findings[0].message}" for folder in selection.unreadable_folders
    ]
    for path in sorted(source.path for source in selection.sources if source.path):
        language = configuration.language_for(path)
        if language is None or not get_language(language).has_claims:
            continue
        file = reader.file(path)
        if file is None:
            troubles.append(f"cannot read {quoted(name_of(path), 200)}: {_why_unreadable(path)}")
            continue
        if any(unit.broken for unit in file.units):
            complain(f"{quoted(name_of(path), 200)} has a syntax error, which may hide claims; run `abacist check`")
        for number, subject in enumerate(full_language(file).subjects(file)):
            claims = tuple((range_of(claim.place), claim.text) for claim in subject.claims)
            jobs.append(Job(path, number, subject.function, claims))
            cache.note_basis(jobs[-1], subject.files)
    return jobs, troubles


def _why_unreadable(path: Path) -> str:
    try:
        read_file(path)
    except Unreadable as error:
        return str(error)
    return "it changed while it was read"


def _prove_all(jobs: list[Job], selection: Selection, cache: VerdictCache) -> list[ClaimReport]:
    found = {job: reports for job in jobs if (reports := cache.load(job)) is not None}
    waiting = [job for job in jobs if job not in found]
    stopped: set[Job] = set()

    def on_death(job: Job, status: int | None) -> tuple[Job, list[ClaimReport]]:
        stopped.add(job)
        if status == OUT_OF_TIME:
            return job, unknown_reports(job, f"the solver was stopped after {MAX_SECONDS} seconds")
        return job, unknown_reports(job, f"the solver's process ended with status {status}; memory may have run out")

    # Even one job gets a process of its own, since only a process can be stopped for certain.
    done = share_out(partial(Prover, selection.configuration.flags), waiting, max(1, jobs_allowed()), on_death)
    for job, reports in with_progress(done, len(waiting), "Proving", minimum=2, noun="functions"):
        found[job] = reports
        if job not in stopped:
            cache.store(job, reports)
    reports = [report for job in jobs for report in found[job]]
    return sorted(reports, key=lambda report: (report.place.file.split(os.sep), report.place.line, report.place.column))
