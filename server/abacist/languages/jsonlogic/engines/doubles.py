"""IEEE arithmetic where Python would raise."""

import math
from collections.abc import Callable


def divide(left: float, right: float) -> float:
    if right:
        return left / right
    return math.copysign(math.inf, left) * math.copysign(1, right) if left and not math.isnan(left) else math.nan


def remainder(left: float, right: float) -> float:
    return math.fmod(left, right) if right and math.isfinite(left) else math.nan


def power(base: float, exponent: float) -> float:
    """NaN stands for every result that is not finite."""
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        return math.nan


def whole(number: float, rounding: Callable[[float], int]) -> float:
    return math.copysign(rounding(number), number) if math.isfinite(number) else number


def half_away(number: float) -> int:
    truncated = math.trunc(number)
    return truncated + (abs(number - truncated) >= 0.5) * (1 if number > 0 else -1)


def clamped(number: float, low: int, high: int) -> int:
    """The integer part within bounds, and 0 for NaN."""
    return 0 if math.isnan(number) else int(max(low, min(high, number)))
