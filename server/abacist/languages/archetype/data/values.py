"""How constant values are held, ordered, written in Archetype's own syntax, and encoded as JSON.

A value is plain data that is read together with its type. Numbers, tez (in mutez), dates and durations (in seconds)
are `int`. Unit, tuples and lists are `tuple`. A set is a sorted tuple, and a map a tuple of pairs sorted by key.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from math import gcd
from typing import Any, NamedTuple, TypeAlias

from abacist.languages.archetype.data.types import MAP_KINDS, RATIONAL, Type, spell, tuple_of
from abacist.semantics.constants import MAX_BITS, MAX_LENGTH, Failure, NoValue

# The Archetype type decides the Python type, which Python's own type system cannot express.
Value: TypeAlias = Any

MUTEZ_PER_TEZ = 1_000_000
MAX_MUTEZ = 2**63 - 1
EPOCH = datetime(1970, 1, 1)
SECONDS_PER_UNIT = {"w": 604_800, "d": 86_400, "h": 3_600, "m": 60, "s": 1}


class Rational(NamedTuple):
    """The pair that the contract stores. It need not be in lowest terms, and its denominator may be 0."""

    numerator: int
    denominator: int


class Some(NamedTuple):
    """An option that holds something. `none` is None."""

    content: Value


class Variant(NamedTuple):
    """A value of an enum, or the `left` or `right` of an `or`."""

    name: str
    arguments: tuple[Constant, ...]


class Field(NamedTuple):
    """A record is a tuple of these. Its type does not list its fields, so each carries its own."""

    name: str
    constant: Constant


class Constant(NamedTuple):
    type: Type
    value: Value
    # Whether the compiler sees a literal here, or a tree that it folds into one.
    literal: bool = False
    # The outcome if nothing in the expression is folded, where that differs. See `evaluation.evaluate`.
    unfolded: Outcome | None = None


Outcome: TypeAlias = Constant | Failure | NoValue


def element_type(container: Type) -> Type:
    """The type of each item of a list, a set or a map."""
    return tuple_of(*container.arguments)


def parts_of(constant: Constant) -> Iterator[Constant]:
    """The constants directly inside a compound one."""
    type_, value = constant.type, constant.value
    if type_.kind == "tuple":
        yield from map(Constant, type_.arguments, value)
    elif type_.kind == "option" and value is not None:
        yield Constant(type_.arguments[0], value.content)
    elif type_.kind in ("list", "set") or type_.kind in MAP_KINDS:
        yield from (Constant(element_type(type_), item) for item in value)
    elif type_.kind in ("or", "enum"):
        yield from value.arguments
    elif type_.kind in ("record", "event"):
        yield from (field.constant for field in value)


# Each compound value is measured when it is made, and written by recursion, so these are kept small.
_MAX_PARTS = 2_000
_MAX_DEPTH = 50


def is_within_budget(constant: Constant) -> bool:
    level, parts, length = [constant], 0, 0
    for _ in range(_MAX_DEPTH):
        below: list[Constant] = []
        for part in level:
            if isinstance(part.value, int | Rational):
                bits = max(map(int.bit_length, part.value if isinstance(part.value, Rational) else [part.value]))
                if bits > MAX_BITS:
                    return False
                length += bits // 8
            elif isinstance(part.value, str | bytes):
                length += len(part.value)
            else:
                below.extend(parts_of(part))
            if length > MAX_LENGTH or parts + len(below) > _MAX_PARTS:
                return False
        if not below:
            return True
        level, parts = below, parts + len(below)
    return False


_NATURALLY_ORDERED = frozenset({"unit", "bool", "nat", "int", "rational", "tez", "date", "duration", "string", "bytes"})


def is_ordered(type_: Type) -> bool:
    """Whether `sort_key` knows the order of this type's values."""
    if type_.kind in ("tuple", "option"):
        return all(map(is_ordered, type_.arguments))
    return type_.kind in _NATURALLY_ORDERED or type_.kind == "address"


def sort_key(constant: Constant) -> Value:
    """A key that orders values as Michelson's COMPARE does. A rational is ordered as the pair it is stored as."""
    if constant.type.kind == "address":
        # Accounts come before contracts. Within one prefix, the order of the text is that of the bytes.
        return constant.value.startswith("KT1"), constant.value
    if constant.type.kind in ("tuple", "option"):
        return tuple(map(sort_key, parts_of(constant)))
    return constant.value


