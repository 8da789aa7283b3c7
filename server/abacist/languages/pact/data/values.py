"""Pact's constant values: what they are, when two are equal, and how they are written and encoded."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from enum import Enum
from typing import Final, NamedTuple, TypeAlias, TypeGuard

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.times import PRECISE_FORMAT, STANDARD_FORMAT, Time, format_time
from abacist.languages.pact.data.types import BOOL, DECIMAL, INTEGER, STRING, TIME, UNIT, Type, join, list_of, object_of
from abacist.semantics.constants import MAX_BITS, NO_VALUE, Failure, NoValue, OverBudget, first_failure, limit_length
from abacist.text.limits import MAX_NESTING


class Unit(Enum):
    UNIT = "()"


UNIT_VALUE: Final = Unit.UNIT


class _Container:
    """A value that holds others. Making one that is too large or too deep raises OverBudget."""

    __slots__ = ("depth", "is_known", "type", "weight")

    def __init__(self, parts: Sequence[Value]) -> None:
        inner = [part for part in parts if isinstance(part, _Container)]
        # A part that occurs twice counts twice, which bounds the work of printing and comparing.
        self.weight: int = 1 + sum(map(weight_of, parts))
        self.depth: int = 1 + max([part.depth for part in inner]) if inner else 1
        # False if it holds something that a script cannot compute, such as a figure of gas.
        self.is_known: bool = not inner or all(part.is_known for part in inner)
        self.type: Type | None = None
        limit_length(self.weight)
        if self.depth > MAX_NESTING:
            raise OverBudget

    def __eq__(self, other: object) -> bool:
        """Whether nothing could tell the two apart. For Pact's `=`, see `equality_key`."""
        if not (isinstance(self, ListValue | ObjectValue) and isinstance(other, ListValue | ObjectValue)):
            return False
        return self is other or (self.weight == other.weight and _written(self, repr) == _written(other, repr))

    def __hash__(self) -> int:
        return self.weight


class ListValue(_Container):
    __slots__ = ("items",)

    def __init__(self, items: Iterable[Value]) -> None:
        self.items = tuple(items)
        super().__init__(self.items)


class ObjectValue(_Container):
    __slots__ = ("fields",)

    def __init__(self, fields: Mapping[str, Value]) -> None:
        self.fields = {key: fields[key] for key in sorted(fields)}
        super().__init__([*self.fields, *self.fields.values()])


class ChainValue(_Container):
    """A value that only a running script has, such as a guard or a table. `label` and `parts` make its identity."""

    __slots__ = ("key", "parts")

    def __init__(self, type_: Type, label: Hashable, parts: Sequence[Value] = ()) -> None:
        super().__init__(parts)
        self.type = type_
        self.parts = tuple(parts)
        self.key = (type(self).__name__, label, *map(equality_key, parts))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChainValue) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return self.text(repr)

    def text(self, write_part: Callable[[Value], str], wrap: str = "") -> str:
        """As Pact prints it. `wrap` is put wherever Pact may start a new line."""
        raise NotImplementedError

    def json(self) -> object:
        """What Pact hashes: dicts and lists, in which the rest are values or None."""
        raise NotImplementedError


Value: TypeAlias = int | bool | str | Fixed | Time | Unit | ListValue | ObjectValue | ChainValue
Outcome: TypeAlias = Value | Failure | NoValue


class Closure(NamedTuple):
    """A function as an argument of a native."""

    call: Callable[[Sequence[Value]], Outcome]


SCALAR_TYPES: dict[type, Type] = {int: INTEGER, bool: BOOL, str: STRING, Fixed: DECIMAL, Time: TIME, Unit: UNIT}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


def is_value(outcome: object) -> TypeGuard[Value]:
    return outcome is not NO_VALUE and (type(outcome) in SCALAR_TYPES or isinstance(outcome, _Container))


def is_known(operand: object) -> bool:
    return not isinstance(operand, _Container) or operand.is_known


