"""IEEE arithmetic that Java, JavaScript and Rust all have, where Python would raise."""

import math
from collections.abc import Callable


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
