"""Work that is done between messages, a small step at a time."""

import logging
import math
import time
from collections.abc import Callable, Generator
from contextlib import closing
from enum import IntEnum
from inspect import GEN_RUNNING, getgeneratorstate

from abacist.text.interruption import stop_when

Steps = Generator[None, None, None]

logger = logging.getLogger("abacist")

_SLOW = 0.1  # Seconds of processor time. Quicker work is never interrupted, so many messages cannot starve it.
_LOOK_PAUSE = 0.005  # Seconds between two looks at whether slow work should stop.


class Job(IntEnum):
    """The most urgent first."""

    PUBLISH = 0
    REFRESH = 1
    REFRESH_HINTS = 2
    WATCH = 3
    SCAN = 4
    TEST = 5
    INDEX = 6


class Scheduler:
    def __init__(self) -> None:
        self.is_message_waiting: Callable[[], bool] = lambda: False
        self._deadline: float | None = None  # In processor time, while `run_now` runs.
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
        end = self._deadline = time.process_time() + seconds
        try:
            while job in self._jobs and time.process_time() < end and self._advance(job):
                pass
        finally:
            self._deadline = None

    def interruptible(self, steps: Steps, patience: float = math.inf) -> Steps:
        """The same steps, but a slow one raises `Interrupted` when a message waits. The job must catch that.

        So does one that has taken `patience` seconds of processor time, to give other work its turn.
        """

        def should_stop(spent: float) -> bool:
            if self._deadline is not None:
                return time.process_time() > self._deadline
            return spent > patience or self.is_message_waiting()

        with closing(steps):
            while True:
                with stop_when(once_slow(should_stop)):
                    try:
                        next(steps)
                    except StopIteration:
                        return
                yield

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


def once_slow(should_stop: Callable[[float], bool]) -> Callable[[], bool]:
    """A test for `stop_when` that costs little. `should_stop` gets the processor time spent, once the work is slow."""
    began, next_look = time.process_time(), time.monotonic() + _SLOW

    def test() -> bool:
        nonlocal next_look
        if (now := time.monotonic()) < next_look:
            return False
        next_look = now + _LOOK_PAUSE
        spent = time.process_time() - began
        return spent >= _SLOW and should_stop(spent)

    return test
