"""Decides whether a run is worth more than one process."""

import os
from collections.abc import Iterator
from contextlib import suppress

from abacist.cli.checker import Checker, Result, Source, Task
from abacist.cli.terminal import UsageError
from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.text.wording import quoted

_BYTES_PER_JOB = 40_000  # Checking less than this takes about as long as starting a worker.
_MAX_JOBS = 60  # Windows cannot wait for more.


def check_all(task: Task, configuration: Configuration, sources: list[Source]) -> Iterator[Result]:
    """The results, in no fixed order."""
    sizes = {source: _size(source) for source in sources if not source.is_piped}
    jobs = min(jobs_allowed(), len(sizes), sum(sizes.values()) // _BYTES_PER_JOB)
    if jobs < 2:
        yield from map(Checker(task, configuration).check, sources)
        return
    from abacist.cli.workers import check_in_workers

    for name in {configuration.language_for(source.path) for source in sizes}:
        with suppress(Exception):  # A fault here will be met again, and reported, with the file that it concerns.
            if name:
                get_language(name).parser.lex("")  # Workers then start with its tables, and none has to build them.
    # The largest go first, so that the run does not end with one core working on a large file.
    yield from check_in_workers(task, sorted(sizes, key=sizes.__getitem__, reverse=True), jobs)
    yield from map(Checker(task, configuration).check, (source for source in sources if source.is_piped))


def jobs_for(sources: list[Source]) -> int:
    """How many processes these files are worth."""
    return min(jobs_allowed(), len(sources), sum(map(_size, sources)) // _BYTES_PER_JOB)


def _size(source: Source) -> int:
    try:
        return os.path.getsize(source.path or "")
    except (OSError, ValueError):
        return 0


def jobs_allowed() -> int:
    if stated := os.environ.get("ABACIST_JOBS"):
        if not (stated.isdecimal() and int(stated) > 0):
            raise UsageError(f"ABACIST_JOBS must be a number from 1 up, not {quoted(stated)}")
        return min(int(stated), _MAX_JOBS)
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MAX_JOBS)
