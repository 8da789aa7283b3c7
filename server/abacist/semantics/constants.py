"""The results of evaluation: a value, no value, or a failure. Each language holds its values in its own way."""

from collections.abc import Iterable
from enum import Enum
from typing import Final

from abacist.text.interruption import checkpoint
from abacist.text.wording import quoted

# Evaluation gives up on anything larger: the expression keeps its type and has no value.
MAX_BITS = 200_000
MAX_LENGTH = 1_000_000
MAX_STEPS = 200_000

_STEPS_BETWEEN_POLLS = 2_000


class NoValue(Enum):
    NO_VALUE = "no value"


NO_VALUE: Final = NoValue.NO_VALUE
"""The value of an expression that is not constant, or is too costly to work out."""


class Failure(Exception):
    """An operation that must fail when it runs. `name` is the implementation's own name for that, if it has one."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message, name)
        self.message = message
        self.name = name

    @property
    def warning(self) -> str:
        """What to say of an expression that ends in this whenever it runs."""
        name = f" with {quoted(self.name)}" if self.name else ""
        return f"this always fails{name}: {self.message}"


def first_failure(outcomes: Iterable[object]) -> Failure | None:
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            return outcome
    return None


class Undecided(Exception):
    """Evaluation cannot say what the real implementation gives. Catch it, and answer NO_VALUE or "skipped"."""

    reason: str  # A sentence in lower case.


class OverBudget(Undecided):
    """Evaluation would take too long or make something too large."""

    reason = "this takes more steps or memory than the budget allows"


class Unsupported(Undecided):
    """Evaluation met something that we do not compute, or whose result is not certain."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def limit_bits(bits: float) -> None:
    """Call this with the size that a number would have, before making it."""
    if bits > MAX_BITS:
        raise OverBudget


def limit_length(length: float) -> None:
    """Call this with the length that a string or collection would have, before making it."""
    if length > MAX_LENGTH:
        raise OverBudget


class Budget:
    """The steps that an evaluation has left. The default is for the constants of one declaration."""

    __slots__ = ("_reserve", "_steps")

    def __init__(self, steps: int = MAX_STEPS) -> None:
        self._steps = min(steps, _STEPS_BETWEEN_POLLS)
        self._reserve = steps - self._steps  # What is left after the next checkpoint.

    @property
    def left(self) -> int:
        return self._steps + self._reserve

    def spend(self, steps: int = 1) -> None:
        """Raises OverBudget or Interrupted."""
        if steps <= self._steps:
            self._steps -= steps
            return
        left = self.left - steps
        if left < 0:
            raise OverBudget
        checkpoint()
        self._steps = min(left, _STEPS_BETWEEN_POLLS)
        self._reserve = left - self._steps
