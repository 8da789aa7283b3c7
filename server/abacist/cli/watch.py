"""`--watch`. It polls, which works alike on every system, in containers and on network disks."""

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NoReturn

from abacist.cli.selection import Selection, select
from abacist.cli.terminal import UsageError, complain, is_terminal

_PAUSE = 0.2  # Seconds between two looks, at the least.
_IDLE_SHARE = 10  # In a large tree, rest this many times as long as a look takes.

_Stamps = dict[Path, tuple[int, ...]]


def watch(options: argparse.Namespace, check: Callable[[Selection], set[Path]]) -> NoReturn:
    """`check` prints a report, and returns the other files that it read."""
    others: set[Path] = set()
    while True:
        selection = select(options)
        # Stamps are taken first, so that a file saved during the check is checked again.
        before, earlier = _stamps(_inputs(options, selection)), _stamps(others)
        if is_terminal(sys.stdout):
            print("\x1b[2J\x1b[H", end="", flush=True)
        try:
            others = check(selection)
        except UsageError as error:  # Such as a baseline in the middle of a merge.
            complain(str(error))
        before = {path: earlier.get(path, stamp) for path, stamp in _stamps(others).items()} | before
        print("Watching for changes; Ctrl-C stops.", file=sys.stderr, flush=True)
        _wait_for_change(options, others, before)


def _wait_for_change(options: argparse.Namespace, others: set[Path], before: _Stamps) -> None:
    pause = _PAUSE
    while True:
        time.sleep(pause)
        start = time.process_time()
        if _stamps([*others, *_inputs(options, select(options))]) != before:
            return
        pause = max(_PAUSE, (time.process_time() - start) * _IDLE_SHARE)


def _inputs(options: argparse.Namespace, selection: Selection) -> list[Path]:
    paths = [source.path for source in selection.sources]
    paths += [settings.path for settings in selection.configuration.settings_read()]
    return list(filter(None, [*paths, Path(options.baseline) if options.baseline else None]))


def _stamps(paths: Iterable[Path]) -> _Stamps:
    return {path: _stamp(path) for path in paths}


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
