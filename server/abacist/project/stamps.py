"""Tells whether a file or folder has changed, without reading it."""

import os
import time
from pathlib import Path

# A second change soon after the first may get the same time. Some file systems keep only whole seconds.
_TICK_NS = 20_000_000
_COARSE_TICK_NS = 2_000_000_000
_SECOND_NS = 1_000_000_000

Stamp = tuple[int, ...]

_UNSETTLED: Stamp = (0,)


def stamp_of(path: Path) -> Stamp:
    """Empty for what is not there. The time of the last change of status shows a rewrite that kept the old time."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino, status.st_mode


def to_remember(stamp: Stamp, read_ns: int | None = None) -> Stamp:
    """The stamp, or one that equals no other if the file changed too near when it was read. The default is now."""
    now = time.time_ns()
    for changed in stamp[:2]:
        tick = _TICK_NS if changed % _SECOND_NS else _COARSE_TICK_NS
        if (read_ns or now) - tick < changed < now + tick:
            return _UNSETTLED
    return stamp
