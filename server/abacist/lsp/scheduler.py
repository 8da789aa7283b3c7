"""Work that is done between messages, a small step at a time."""

import logging
import time
from collections.abc import Generator
from enum import IntEnum

Steps = Generator[None, None, None]

logger = logging.getLogger("abacist")


class Job(IntEnum):
    """The most urgent first."""

    PUBLISH = 0
    REFRESH = 1
    WATCH = 2
    SCAN = 3
    INDEX = 4


class Scheduler:
    def __init__(self) -> None:
        self._jobs: dict[Job, tuple[float, Steps]] = {}

    def start(self, job: Job, steps: Steps, delay: float = 0) -> None:
        """Takes the place of that job's earlier run, whose remaining steps would be about old text."""
        _, earlier = self._jobs.get(job, (0, None))
        self._jobs[job] = time.monotonic() + delay, steps
        if earlier and not earlier.gi_running:  # type: ignore[attr-defined]
            earlier.close()

    def is_pending(self, job: Job) -> bool:
        return job in self._jobs

    def wait(self) -> float | None:
        """Seconds until there is something to do, or None if there never will be."""
        return min((max(due - time.monotonic(), 0) for due, _ in self._jobs.values()), default=None)

    def step(self) -> None:
        now = time.monotonic()
        due = [job for job, (start, _) in self._jobs.items() if start <= now]
        if due:
            self._advance(min(due))

    def hurry(self, job: Job, seconds: float) -> None:
        """Work on a job now, until it is done or the time is up."""
        end, entry = time.monotonic() + seconds, self._jobs.get(job)
        while entry and self._jobs.get(job) is entry and time.monotonic() < end:
            self._advance(job)

    def _advance(self, job: Job) -> None:
        entry = self._jobs[job]
        try:
            return next(entry[1])
        except StopIteration:
            pass
        except Exception:
            logger.exception("background work failed")
        if self._jobs.get(job) is entry:
            del self._jobs[job]
        return None
