"""Decides when Python's collector runs. Analysis makes many objects that live as long as their file."""

import gc

_MIN_CLOSED = 50_000  # Characters of closed files.


def collect_seldom() -> None:
    gc.freeze()
    # Young objects are visited while the processor's cache still holds them, and old ones hardly ever.
    gc.set_threshold(5_000, 4, 80)
    gc.enable()


class Collector:
    """The objects of a closed file are old and form cycles, so only a full collection frees them."""

    def __init__(self) -> None:
        self._closed = 0

    def closed(self, length: int, still_open: int) -> None:
        """A collection also visits the open files, so it waits until enough text has been closed."""
        self._closed += length
        if self._closed >= max(_MIN_CLOSED, still_open // 2):
            self._closed = 0
            gc.collect()
