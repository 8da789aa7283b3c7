"""Shares files out among processes. Each has one file at a time, so if one dies, only that file goes unchecked."""

import multiprocessing
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from abacist.cli.checker import Checker, Result, Source, Task
from abacist.cli.findings import finding_about, name_of
from abacist.cli.memory import collect_seldom
from abacist.project.stack import with_deep_stack
from abacist.semantics import codes
from abacist.semantics.crashes import OUR_BUG

S = TypeVar("S")
R = TypeVar("R")


def check_in_workers(task: Task, sources: list[Source], jobs: int) -> Iterator[Result]:
    return share_out(partial(_make_checker, task), sources, jobs, _dead_worker_result)


def _make_checker(task: Task) -> Callable[[Source], Result]:
    return Checker(task).check


def share_out(
    make_worker: Callable[[], Callable[[S], R]], sources: list[S], jobs: int, on_death: Callable[[S, int | None], R]
) -> Iterator[R]:
    """Starts the files in the order given, and yields each result as it comes. `on_death` gets the exit status."""
    waiting = sources[::-1]
    busy: dict[Connection, tuple[BaseProcess, S]] = {}

    def assign(connection: Connection, process: BaseProcess) -> None:
        source = waiting.pop() if waiting else None
        with suppress(OSError):  # A worker that has died is noticed when its answer is awaited.
            connection.send(source)
        if source:
            busy[connection] = process, source

    while waiting or busy:
        while waiting and len(busy) < jobs:
            try:
                assign(*_start(make_worker))
            except OSError:  # The system allows no more processes.
                jobs = len(busy)
        if not busy:
            yield from map(make_worker(), reversed(waiting))
            return
        ready = wait(list(busy))
        if not threading.main_thread().is_alive():
            raise SystemExit  # After Ctrl-C, Python ends the workers. Do not report that, and do not start new ones.
        for connection in [connection for connection in busy if connection in ready]:
            process, source = busy.pop(connection)
            try:
                result = connection.recv()
            except (EOFError, OSError):
                process.join()
                result = on_death(source, process.exitcode)
            else:
                assign(connection, process)
            yield result


def _start(make_worker: Callable[[], Callable[[S], R]]) -> tuple[Connection, BaseProcess]:
    # A fork starts with the languages loaded. It is safe although there is a second thread, since that only waits.
    context = multiprocessing.get_context("fork") if sys.platform == "linux" else multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(make_worker, theirs), daemon=True)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        process.start()
    theirs.close()
    return ours, process


def _work(make_worker: Callable[[], Callable[[S], R]], connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command takes Ctrl-C, and ends its workers.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A worker writes no file, so it may end at once.
    collect_seldom()
    parent = multiprocessing.parent_process()
    assert parent

    def answer() -> None:
        work = make_worker()
        with suppress(EOFError, OSError):
            while parent.sentinel not in wait([connection, parent.sentinel]) and (source := connection.recv()):
                connection.send(work(source))

    with_deep_stack(answer)


def _dead_worker_result(source: Source, status: int | None) -> Result:
    message = f"the process that checked this file ended with status {status}"
    message += f"; the file was not checked. Unless memory ran out, {OUR_BUG}"
    return Result(source.path, [finding_about(name_of(source.path), codes.INTERNAL_ERROR, message)])