def write(constant: Constant) -> str:
    """The constant as an Archetype expression."""
    type_, value = constant.type, constant.value
    if writer := _WRITERS.get(type_.kind):
        return writer(value)
    parts = [write(part) for part in parts_of(constant)]
    if type_.kind == "tuple":
        return f"({', '.join(parts)})"
    if type_.kind == "option":
        return "none" if value is None else f"some({_write_simple(next(parts_of(constant)))})"
    if type_.kind == "or":
        left, right = type_.arguments
        other_side = right if value.name == "left" else left
        return f"{value.name}<{spell(other_side)}>({parts[0]})"
    if type_.kind == "enum":
        return f"{value.name}({', '.join(parts)})" if parts else str(value.name)
    if type_.kind in ("record", "event"):
        return f"{{ {'; '.join(f'{field.name} = {_write_simple(field.constant)}' for field in value)} }}"
    return f"[{'; '.join(parts)}]"


def _write_simple(constant: Constant) -> str:
    """Inside `some(..)` and record literals, the grammar wants operations and tuples in parentheses of their own."""
    text = write(constant)
    is_operation = text.startswith("-") or (constant.type.kind == "rational" and " " in text)
    return f"({text})" if is_operation or constant.type.kind == "tuple" else text


def _write_rational(value: Rational) -> str:
    return f"{value.numerator} / {value.denominator}"


def _write_tez(mutez: int) -> str:
    whole, fraction = divmod(mutez, MUTEZ_PER_TEZ)
    if whole == 0 and fraction % 1000:
        return f"{mutez}utz"
    return f"{whole}.{fraction:06}".rstrip("0").rstrip(".") + "tz"


def _write_duration(seconds: int) -> str:
    text, left = "", abs(seconds)
    for unit, size in SECONDS_PER_UNIT.items():
        count, left = divmod(left, size)
        if count:
            text += f"{count}{unit}"
    return f"-{text}" if seconds < 0 else text or "0s"


def _write_date(seconds: int) -> str:
    try:
        moment = EPOCH + timedelta(seconds=seconds)
    except OverflowError:  # A literal's year has four digits.
        return f"int_to_date({seconds})"
    return f"{moment.isoformat()}Z" if seconds % SECONDS_PER_UNIT["d"] else moment.date().isoformat()


def _write_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _write_address(address: str) -> str:
    return address if len(address) == 36 and address.startswith(("tz1", "tz2", "tz3", "tz4", "KT1")) else f"@{address}"


def _write_bytes(data: bytes) -> str:
    return f"0x{data.hex()}"


_WRITERS: dict[str, Callable[[Value], str]] = {
    "unit": lambda _: "Unit",
    "bool": lambda value: "true" if value else "false",
    "nat": str,
    "int": lambda value: f"{value}i",
    "rational": _write_rational,
    "tez": _write_tez,
    "duration": _write_duration,
    "date": _write_date,
    "string": _write_string,
    "address": _write_address,
    "bytes": _write_bytes,
}


def has_constants(type_: Type) -> bool:
    """Whether an expression of this type can be constant."""
    if type_.kind in ("tuple", "option", "or", "list", "set", "map"):
        return all(map(has_constants, type_.arguments))
    return type_.kind in _WRITERS or type_.kind in ("enum", "record", "event")


def source_of(constant: Constant) -> str | None:
    """An operand with exactly this type and value wherever it stands, if there is one. No name may be in it."""
    type_, value = constant.type, constant.value
    if type_.kind == "option" and value is None:
        return None if _has_name(type_) else f"none<{type_.arguments[0]}>"
    if type_.kind in ("option", "tuple", "list"):
        parts = [part for part in map(source_of, parts_of(constant)) if part]
        if not parts or (type_.kind != "option" and len(parts) < len(value)):
            return None
        if type_.kind == "option":
            return f"some({parts[0]})"
        return f"(({', '.join(parts)}))" if type_.kind == "tuple" else f"[{'; '.join(parts)}]"
    text = write(constant)
    if type_ == RATIONAL:  # The compiler reduces a quotient of literals.
        return f"({text})" if value.denominator and gcd(*value) == 1 else None
    if type_.arguments or type_.name or text.startswith("int_to_date"):
        return None
    return f"({text})" if text.startswith("-") else text


def _has_name(type_: Type) -> bool:
    return bool(type_.name) or any(map(_has_name, type_.arguments))


def encode(constant: Constant) -> object:
    """The constant as JSON data, for `abacist eval`."""
    kind, value = constant.type.kind, constant.value
    if kind == "rational":
        return {"numerator": value.numerator, "denominator": value.denominator}
    if kind == "bytes":
        return _write_bytes(value)
    if kind in _WRITERS and kind != "unit":
        return value
    parts = [encode(part) for part in parts_of(constant)]
    if kind == "option":
        return None if value is None else {"some": parts[0]}
    if kind in ("or", "enum"):
        return {value.name: parts[0] if len(parts) == 1 else parts}
    if kind in ("record", "event"):
        return {field.name: part for field, part in zip(value, parts, strict=True)}
    return parts
