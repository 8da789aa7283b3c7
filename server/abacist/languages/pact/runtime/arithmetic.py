"""What the operators give for constant operands, whose types are known to fit."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from abacist.languages.pact.data.decimals import MAX_PLACES, Fixed, as_decimal
from abacist.languages.pact.data.values import UNIT_VALUE, ListValue, ObjectValue, Value, equality_key
from abacist.languages.pact.runtime import transcendentals
from abacist.languages.pact.runtime.faults import arithmetic_fault
from abacist.semantics.constants import Failure, Unsupported, limit_bits, limit_length

Number = int | Fixed
Computation = Callable[..., Value]

ROUNDINGS: dict[str, Callable[[Fraction], int]] = {"round": round, "floor": math.floor, "ceiling": math.ceil}


def machine_integer(number: int) -> int:
    """Pact wraps counts and indexes to 64 bits."""
    return (number + 2**63) % 2**64 - 2**63


def _promoting(compute: Callable[[Any, Any], Number]) -> Callable[[Number, Number], Number]:
    def promoted(left: Number, right: Number) -> Number:
        if isinstance(left, int) and isinstance(right, int):
            result = compute(left, right)
        else:
            result = compute(as_decimal(left), as_decimal(right))
        limit_bits((result.mantissa if isinstance(result, Fixed) else result).bit_length())
        return result

    return promoted


_sum = _promoting(operator.add)


def _add(left: Any, right: Any) -> Value:
    if isinstance(left, str):
        limit_length(len(left) + len(right))
        return f"{left}{right}"
    if isinstance(left, ListValue):
        return ListValue(left.items + right.items)
    if isinstance(left, ObjectValue):
        return ObjectValue(right.fields | left.fields)
    return _sum(left, right)


_difference = _promoting(operator.sub)


def _subtract(left: Number, right: Number | None = None) -> Number:
    return -left if right is None else _difference(left, right)


def _divide(left: Number, right: Number) -> Number:
    if not as_decimal(right).mantissa:
        are_integers = isinstance(left, int) and isinstance(right, int)
        raise arithmetic_fault("div by zero" if are_integers else "div by zero, decimal", "division by zero")
    if isinstance(left, int) and isinstance(right, int):
        return left // right
    return as_decimal(left) / as_decimal(right)


def _modulo(left: int, right: int) -> int:
    if not right:
        raise Failure("division by zero")
    return left % right


def _power(base: Number, exponent: Number) -> Number:
    if not (isinstance(base, int) and isinstance(exponent, int)):
        return transcendentals.power(as_decimal(base), as_decimal(exponent))
    if exponent < 0:
        message = "an integer cannot be raised to a negative integer power"
        raise arithmetic_fault("negative exponent in integer power", message)
    if abs(base) > 1:
        limit_bits(exponent)
        limit_bits(exponent * math.log2(abs(base)))
    return int(base**exponent)


def _logarithm(base: Number, number: Number) -> Number:
    result = transcendentals.logarithm(as_decimal(base), as_decimal(number))
    return round(result.exact()) if isinstance(base, int) and isinstance(number, int) else result


def _shift(number: int, count: int) -> int:
    if count != machine_integer(count):
        raise Unsupported("a shift by more than 64 bits can count is not run")
    if count < 0 or not number:
        return number >> abs(count)
    limit_bits(number.bit_length() + count)
    return number << count


def _rounding(to_integer: Callable[[Fraction], int]) -> Computation:
    def compute(number: Fixed, precision: int | None = None) -> Number:
        if precision is None:
            return to_integer(number.exact())
        return number.rounded(precision % (MAX_PLACES + 1), to_integer)

    return compute


def _ordering(holds: Callable[[Any, Any], bool]) -> Computation:
    return lambda left, right: holds(order_key(left), order_key(right))


def order_key(scalar: Value) -> Any:
    """What to compare, for two scalars of one type."""
    if isinstance(scalar, Fixed):
        return scalar.exact()
    return 0 if scalar is UNIT_VALUE else scalar


def _on_decimal(compute: Callable[[Fixed], Fixed]) -> Computation:
    return lambda number: compute(as_decimal(number))


OPERATIONS: dict[str, Computation] = {
    "+": _add,
    "-": _subtract,
    "*": _promoting(operator.mul),
    "/": _promoting(_divide),
    "^": _power,
    "log": _logarithm,
    "mod": _modulo,
    "negate": operator.neg,
    "abs": abs,
    "dec": Fixed,
    "sqrt": _on_decimal(transcendentals.square_root),
    "exp": _on_decimal(transcendentals.exponential),
    "ln": _on_decimal(transcendentals.natural_logarithm),
    **{name: _rounding(to_integer) for name, to_integer in ROUNDINGS.items()},
    "&": operator.and_,
    "|": operator.or_,
    "xor": operator.xor,
    "~": operator.invert,
    "shift": _shift,
    "not": operator.not_,
    "=": lambda left, right: equality_key(left) == equality_key(right),
    "!=": lambda left, right: equality_key(left) != equality_key(right),
    "<": _ordering(operator.lt),
    "<=": _ordering(operator.le),
    ">": _ordering(operator.gt),
    ">=": _ordering(operator.ge),
}
