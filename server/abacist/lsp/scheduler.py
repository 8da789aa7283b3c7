"""Work that is done between messages, a small step at a time."""

import logging
import time
from collections.abc import Generator
from enum import IntEnum
from inspect import GEN_RUNNING, getgeneratorstate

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
        self._not_before = dict.fromkeys(Job, 0.0)

    def start(self, job: Job, steps: Steps, delay: float = 0) -> None:
        """Replaces the job's earlier run, whose remaining steps would work on old text."""
        _, earlier = self._jobs.get(job, (0, None))
        self._jobs[job] = time.monotonic() + delay, steps
        if earlier and getgeneratorstate(earlier) != GEN_RUNNING:
            earlier.close()

    def pause(self, job: Job, seconds: float) -> None:
        """Do no step of a job for a while, whether it is running already or starts in that time."""
        self._not_before[job] = time.monotonic() + seconds

    def is_pending(self, job: Job) -> bool:
        return job in self._jobs

    def wait(self) -> float | None:
        """Seconds until there is something to do, or None if there never will be."""
        return min((max(self._due(job) - time.monotonic(), 0) for job in self._jobs), default=None)

    def step(self) -> None:
        now = time.monotonic()
        due = [job for job in self._jobs if self._due(job) <= now]
        if due:
            self._advance(min(due))

    def run_now(self, job: Job, seconds: float) -> None:
        """Work on a job now, until it is done or has used that much processor time."""
        end = time.process_time() + seconds
        while job in self._jobs and time.process_time() < end and self._advance(job):
            pass

    def _due(self, job: Job) -> float:
        return max(self._jobs[job][0], self._not_before[job])

    def _advance(self, job: Job) -> bool:
        """Returns whether there is more of this run."""
        entry = self._jobs[job]
        try:
            next(entry[1])
            return True
        except StopIteration:
            pass
        except Exception:
            logger.exception("background work failed")
        if self._jobs.get(job) is entry:
            del self._jobs[job]
        return False
