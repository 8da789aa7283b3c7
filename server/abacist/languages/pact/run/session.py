"""The machine of one script's run, with what the REPL has beyond a chain."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.run.machine import Context, Machine
from abacist.languages.pact.run.state import Database
from abacist.semantics.constants import Budget
from abacist.semantics.files import Unit
from abacist.semantics.runs import Frame, Observation, Stop, Test
from abacist.semantics.symbols import Location

IsWellTyped = Callable[[Sequence[Unit]], bool]
"""Whether the checker finds no fault in the units of a module."""


class Session(Machine):
    def __init__(self, budget: Budget, is_well_typed: IsWellTyped) -> None:
        super().__init__(budget)
        self.is_well_typed = is_well_typed
        self.tests: list[Test] = []
        self.printed: list[Observation] = []
        self.tests_under_way = 0  # How many tests would catch a failure here.
        self.saved: Database | None = None  # What a rollback restores. None outside a transaction.
        self.transaction_count = 0  # Of those that were committed.
        self.transaction_title = ""
        self.modules_may_use_repl = False

    def load(self, path: str, resets: bool) -> None:
        raise NotImplementedError

    def location(self) -> Location:
        assert self.place
        return self.place.location()

    def stop(self, message: str) -> Stop:
        """Where the run is now."""
        calls = [Frame(definition.full_name, place.location()) for definition, place in self.stack if place]
        return Stop(message, self.location(), calls[::-1])


def session_of(context: Context) -> Session:
    assert isinstance(context.machine, Session)
    return context.machine
