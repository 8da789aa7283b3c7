"""Lets the caller of long work stop it. The work calls `checkpoint`, and the caller says when with `stop_when`.

Work that is stopped is unwound by an exception, and can be started again. Only the analysis thread may use this,
and work that takes turns with it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from typing import TypeVar

T = TypeVar("T")

_BATCH = 2_000

_should_stop: Callable[[], bool] | None = None


class Interrupted(BaseException):
    """The caller no longer wants the result. It is no `Exception`, so that no query stores it as its result."""


def checkpoint() -> None:
    """Call this in any loop that can run long, at a place where nothing shared is half changed."""
    if _should_stop is not None and _should_stop():
        raise Interrupted


def with_checkpoints(items: Sequence[T]) -> Iterable[T]:
    """For a loop whose rounds are so short that a call of `checkpoint` in each would slow it."""
    if len(items) <= _BATCH:
        return items

    def batch(start: int) -> Sequence[T]:
        checkpoint()
        return items[start : start + _BATCH]

    return chain.from_iterable(map(batch, range(0, len(items), _BATCH)))


@contextmanager
def stop_when(should_stop: Callable[[], bool] | None) -> Iterator[None]:
    """Inside this, each checkpoint asks `should_stop`, which must be quick. A generator must not yield inside it."""
    global _should_stop
    outer, _should_stop = _should_stop, should_stop
    try:
        yield
    finally:
        _should_stop = outer


def uninterrupted() -> AbstractContextManager[None]:
    """For a change to shared state that must be made whole, although it passes checkpoints."""
    return stop_when(None)
