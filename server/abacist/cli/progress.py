"""A progress bar, for a terminal only."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from abacist.cli.terminal import is_terminal

T = TypeVar("T")

_WIDTH = 30
_INTERVAL = 0.1  # Seconds between two drawings.
_MIN_FILES = 20


def with_progress(
    items: Iterable[T], total: int, verb: str = "Checking", minimum: int = _MIN_FILES, noun: str = "files"
) -> Iterator[T]:
    if total < minimum or not is_terminal(sys.stderr):
        yield from items
        return
    room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
    due = 0.0
    try:
        for done, item in enumerate(items, 1):
            if time.monotonic() >= due:
                due = time.monotonic() + _INTERVAL
                _draw(f"{verb} [{'#' * (_WIDTH * done // total):<{_WIDTH}}] {done:,}/{total:,} {noun}"[:room])
            yield item
    finally:
        _draw("")


def _draw(line: str) -> None:
    print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)
