"""`Math` on plain values. Where Python raises an error, Java gives NaN or an infinity."""

import math
from collections.abc import Callable
from functools import partial, reduce

from abacist.languages.adama.data.values import BITS, Value, wrapped
from abacist.languages.adama.runtime.arithmetic import division_by_zero, near
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.doubles import clamped, divide, whole

_Real = Callable[[float], float]


def _never_raising(function: _Real, pole: float | None = None, *, is_odd: bool = False) -> _Real:
    def apply(number: float) -> float:
        try:
            return -math.inf if number == pole else function(number)
        except ValueError:
            return math.nan
        except OverflowError:
            return math.copysign(math.inf, number) if is_odd else math.inf

    return apply


_log, _root = _never_raising(math.log, 0), _never_raising(math.sqrt)
_sin, _cos, _tan = _never_raising(math.sin), _never_raising(math.cos), _never_raising(math.tan)


def _power(base: float, exponent: float) -> float:
    if math.isnan(exponent) or (abs(base) == 1 and math.isinf(exponent)):
        return math.nan
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _truncated(number: float, kind: str) -> int:
    """Java's cast, which stops at the ends of the range and takes NaN for 0."""
    half = 1 << (BITS[kind] - 1)
    return clamped(number, -half, half - 1)


def rounded(number: float) -> int:
    """Java's `Math.round`: to a long, with halves going up."""
    if not math.isfinite(number):
        return _truncated(number, "long")
    below = math.floor(number)
    return _truncated(below + 1 if number - below >= 0.5 else below, "long")


def _to_multiple(step: Callable[[float], int], number: float, precision: float = 1.0) -> float:
    return whole(divide(number, precision), step) * precision


def _round(number: float, precision: float | None = None) -> float:
    if precision is None:
        return wrapped(rounded(number), "int")
    return rounded(divide(number, precision)) * precision


def _round_to(number: float, digits: int) -> float:
    shift = _power(10.0, float(digits))
    return divide(float(rounded(number * shift)), shift)


def _extreme(choose: Callable[..., Value], first: Value, second: Value) -> Value:
    if math.isnan(first) or math.isnan(second):
        return math.nan
    return choose(first, second, key=lambda number: (number, math.copysign(1, number)))


_least, _greatest = partial(_extreme, min), partial(_extreme, max)


def _floor_divide(dividend: int, divisor: int) -> tuple[int, int]:
    if not divisor:
        raise division_by_zero()
    return divmod(dividend, divisor)


def _greatest_common_divisor(first: int, second: int) -> Value:
    # The least int has no magnitude that is an int, so the implementation recurses until it overflows its stack.
    return NO_VALUE if -(2**31) in (first, second) else math.gcd(first, second)


def _least_common_multiple(first: int, second: int, *, is_long: bool) -> Value:
    if not (first and second):
        return 0
    # The implementation finds the common divisor of the low 32 bits alone.
    divisor = _greatest_common_divisor(wrapped(first, "int"), wrapped(second, "int"))
    if divisor is NO_VALUE:
        return NO_VALUE
    share = _floor_divide(abs(first), divisor)[0] * (1 if first > 0 else -1)
    return abs(wrapped(share * second, "long" if is_long else "int"))


def _magnitude(number: Value) -> Value:
    return _root(number.real * number.real + number.imag * number.imag) if isinstance(number, complex) else abs(number)


def _sign(number: float) -> int:
    if number > 0:
        return 1
    return -1 if number < 0 else 0


def _exponent(number: float) -> int:
    if not math.isfinite(number):
        return 1024
    return max(math.frexp(number)[1] - 1, -1023) if number else -1023


def _cube_root(number: float) -> float:
    """The root of a perfect cube is exact in Java, and may not be in Python."""
    root = math.cbrt(number)
    if number != 0 and math.isfinite(number) and round(root) ** 3 == number:
        return round(root)
    return root


def _remainder(dividend: float, divisor: float) -> float:
    return math.remainder(dividend, divisor) if divisor and not math.isinf(dividend) else math.nan


_MATH: dict[str, Callable[..., Value]] = {
    "E": lambda: math.e,
    "PI": lambda: math.pi,
    "SQRT2": lambda: math.sqrt(2),
    "abs": _magnitude,
    "length": _magnitude,
    "conj": complex.conjugate,
    "sign": _sign,
    "signum": lambda x: _sign(x) or x,
    "copySign": math.copysign,
    "min": _least,
    "max": _greatest,
    "clamp": lambda x, low, high: _greatest(low, _least(high, x)),
    "lerp": lambda start, end, share: start + (end - start) * share,
    "floor": partial(_to_multiple, math.floor),
    "ceil": partial(_to_multiple, math.ceil),
    "round": _round,
    "roundTo": _round_to,
    "intOf": lambda x: int(x) if -(2**31) < x < 2**31 - 1 else None,
    "longOf": lambda x: int(x) if -(2**63) < x < 2**63 else None,
    "clampIntOf": lambda x: _truncated(x, "int"),
    "forceId": lambda x: x,
    "isTrue": lambda x: x,
    "floorDiv": lambda x, y: _floor_divide(x, y)[0],
    "floorMod": lambda x, y: _floor_divide(x, y)[1],
    "IEEEremainder": _remainder,
    "gcd": _greatest_common_divisor,
    "lcm": _least_common_multiple,
    "sqrt": lambda x: complex(0.0, _root(-x)) if x < 0 else complex(_root(x), 0.0),
    "cbrt": _cube_root,
    "pow": _power,
    "hypot": math.hypot,
    "exp": _never_raising(math.exp),
    "expm1": _never_raising(math.expm1),
    "log": _log,
    "log2": lambda x: _log(x) / math.log(2),
    "log10": _never_raising(math.log10, 0),
    "log1p": _never_raising(math.log1p, -1),
    "sin": _sin,
    "cos": _cos,
    "tan": _tan,
    "sec": lambda x: divide(1.0, _cos(x)),
    "csc": lambda x: divide(1.0, _sin(x)),
    "cot": lambda x: divide(1.0, _tan(x)),
    "asin": _never_raising(math.asin),
    "acos": _never_raising(math.acos),
    "atan": math.atan,
    "atan2": math.atan2,
    "sinh": _never_raising(math.sinh, is_odd=True),
    "cosh": _never_raising(math.cosh),
    "tanh": math.tanh,
    "asinh": lambda x: _log(x + _root(x * x + 1)),
    "acosh": lambda x: _log(x + _root(x * x - 1)),
    "atanh": lambda x: 0.5 * _log(divide(1 + x, 1 - x)),
    "radians": math.radians,
    "degrees": math.degrees,
    "ulp": math.ulp,
    "getExponent": _exponent,
    "isNaN": math.isnan,
    "isInfinite": math.isinf,
    "valid": lambda x: x if math.isfinite(x) else None,
    "near": near,
    "xor": lambda first, second: first != second,
    "intersects": lambda a, b, c, d: _greatest(a, c) <= _least(b, d),
    "dRangeEE": lambda low, x, high: low < x < high,
    "dRangeEI": lambda low, x, high: low < x <= high,
    "dRangeIE": lambda low, x, high: low <= x < high,
    "dRangeII": lambda low, x, high: low <= x <= high,
}

FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{f"Math.{name}": function for name, function in _MATH.items()},
    "Vector.length": lambda vector: _root(reduce(lambda total, part: total + part * part, vector, 0.0)),
}
