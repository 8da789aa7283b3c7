"""What each operator computes, as the compiled contract computes it. Operands arrive already cast."""

import operator
from collections.abc import Callable
from math import gcd

from abacist.languages.archetype.data.types import BOOL, BYTES, RATIONAL, TEZ
from abacist.languages.archetype.data.values import MAX_MUTEZ, Constant, Rational, Some, Value, sort_key
from abacist.semantics.constants import Failure

MAX_NAT_SHIFT = 256
MAX_BYTES_SHIFT = 64_000

DIVISION_BY_ZERO = Failure("division by zero", "DIV_BY_ZERO")
ZERO_DENOMINATOR = Failure("a rational here has the denominator 0", "DIV_BY_ZERO")
NEGATIVE_NAT = Failure("the difference is negative, and a nat cannot hold it", "NAT_NEG_ASSIGN")
NEGATIVE_TEZ = Failure("the difference is a negative amount of tez", "NAT_NEG_ASSIGN")
TEZ_SUM_OVERFLOW = Failure("the sum is more than 2^63 - 1 mutez", "proto.alpha.tez.addition_overflow")
TEZ_PRODUCT_OVERFLOW = Failure("the product is more than 2^63 - 1 mutez")
NAT_SHIFT_OVERFLOW = Failure(f"a nat can be shifted by at most {MAX_NAT_SHIFT} bits", "script_overflow")
BYTES_SHIFT_OVERFLOW = Failure(f"bytes can be shifted left by at most {MAX_BYTES_SHIFT} bits", "script_overflow")


def as_rational(number: Constant) -> Rational:
    return number.value if number.type == RATIONAL else Rational(number.value, 1)


