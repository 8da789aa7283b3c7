"""`sqrt`, `exp`, `ln`, `log` and `^` on decimals.

Pact rounds each input to 53 binary digits and gives the 53-digit number nearest to the true result. The exponent is
not a double's: it may reach 2 ** 30. Working to 120 decimal digits settles the rounding.
"""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.runtime.faults import Fault, arithmetic_fault
from abacist.semantics.constants import limit_bits

_DIGITS = 53
_MAX_EXPONENT = 2**30 - 1
_NEGLIGIBLE_EXPONENT = -900  # Anything smaller is 0 to 255 places.
_MAX_EXACT_POWER = 64
_CONTEXT = Context(prec=120, Emax=MAX_EMAX, Emin=MIN_EMIN)


def square_root(number: Fixed) -> Fixed:
    if number.mantissa < 0:
        raise arithmetic_fault("Square root must be non-negative", "a negative number has no square root")
    return _rounded_result(Fraction(_CONTEXT.sqrt(_approximate(_rounded_input(number)))))


def exponential(number: Fixed) -> Fixed:
    return _rounded_result(_exponential(_approximate(_rounded_input(number))))


def natural_logarithm(number: Fixed) -> Fixed:
    _require_positive(number, "Natural logarithm must be greater then 0")
    return Fixed.nearest(_logarithm(number))


def logarithm(base: Fixed, number: Fixed) -> Fixed:
    if base.mantissa < 0 or base.exact() == 1:
        reason = "Negative log base" if base.mantissa < 0 else "Base 1 not supported"
        raise arithmetic_fault(reason, "the base of a logarithm cannot be negative or 1")
    _require_positive(number, "Non-positive log argument")
    if not base.mantissa:
        return Fixed(0)
    divisor = _logarithm(base)
    if not divisor:
        raise _not_finite("the base is 1 once it is rounded to 53 bits")
    return _rounded_result(_logarithm(number) / divisor)


def power(base: Fixed, exponent: Fixed) -> Fixed:
    x, y = _rounded_input(base), _rounded_input(exponent)
    if not x:
        if y < 0:
            raise _not_finite("zero has no negative power", "zero to a negative power is undefined")
        return Fixed(0 if y else 1)
    if x < 0 and y.denominator != 1:
        raise _not_finite("a negative number has no fractional power")
    if y.denominator == 1 and abs(y) <= _MAX_EXACT_POWER:
        # Only a small power can fall exactly between two results, where no approximation would do.
        limit_bits(abs(_binary_exponent(x) * y.numerator))
        return _rounded_result(x**y.numerator)
    size, times = _approximate(abs(x)), _approximate(y)
    if not _is_in_range(_CONTEXT.multiply(_CONTEXT.ln(size), times)):
        return Fixed(0)
    result = _rounded_result(Fraction(_CONTEXT.power(size, times)))
    return -result if x < 0 and y % 2 else result


def _require_positive(number: Fixed, reason: str) -> None:
    if number.mantissa <= 0:
        raise arithmetic_fault(reason, "only a positive number has a logarithm")


def _logarithm(number: Fixed) -> Fraction:
    return _rounded(Fraction(_CONTEXT.ln(_approximate(_rounded_input(number)))))


def _exponential(exponent: Decimal) -> Fraction:
    return Fraction(_CONTEXT.exp(exponent)) if _is_in_range(exponent) else Fraction(0)


def _is_in_range(natural_exponent: Decimal) -> bool:
    """False if e to this power is too small to show. It raises if that is too large."""
    bits = float(natural_exponent) / math.log(2)
    if bits > _MAX_EXPONENT:
        raise _not_finite("the result is too large to be finite")
    limit_bits(bits)
    return bits > _NEGLIGIBLE_EXPONENT


def _not_finite(message: str, reason: str = "Floating operation resulted in Infinity or NaN") -> Fault:
    return Fault(f"Floating point error: {reason}", "FloatingPointError", message)


def _rounded_input(number: Fixed) -> Fraction:
    return _rounded(number.exact())


def _rounded_result(exact: Fraction) -> Fixed:
    return Fixed.nearest(_rounded(exact))


def _approximate(number: Fraction) -> Decimal:
    """A number of 53 bits as a Decimal. Converting a long integer whole would take quadratic time."""
    zeros = max(0, number.numerator.bit_length() - _DIGITS)
    scaled = _CONTEXT.multiply(Decimal(number.numerator >> zeros), _CONTEXT.power(2, zeros))
    return _CONTEXT.divide(scaled, Decimal(number.denominator))


def _binary_exponent(number: Fraction) -> int:
    """The `n` for which `2 ** (n - 1) <= abs(number) < 2 ** n`."""
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    return exponent + 1 if abs(number) >= Fraction(2) ** exponent else exponent


def _rounded(number: Fraction) -> Fraction:
    last_digit = Fraction(2) ** (_binary_exponent(number) - _DIGITS)
    return round(number / last_digit) * last_digit
