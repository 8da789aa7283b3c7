"""The powers and the rounding of json-eval-rs."""

import math


def power(base: float, exponent: float) -> float:
    """NaN stands for every result that is not finite."""
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        return math.nan


def half_away(number: float) -> int:
    truncated = math.trunc(number)
    if abs(number - truncated) < 0.5:
        return truncated
    return truncated + 1 if number > 0 else truncated - 1
