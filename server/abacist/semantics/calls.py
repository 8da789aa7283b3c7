"""What the run of a call on constants comes to, and its budget. A language's `check/running.py` does the run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from sys import getsizeof
from typing import Generic, NamedTuple, TypeVar

from abacist.semantics.codes import CONSTANT_FAILURE
from abacist.semantics.constants import NO_VALUE, Budget, Failure, NoValue, OverBudget, Undecided
from abacist.semantics.diagnostics import Related
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.notation import EXPRESSION
from abacist.semantics.symbols import UnitSpan
from abacist.text.spans import Span, Spanned

V = TypeVar("V")

NOT_CONSTANT = "this is not constant"

# The budget of one call. A step is one expression or statement, and costs more if its value is large.
HINT_STEPS = 3_000
ASKED_STEPS = 200_000  # The user asked for this value, and waits for it.
_BYTES_PER_STEP = 128
_STEPS_PER_CALL = 20
_MAX_DEPTH = 2_000
# A result says what it cost only this roughly, so that most edits to a body leave the result as it is.
_COST_UNIT = 1_000


class InnerFailure(Failure):
    """A failure inside a definition that is called on constants. It compares by value, so a query may give one."""

    def __init__(self, message: str, name: str, place: UnitSpan | None, is_mistake: bool) -> None:
        super().__init__(message, name)
        self.place = place
        self.is_mistake = is_mistake  # False if it may be meant, or is reported in the definition itself.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InnerFailure) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.place)

    @property
    def related(self) -> list[Related]:
        return [Related(self.place, "it fails here")] if self.place else []

    def report(self, facts: Facts, call: Spanned) -> None:
        if self.is_mistake or facts.unit.assumed is not None:  # Whoever asks "what if" wants to see any failure.
            facts.report(CONSTANT_FAILURE, call, self.warning, related=self.related)


class CallResult(NamedTuple, Generic[V]):
    outcome: V | InnerFailure | NoValue = NO_VALUE
    cost: int = 0


class BodyCheck(NamedTuple):
    """What a run must know of the check of a definition."""

    compiles: bool = False
    reported: frozenset[Span] = frozenset()  # If one of these parts fails, it is reported there and not at a call.


class CallBudget:
    """For all the calls in one unit. Each gets the same steps, so that its result does not depend on the others."""

    def __init__(self, unit: Unit) -> None:
        is_asked = unit.kind == EXPRESSION or unit.assumed is not None
        self._steps = ASKED_STEPS if is_asked else HINT_STEPS
        self._left = 2 * self._steps

    def spend_on(self, call: Callable[[int], CallResult[V]]) -> V | InnerFailure | NoValue:
        """`call` is given its steps."""
        if self._left <= 0:
            return NO_VALUE
        outcome, cost = call(self._steps)
        self._left -= cost
        return outcome


class Run:
    """What the outermost call shares with all the calls inside it."""

    def __init__(self, steps: int) -> None:
        self._steps = steps
        self._budget = Budget(steps)
        self._depth = 0

    def step(self, value: object = None) -> None:
        """Count an expression that had this value, or a statement."""
        self._budget.spend(1 + getsizeof(value) // _BYTES_PER_STEP)

    @contextmanager
    def inside_call(self) -> Iterator[None]:
        if self._depth >= _MAX_DEPTH:
            raise OverBudget
        self._budget.spend(_STEPS_PER_CALL)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def result_of(self, call: Callable[[], V]) -> CallResult[V]:
        outcome: V | InnerFailure | NoValue
        try:
            outcome = call()
        except (Undecided, RecursionError):
            outcome = NO_VALUE
        except InnerFailure as failure:  # A new one holds no traceback.
            outcome = InnerFailure(failure.message, failure.name, failure.place, failure.is_mistake)
        return CallResult(outcome, (self._steps - self._budget.left) // _COST_UNIT * _COST_UNIT)


def inner_failure(failure: Failure, unit: Unit, at: Spanned, body: BodyCheck, is_meant: bool = False) -> InnerFailure:
    """A failure as it leaves a part of a definition. One that comes from a call keeps its own place."""
    is_mistake = not is_meant and Span(at.start, at.end) not in body.reported
    if isinstance(failure, InnerFailure):
        return InnerFailure(failure.message, failure.name, failure.place, is_mistake and failure.is_mistake)
    return InnerFailure(failure.message, failure.name, UnitSpan(unit, at.start, at.end), is_mistake)
