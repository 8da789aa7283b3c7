"""Operators on constants, exactly as the Java that the compiler writes works them out."""

import math
import operator
from collections.abc import Callable
from typing import Any

from abacist.languages.adama.data.types import Type
from abacist.languages.adama.data.values import BITS, Constant, Some, Value, text_of, wrapped
from abacist.semantics.constants import NO_VALUE, Failure, limit_length
from abacist.semantics.doubles import divide
from abacist.text.utf16 import code_points

EXACT: dict[str, Callable[[Any, Any], Any]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TOLERANCE = 1e-8
TRIMMED_CHARACTERS = "".join(map(chr, range(33)))  # What Java's `String.trim` removes.


def division_by_zero() -> Failure:
    return Failure("it divides by zero", "ArithmeticException")


def near(first: complex, second: complex) -> bool:
    left, right = complex(first), complex(second)
    return abs(left.real - right.real) < _TOLERANCE and abs(left.imag - right.imag) < _TOLERANCE


def content_of(constant: Constant) -> Constant | None:
    """What a maybe holds, and any other value itself."""
    if constant.type.kind != "maybe":
        return constant
    return None if constant.value is None else Constant(constant.type.arguments[0], constant.value.content)


def repeated(text: str, count: int) -> str:
    limit_length(len(text) * count)
    return text * count


def unary(spelling: str, operand: Constant) -> Value:
    type_, value = operand
    if spelling not in ("-", "!"):
        return NO_VALUE
    if type_.kind == "list":
        return tuple(unary(spelling, Constant(type_.arguments[0], element)) for element in value)
    if type_.kind.startswith("vec"):
        return tuple(-part for part in value)
    if spelling == "!":
        return not value
    return wrapped(-value, type_.kind) if type_.kind in BITS else -value


def binary(spelling: str, left: Constant, right: Constant, result: Type) -> Value:
    if spelling == "+" and result.kind == "string":
        parts = text_of(left), text_of(right)
        limit_length(sum(map(len, parts)))
        return "".join(parts)
    first, second = content_of(left), content_of(right)
    if spelling in ("&&", "||", "^^"):
        truths = first is not None and first.value, second is not None and second.value
        if spelling == "^^":
            # The implementation gives false for any two maybes.
            return truths[0] != truths[1] and not (left.type.kind == right.type.kind == "maybe")
        return all(truths) if spelling == "&&" else any(truths)
    if spelling in ("==", "!="):
        is_equal = _equal(first, second) if first and second else first is None and second is None
        return is_equal if spelling == "==" else not is_equal
    if first is None or second is None:
        return None
    if spelling in ORDERS:
        return _ordered(spelling, first, second)
    if spelling == "=?":
        return _search(first.value, second.value)
    if result.kind != "maybe":
        return _calculate(spelling, first, second, result)
    if spelling == "%" and not second.value:
        return None
    value = _calculate(spelling, first, second, result.arguments[0])
    is_empty = value is None or (spelling == "/" and isinstance(value, float) and not math.isfinite(value))
    return None if is_empty else Some(value)


def _calculate(spelling: str, left: Constant, right: Constant, result: Type) -> Value:
    first, second = left.value, right.value
    kinds = left.type.kind, right.type.kind
    if spelling not in ("+", "-", "*", "/", "%"):
        return NO_VALUE
    if result.kind == "list":
        elements = (Constant(left.type.arguments[0], element) for element in first)
        return tuple(binary(spelling, element, right, result.arguments[0]) for element in elements)
    if any(kind.startswith("vec") for kind in kinds):
        return _vector(spelling, first, second)
    if result.kind == "string":
        return repeated(first, second) if kinds[0] == "string" else repeated(second, first)
    if result.kind == "complex":
        return _complex(spelling, first, second)
    if result.kind not in BITS:
        return (divide if spelling == "/" else EXACT[spelling])(float(first), float(second))
    if spelling != "%":
        return wrapped(EXACT[spelling](first, second), result.kind)
    if not second:
        raise division_by_zero()
    return wrapped(abs(first) % abs(second) * (-1 if first < 0 else 1), result.kind)


def _complex(spelling: str, first: Value, second: Value) -> complex | None:
    """A real operand is never made complex first, which shows in the signs of zeros and in infinities."""
    a, b, c, d = float(first.real), float(first.imag), float(second.real), float(second.imag)
    is_first_real, is_second_real = not isinstance(first, complex), not isinstance(second, complex)
    if spelling in ("+", "-"):
        combine = EXACT[spelling]
        if is_first_real:
            return complex(combine(a, c), d if spelling == "+" else -d)
        return complex(combine(a, c), b if is_second_real else combine(b, d))
    if spelling == "*":
        if is_first_real or is_second_real:
            return complex(a * c, a * d if is_first_real else b * c)
        return complex(a * c - b * d, a * d + c * b)
    if near(second, 0):
        return None
    if is_second_real:
        return complex(a / c, b / c)
    norm = c * c + d * d
    if is_first_real:
        return complex(c / norm * a, -d / norm * a)
    # The implementation takes the reciprocal for only one of the four products.
    return complex(a * (c / norm) - b * d, a * d + b * c)


def _vector(spelling: str, first: Value, second: Value) -> Value:
    if not isinstance(first, tuple) or not isinstance(second, tuple):
        vector, factor = (first, second) if isinstance(first, tuple) else (second, first)
        return tuple(part * factor for part in vector)
    if spelling == "%":
        axes = [(0, 1)] if len(first) == 2 else [(1, 2), (2, 0), (0, 1)]
        cross = tuple(first[one] * second[other] - first[other] * second[one] for one, other in axes)
        return cross[0] if len(first) == 2 else cross
    parts = tuple(map(EXACT[spelling], first, second))
    if spelling != "*":
        return parts
    total = parts[0]
    for part in parts[1:]:  # `sum` would round differently.
        total += part
    return total


def _equal(left: Constant, right: Constant) -> bool:
    if {left.type.kind, right.type.kind} & {"double", "complex"}:
        return near(left.value, right.value)
    if left.type.kind == "timespan":
        return _total_order(left.value) == _total_order(right.value)
    return bool(left.value == right.value)


def _ordered(spelling: str, left: Constant, right: Constant) -> bool:
    first, second = left.value, right.value
    if "double" in (left.type.kind, right.type.kind):
        first, second = float(first), float(second)
    elif left.type.kind == "timespan":
        first, second = _total_order(first), _total_order(second)
    return ORDERS[spelling](first, second)


def _total_order(number: float) -> tuple[float, float]:
    """Java's `Double.compare`, in which -0.0 is below 0.0 and NaN above all."""
    return (math.inf, 2) if math.isnan(number) else (number, math.copysign(1, number))


def _search(needle: str, haystack: str) -> bool:
    wanted, text = (code_points(part).strip(TRIMMED_CHARACTERS).lower() for part in (needle, haystack))
    words = ("".join(filter(str.isalpha, word)) for word in wanted.split())
    limit_length(len(wanted) * len(text) / 100)
    return wanted in text or any(word and word in text for word in words)
