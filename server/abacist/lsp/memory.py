"""Decides when Python's collector runs. Analysis makes many objects that live as long as their file."""

import gc

_LEAST_WORTH_IT = 50_000  # Characters of closed files.


def collect_seldom() -> None:
    gc.freeze()
    # Young objects are visited while the processor's cache still holds them, and old ones hardly ever.
    gc.set_threshold(5_000, 4, 80)
    gc.enable()


class Collector:
    """What was known about a closed file is old and refers to itself, so only a full collection frees it."""

    def __init__(self) -> None:
        self._closed = 0

    def closed(self, length: int, still_open: int) -> None:
        """A collection also visits the open files, so it waits until it would free a fair part of what it visits."""
        self._closed += length
        if self._closed >= max(_LEAST_WORTH_IT, still_open // 2):
            self._closed = 0
            gc.collect()
