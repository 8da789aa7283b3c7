"""Evaluates a call of a native exactly, where its arguments are constant and it reads nothing else."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from abacist.languages.pact.data.types import FUNCTION, LIST, OBJECT, Type
from abacist.languages.pact.data.values import (
    SCALAR_TYPES,
    Closure,
    ListValue,
    ObjectValue,
    Outcome,
    Value,
    is_value,
    type_of,
    weight_of,
    write,
)
from abacist.languages.pact.library.builtins import natives, select
from abacist.languages.pact.library.dialects import DIALECTS, Dialect
from abacist.languages.pact.runtime.arithmetic import OPERATIONS, ROUNDINGS, Computation
from abacist.languages.pact.runtime.computations import COMPUTATIONS, PACT4_COMPUTATIONS
from abacist.languages.pact.runtime.faults import RECOVERABLE, WRONG_ARGUMENTS
from abacist.semantics.constants import NO_VALUE, Budget, Failure, Undecided, Unsupported, first_failure
from abacist.semantics.overloads import Refusal, Selection
from abacist.text.wording import quoted

Argument = Outcome | Closure

# What work costs, in the budget's steps.
_CALL_STEPS = 16
_TRANSCENDENTAL_STEPS = 200
_WEIGHT_PER_STEP = 4

_TYPE_OF_CLASS: dict[type, Type] = {**SCALAR_TYPES, ListValue: LIST, ObjectValue: OBJECT, Closure: FUNCTION}


def evaluate(name: str, arguments: Sequence[Argument], dialect: str, budget: Budget) -> Outcome:
    """The outcome of a full application. A failure of one of the arguments is passed on as it is."""
    if dialect not in DIALECTS:
        return NO_VALUE
    if name in _LAZY_FORMS:
        count, form = _LAZY_FORMS[name]
        if not arguments or count not in (None, len(arguments)):
            return NO_VALUE
        return form(*[NO_VALUE if isinstance(argument, Closure) else argument for argument in arguments])
    if failure := first_failure(arguments):
        return failure
    if not is_computed(name, dialect) or any(argument is NO_VALUE for argument in arguments):
        return NO_VALUE
    try:
        return compute(name, arguments, dialect, budget)
    except Undecided:
        return NO_VALUE
    except Failure as raised:
        return raised.with_traceback(None)


def is_computed(name: str, dialect: str) -> bool:
    """Whether `compute` takes this native."""
    return name in _computations(DIALECTS[dialect])


def compute(name: str, arguments: Sequence[object], dialect: str, budget: Budget) -> Value:
    """Apply a native that reads nothing but its arguments, which are values and closures. It raises its failure."""
    selection = _selection(name, tuple([operand_type(argument) for argument in arguments]), dialect)
    if isinstance(selection, Refusal):
        raise Failure(selection.message, WRONG_ARGUMENTS)
    traits = natives(dialect)[name].traits
    steps = _TRANSCENDENTAL_STEPS if traits.is_transcendental else 1
    if not traits.takes_constant_time:
        steps += sum(map(weight_of, arguments)) // _WEIGHT_PER_STEP
    budget.spend(steps)
    computation = _computations(DIALECTS[dialect])[name]
    result = computation(*[_metered(item, budget) if type(item) is Closure else item for item in arguments])
    budget.spend(weight_of(result) // _WEIGHT_PER_STEP)
    return result


def operand_type(operand: object) -> Type:
    """The type by which a native's row is chosen. It says nothing of what a list or an object holds."""
    if found := _TYPE_OF_CLASS.get(type(operand)):
        return found
    return Type(type_of(operand).kind) if is_value(operand) else FUNCTION


@lru_cache(maxsize=4096)
def _selection(name: str, operands: tuple[Type, ...], dialect: str) -> Selection[Type] | Refusal[Type]:
    return select(name, operands, dialect)


def is_recoverable(failure: Failure) -> bool:
    """Whether `try` and `enforce-one` catch it. These are the failures that a program asks for."""
    return failure.name == RECOVERABLE


def _metered(function: Closure, budget: Budget) -> Closure:
    def call(arguments: Sequence[Value]) -> Outcome:
        budget.spend(_CALL_STEPS)
        return function.call(arguments)

    return Closure(call)


def _as_bool(outcome: Outcome) -> Outcome:
    if is_value(outcome) and not isinstance(outcome, bool):
        return Failure(f"{quoted(write(outcome))} is not a bool", "ExpectedBoolValue")
    return outcome


def _if(condition: Outcome, then: Outcome, otherwise: Outcome) -> Outcome:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return _as_bool(condition)


def _error(message: Outcome) -> Outcome:
    if isinstance(message, Failure):
        return message
    return Failure(f"it stops with {quoted(message)}" if isinstance(message, str) else "it stops", RECOVERABLE)


def _do(*steps: Outcome) -> Outcome:
    # A step that is not constant may have an effect, so the whole cannot stand for its last value.
    return first_failure(steps) or (steps[-1] if all(map(is_value, steps)) else NO_VALUE)


def _try(default: Outcome, body: Outcome) -> Outcome:
    return default if isinstance(body, Failure) and is_recoverable(body) else body


# Forms that do not need all their arguments, each with its argument count if that is fixed.
_LAZY_FORMS: dict[str, tuple[int | None, Callable[..., Outcome]]] = {
    "if": (3, _if),
    "and": (2, lambda left, right: _if(left, _as_bool(right), False)),
    "or": (2, lambda left, right: _if(left, True, _as_bool(right))),
    "enforce": (2, lambda condition, message: _if(condition, True, _error(message))),
    "error": (1, _error),
    "try": (2, _try),
    "pure": (1, lambda body: body),
    "do": (None, _do),
}


def _refusing_negative_precision(rounding: Computation) -> Computation:
    def checked(number: Value, *precision: int) -> Value:
        if precision and precision[0] < 0:
            raise Failure("the precision cannot be negative")
        return rounding(number, *precision)

    return checked


def _uncertain(*numbers: Value) -> Value:
    """Gives no value, since the last digits of the C library's doubles are not certain."""
    raise Unsupported("the last digits of Pact 4's result are not certain")


def _power_of_integers(base: Value, exponent: Value) -> Value:
    if isinstance(base, int) and isinstance(exponent, int):
        return OPERATIONS["^"](base, exponent)
    return _uncertain(base, exponent)


@cache
def _computations(dialect: Dialect) -> dict[str, Computation]:
    found = OPERATIONS | COMPUTATIONS
    if dialect.has_legacy_computations:
        found |= PACT4_COMPUTATIONS
    if not dialect.negative_precision_wraps:
        found |= {name: _refusing_negative_precision(OPERATIONS[name]) for name in ROUNDINGS}
    if dialect.uses_c_doubles:
        found |= {name: _uncertain for name, native in natives(dialect.name).items() if native.traits.is_transcendental}
        found["^"] = _power_of_integers
    return found
