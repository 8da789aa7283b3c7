"""The world of one path: its rows, message and signers are terms, which are made when the code first asks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import z3

from abacist.languages.pact.data.values import ObjectValue, Value, is_known
from abacist.languages.pact.prove.program import Program
from abacist.languages.pact.prove.runs import Record, World
from abacist.languages.pact.prove.terms import Term, Terms, kind_of, settled
from abacist.languages.pact.run.annotations import Annotation
from abacist.languages.pact.run.chain_values import Table
from abacist.languages.pact.run.guards import keyset_reference
from abacist.languages.pact.run.machine import Context, Function, check_arguments, too_many_arguments
from abacist.languages.pact.run.state import Definition
from abacist.languages.pact.runtime.faults import Fault, recoverable
from abacist.semantics.constants import Unsupported
from abacist.semantics.solving import Formula, Impossible, Search
from abacist.semantics.symbols import UnitSpan
from abacist.text.wording import quoted


class Slot(NamedTuple):
    """A key of a table, as the transaction finds it. On one path, the keys of a table's slots all differ."""

    table: Table
    key: Value
    is_there: Formula
    fields: ObjectValue


class Token(Term):
    """What applying a `defcap` gives."""

    __slots__ = ("arguments", "definition")

    def __init__(self, terms: Terms, definition: Definition, arguments: Sequence[Value]) -> None:
        super().__init__(terms, "capability", terms.search.variable(terms.sort("capability")))
        self.definition = definition
        self.arguments = arguments


@dataclass(eq=False)
class Allowance:
    """For the managed capabilities that differ from `token` only in the managed argument."""

    token: Token
    signed: Token | None = None  # What a signature installs.
    is_installed: bool = False
    left: Value | None = None  # What its manager last gave. With no manager: True until it is used.


@dataclass(eq=False)
class SymbolicScene:
    signs: Any  # The solver's function from the number of a guard to whether a replay signs for it.
    authorizes: Any  # The solver's function from the name of a keyset to whether the signers satisfy it.
    slots: list[Slot] = field(default_factory=list)
    keysets: list[Value] = field(default_factory=list)
    guards: list[Term] = field(default_factory=list)
    message: list[tuple[Value, str, Value | None]] = field(default_factory=list)  # A key, a native, what it read.
    chain_data: dict[str, Value] = field(default_factory=dict)
    hash: Value | None = None
    is_in_pact: bool | None = None  # For a `defun`, which may run inside a step of another module.
    allowances: list[Allowance] = field(default_factory=list)
    allowance_changes: int = 0
    has_limited_signature: bool = False  # A keyset failed although the signers satisfy it.


class Options(NamedTuple):
    wants_aborts: bool = False  # Otherwise a path is dropped as soon as it is sure to abort.
    supposes_capabilities: bool = False  # Whether a capability that is required counts as granted.


