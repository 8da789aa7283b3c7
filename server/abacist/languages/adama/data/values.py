"""How constant values are held, written in Adama's own syntax, and encoded as JSON.

A value is plain data that is read together with its type. An int, a long and a time (in minutes) are `int`; a double
and a timespan (in seconds) are `float`; a date is a tuple of year, month and day; an array, a list, a vector and an
anonymous message are tuples. A string has one character for each UTF-16 code unit, so that it counts as Java's does.
A declared message is a tuple of `Field`s.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from abacist.languages.adama.data.types import TUPLE_FIELDS, Type
from abacist.semantics.constants import Failure, NoValue
from abacist.semantics.doubles import shortest_digits
from abacist.text.utf16 import code_points, code_units

# The Adama type decides the Python type, which Python's own type system cannot express.
Value: TypeAlias = Any

BITS = {"int": 32, "long": 64}

_ESCAPES = {"\b": "\\b", "\t": "\\t", "\n": "\\n", "\r": "\\r", "\f": "\\f", '"': '\\"', "\\": "\\\\"}
_WORDS = {"principal": "@no_one", "asset": "@nothing", "dynamic": "@null"}
_PLAIN_KINDS = frozenset(
    {"bool", "int", "long", "double", "complex", "string", "enum", "date", "time", "timespan", "vec2", "vec3", "vec4"}
)
_UNITS = (("week", 604_800), ("day", 86_400), ("hr", 3_600), ("min", 60))


class Some(NamedTuple):
    """A maybe that holds something. An empty one is None."""

    content: Value


class Constant(NamedTuple):
    type: Type
    value: Value

    # Python takes 0.0 for -0.0, and NaN for different from itself. A cached result must do neither.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self.type == other.type and repr(self.value) == repr(other.value)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.type, repr(self.value)))


class Field(NamedTuple):
    """The type of a declared message does not list its fields, so each carries its own."""

    name: str
    constant: Constant


Outcome: TypeAlias = Constant | Failure | NoValue


def wrapped(number: int, kind: str) -> int:
    """What is left of a whole number in an int or a long."""
    half = 1 << (BITS[kind] - 1)
    return (number + half) % (2 * half) - half


def double_text(number: float) -> str:
    """As Java prints it."""
    if math.isnan(number):
        return "NaN"
    if math.isinf(number):
        return "Infinity" if number > 0 else "-Infinity"
    if number == 0 or 1e-3 <= abs(number) < 1e7:
        return repr(number)
    # Java looks for the nearest text of at least two digits, which matters only to the smallest numbers.
    if abs(number) <= 1e-321:
        return f"{number:.1E}"
    digits, point = shortest_digits(abs(number))
    return f"{'-' if number < 0 else ''}{digits[0]}.{digits[1:] or '0'}E{point - 1}"


def text_of(constant: Constant) -> str:
    """What a value adds to a string."""
    type_, value = constant
    match type_.kind:
        case "maybe":
            return "" if value is None else text_of(Constant(type_.arguments[0], value.content))
        case "bool":
            return "true" if value else "false"
        case "double":
            return double_text(value)
        case "complex":
            return f"{double_text(value.real)} {double_text(value.imag)}i"
    return str(value)


def parts_of(constant: Constant) -> list[Constant]:
    """The elements of an array or a list, or the fields of a message."""
    type_, value = constant
    if type_.kind == "message" and type_.name:
        return [field.constant for field in value]
    types = type_.arguments if type_.kind == "message" else type_.arguments * len(value)
    return [Constant(*part) for part in zip(types, value, strict=True)]


def labels_of(constant: Constant) -> tuple[str, ...]:
    """The names of a message's fields, in the order of `parts_of`."""
    type_, value = constant
    return tuple(field.name for field in value) if type_.kind == "message" and type_.name else type_.labels


def write(constant: Constant) -> str:
    type_, value = constant
    match type_.kind:
        case "long":
            return f"{value}L"
        case "complex":
            sign = "-" if math.copysign(1, value.imag) < 0 and not math.isnan(value.imag) else "+"
            return f"{double_text(value.real)} {sign} {double_text(abs(value.imag))} * @i"
        case "string":
            return _quoted(value)
        case "maybe" if value is None:
            return f"@maybe<{type_.arguments[0]}>"
        case "maybe":
            return f"@maybe({write(Constant(type_.arguments[0], value.content))})"
        case "list" if not value:
            return f"@empty<{type_.arguments[0]}>"
        case "array" | "list":
            return f"[{', '.join(map(write, parts_of(constant)))}]"
        case "message":
            return _write_message(constant)
        case "enum":
            return f"{type_.name}::{value}"
        case "date":
            return "@date {}/{}/{}".format(*value)
        case "time":
            return f"@time {value // 60}:{value % 60:02}"
        case "timespan":
            return _write_timespan(value)
        case "vec2" | "vec3" | "vec4":
            return f"@vec[{', '.join(map(double_text, value))}]"
    return _WORDS.get(type_.kind) or text_of(constant)


