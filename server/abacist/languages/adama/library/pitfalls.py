"""Uses that the compiler's type checker accepts, but that do not do what they seem to.

An entry of the table names its finder in its traits.
"""

import math
from collections.abc import Sequence

from abacist.languages.adama.codes import CONSTANT_OVERFLOW, ZERO_DIVISOR
from abacist.languages.adama.data.types import BOOL, COMPLEX, DOUBLE, LONG, NUMBERS, Type, content, maybe_of
from abacist.languages.adama.data.values import BITS, Constant, Outcome, wrapped, write
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.runtime.arithmetic import EXACT, content_of, near
from abacist.semantics.codes import IMPLEMENTATION_DEFECT
from abacist.semantics.overloads import Pitfall, Selection


def invalid_java(what: str) -> str:
    return f"the compiler accepts {what}, but the Java that it emits is invalid"


def find_pitfall(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    find = traits_of(selection.entry).find_pitfall
    if find is None or selection.row is None:
        return None
    return find(selection, operands)


def _known_content(outcome: Outcome) -> Constant | None:
    return content_of(outcome) if isinstance(outcome, Constant) else None


def in_arithmetic(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    numbers = _whole_numbers(selection, operands)
    return _overflow(EXACT[selection.name](*numbers), selection.result) if numbers else None


def in_negation(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    numbers = _whole_numbers(selection, operands)
    return _overflow(-numbers[0], selection.result) if numbers else None


def in_absolute_value(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    numbers = _whole_numbers(selection, operands)
    return _overflow(abs(numbers[0]), selection.result) if numbers else None


def _whole_numbers(selection: Selection[Type], operands: Sequence[Outcome]) -> list[int] | None:
    """The values of the operands, if all are constant, and they and the result are ints or longs."""
    if selection.result.kind not in BITS:
        return None
    numbers = [operand.value for operand in operands if isinstance(operand, Constant) and operand.type.kind in BITS]
    return numbers if len(numbers) == len(operands) else None


def _overflow(exact: int, result: Type) -> Pitfall | None:
    kept = wrapped(exact, result.kind)
    if kept == exact:
        return None
    holder = "a long" if result == LONG else "an int"
    message = f"{exact} does not fit in {holder}, and wraps around to {write(Constant(result, kept))}"
    return Pitfall(
        CONSTANT_OVERFLOW, message, "use a double" if result == LONG else "make an operand a long, as in `1L`"
    )


def in_division(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    if _divides_by_zero(selection, operands[1]):
        effect = "always empty" if selection.result.kind == "maybe" else "never a finite number"
        return Pitfall(ZERO_DIVISOR, f"the divisor is zero, so this quotient is {effect}", "")
    if tuple(map(content, selection.operands)) == (COMPLEX, COMPLEX):
        message = "the implementation divides one complex by another wrongly"
        return Pitfall(IMPLEMENTATION_DEFECT, message, "multiply by the reciprocal, as in `a * (1 / b)`")
    return None


def in_remainder(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.result.kind == "maybe" and _divides_by_zero(selection, operands[1]):
        return Pitfall(ZERO_DIVISOR, "the divisor is zero, so this remainder is always empty", "")
    return None


def _divides_by_zero(selection: Selection[Type], outcome: Outcome) -> bool:
    divisor = _known_content(outcome)
    if divisor is None or divisor.type not in NUMBERS:
        return False
    if content(selection.result) == COMPLEX:
        return near(divisor.value, 0)
    return bool(divisor.value == 0)


def in_ternary(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    _, first, second = selection.operands
    numbers = content(first), content(second)
    if numbers[0] == numbers[1] or not all(number in NUMBERS for number in numbers):
        return None
    has_maybe = "maybe" in (first.kind, second.kind)
    if has_maybe or COMPLEX in numbers or numbers == (LONG, DOUBLE):
        message = f"the compiler accepts branches of `{first}` and `{second}`, but the Java that it writes is invalid"
        return Pitfall(IMPLEMENTATION_DEFECT, message, "give both branches one type")
    return None


def in_exclusive_or(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.operands != (maybe_of(BOOL), maybe_of(BOOL)):
        return None
    message = "`^^` of two maybes is always false, whatever they hold"
    return Pitfall(IMPLEMENTATION_DEFECT, message, "write `.getOrDefaultTo(false)` after one of them")


def in_rounding(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    has_precision = len(operands) > 1
    number = _known_content(operands[0])
    if has_precision or number is None or not math.isfinite(number.value):
        return None
    if -(2**31) <= number.value + 0.5 < 2**31:
        return None
    message = "`round` wraps its result around at 32 bits, and this number is beyond that"
    return Pitfall(IMPLEMENTATION_DEFECT, message, "give it a precision of `1.0` as a further argument")


def in_cyclic_add(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    message = "`cyclicAdd` wraps around at 23:20, not at midnight"
    return Pitfall(
        IMPLEMENTATION_DEFECT, message, "add to a `datetime` and take its time, or use `Time.extendWithinDay`"
    )
