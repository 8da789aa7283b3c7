"""Evaluates one step of a constant expression: the order of operands, what is skipped, and conversions.

Everything here takes outcomes and gives an outcome, so the checker can evaluate as it walks. A failure of an operand is
handed on as the same object.
"""

from collections.abc import Mapping, Sequence

from abacist.languages.adama.data.types import BOOL, DOUBLE, LONG, VECTORS, Type, has_unknown, maybe_of, native
from abacist.languages.adama.data.values import Constant, Field, Outcome, Some, Value, labels_of, parts_of
from abacist.languages.adama.library.computations import compute
from abacist.languages.adama.library.traits import Traits, traits_of
from abacist.languages.adama.runtime import arithmetic
from abacist.semantics.constants import NO_VALUE, Failure, Undecided
from abacist.semantics.overloads import Selection
from abacist.semantics.table import Kind

_MAX_PARTS = 10_000  # Formulas that each hold the last one twice would otherwise grow without bound.
_CHARACTERS_PER_PART = 100
_DEFAULTS = {"bool": False, "int": 0, "long": 0, "double": 0.0, "string": ""}
_AXES = ("x", "y", "z", "w")


def evaluate(selection: Selection[Type], operands: Sequence[Outcome]) -> Outcome:
    """The outcome of an operator, a function of the library or a method."""
    if operands and operands[0] is NO_VALUE:
        return NO_VALUE
    traits = traits_of(selection.entry)
    if traits.chooses_branch:
        return _chosen_branch(operands, selection.result)
    if traits.skips_right_if is not None and selection.operands == (BOOL, BOOL):
        return _short_circuit(operands, traits.skips_right_if)
    constants = _constants(operands)
    if not isinstance(constants, list):
        return constants
    has_selected_types = [constant.type for constant in constants] == list(map(native, selection.operands))
    if has_unknown(selection.result) or not has_selected_types:
        return NO_VALUE
    return _apply(selection, constants)


def _apply(selection: Selection[Type], operands: list[Constant]) -> Outcome:
    apply = _operate if selection.entry.kind is Kind.OPERATOR else compute
    try:
        value = apply(selection, operands)
    except Failure as failure:
        return failure.with_traceback(None)
    except Undecided:
        return NO_VALUE
    if value is NO_VALUE or (isinstance(value, tuple) and _is_too_large(value)):
        return NO_VALUE
    return Constant(native(selection.result), value)


def _chosen_branch(operands: Sequence[Outcome], result: Type) -> Outcome:
    condition, then, otherwise = operands
    if not isinstance(condition, Constant):
        return condition
    return cast(then if condition.value else otherwise, result)


def skips_right(traits: Traits, left: Outcome) -> bool:
    """Whether the left side of a binary operator is a constant at which the right side does not run."""
    return traits.skips_right_if is not None and isinstance(left, Constant) and left.value is traits.skips_right_if


def _short_circuit(operands: Sequence[Outcome], skips_right_if: bool) -> Outcome:
    left, right = operands
    if not isinstance(left, Constant) or left.value == skips_right_if:
        return left
    return right


def _operate(selection: Selection[Type], operands: list[Constant]) -> Value:
    match operands:
        case [operand]:
            return arithmetic.unary(selection.name, operand)
        case [low, middle, high]:  # A range test, whose name is its two comparisons.
            first, second = (arithmetic.ORDERS[spelling] for spelling in selection.name.split())
            return first(low.value, middle.value) and second(middle.value, high.value)
    left, right = operands
    is_vector_test = selection.result == BOOL and left.type in VECTORS
    if is_vector_test or traits_of(selection.entry).assigns:
        return NO_VALUE
    return arithmetic.binary(selection.name, left, right, selection.result)


def operate_on_longs(spelling: str, left: Constant, right: Constant) -> Constant:
    return Constant(LONG, arithmetic.binary(spelling, left, right, LONG))


def _constants(outcomes: Sequence[Outcome]) -> list[Constant] | Outcome:
    """The outcomes as a list if all are constants, or else the first one that is not."""
    constants = []
    for outcome in outcomes:
        if not isinstance(outcome, Constant):
            return outcome
        constants.append(outcome)
    return constants


