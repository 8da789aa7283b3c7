"""Evaluates one step of a constant expression: the order of operands, what is skipped, and conversions.

Everything here takes outcomes and gives an outcome, so the checker can evaluate as it walks. A failure of an operand is
handed on as the same object.
"""

from collections.abc import Sequence

from abacist.languages.adama.data.types import BOOL, DOUBLE, Type, has_unknown, maybe_of, native
from abacist.languages.adama.data.values import BITS, Constant, Outcome, Some, Value, parts_of
from abacist.languages.adama.library.computations import compute
from abacist.languages.adama.library.overloads import Selection
from abacist.languages.adama.runtime import arithmetic
from abacist.semantics.constants import NO_VALUE, Failure, OverBudget
from abacist.semantics.table import Kind

_MAX_PARTS = 10_000  # Formulas that each hold the last one twice would otherwise grow without bound.


def evaluate(selection: Selection, operands: Sequence[Outcome]) -> Outcome:
    """The outcome of an operator, a function of the library or a method."""
    name, result = selection.name, selection.result
    if operands and operands[0] is NO_VALUE:
        return NO_VALUE
    if name == "?" or (name in ("&&", "||") and selection.operands == (BOOL, BOOL)):
        return _choose(selection, operands)
    constants = _constants(operands)
    if not isinstance(constants, list):
        return constants
    if has_unknown(result) or [constant.type for constant in constants] != list(map(native, selection.operands)):
        return NO_VALUE
    try:
        value = (
            _operate(selection, constants) if selection.entry.kind is Kind.OPERATOR else compute(selection, constants)
        )
    except Failure as failure:
        return failure.with_traceback(None)
    except OverBudget:
        return NO_VALUE
    if value is NO_VALUE or (isinstance(value, tuple) and _is_too_large(value)):
        return NO_VALUE
    return Constant(native(result), value)


def _choose(selection: Selection, operands: Sequence[Outcome]) -> Outcome:
    condition = operands[0]
    if not isinstance(condition, Constant):
        return condition
    if selection.name == "?":
        return cast(operands[1 if condition.value else 2], selection.result)
    return condition if condition.value == (selection.name == "||") else operands[1]


def _operate(selection: Selection, operands: list[Constant]) -> Value:
    if len(operands) == 1:
        return arithmetic.unary(selection.name, operands[0])
    if len(operands) == 3:
        first, second = (arithmetic.ORDERS[spelling] for spelling in selection.name.split())
        low, middle, high = (operand.value for operand in operands)
        return first(low, middle) and second(middle, high)
    is_vector_test = selection.result == BOOL and operands[0].type.kind.startswith("vec")
    if is_vector_test or selection.entry.group == "Assignment":
        return NO_VALUE
    return arithmetic.binary(selection.name, operands[0], operands[1], selection.result)


def _constants(outcomes: Sequence[Outcome]) -> list[Constant] | Outcome:
    """All of them, or else the first that is not a constant."""
    constants = []
    for outcome in outcomes:
        if not isinstance(outcome, Constant):
            return outcome
        constants.append(outcome)
    return constants


def cast(outcome: Outcome, target: Type) -> Outcome:
    """A value as it is once stored in a place of the type `target`."""
    if not isinstance(outcome, Constant) or outcome.type == (target := native(target)):
        return outcome
    (source, value), kind = outcome, target.kind
    if source.kind in BITS and (kind == "double" or (source.kind, kind) == ("int", "long")):
        return Constant(target, float(value) if kind == "double" else value)
    if kind == "maybe" and source.kind != "maybe":
        return make_some(cast(outcome, target.arguments[0]))
    if kind == source.kind == "array":
        return make_array(target, parts_of(outcome))
    if kind == source.kind == "message" and not target.name and set(source.labels) == set(target.labels):
        return make_message(target, [field_of(outcome, label) for label in target.labels])
    return NO_VALUE


def make_some(outcome: Outcome) -> Outcome:
    return Constant(maybe_of(outcome.type), Some(outcome.value)) if isinstance(outcome, Constant) else outcome


def make_empty(type_: Type) -> Outcome:
    """An empty maybe or list."""
    return NO_VALUE if has_unknown(type_) else Constant(native(type_), None if type_.kind == "maybe" else ())


def make_array(type_: Type, items: Sequence[Outcome]) -> Outcome:
    return _aggregate(type_, [cast(item, type_.arguments[0]) for item in items]) if type_.arguments else NO_VALUE


def make_message(type_: Type, items: Sequence[Outcome]) -> Outcome:
    """An anonymous message or a tuple, from its fields in the order of their labels."""
    if type_.name or len(items) != len(type_.arguments):
        return NO_VALUE
    return _aggregate(type_, list(map(cast, items, type_.arguments)))


def make_vector(type_: Type, items: Sequence[Outcome]) -> Outcome:
    return _aggregate(type_, [cast(item, DOUBLE) for item in items]) if type_.kind.startswith("vec") else NO_VALUE


def _aggregate(type_: Type, items: Sequence[Outcome]) -> Outcome:
    constants = _constants(items)
    if not isinstance(constants, list):
        return constants
    value = tuple(constant.value for constant in constants)
    return NO_VALUE if has_unknown(type_) or _is_too_large(value) else Constant(native(type_), value)


def _is_too_large(value: Value) -> bool:
    pending, size = [value], 0
    while pending and size <= _MAX_PARTS:
        part = pending.pop()
        size += 1 + (len(part) // 100 if isinstance(part, str) else 0)
        if isinstance(part, tuple):
            pending += part
    return size > _MAX_PARTS


def make_enum(type_: Type, name: str) -> Outcome:
    return Constant(native(type_), name)


def field_of(outcome: Outcome, name: str) -> Outcome:
    if not isinstance(outcome, Constant):
        return outcome
    type_, value = outcome
    if type_.kind.startswith("vec") and name in tuple("xyzw"[: len(value)]):
        return Constant(DOUBLE, value["xyzw".index(name)])
    return parts_of(outcome)[type_.labels.index(name)] if name in type_.labels else NO_VALUE


def element_of(outcome: Outcome, index: Outcome) -> Outcome:
    """The maybe that indexing an array or a list gives."""
    constants = _constants([outcome, index])
    if not isinstance(constants, list):
        return constants
    (type_, elements), (index_type, place) = constants
    if type_.kind not in ("array", "list") or index_type.kind != "int":
        return NO_VALUE
    return Constant(maybe_of(type_.arguments[0]), Some(elements[place]) if 0 <= place < len(elements) else None)


def content_of(outcome: Outcome) -> Outcome:
    return (arithmetic.content_of(outcome) or NO_VALUE) if isinstance(outcome, Constant) else outcome


def is_true(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is True


def is_false(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is False
