"""Gives analysis room to recurse: checkers follow the nesting of the text, and of definitions that use each other."""

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# The stack must be large enough for _MAX_CALLS calls, even if every call passes through C.
_STACK_BYTES = 255 * 1024 * 1024
_MAX_CALLS = 150_000


def with_deep_stack(work: Callable[[], T]) -> T:
    """Run `work` on a thread with a large stack, and wait for it."""
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = start_deep_thread(run)
    while thread.is_alive():
        thread.join(0.1 if sys.platform == "win32" else None)  # There, Ctrl-C cannot interrupt a wait with no end.
    if errors:
        raise errors[0]
    return results[0]


def start_deep_thread(run: Callable[[], None]) -> threading.Thread:
    sys.setrecursionlimit(_MAX_CALLS)
    sys.set_int_max_str_digits(0)  # The languages' own budgets bound the size of numbers.
    usual = threading.stack_size(_STACK_BYTES)
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    threading.stack_size(usual)
    return thread
