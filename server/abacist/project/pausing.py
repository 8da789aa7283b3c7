"""Long work that can be paused at a checkpoint, and go on later from the same place."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from abacist.project.stack import start_deep_thread
from abacist.text.interruption import stop_when

T = TypeVar("T")


class Pausable(Generic[T]):
    """The work has a thread, which only holds its call stack: it and the caller never run at the same time.

    It may be paused inside a query, so it must not use the caller's workspace.
    """

    def __init__(self, work: Callable[[], T]) -> None:
        self.outcome: Future[T] = Future()
        self._should_pause: Callable[[], bool] = lambda: False
        self._is_cancelled = False
        self._work_turn, self._caller_turn = threading.Semaphore(0), threading.Semaphore(0)
        start_deep_thread(lambda: self._run(work))

    def advance(self, should_pause: Callable[[], bool]) -> None:
        """Let the work go on, until it ends or `should_pause` gives True at a checkpoint."""
        if not self.outcome.done():
            self._should_pause = should_pause
            with stop_when(self._at_checkpoint):
                self._work_turn.release()
                self._caller_turn.acquire()

    def cancel(self) -> None:
        """Unwind the work, and end its thread."""
        self._is_cancelled = True
        self.advance(lambda: False)

    def _at_checkpoint(self) -> bool:
        if self._should_pause():
            self._caller_turn.release()
            self._work_turn.acquire()
        return self._is_cancelled

    def _run(self, work: Callable[[], T]) -> None:
        self._work_turn.acquire()
        try:
            self.outcome.set_result(work())
        except BaseException as error:
            self.outcome.set_exception(error)
        finally:
            self._caller_turn.release()
