"""Lets a write finish when the command is told to stop. Files are written by a thread that would end with it."""

import atexit
import os
import signal
import sys

from abacist.project.writing import WRITING

STOP_SIGNALS = (signal.SIGTERM,) if sys.platform == "win32" else (signal.SIGTERM, signal.SIGHUP)


def finish_writes_before_exit() -> None:
    """Call this on the main thread."""
    atexit.register(_wait_for_write)
    for number in STOP_SIGNALS:
        if signal.getsignal(number) == signal.SIG_DFL:  # Under `nohup`, a signal is ignored, and must stay so.
            signal.signal(number, _stop)


def _wait_for_write() -> None:
    """The lock is kept, so no other write begins."""
    for number in (signal.SIGINT, *STOP_SIGNALS):
        signal.signal(number, signal.SIG_IGN)
    WRITING.acquire()


def _stop(number: int, frame: object) -> None:
    _wait_for_write()
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