class SymbolicWorld(World):
    """`assume_invariants` is told of each row that is there when a transaction begins."""

    def __init__(
        self,
        program: Program,
        search: Search,
        options: Options,
        assume_invariants: Callable[[SymbolicWorld, Slot], None],
    ) -> None:
        super().__init__(program.dialect, program.modules)
        self.program = program
        self.options = options
        self.search = search
        self.terms = Terms(search, lambda: self.place)
        self.granted: list[list[Token]] = []  # For each capability in scope: it, and those that it composed.
        self.assumptions: list[str] = []
        self.lacks_capability = False  # Whether a `require-capability` failed.
        self.guesses: list[tuple[str, Sequence[Value], Value]] = []  # A native, its arguments and its open result.
        self.witnesses: list[Value] = []  # The values for which a `forall` is false.
        self._assume_invariants = assume_invariants

    @property
    def scene(self) -> SymbolicScene:
        scene: SymbolicScene = self.record.scene
        return scene

    @property
    def ignores_failure(self) -> bool:
        """Whether a failure here ends a run that no claim is about."""
        return not self.options.wants_aborts and not self.catchers and not self.constants_under_way

    def holds(self, condition: Formula) -> bool:
        """Decide a condition without which the run fails."""
        if not self.ignores_failure:
            return self.search.decide(condition)
        self.search.require(condition)
        return True

    def may_fail(self, message: str) -> None:
        """Go on along one path, and fail along the others: in a way that can be caught, and in one that cannot."""
        way = 0 if self.ignores_failure else self.search.choose(3 if self.catchers else 2)
        if way:
            raise recoverable(message) if way == 1 else Fault(message)

    def slot(self, record: Record, table: Table, key: Value) -> Slot:
        slots = [slot for slot in record.scene.slots if slot.table is table]
        for slot in sorted(slots, key=lambda slot: slot.key is not key):
            # Keys that differ are tried first, since such a counterexample is easier to follow.
            is_same = self.terms.equal(slot.key, key)
            if is_same is True or (is_same is not False and not self.search.decide(z3.Not(is_same))):
                found: Slot = slot
                return found
        fields = self.terms.fresh(Annotation("object", schema=table.schema))
        assert isinstance(fields, ObjectValue)
        new = Slot(table, key, self.search.variable(self.terms.sort("bool")), fields)
        return self.search.append(record.scene.slots, new)

    def was_there(self, slot: Slot, is_needed: bool = False) -> bool:
        def decide() -> bool:
            is_there = (is_needed and self.ignores_failure) or self.search.choose(2) == 0
            self.search.state(slot.is_there if is_there else z3.Not(slot.is_there))
            if is_there:
                place = self.place
                self._assume_invariants(self, slot)
                self.place = place
            return is_there

        return bool(self.terms.remembered(("is there", id(slot)), [], decide))

    def keyset_name(self, record: Record, name: Value) -> Formula:
        name = keyset_reference(name).full_name if isinstance(name, str) else name
        self.search.append(record.scene.keysets, name)
        return self.terms.formula(name)

    def next_scene(self) -> SymbolicScene:
        sort, number = self.terms.sort, len(self.records)
        signs = z3.Function(f"signs-{number}", sort("guard"), sort("bool"))
        return SymbolicScene(signs, z3.Function(f"authorizes-{number}", sort("string"), sort("bool")))

    def next_move(self, has_rollback: bool) -> str:
        return ("stop", "continue", "rollback")[self.search.choose(3 if has_rollback else 2)]

    def pact_id(self) -> Any:
        return self.terms.remembered("pact-id", [], lambda: self.terms.fresh_term("string"))

    def capability_function(self, definition: Definition, context: Context) -> Function:
        return _CapabilityFunction(self, definition)

    def outside_function(self, name: str, declared: Definition | None) -> Function:
        return _OutsideFunction(self, name, declared)

    def as_test(self, value: Any, form: str, place: UnitSpan | None) -> Any:
        value = self.terms.typed(value)
        if isinstance(value, Function) or is_known(value):
            return value
        if kind_of(value) != "bool":
            raise Fault("expected bool value", "ExpectedBoolValue")
        return self.holds(value.formula) if form == "enforce" else self.search.decide(value.formula)

    def as_message(self, value: Any) -> Any:
        value = self.terms.typed(value)
        return "…" if isinstance(value, Term) and value.kind == "string" else value

    def operate(self, name: str, arguments: Sequence[Any]) -> Any:
        return self.program.natives[name].run(Context(self), arguments)

    def first_row(self, record: Record, table: Table, key: Value) -> tuple[bool, ObjectValue | None]:
        slot = self.slot(record, table, key)
        return self.was_there(slot), slot.fields

    def is_authorized(self, record: Record, keyset: Value) -> Value:
        return self.terms.term("bool", record.scene.authorizes(self.keyset_name(record, keyset)))

    def holds_for_all(self, kind: Any, test: Callable[[Value], bool], known: Sequence[Value], are_all: bool) -> bool:
        """One path has a value that fails. The other has none, of which it keeps that the known values pass."""
        other = self.terms.fresh(kind)
        if self.search.choose(2) == 0:
            self.search.append(self.witnesses, other)
            if test(other):
                raise Impossible
            return False
        if are_all:
            for value in known:
                self.search.state(self.terms.formula(other) != self.terms.formula(value))
        if not all(map(test, [*known, other])):
            raise Impossible
        return True


def symbolic_world_of(context: Context) -> SymbolicWorld:
    assert isinstance(context.machine, SymbolicWorld)
    return context.machine


class _CapabilityFunction(Function):
    def __init__(self, world: SymbolicWorld, definition: Definition) -> None:
        self._world = world
        self._definition = definition

    def apply(self, arguments: Sequence[Any]) -> Any:
        if len(arguments) != len(self._definition.parameters):
            raise too_many_arguments()
        check_arguments(arguments, self._definition.parameters, self._world.budget)
        return Token(self._world.terms, self._definition, [settled(argument) for argument in arguments])


class _OutsideFunction(Function):
    """It may abort, or give anything of its type."""

    def __init__(self, world: SymbolicWorld, name: str, declared: Definition | None) -> None:
        self._world = world
        self._name = quoted(name)
        self._declared = declared

    def apply(self, arguments: Sequence[Any]) -> Any:
        world, declared = self._world, self._declared
        if any(isinstance(argument, Function | Table) for argument in arguments):
            raise Unsupported(f"{self._name} is not in the project, and is given a function or a table")
        if declared and len(arguments) != len(declared.parameters):
            raise Unsupported(f"{self._name} is not in the project, and is given only some of its arguments")
        world.terms.doubt(f"the outcome of the call of {self._name}")
        world.search.append(world.assumptions, f"{self._name} writes no table of this project")
        world.may_fail(f"{self._name} fails")
        is_typed = declared and declared.kind == "defun" and declared.result and declared.result.kind != "unknown"
        return world.terms.fresh(declared.result if declared and is_typed else None)