def readable(constant: Constant) -> str:
    """As `write` gives it, but with a plain word for what is empty."""
    type_, value = constant
    match type_.kind:
        case "maybe":
            return "empty" if value is None else f"@maybe({readable(Constant(type_.arguments[0], value.content))})"
        case "array" | "list":
            return f"[{', '.join(map(readable, parts_of(constant)))}]"
        case "message":
            return _write_message(constant, readable)
    return write(constant)


def _write_timespan(seconds: float) -> str:
    """In the largest unit of which it is a whole number."""
    is_countable = 0 < abs(seconds) < 1e15
    unit, size = next(((unit, size) for unit, size in _UNITS if is_countable and seconds % size == 0), ("sec", 1))
    return f"@timespan {double_text(seconds / size).removesuffix('.0')} {unit}"


def _quoted(units: str) -> str:
    def spelled(character: str) -> str:
        if character in _ESCAPES or character.isprintable():
            return _ESCAPES.get(character, character)
        return "".join(f"\\u{ord(unit):04x}" for unit in code_units(character))

    is_plain = units.isprintable() and '"' not in units and "\\" not in units
    return f'"{units if is_plain else "".join(map(spelled, code_points(units)))}"'


def _write_message(message: Constant, write_part: Callable[[Constant], str] = write) -> str:
    labels, parts = labels_of(message), list(map(write_part, parts_of(message)))
    if not message.type.name and len(labels) > 1 and labels == TUPLE_FIELDS[: len(labels)]:
        return f"({', '.join(parts)})"
    return f"{{{', '.join(f'{label}: {part}' for label, part in zip(labels, parts, strict=True))}}}"


def has_constants(type_: Type) -> bool:
    """Whether an expression of this type can be constant, and be more than empty."""
    if type_.kind in ("maybe", "array") or (type_.kind == "message" and not type_.name):
        return all(map(has_constants, type_.arguments))
    return type_.kind in _PLAIN_KINDS or type_.kind == "message"


def source_of(constant: Constant) -> str | None:
    """An expression of exactly this type and value that can stand wherever an operand can, if there is one."""
    if not _has_literal(constant):
        return None
    text = write(constant)
    # A plain number needs no parentheses: a `-` or a dot right after it was a mistake in the old text too.
    return f"({text})" if text.startswith("-") or constant.type.kind in ("complex", "date", "time", "enum") else text


def _has_literal(constant: Constant) -> bool:
    type_, value = constant
    match type_.kind:
        case "int" | "long":
            return bool(value != -(1 << (BITS[type_.kind] - 1)))
        case "double" | "timespan":
            return math.isfinite(value)
        case "complex":  # Written as a sum, it would lose the sign of a zero.
            return all(math.isfinite(part) and repr(part) != "-0.0" for part in (value.real, value.imag))
        case "vec2" | "vec3" | "vec4":
            return all(map(math.isfinite, value))
        case "maybe" if value is not None:
            return _has_literal(Constant(type_.arguments[0], value.content))
        case "list":
            return not value
        case "array" | "message":
            return bool(value) and not type_.name and all(map(_has_literal, parts_of(constant)))
    return True


def encode(constant: Constant) -> object:
    type_, value = constant
    match type_.kind:
        case "double":
            return _encode_double(value)
        case "complex":
            return {"re": _encode_double(value.real), "im": _encode_double(value.imag)}
        case "string":
            return code_points(value)
        case "maybe":
            return None if value is None else {"some": encode(Constant(type_.arguments[0], value.content))}
        case "array" | "list":
            return list(map(encode, parts_of(constant)))
        case "message":
            return dict(zip(labels_of(constant), map(encode, parts_of(constant)), strict=True))
        case "date":
            return "{:04}-{:02}-{:02}".format(*value)
        case "time":
            return f"{value // 60:02}:{value % 60:02}"
        case "timespan":
            return {"seconds": _encode_double(value)}
        case "vec2" | "vec3" | "vec4":
            return list(map(_encode_double, value))
    return _WORDS.get(type_.kind, value)


def _encode_double(number: float) -> object:
    return number if math.isfinite(number) else {"float": double_text(number)}
