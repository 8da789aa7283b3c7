"""The machine that code runs on, and the functions that it calls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from abacist.languages.pact.data.values import ChainValue, Value, weight_of
from abacist.languages.pact.library.dialects import PACT5, Dialect
from abacist.languages.pact.run.annotations import Annotation, fault_word, require_fit
from abacist.languages.pact.run.chain_values import Capability, require_known
from abacist.languages.pact.run.state import (
    Code,
    Database,
    Definition,
    Environment,
    Frame,
    Module,
    Parameters,
    StepRequest,
    Transaction,
)
from abacist.languages.pact.runtime.faults import WRONG_ARGUMENTS, Fault, worded
from abacist.semantics.constants import Budget
from abacist.semantics.symbols import UnitSpan

RECURSION = "RuntimeRecursionDetected"

_STEPS_PER_CALL = 4


class Call(NamedTuple):
    definition: Definition
    place: UnitSpan | None  # Of the call. None if Python code made it.


class Machine:
    """When a failure is raised, `place` and `stack` stay as they were, and so say where it arose."""

    def __init__(self, budget: Budget, dialect: Dialect = PACT5) -> None:
        self.budget = budget
        self.dialect = dialect
        self.place: UnitSpan | None = None  # The call or form that is running.
        self.stack: list[Call] = []  # The innermost last.
        self.database = Database()
        self.environment = Environment()
        self.transaction = Transaction()

    @property
    def calling_module(self) -> str | None:
        return self.stack[-1].definition.module.name if self.stack else None

    def has_flag(self, flag: str) -> bool:
        return flag in self.environment.flags

    def find_module(self, name: str) -> Module | None:
        """The latest version of a module or an interface."""
        module = self.database.modules.get(name)
        if module and module not in self.transaction.loaded:
            self.transaction.loaded |= {module}
        return module

    def module(self, name: str) -> Module:
        module = self.find_module(name)
        if module is None:
            raise Fault(f"Cannot find module: {name}")
        if module.is_interface:
            raise Fault(f"Expected module, found interface: {name}")
        return module

    def member(self, full_name: str) -> Definition:
        """A definition of the latest version of a module."""
        module, _, name = full_name.rpartition(".")
        latest = self.module(module)
        if definition := latest.definitions.get(name):
            return definition
        raise Fault(f"Module member does not exist {full_name}.{{{latest.hash.wording()}}}")

    def check_result(self, result: Value, annotation: Annotation) -> None:
        if not self.has_flag("DisableRuntimeRTC"):
            require_fit(result, annotation, self.budget)


class Access(IntEnum):
    """What code may do with the database."""

    SYSTEM_ONLY = 0  # It may not even read a table.
    READ_ONLY = 1
    FULL = 2


class Context(NamedTuple):
    """What the code around an expression allows it. A function keeps the context of the place that names it."""

    machine: Machine
    access: Access = Access.FULL
    in_capability: bool = False
    step: StepRequest | None = None
    entered: frozenset[str] = frozenset()  # The modules that called through a reference. They cannot write again.

    def limited(self, access: Access) -> Context:
        return self if self.access <= access else Context(self.machine, access, *self[2:])

    def for_test(self) -> Context:
        """The context of the test of an `enforce`, and of a user guard."""
        return self.limited(Access.SYSTEM_ONLY if self.machine.has_flag("DisablePact53") else Access.READ_ONLY)


class Function:
    """This is no abstract class, since `isinstance` is slow with one."""

    __slots__ = ()

    def apply(self, arguments: Sequence[Any]) -> Any:
        """Give a value, or a function if some arguments are still missing."""
        raise NotImplementedError


class Builtin(NamedTuple):
    """A native. It takes the context and its arguments."""

    name: str
    # The first count is the one that it has when it is passed on or partly applied. Empty for any number.
    counts: tuple[int, ...]
    run: Callable[[Context, Sequence[Any]], Any]
    has_effects: bool = False


class Partial(Function):
    """A function that has some of its arguments. Only a native may call it."""

    __slots__ = ("_finish", "count", "given", "origin")

    def __init__(
        self, finish: Callable[[Sequence[Any]], Any], count: int, given: Sequence[Any], origin: Definition | str
    ) -> None:
        self._finish = finish
        self.count = count
        self.given = given
        self.origin = origin  # The function, or what Pact's messages call it.

    def apply(self, arguments: Sequence[Any]) -> Any:
        given = [*self.given, *arguments]
        if len(given) == self.count:
            return self._finish(given)
        _require_no_more(len(given), self.count)
        return Partial(self._finish, self.count, given, self.origin)


class NativeFunction(Function):
    __slots__ = ("builtin", "context", "count")

    def __init__(self, builtin: Builtin, context: Context, count: int) -> None:
        self.builtin = builtin
        self.context = context
        self.count = count

    def apply(self, arguments: Sequence[Any]) -> Any:
        if len(arguments) == self.count:
            return self.builtin.run(self.context, arguments)
        _require_no_more(len(arguments), self.count)
        return Partial(self.apply, self.count, arguments, f"native function {self.builtin.name}") if arguments else self


class Lambda(Function):
    __slots__ = ("_body", "_first_slot", "_outer", "_parameters")

    def __init__(self, body: Code, parameters: Parameters, first_slot: int, outer: Frame) -> None:
        self._body = body
        self._parameters = parameters
        self._first_slot = first_slot
        self._outer = outer

    def apply(self, arguments: Sequence[Any]) -> Any:
        count = len(self._parameters)
        machine: Machine = self._outer[0].machine
        _require_no_more(len(arguments), count)
        # Pact 5 skips the annotations if all the arguments come at once.
        if len(arguments) < count or machine.dialect.enforces_lambda_annotations:
            check_arguments(arguments, self._parameters, machine.budget)
        if len(arguments) < count:
            return Partial(self._finish, count, arguments, "lambda")
        machine.budget.spend(_STEPS_PER_CALL + len(self._outer) // 16)
        frame, place = self._outer.copy(), machine.place
        frame[self._first_slot : self._first_slot + count] = arguments
        result = self._body(frame)
        machine.place = place
        return result if count else as_value(result)

    def _finish(self, arguments: Sequence[Any]) -> Value:
        check_arguments(arguments, self._parameters, self._outer[0].machine.budget)
        return as_value(self.apply(arguments))


class DefinedFunction(Function):
    """A `defun` or a `defcap`."""

    __slots__ = ("context", "definition")

    def __init__(self, definition: Definition, context: Context) -> None:
        self.definition = definition
        self.context = context

    def apply(self, arguments: Sequence[Any]) -> Any:
        definition = self.definition
        count = len(definition.parameters)
        is_function = definition.kind == "defun"
        if len(arguments) > count or (len(arguments) < count and not is_function):
            raise too_many_arguments()
        check_arguments(arguments, definition.parameters, self.context.machine.budget)
        if len(arguments) < count:
            return Partial(self.apply, count, arguments, definition) if arguments else self
        if not is_function:
            self.context.machine.budget.spend(sum(map(weight_of, arguments)) // 4)
            return Capability(definition.full_name, arguments, definition)
        assert definition.body
        result = enter(self.context, definition, definition.body, arguments)
        if definition.result:
            self.context.machine.check_result(result, definition.result)
        return result


def enter(context: Context, definition: Definition, code: Code, arguments: Sequence[Value]) -> Value:
    """Run the body of a definition, or one of its steps."""
    machine = context.machine
    stack, place, name = machine.stack, machine.place, definition.full_name
    machine.budget.spend(_STEPS_PER_CALL + (len(stack) + len(definition.blank_locals)) // 16)
    for call in stack:
        if call.definition.full_name == name:
            raise Fault(f"Recursion detected by the runtime. Recursing in function: {name}", RECURSION)
    if definition.module.name in context.entered and not machine.has_flag("DisableReentrancyCheck"):
        context = context.limited(Access.READ_ONLY)
    stack.append(Call(definition, place))
    result = code([context, *arguments, *definition.blank_locals])
    stack.pop()
    machine.place = place
    return as_value(result)


def check_arguments(arguments: Sequence[Any], parameters: Parameters, budget: Budget) -> None:
    for argument, (_, annotation) in zip(arguments, parameters, strict=False):
        value = as_value(argument)
        if annotation:
            require_fit(value, annotation, budget)


def _require_no_more(given: int, count: int) -> None:
    if given > count:
        raise too_many_arguments()


def too_many_arguments() -> Fault:
    """Pact says this of too few arguments too, where a function cannot be partly applied."""
    wording = "Attempted to apply a closure to too many arguments"
    return Fault(wording, message="a function is given the wrong number of arguments")


def wrong_arguments(native: str, arguments: Sequence[Any], message: str = "") -> Fault:
    words = ", ".join("closure" if isinstance(item, Function) else fault_word(item) for item in arguments)
    wording = f"Type error: failed to call native function {native} with argument(s) of type(s): {words}"
    return Fault(wording, WRONG_ARGUMENTS, message)


def as_value(operand: Any) -> Value:
    if isinstance(operand, Function):
        wording = "Expected Pact Value, got closure or table reference"
        raise Fault(wording, message="a function stands where a value must")
    value: Value = operand
    return value


def as_bool(operand: Any) -> bool:
    if operand is True or operand is False:
        return bool(operand)
    raise Fault(f"expected bool value, got {_worded_if_certain(operand)}", "ExpectedBoolValue")


def as_string(operand: Any) -> str:
    if isinstance(operand, str):
        return operand
    raise Fault(f"expected string value, got: {_worded_if_certain(operand)}")


def _worded_if_certain(operand: Any) -> str:
    if isinstance(operand, ChainValue):
        require_known([operand])
    return worded(as_value(operand))
