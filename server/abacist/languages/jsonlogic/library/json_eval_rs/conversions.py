"""json-eval-rs's conversions, comparisons and paths, which are those of Rust and serde_json."""

import math
import re
from collections.abc import Callable

from abacist.languages.jsonlogic.data.values import MAX_EXACT, UNDEFINED, Pointed, Value, is_same, kind_of, write
from abacist.languages.jsonlogic.library.operators import Coercion, Run, Scope, Term
from abacist.semantics.constants import Failure
from abacist.semantics.doubles import clamped, positional, shortest_digits

_FLOAT = re.compile(
    r"[+-]?(?:inf|infinity|nan|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)", re.IGNORECASE | re.ASCII
)
_INDEX = re.compile(r"0|[1-9][0-9]{0,15}")
_SCALARS = {"number", "boolean", "string"}


def abort(cause: str) -> Failure:
    return Failure(f"json-eval-rs aborts, because {cause}")


def to_number(value: Value) -> float:
    while isinstance(value, list) and len(value) == 1:
        value = value[0]
    return (
        float(value) if isinstance(value, bool | float) or (isinstance(value, str) and _FLOAT.fullmatch(value)) else 0.0
    )


def to_integer(value: Value, bits: int = 32) -> int:
    return clamped(to_number(value), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


def to_size(value: Value) -> int:
    return clamped(to_number(value), 0, 2**63 - 1)


def _is_integer(number: float) -> bool:
    """Whether the engine holds it as an integer."""
    return type(number) is not Pointed and number.is_integer() and abs(number) < MAX_EXACT


def number_text(number: float) -> str:
    if _is_integer(number):
        return str(int(number))
    if not (number and math.isfinite(number)):
        return repr(float(number))
    digits, point = shortest_digits(abs(number))
    if -5 < point <= 16:
        text = positional(digits, point) + (".0" if point >= len(digits) else "")
    else:
        text = f"{positional(digits, 1)}e{point - 1}"
    return f"-{text}" if number < 0 else text


def to_text(value: Value) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if value is None:
        return ""
    return value if isinstance(value, str) else write(value, number_text, gap="")


def to_bytes(value: Value) -> bytes:
    return to_text(value).encode("utf-8", "surrogatepass")


def strictly_equal(left: Value, right: Value) -> bool:
    return is_same(left, right, lambda first, second: first == second and _is_integer(first) == _is_integer(second))


def loosely_equal(left: Value, right: Value) -> bool:
    kinds = {kind_of(left), kind_of(right)}
    if kinds == {"string"} or not kinds <= _SCALARS:
        return strictly_equal(left, right)
    if any(isinstance(side, str) and side and not _FLOAT.fullmatch(side) for side in (left, right)):
        return False
    return to_number(left) == to_number(right)


def segments(path: str) -> list[str]:
    if path.startswith("#/"):
        path = path[1:]
    elif not path.startswith(("/", "#")):
        path = path.replace(".", "/")
    pointer = re.sub("/+", "/", f"/{path}")
    if pointer == "/":
        return []
    return [step.replace("~1", "/").replace("~0", "~") for step in pointer.replace("properties/", "").split("/")[1:]]


def follow(data: Value, steps: list[str]) -> Value:
    """UNDEFINED where the path leads nowhere."""
    for step in steps:
        if isinstance(data, dict):
            data = data.get(step, UNDEFINED)
        elif isinstance(data, list) and _INDEX.fullmatch(step) and int(step) < len(data):
            data = data[int(step)]
        else:
            return UNDEFINED
    return data


def numeric(function: Callable[..., float | None]) -> Run:
    """An operator whose result is null, or a number that is replaced if it is not finite."""

    def run(term: Term, scope: Scope) -> Value:
        result = function(*scope.values(term))
        return None if result is None else scope.number(result)

    return run


AS_NUMBER = Coercion(
    "number",
    to_number,
    {
        "string": "the number that it spells, with no space around it; otherwise 0",
        "boolean": "1 or 0",
        "null": "0",
        "array": "its only item; otherwise 0",
        "object": "0",
    },
    holds_in_equality=lambda value, number: loosely_equal(value, number) and math.isfinite(number),
)
AS_TEXT = Coercion(
    "string",
    to_text,
    {
        "number": "its shortest digits, with an exponent from `1e16` up and from `1e-6` down",
        "boolean": '`"true"` or `"false"`',
        "null": '`""`',
        "array": "its JSON text",
        "object": "its JSON text",
    },
)