def reduced(value: Rational) -> Rational | Failure:
    """Lowest terms, as the compiler and `simplify_rational` find them: n/0 becomes 1/0, whatever the sign of n."""
    numerator, denominator = value
    divisor = gcd(numerator, denominator) if denominator else numerator
    return Rational(numerator // divisor, denominator // divisor) if divisor else ZERO_DENOMINATOR


def combine_rationals(name: str, left: Rational, right: Rational) -> Rational:
    """`+ - * /` on pairs. Nothing is reduced, and nothing is checked."""
    (a, b), (c, d) = left, right
    if name == "/":
        return Rational(a * d if c >= 0 else -a * d, abs(b * c))
    if name == "*":
        return Rational(a * c, b * d)
    return Rational(a * d + c * b if name == "+" else a * d - c * b, b * d)


def _on_rationals(name: str, left: Constant, right: Constant) -> Value:
    first, second = as_rational(left), as_rational(right)
    if first.denominator == 0 or second.denominator == 0:
        return ZERO_DENOMINATOR
    return combine_rationals(name, first, second)


def _add(left: Constant, right: Constant) -> Value:
    if left.type == RATIONAL:
        return _on_rationals("+", left, right)
    total = left.value + right.value
    return TEZ_SUM_OVERFLOW if left.type == TEZ and total > MAX_MUTEZ else total


def _subtract(left: Constant, right: Constant) -> Value:
    if left.type == RATIONAL:
        return _on_rationals("-", left, right)
    difference = left.value - right.value
    return NEGATIVE_TEZ if left.type == TEZ and difference < 0 else difference


def _negate(operand: Constant) -> Value:
    if operand.type == RATIONAL:
        return Rational(-operand.value.numerator, operand.value.denominator)
    return -operand.value


def _multiply(left: Constant, right: Constant) -> Value:
    if right.type == RATIONAL:
        return _on_rationals("*", left, right)
    numerator, denominator = as_rational(left)
    if denominator == 0:
        return ZERO_DENOMINATOR
    if TEZ not in (left.type, right.type):
        return numerator * right.value // denominator
    product = abs(numerator) * right.value // denominator
    return TEZ_PRODUCT_OVERFLOW if product > MAX_MUTEZ else product


def _euclidean(dividend: int, divisor: int) -> tuple[int, int]:
    """The remainder is never negative. Python's own takes the sign of the divisor."""
    remainder = dividend % abs(divisor)
    return (dividend - remainder) // divisor, remainder


def _quotient(left: Constant, right: Constant) -> Value:
    return _euclidean(left.value, right.value)[0] if right.value else DIVISION_BY_ZERO


def _remainder(left: Constant, right: Constant) -> Value:
    return _euclidean(left.value, right.value)[1] if right.value else DIVISION_BY_ZERO


def _quotient_and_remainder(left: Constant, right: Constant) -> Value:
    return Some(_euclidean(left.value, right.value)) if right.value else None


def _shift_left(left: Constant, right: Constant) -> Value:
    bits = right.value
    if left.type != BYTES:
        return NAT_SHIFT_OVERFLOW if bits > MAX_NAT_SHIFT else left.value << bits
    if bits > MAX_BYTES_SHIFT:
        return BYTES_SHIFT_OVERFLOW
    return (int.from_bytes(left.value) << bits).to_bytes(len(left.value) + (bits + 7) // 8)


def _shift_right(left: Constant, right: Constant) -> Value:
    bits = right.value
    if left.type != BYTES:
        return NAT_SHIFT_OVERFLOW if bits > MAX_NAT_SHIFT else left.value >> bits
    length = len(left.value) - bits // 8
    return (int.from_bytes(left.value) >> bits).to_bytes(length) if length > 0 else b""


def _bitwise(
    combine: Callable[[int, int], int], choose_length: Callable[[int, int], int]
) -> Callable[[Constant, Constant], Value]:
    def apply(left: Constant, right: Constant) -> Value:
        if left.type != BYTES:
            return combine(left.value, right.value)
        length = choose_length(len(left.value), len(right.value))
        return combine(int.from_bytes(left.value), int.from_bytes(right.value)).to_bytes(length)

    return apply


def _complement(operand: Constant) -> Value:
    if operand.type == BYTES:
        return bytes(byte ^ 0xFF for byte in operand.value)
    return not operand.value if operand.type == BOOL else ~operand.value


def compare(left: Constant, right: Constant) -> int:
    """-1, 0 or 1, as `<` sees it: rationals are cross-multiplied."""
    if RATIONAL in (left.type, right.type):
        (a, b), (c, d) = as_rational(left), as_rational(right)
        return _sign_of_difference(a * d, c * b)
    return _compare_stored(left, right)


def _compare_stored(left: Constant, right: Constant) -> int:
    return _sign_of_difference(sort_key(left), sort_key(right))


def _sign_of_difference(first: Value, second: Value) -> int:
    if first == second:
        return 0
    return -1 if first < second else 1


def _equal(left: Constant, right: Constant) -> bool:
    return compare(left, right) == 0 if RATIONAL in (left.type, right.type) else bool(left.value == right.value)


UNARY: dict[str, Callable[[Constant], Value]] = {"-": _negate, "not": _complement}

BINARY: dict[str, Callable[[Constant, Constant], Value]] = {
    "+": _add,
    "-": _subtract,
    "*": _multiply,
    "/": lambda left, right: _on_rationals("/", left, right),
    "div": _quotient,
    "%": _remainder,
    "/%": _quotient_and_remainder,
    "<<|": _shift_left,
    "|>>": _shift_right,
    "and": _bitwise(operator.and_, min),
    "or": _bitwise(operator.or_, max),
    "xor": _bitwise(operator.xor, max),
    "<": lambda left, right: compare(left, right) < 0,
    "<=": lambda left, right: compare(left, right) <= 0,
    ">": lambda left, right: compare(left, right) > 0,
    ">=": lambda left, right: compare(left, right) >= 0,
    "<=>": _compare_stored,
    "=": _equal,
    "<>": lambda left, right: not _equal(left, right),
}
