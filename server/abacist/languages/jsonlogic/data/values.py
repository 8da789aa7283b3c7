"""JSON values as the engines hold them: None, bool, float, str, list and dict. Every number is a double."""

import json
import math
import re
from collections.abc import Callable
from decimal import Decimal
from enum import Enum
from typing import Any, Final, NamedTuple

Value = Any

MAX_EXACT = 2**53 - 1
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


class Undefined(Enum):
    UNDEFINED = "undefined"


UNDEFINED: Final = Undefined.UNDEFINED
"""What json-logic-js finds in place of a missing argument."""


class Pointed(float):
    """A number that was written with a point or an exponent. To json-eval-rs, `1.0` in the data is not `1`."""

    __slots__ = ()


def read_json(text: str) -> Value:
    return json.loads(text, parse_int=float, parse_float=Pointed)


def from_python(data: object) -> Value:
    """A value from what `json.loads` gives."""
    if isinstance(data, list):
        return [from_python(item) for item in data]
    if isinstance(data, dict):
        return {key: from_python(item) for key, item in data.items()}
    if isinstance(data, bool) or not isinstance(data, int | float | Decimal):
        return data
    return float(Decimal(data)) if isinstance(data, int) else Pointed(data)


def kind_of(value: Value) -> str:
    return _KINDS.get(type(value)) or _KINDS[type(value).__base__]


_KINDS: dict[type | None, str] = {
    type(None): "null",
    bool: "boolean",
    float: "number",
    str: "string",
    list: "array",
    dict: "object",
    Undefined: "undefined",
}


def is_truthy(value: Value) -> bool:
    if isinstance(value, dict):
        return True
    return bool(value) and value is not UNDEFINED and not (isinstance(value, float) and math.isnan(value))


def is_same(first: Value, second: Value, numbers: Callable[[float, float], bool] | None = None) -> bool:
    """Whether two values have the same structure. Python's `==` would take `true` for 1."""
    return _is_same(first, second, numbers, set())


def _is_same(
    first: Value, second: Value, numbers: Callable[[float, float], bool] | None, seen: set[tuple[int, int]]
) -> bool:
    """`seen` holds the pairs of arrays that were compared, since one array may be an item many times over."""
    if kind_of(first) != kind_of(second):
        return False
    if isinstance(first, list):
        if (id(first), id(second)) in seen:
            return True
        seen.add((id(first), id(second)))
        pairs = zip(first, second, strict=True)
        return len(first) == len(second) and all(_is_same(a, b, numbers, seen) for a, b in pairs)
    if isinstance(first, dict):
        members = first.items()
        return first.keys() == second.keys() and all(
            _is_same(item, second[key], numbers, seen) for key, item in members
        )
    if isinstance(first, float):
        return numbers(first, second) if numbers else first == second or (math.isnan(first) and math.isnan(second))
    return bool(first == second)


def string_text(text: str) -> str:
    return _LONE_SURROGATE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))


def write(value: Value, number_text: Callable[[float], str], gap: str = " ") -> str:
    """A value as JSON text, but for NaN, the infinities and `undefined`."""
    if isinstance(value, list):
        return f"[{f',{gap}'.join([write(item, number_text, gap) for item in value])}]"
    if isinstance(value, dict):
        members = [f"{string_text(key)}:{gap}{write(item, number_text, gap)}" for key, item in value.items()]
        return f"{{{f',{gap}'.join(members)}}}"
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, str):
        return string_text(value)
    return "undefined" if value is UNDEFINED else json.dumps(value)


def encode(value: Value) -> object:
    """A value as `eval --batch` gives it. As in JavaScript's JSON, `undefined` is null."""
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, float):
        if not math.isfinite(value):
            return {"float": json.dumps(value)}
        return int(value) if value.is_integer() and abs(value) <= MAX_EXACT else float(value)
    return None if value is UNDEFINED else value


class Constant(NamedTuple):
    """A value as the editor features get it."""

    value: Value
    number_text: Callable[[float], str]
    is_settled: bool  # It rests on no sample data, and no dialect that may apply disagrees.

    def __str__(self) -> str:
        return write(self.value, self.number_text)


def is_literal(value: Value) -> bool:
    """Whether a rule can spell it. An object would be read as a call, and JSON has no NaN or `undefined`."""
    if isinstance(value, list):
        return all(map(is_literal, value))
    return math.isfinite(value) if isinstance(value, float) else value is None or isinstance(value, bool | str)