def cast(outcome: Outcome, target: Type) -> Outcome:
    """A value as it is once stored in a variable of the type `target`."""
    if not isinstance(outcome, Constant):
        return outcome
    source, target = outcome.type, native(target)
    if source == target:
        return outcome
    match source.kind, target.kind:
        case "int" | "long", "double":
            return Constant(target, float(outcome.value))
        case "int", "long":
            return Constant(target, outcome.value)
        case _, "maybe" if source.kind != "maybe":
            return make_some(cast(outcome, target.arguments[0]))
        case "array", "array":
            return make_array(target, parts_of(outcome))
        case "message", "message" if not (target.name or source.name) and set(source.labels) == set(target.labels):
            return make_message(target, [field_of(outcome, label) for label in target.labels])
    return NO_VALUE


def make_some(outcome: Outcome) -> Outcome:
    return Constant(maybe_of(outcome.type), Some(outcome.value)) if isinstance(outcome, Constant) else outcome


def make_empty(type_: Type) -> Outcome:
    """An empty maybe or list."""
    if has_unknown(type_):
        return NO_VALUE
    return Constant(native(type_), None if type_.kind == "maybe" else ())


def make_array(type_: Type, items: Sequence[Outcome]) -> Outcome:
    return _aggregate(type_, [cast(item, type_.arguments[0]) for item in items]) if type_.arguments else NO_VALUE


def make_message(type_: Type, items: Sequence[Outcome]) -> Outcome:
    """An anonymous message or a tuple, from its fields in the order of their labels."""
    if type_.name or len(items) != len(type_.arguments):
        return NO_VALUE
    return _aggregate(type_, list(map(cast, items, type_.arguments)))


def make_declared_message(type_: Type, fields: Mapping[str, Outcome]) -> Outcome:
    """From all its fields, each as it is once stored."""
    constants = _constants(list(fields.values()))
    if not isinstance(constants, list):
        return constants
    value = tuple(map(Field, fields, constants))
    return NO_VALUE if _is_too_large(value) else Constant(native(type_), value)


def default_of(type_: Type) -> Outcome:
    """What a field of a message holds if nothing sets it."""
    if type_.kind in ("maybe", "array"):
        return make_empty(type_)
    return Constant(native(type_), _DEFAULTS[type_.kind]) if type_.kind in _DEFAULTS else NO_VALUE


def make_vector(type_: Type, items: Sequence[Outcome]) -> Outcome:
    return _aggregate(type_, [cast(item, DOUBLE) for item in items]) if native(type_) in VECTORS else NO_VALUE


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
        size += 1
        if isinstance(part, str):
            size += len(part) // _CHARACTERS_PER_PART
        elif isinstance(part, tuple):
            pending += part
    return size > _MAX_PARTS


def make_enum(type_: Type, name: str) -> Outcome:
    return Constant(native(type_), name)


def field_of(outcome: Outcome, name: str) -> Outcome:
    if not isinstance(outcome, Constant):
        return outcome
    type_, value = outcome
    if type_ in VECTORS and name in _AXES[: len(value)]:
        return Constant(DOUBLE, value[_AXES.index(name)])
    labels = labels_of(outcome)
    return parts_of(outcome)[labels.index(name)] if name in labels else NO_VALUE


def element_of(outcome: Outcome, index: Outcome) -> Outcome:
    """The maybe that indexing an array or a list gives."""
    constants = _constants([outcome, index])
    if not isinstance(constants, list):
        return constants
    (type_, elements), (index_type, position) = constants
    if type_.kind not in ("array", "list") or index_type.kind != "int":
        return NO_VALUE
    return Constant(maybe_of(type_.arguments[0]), Some(elements[position]) if 0 <= position < len(elements) else None)


def content_of(outcome: Outcome) -> Outcome:
    return (arithmetic.content_of(outcome) or NO_VALUE) if isinstance(outcome, Constant) else outcome


def is_true(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is True


def is_false(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is False