def type_of(value: Value) -> Type:
    if not isinstance(value, _Container):
        return SCALAR_TYPES[type(value)]
    if value.type is None:
        if isinstance(value, ListValue):
            value.type = list_of(join([type_of(item) for item in value.items]))
        else:
            assert isinstance(value, ObjectValue)
            value.type = object_of({key: type_of(field) for key, field in value.fields.items()})
    return value.type


def weight_of(value: object) -> int:
    """Roughly the length of a value's text."""
    if isinstance(value, int):
        return 1 + value.bit_length() // 4
    if isinstance(value, str):
        return 1 + len(value)
    if isinstance(value, Fixed):
        return 1 + max(value.mantissa.bit_length() // 4, value.places)
    return value.weight if isinstance(value, _Container) else 1


def read_number(text: str) -> Outcome:
    if len(text) > MAX_BITS // 4:
        return NO_VALUE
    whole, point, fraction = text.partition(".")
    return Fixed(int(whole + fraction), len(fraction)) if point else int(whole)


def make_list(items: Sequence[Outcome]) -> Outcome:
    return _make(items, ListValue)


def make_object(fields: Sequence[tuple[str, Outcome]]) -> Outcome:
    keys = [key for key, _ in fields]
    return _make([field for _, field in fields], lambda parts: ObjectValue(dict(zip(keys, parts, strict=True))))


def _make(outcomes: Sequence[Outcome], build: Callable[[list[Value]], Value]) -> Outcome:
    parts = [outcome for outcome in outcomes if is_value(outcome)]
    if len(parts) < len(outcomes):
        return first_failure(outcomes) or NO_VALUE
    try:
        return build(parts)
    except OverBudget:
        return NO_VALUE


def equality_key(value: Value) -> Hashable:
    """Equal for two values exactly when Pact's `=` holds: trailing zeros do not count, but types do."""
    if isinstance(value, ListValue | ObjectValue):
        return (_written(value, lambda part: repr(equality_key(part))),)
    if isinstance(value, Fixed):
        return value.trimmed()
    if isinstance(value, ChainValue):
        return value.key
    return (value,) if isinstance(value, bool) else value


def write(value: Value) -> str:
    """A value as Pact's source would give it."""
    if isinstance(value, ListValue | ObjectValue):
        return _written(value, write)
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Fixed):
        whole, fraction = divmod(value.mantissa, 10**value.places)
        return str(value) if fraction else f"{whole}.0"
    if isinstance(value, Time):
        if value.is_whole_second():
            return f'(time "{format_time(STANDARD_FORMAT, value)}")'
        return f'(parse-time "{PRECISE_FORMAT}" "{format_time(PRECISE_FORMAT, value)}")'
    if isinstance(value, ChainValue):
        return value.text(write)
    return "()" if value is UNIT_VALUE else str(value)


def exact_text(value: Value) -> str:
    """A text that differs for any two values that something could tell apart."""
    return _written(value, repr)


def _written(value: Value, write_scalar: Callable[[Value], str]) -> str:
    if isinstance(value, ListValue):
        return f"[{' '.join([_written(item, write_scalar) for item in value.items])}]"
    if isinstance(value, ObjectValue):
        fields = [f"{write_scalar(key)}: {_written(field, write_scalar)}" for key, field in value.fields.items()]
        return f"{{{', '.join(fields)}}}"
    return write_scalar(value)


def source_of(value: Value) -> str | None:
    """An expression for the value, unless one of its strings has a character that no literal can hold."""
    text = write(value)
    return text if text.isprintable() else None


def encode(value: Value) -> object:
    """A value as JSON data."""
    if isinstance(value, ListValue):
        return [encode(item) for item in value.items]
    if isinstance(value, ObjectValue):
        return {key: encode(field) for key, field in value.fields.items()}
    if isinstance(value, Fixed):
        return Decimal(write(value.trimmed()))
    if isinstance(value, Time):
        return {"time": format_time(PRECISE_FORMAT, value)}
    return None if value is UNIT_VALUE else value
