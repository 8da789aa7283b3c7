"""A run of a function as claims see it. It is recorded in the same way on unknown values and on real ones."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from abacist.languages.pact.data.values import ObjectValue, Value
from abacist.languages.pact.library.dialects import Dialect
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.machine import Context, DefinedFunction, Function, Machine, enter
from abacist.languages.pact.run.state import Definition, Module, Pact, StepRequest, Transaction
from abacist.languages.pact.runtime.faults import Fault
from abacist.semantics.constants import Budget, Failure, Undecided, Unsupported
from abacist.semantics.symbols import UnitSpan

_STEPS_PER_RUN = 1_000_000
# The interpreter passes functions around as Pact 5 does. Where that fails, Pact 4 may do something else.
_FAULTS_OF_CALLS = ("Attempted to apply", "Incorrect number of arguments", "Expected Pact Value", "Cannot apply")


class Obstacle(Unsupported):
    """What stands in the way of a verdict, and where."""

    def __init__(self, reason: str, place: UnitSpan | None) -> None:
        super().__init__(reason)
        self.place = place


class Read(NamedTuple):
    table: Table
    key: Value | None  # None if the whole table is gone through.
    columns: frozenset[str]


class Write(NamedTuple):
    table: Table
    key: Value
    columns: frozenset[str]
    old: Callable[[], ObjectValue | None]  # Whether there was a row is decided only if a claim asks.
    new: ObjectValue


class Passed(NamedTuple):
    """A guard was enforced, and it passed."""

    guard: Value


class Skipped(NamedTuple):
    """Some turns of a loop were not run. They wrote nothing, but may have read rows and enforced guards."""

    place: UnitSpan | None


Event = Read | Write | Passed | Skipped


class Call(NamedTuple):
    """A call that returned. `start` and `end` count the events of its transaction."""

    definition: Definition
    arguments: Sequence[Value]
    result: Value
    start: int
    end: int


@dataclass(eq=False)
class Record:
    """What one transaction did. `scene` is what it started from, in the form that its world has for that."""

    scene: Any
    step: int = 0
    is_rollback: bool = False
    events: list[Event] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)


class Stretch(NamedTuple):
    """The part of a transaction that a claim is about."""

    record: Record
    start: int
    end: int


class Run(NamedTuple):
    definition: Definition
    arguments: Sequence[Value]
    records: Sequence[Record]
    result: Value | None = None
    failure: Failure | None = None
    obstacle: Obstacle | None = None  # The run could not be followed further.
    is_finished: bool = True  # False for a pact that has more steps to take.


class World(Machine):
    """A machine that records what claims ask about. A subclass says where the values come from."""

    def __init__(self, dialect: Dialect, modules: Mapping[str, Module]) -> None:
        super().__init__(Budget(_STEPS_PER_RUN), dialect)
        self._modules = modules
        self.records: list[Record] = []
        self.catchers = 0  # How many `try` and `enforce-one` forms are running.
        self.constants_under_way = 0
        # The chain does not check result types, and before Pact 5.3 a test could not read a table.
        older = ["DisablePact53"] if dialect.has_legacy_computations else []
        self.environment.flags = frozenset(["DisableRuntimeRTC", *older])

    @property
    def record(self) -> Record:
        return self.records[-1]

    def find_module(self, name: str) -> Module | None:
        return self._modules.get(name)

    def run(self, definition: Definition, arguments: Sequence[Value]) -> Run:
        run = Run(definition, arguments, self.records)
        try:
            if definition.kind == "defpact":
                return run._replace(is_finished=self._run_steps(definition, arguments))
            self._begin(0, is_rollback=False)
            return run._replace(result=DefinedFunction(definition, Context(self)).apply(arguments))
        except Failure as failure:
            is_of_call = isinstance(failure, Fault) and failure.wording.startswith(_FAULTS_OF_CALLS)
            if is_of_call and self.dialect.has_legacy_computations:
                return run._replace(obstacle=Obstacle(failure.message, self.place))
            return run._replace(failure=failure)
        except Undecided as undecided:
            return run._replace(obstacle=as_obstacle(undecided, self.place))

    def _begin(self, step: int, is_rollback: bool) -> None:
        self.transaction = Transaction()
        self.records.append(Record(self.next_scene(), step, is_rollback))

    def _run_steps(self, definition: Definition, arguments: Sequence[Value]) -> bool:
        """Gives whether the pact is finished."""
        index, is_rollback, yielded, count = 0, False, None, len(definition.steps)
        while True:
            step = definition.steps[index]
            code = step.rollback if is_rollback and step.rollback else step.action
            self._begin(index, is_rollback)
            pact = Pact(self.pact_id(), definition.full_name, arguments, index, count, step.rollback is not None)
            self.transaction.pact = pact
            enter(Context(self, step=StepRequest(pact.id, index, is_rollback, yielded)), definition, code, arguments)
            if is_rollback or index == count - 1:
                return True
            yielded, move = self.transaction.pact.yielded, self.next_move(pact.has_rollback)
            if move == "stop":
                return False
            is_rollback = move == "rollback"
            index += 0 if is_rollback else 1

    def require_writable(self) -> None:
        """The interpreter itself refuses a write inside `try`."""
        if self.catchers and self.dialect.has_legacy_computations:
            raise Fault("a table is written inside `enforce-one`")
        if self.catchers:
            raise Unsupported("a table is written inside `enforce-one`")

    def require_transaction(self, native: str) -> None:
        if self.constants_under_way:
            raise Unsupported(f"a constant rests on what `{native}` gave when the module was installed")

    # What the interpreter asks.

    def next_scene(self) -> Any:
        raise NotImplementedError

    def next_move(self, has_rollback: bool) -> str:
        """What follows a step: "stop", "continue" or "rollback"."""
        raise NotImplementedError

    def pact_id(self) -> Any:
        raise NotImplementedError

    def capability_function(self, definition: Definition, context: Context) -> Function:
        raise NotImplementedError

    def outside_function(self, name: str, declared: Definition | None) -> Function:
        """One whose body is not in the project."""
        raise NotImplementedError

    def as_test(self, value: Any, form: str, place: UnitSpan | None) -> Any:
        """The value of a test of that form. An unknown bool becomes true or false."""
        raise NotImplementedError

    def as_message(self, value: Any) -> Any:
        return value

    # What claims ask.

    def operate(self, name: str, arguments: Sequence[Any]) -> Any:
        """Apply a native that reads nothing but its arguments."""
        raise NotImplementedError

    def first_row(self, record: Record, table: Table, key: Value) -> tuple[bool, ObjectValue | None]:
        """Whether the row was there when the transaction began, and its fields, which are arbitrary if it was not."""
        raise NotImplementedError

    def is_authorized(self, record: Record, keyset: Value) -> Value:
        raise NotImplementedError

    def holds_for_all(self, kind: Any, test: Callable[[Value], bool], known: Sequence[Value], are_all: bool) -> bool:
        """`known` are the values that matter most. If they `are_all`, any two other values pass or fail alike."""
        raise NotImplementedError


def world_of(context: Context) -> World:
    assert isinstance(context.machine, World)
    return context.machine


def as_obstacle(undecided: Undecided, place: UnitSpan | None) -> Obstacle:
    return undecided if isinstance(undecided, Obstacle) else Obstacle(undecided.reason, place)


class RecordedFunction(DefinedFunction):
    __slots__ = ()

    def apply(self, arguments: Sequence[Any]) -> Any:
        record = world_of(self.context).record
        start = len(record.events)
        result = super().apply(arguments)
        if len(arguments) == len(self.definition.parameters):
            record.calls.append(Call(self.definition, arguments, result, start, len(record.events)))
        return result
