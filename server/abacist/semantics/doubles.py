"""Doubles as in Java, JavaScript and Rust: the operations on which Python would raise, and a double's digits."""

import math
from collections.abc import Callable
from decimal import Decimal


def divide(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else dividend * math.copysign(math.inf, divisor)


def remainder(left: float, right: float) -> float:
    return math.fmod(left, right) if right and math.isfinite(left) else math.nan


def whole(number: float, rounding: Callable[[float], int]) -> float:
    """A double rounded to a whole one, which keeps the sign of a zero."""
    return math.copysign(rounding(number), number) if math.isfinite(number) else number


def clamped(number: float, low: int, high: int) -> int:
    """The integer part within bounds, and 0 for NaN."""
    return 0 if math.isnan(number) else int(max(low, min(high, number)))


def shortest_digits(number: float) -> tuple[str, int]:
    """The fewest digits that identify a positive number, and how many places come before its point."""
    _, digits, exponent = Decimal(repr(float(number))).as_tuple()
    return "".join(map(str, digits)).rstrip("0"), len(digits) + int(exponent)


def positional(digits: str, point: int) -> str:
    if point <= 0:
        return f"0.{'0' * -point}{digits}"
    return digits.ljust(point, "0") if point >= len(digits) else f"{digits[:point]}.{digits[point:]}"
