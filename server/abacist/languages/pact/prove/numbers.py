"""Arithmetic on terms, exactly as `runtime/` computes it. A rule gives None where it has no exact answer."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import z3

from abacist.languages.pact.data.decimals import MAX_PLACES, Fixed, as_decimal
from abacist.languages.pact.data.times import SECOND
from abacist.languages.pact.data.values import Value
from abacist.languages.pact.prove.terms import SCALE, Terms, kind_of
from abacist.semantics.constants import Failure
from abacist.semantics.solving import Formula

Rule = Callable[..., Value | None]

NUMBERS = ("integer", "decimal")


def scaled(terms: Terms, number: Value) -> Formula:
    """A number of either kind as a decimal."""
    return terms.formula(number) * SCALE if kind_of(number) == "integer" else terms.formula(number)


def _floor(top: Formula, bottom: Any) -> Formula:
    """The solver's division rounds down only for a positive divisor."""
    if isinstance(bottom, int):
        return top / bottom if bottom > 0 else -top / -bottom
    return z3.If(bottom > 0, top / bottom, -top / -bottom)


def _ceiling(top: Formula, bottom: int) -> Formula:
    return -(-top / bottom)


def _nearest(top: Formula, bottom: Any) -> Formula:
    """Half goes to the even side. The divisor is positive."""
    if isinstance(bottom, int) and bottom == 1:
        return top
    whole, twice_rest = top / bottom, 2 * (top % bottom)
    return whole + z3.If(z3.Or(twice_rest > bottom, z3.And(twice_rest == bottom, whole % 2 == 1)), 1, 0)


def _times(number: Formula, factor: Fraction) -> Formula:
    return _nearest(number * factor.numerator, factor.denominator)


def _are_integers(*numbers: Value) -> bool:
    return all(kind_of(number) == "integer" for number in numbers)


def add(terms: Terms, left: Value, right: Value) -> Value:
    if _are_integers(left, right):
        return terms.term("integer", terms.formula(left) + terms.formula(right))
    return terms.term("decimal", scaled(terms, left) + scaled(terms, right))


def _subtract(terms: Terms, left: Value, right: Value | None = None) -> Value:
    if right is None:
        return terms.term(kind_of(left), -terms.formula(left))
    if _are_integers(left, right):
        return terms.term("integer", terms.formula(left) - terms.formula(right))
    return terms.term("decimal", scaled(terms, left) - scaled(terms, right))


def _multiply(terms: Terms, left: Value, right: Value) -> Value:
    if "integer" in (kind_of(left), kind_of(right)):
        kind = "integer" if _are_integers(left, right) else "decimal"
        return terms.term(kind, terms.formula(left) * terms.formula(right))
    for factor, other in ((left, right), (right, left)):
        if isinstance(factor, Fixed):
            return terms.term("decimal", _times(terms.formula(other), factor.exact()))
    return terms.term("decimal", _nearest(terms.formula(left) * terms.formula(right), SCALE))


def _divisor(terms: Terms, number: Value) -> Any:
    if terms.search.decide(terms.formula(number) == 0):
        raise Failure("division by zero")
    return number if isinstance(number, int) else terms.formula(number)


def _divide(terms: Terms, left: Value, right: Value) -> Value:
    bottom = _divisor(terms, right)
    if _are_integers(left, right):
        return terms.term("integer", _floor(terms.formula(left), bottom))
    if isinstance(right, int | Fixed):
        return terms.term("decimal", _times(scaled(terms, left), 1 / as_decimal(right).exact()))
    top = scaled(terms, left) * (1 if _are_integers(right) else SCALE)
    is_positive = terms.search.decide(bottom > 0)
    return terms.term("decimal", _nearest(top, bottom) if is_positive else _nearest(-top, -bottom))


def _modulo(terms: Terms, left: Value, right: Value) -> Value:
    top, bottom = terms.formula(left), _divisor(terms, right)
    return terms.term("integer", top - bottom * _floor(top, bottom))


def _round(divide: Callable[[Formula, int], Formula], terms: Terms, number: Value, places: Any = None) -> Value | None:
    if kind_of(number) != "decimal":
        return None
    if places is None:
        return terms.term("integer", divide(terms.formula(number), SCALE))
    if not isinstance(places, int) or not 0 <= places <= MAX_PLACES:
        return None
    unit = 10 ** (MAX_PLACES - places)
    return terms.term("decimal", divide(terms.formula(number), unit) * unit)


def _compare(holds: Callable[[Any, Any], Any], terms: Terms, left: Value, right: Value) -> Value | None:
    kinds = {kind_of(left), kind_of(right)}
    if kinds == set(NUMBERS):
        return terms.term("bool", holds(scaled(terms, left), scaled(terms, right)))
    if len(kinds) == 1 and kinds <= {*NUMBERS, "time", "string"}:
        return terms.term("bool", holds(terms.formula(left), terms.formula(right)))
    return None


def _add_time(terms: Terms, time: Value, seconds: Value) -> Value:
    return terms.term("time", terms.formula(time) + _nearest(scaled(terms, seconds), SCALE // SECOND))


def _diff_time(terms: Terms, later: Value, earlier: Value) -> Value:
    return terms.term("decimal", (terms.formula(later) - terms.formula(earlier)) * (SCALE // SECOND))


def _in_seconds(unit: int, terms: Terms, count: Value) -> Value:
    return terms.term("decimal", scaled(terms, count) * unit)


_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

RULES: dict[str, Rule] = {
    "-": _subtract,
    "negate": _subtract,
    "*": _multiply,
    "/": _divide,
    "mod": _modulo,
    "abs": lambda terms, number: terms.term(kind_of(number), z3.Abs(terms.formula(number))),
    "dec": lambda terms, number: terms.term("decimal", scaled(terms, number)),
    "floor": partial(_round, _floor),
    "ceiling": partial(_round, _ceiling),
    "round": partial(_round, _nearest),
    **{name: partial(_compare, holds) for name, holds in _ORDERS.items()},
    "add-time": _add_time,
    "diff-time": _diff_time,
    "minutes": partial(_in_seconds, 60),
    "hours": partial(_in_seconds, 3_600),
    "days": partial(_in_seconds, 86_400),
}
