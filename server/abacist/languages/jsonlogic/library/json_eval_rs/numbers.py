"""json-eval-rs's spreadsheet functions on numbers."""

import math
import operator
from collections.abc import Callable
from functools import reduce

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.json_eval_rs.conversions import AS_NUMBER, numeric, to_integer, to_number
from abacist.languages.jsonlogic.library.json_eval_rs.doubles import half_away, power
from abacist.languages.jsonlogic.library.operators import Count, Operator
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.doubles import divide, whole

_NOT_FINITE = "A result that is not finite becomes null, or 0 with safe NaN handling."


def _power_of_ten(exponent: int) -> float:
    """By repeated squaring, as Rust's `powi` does. Past 1e22 that rounds differently from `pow`."""
    result, square = 1.0, 10.0
    while exponent:
        if exponent & 1:
            result *= square
        square, exponent = square * square, exponent >> 1
    return result


def _to_digits(name: str, rounding: Callable[[float], int], direction: str, example: str) -> Operator:
    def run(value: Value, digits: Value = 0.0) -> float:
        number, places = to_number(value), to_integer(digits)
        scale = _power_of_ten(abs(places))
        return whole(number * scale, rounding) / scale if places >= 0 else whole(number / scale, rounding) * scale

    summary = f"Rounds {direction}, to a number of decimal places, which may be negative."
    signature = f"{name} {name.upper()} (#number #digits?) number"
    return Operator(signature, summary, example, numeric(run), takes_bare=True, coercion=AS_NUMBER)


def _to_step(
    name: str, rounding: Callable[[float], int], direction: str, example: str, needs_step: bool = False
) -> Operator:
    def run(value: Value, step: Value = 1.0) -> float:
        size = to_number(step)
        return whole(to_number(value) / size, rounding) * size if size else 0.0

    return Operator(
        f"{name} {name.upper()} (#number #step{'' if needs_step else '?'}) number",
        f"Rounds {direction} multiple of the step. A step of 0 gives 0.",
        example,
        numeric(run),
        Count.EXACT if needs_step else Count.ENOUGH,
        takes_bare=not needs_step,
        coercion=AS_NUMBER,
    )


def _sum(items: Value, column: Value = None, last: Value = -1.0) -> float:
    if not isinstance(items, list):
        return to_number(items)
    if (limit := to_integer(last, 64)) >= 0:
        items = items[: limit + 1]
    if isinstance(column, str):
        items = [item.get(column) for item in items if isinstance(item, dict)]
    return reduce(operator.add, map(to_number, items), 0.0)


def _flattened(combine: Callable[[float, float], float]) -> Callable[..., float | None]:
    def run(*values: Value) -> float | None:
        numbers = [to_number(item) for value in values for item in (value if isinstance(value, list) else [value])]
        return reduce(combine, numbers) if numbers else None

    return run


OPERATORS = [
    Operator(
        "pow ^ ** (#base #exponent) number | null",
        "Raises a number to a power.",
        "[2, 10] ==> 1024",
        numeric(lambda base, exponent: power(to_number(base), to_number(exponent))),
        Count.EXACT,
        coercion=AS_NUMBER,
        notes=_NOT_FINITE,
        traits=(Trait.ARITHMETIC,),
    ),
    Operator(
        "abs (#number) number",
        "Gives a number without its sign.",
        "-3 ==> 3",
        numeric(lambda value: abs(to_number(value))),
        takes_bare=True,
        coercion=AS_NUMBER,
    ),
    _to_digits("round", half_away, "to the nearest, with halves away from zero", "[-2.5] ==> -3"),
    _to_digits("roundup", math.ceil, "towards the greater number", "[-2.5] ==> -2"),
    _to_digits("rounddown", math.floor, "towards the lesser number", "[1299, -2] ==> 1200"),
    _to_digits("trunc", math.trunc, "towards zero", "[-2.78, 1] ==> -2.7"),
    _to_step("ceiling", math.ceil, "up to a", "[21, 5] ==> 25"),
    _to_step("floor", math.floor, "down to a", "[24, 5] ==> 20"),
    _to_step("mround", half_away, "to the nearest", "[23, 5] ==> 25", needs_step=True),
    Operator(
        "sum SUM (array column? last?) number",
        "Adds the items of an array, or one column of its rows, up to and including the row `last`.",
        "[[1, 2, 3]] ==> 6",
        numeric(_sum),
        takes_bare=True,
        notes='`{"sum": [1, 2, 3]}` is 1, since only the first argument is the array.',
        traits=(Trait.TAKES_WHOLE_ARRAY,),
        surplus_help="the array is the list of arguments; to add its items, put it in another",
    ),
    Operator(
        "MULTIPLIES (operand*) number | null",
        "Multiplies numbers and the items of arrays. Of none it gives null.",
        "[[2, 3], 4] ==> 24",
        numeric(_flattened(operator.mul)),
    ),
    Operator(
        "DIVIDES (operand*) number | null",
        "Divides the first number by the others, which may be in arrays. A zero divisor is skipped.",
        "[[24, 0], 4] ==> 6",
        numeric(_flattened(lambda left, right: divide(left, right) if right else left)),
    ),
]
