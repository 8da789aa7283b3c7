"""The types and values of literals. The lexer has already reported those that are malformed."""

import math
import re

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.data.values import Constant, Outcome, Value, wrapped
from abacist.semantics.constants import NO_VALUE
from abacist.syntax.tree import Node
from abacist.text.utf16 import code_units

SECONDS_PER_UNIT = {
    **dict.fromkeys(["s", "sec", "second", "seconds"], (1,)),
    **dict.fromkeys(["m", "min", "minute", "minutes"], (60,)),
    # The factors are applied one by one, since each product is rounded.
    **dict.fromkeys(["h", "hr", "hour", "hours"], (60, 60)),
    **dict.fromkeys(["d", "day", "days"], (60, 60, 24)),
    **dict.fromkeys(["w", "week", "weeks"], (60, 60, 24, 7)),
}

CONSTANTS: dict[str, tuple[Type, Outcome]] = {
    word: (type_, Constant(type_, value))
    for word, type_, value in [
        ("@i", types.COMPLEX, 1j),
        ("@pi", types.DOUBLE, math.pi),
        ("@e", types.DOUBLE, math.e),
        ("@no_one", types.PRINCIPAL, ()),
        ("@nothing", types.ASSET, ()),
        ("@null", types.DYNAMIC, ()),
    ]
}

_TYPES = {
    "INT": types.INT,
    "LONG": types.LONG,
    "DOUBLE": types.DOUBLE,
    "STRING": types.STRING,
    "LABEL": types.LABEL,
    "boolean": types.BOOL,
    "date": types.DATE,
    "time": types.TIME,
    "datetime": types.DATETIME,
    "timespan": types.TIMESPAN,
}
LITERAL_KINDS = frozenset(_TYPES)

_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))")
_ESCAPED = {"b": "\b", "t": "\t", "n": "\n", "r": "\r", "f": "\f"}
_DATETIME = re.compile(
    r"(\d{4}|[+-]\d{4,9})-(\d\d)-(\d\d)T([01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{0,9})?)?"
    r"(?:Z|[+-](?:0\d|1[0-8])(?::[0-5]\d){0,2})(?:\[[\w/+:~.-]+\])?",
    re.ASCII | re.IGNORECASE,
)


def read_literal(node: Node) -> tuple[Type, Outcome]:
    type_ = _TYPES[node.kind]
    try:
        value = _value(node)
    except (ValueError, KeyError):  # It is malformed, or was made up by recovery.
        value = None
    return type_, NO_VALUE if value is None else Constant(type_, value)


def _value(node: Node) -> Value:
    text = node.text
    match node.kind:
        case "INT" | "LONG":
            number = int(text, 16) if text.startswith("0x") else int(text.removesuffix("L"))
            return number if wrapped(number, node.kind.lower()) == number else None
        case "DOUBLE":
            return float(text.rstrip("fFdD"))
        case "STRING":
            return code_units(string_content(text)) if text else None
        case "LABEL":
            return text or None
        case "boolean":
            return node.children[0].kind == "true"
        case "date":
            year, month, day = (int(part.text) for part in node.children)
            return (year, month, day) if is_date(year, month, day) else None
        case "time":
            hour, minute = (int(part.text) for part in node.children)
            return hour * 60 + minute if hour < 24 and minute < 60 else None
        case "timespan":
            minus, quantity, unit = node.children
            return math.prod(SECONDS_PER_UNIT[unit.text], start=float(quantity.text) * (-1 if minus else 1))
    return None


def string_content(token: str) -> str:
    content = token[1:].removesuffix('"')
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)) if found[1] else _ESCAPED.get(found[2], found[2]), content)


def days_in_month(year: int, month: int) -> int:
    if month == 2:
        return 29 if year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    return 30 if month in (4, 6, 9, 11) else 31


def is_date(year: int, month: int, day: int) -> bool:
    return abs(year) <= 999_999_999 and 1 <= month <= 12 and 1 <= day <= days_in_month(year, month)


def is_datetime(text: str) -> bool:
    """Whether Java reads this as a date and time with a zone. Any name of a zone is taken to be known."""
    found = _DATETIME.fullmatch(text)
    return found is not None and is_date(int(found[1]), int(found[2]), int(found[3]))
