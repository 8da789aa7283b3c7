"""JavaScript's conversions and comparisons, on which json-logic-js and the community's suites both rest."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, kind_of
from abacist.languages.jsonlogic.library.evaluation import Unknown
from abacist.languages.jsonlogic.library.operators import Coercion
from abacist.semantics.doubles import clamped, positional, shortest_digits
from abacist.text.utf16 import code_points, code_units

_SPACE = "\t\n\v\f\r \xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200B)))
_DECIMAL = re.compile(r"[+-]?(?:Infinity|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)")
_RADIX = re.compile(r"0(?:[xX][0-9a-fA-F]+|[oO][0-7]+|[bB][01]+)")
_INDEX = re.compile(r"0|[1-9][0-9]{0,15}")
# Every object inherits these, and they are functions, which have no JSON value.
_INHERITED = frozenset(["constructor", "toString", "valueOf", "hasOwnProperty", "__proto__"])


def number_text(number: float) -> str:
    if math.isnan(number):
        return "NaN"
    if number <= 0:
        return f"-{number_text(-number)}" if number else "0"
    if math.isinf(number):
        return "Infinity"
    digits, point = shortest_digits(number)
    return positional(digits, point) if -6 < point <= 21 else f"{positional(digits, 1)}e{point - 1:+}"


def to_text(value: Value) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, list):
        return ",".join([to_piece(item) for item in value])
    return "[object Object]" if isinstance(value, dict) else kind_of(value)


def to_piece(value: Value) -> str:
    """A value as `join` writes it."""
    return "" if value is None or value is UNDEFINED else to_text(value)


def to_number(value: Value) -> float:
    if isinstance(value, bool | float):
        return float(value)
    if value is None:
        return 0.0
    text = to_text(value).strip(_SPACE)
    if _RADIX.fullmatch(text):
        return float(Decimal(int(text, 0)))
    if not text:
        return 0.0
    return float(text) if _DECIMAL.fullmatch(text) else math.nan


def parse_float(value: Value) -> float:
    if isinstance(value, float):
        return value + 0.0  # This turns -0.0 into 0.0, as going through its text would.
    found = _DECIMAL.match(to_text(value).lstrip(_SPACE))
    return float(found[0]) if found else math.nan


def strictly_equal(left: Value, right: Value) -> bool:
    if isinstance(left, list | dict):
        return left is right
    return kind_of(left) == kind_of(right) and bool(left == right)


def loosely_equal(left: Value, right: Value) -> bool:
    kinds = {kind_of(left), kind_of(right)}
    if len(kinds) == 1 or kinds == {"array", "object"}:
        return strictly_equal(left, right)
    if kinds & {"null", "undefined"}:
        return kinds == {"null", "undefined"}
    if kinds & {"number", "boolean"}:
        return to_number(left) == to_number(right)
    return to_text(left) == to_text(right)


def ordered(holds: Callable[[Value, Value], bool], left: Value, right: Value) -> bool:
    if isinstance(left, str | list | dict) and isinstance(right, str | list | dict):
        return holds(code_units(to_text(left)), code_units(to_text(right)))
    return holds(to_number(left), to_number(right))


def member(value: Value, key: str) -> Value:
    """`value[key]`, and `undefined` also where JavaScript would throw."""
    if isinstance(value, dict) and key in value:
        return value[key]
    if isinstance(value, str | list):
        items = code_units(value) if isinstance(value, str) else value
        if key == "length":
            return float(len(items))
        if _INDEX.fullmatch(key) and int(key) < len(items):
            return items[int(key)]
    if key in _INHERITED and value is not None:
        raise Unknown
    return UNDEFINED


def segments(path: str) -> list[str]:
    return path.split(".") if path else []


def read_path(data: Value, path: Value = UNDEFINED, default: Value = UNDEFINED) -> Value:
    if path is UNDEFINED or path is None or path == "":
        return data
    for key in to_text(path).split("."):
        data = member(data, key)
        if data is UNDEFINED:
            return None if default is UNDEFINED else default
    return data


def concatenate(*values: Value) -> str:
    return code_points("".join([to_piece(value) for value in values]))


def substring(source: Value = UNDEFINED, start: Value = UNDEFINED, length: Value = UNDEFINED) -> str:
    text = code_units(to_text(source))
    text = text[clamped(to_number(start), -len(text), len(text)) :]
    if length is UNDEFINED:
        return code_points(text)
    count = to_number(length)
    if count < 0:
        # The engine adds it to the text's length, and `+` joins where a side is text.
        count = count + len(text) if isinstance(length, float) else to_number(f"{len(text)}{to_text(length)}")
    return code_points(text[: clamped(count, 0, len(text))])


def contains(needle: Value = UNDEFINED, haystack: Value = UNDEFINED) -> bool:
    if isinstance(haystack, list):
        return any(strictly_equal(needle, item) for item in haystack)
    return isinstance(haystack, str) and bool(haystack) and code_units(to_text(needle)) in code_units(haystack)


AS_NUMBER = Coercion(
    "number",
    to_number,
    {
        "string": "the number that it spells; 0 if it is empty, otherwise NaN",
        "boolean": "1 or 0",
        "null": "0",
        "array": "as its text: `[]` is 0, `[2]` is 2 and `[1, 2]` is NaN",
        "object": "NaN",
    },
)
AS_TEXT = Coercion(
    "string",
    to_piece,
    {
        "number": "its shortest digits, with an exponent from `1e+21` up and from `1e-7` down",
        "boolean": '`"true"` or `"false"`',
        "null": '`""`',
        "array": "its items, joined by commas",
        "object": '`"[object Object]"`',
    },
)


STRICT = {
    ("any", "any"): "values of different types are unequal",
    ("array", "array"): "by identity, not by their items",
}
