"""Uses that the compiler's type checker accepts, but that do not do what they seem to."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from abacist.languages.adama.data.types import BOOL, COMPLEX, DOUBLE, LONG, NUMBERS, Type, content, maybe_of
from abacist.languages.adama.data.values import BITS, Constant, Outcome, wrapped, write
from abacist.languages.adama.library.overloads import Selection
from abacist.languages.adama.runtime.arithmetic import EXACT, content_of, near


class Pitfall(NamedTuple):
    kind: Literal["overflow", "zero-divisor", "defect"]
    message: str
    help: str


def find_pitfall(selection: Selection, operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.row is None:
        return None
    name = selection.name
    if name in ("+", "-", "*", "Math.abs"):
        return _overflow(selection, operands)
    if name in ("/", "%"):
        return _division(selection, operands[1])
    if name == "?":
        return _branches(*selection.operands[1:])
    if name == "^^" and selection.operands == (maybe_of(BOOL),) * 2:
        message = "`^^` of two maybes is always false, whatever they hold"
        return Pitfall("defect", message, "write `.getOrDefaultTo(false)` after one of them")
    if name == "Math.round" and len(operands) == 1:
        number = _known(operands[0])
        if number and math.isfinite(number.value) and not -(2**31) <= number.value + 0.5 < 2**31:
            message = "`round` wraps its result around at 32 bits, and this number is beyond that"
            return Pitfall("defect", message, "give it a precision of `1.0` as a further argument")
    if name == "Time.cyclicAdd":
        message = "`cyclicAdd` wraps around at 23:20, not at midnight"
        return Pitfall("defect", message, "add to a `datetime` and take its time, or use `Time.extendWithinDay`")
    return None


def _known(outcome: Outcome) -> Constant | None:
    return content_of(outcome) if isinstance(outcome, Constant) else None


def _overflow(selection: Selection, operands: Sequence[Outcome]) -> Pitfall | None:
    name, result = selection.name, selection.result
    if result.kind not in BITS:
        return None
    numbers = [operand.value for operand in operands if isinstance(operand, Constant) and operand.type.kind in BITS]
    if len(numbers) < len(operands):
        return None
    exact = EXACT[name](*numbers) if len(numbers) == 2 else -numbers[0] if name == "-" else abs(numbers[0])
    kept = wrapped(exact, result.kind)
    if kept == exact:
        return None
    holder = "a long" if result == LONG else "an int"
    message = f"{exact} does not fit in {holder}, and wraps around to {write(Constant(result, kept))}"
    return Pitfall("overflow", message, "use a double" if result == LONG else "make an operand a long, as in `1L`")


def _division(selection: Selection, outcome: Outcome) -> Pitfall | None:
    divisor = _known(outcome)
    is_complex = content(selection.result) == COMPLEX
    if divisor and divisor.type in NUMBERS and (near(divisor.value, 0) if is_complex else not divisor.value):
        what = "quotient" if selection.name == "/" else "remainder"
        if selection.result.kind == "maybe":
            return Pitfall("zero-divisor", f"the divisor is zero, so this {what} is always empty", "")
        if selection.name == "/":
            return Pitfall("zero-divisor", "the divisor is zero, so this quotient is never a finite number", "")
    elif tuple(map(content, selection.operands)) == (COMPLEX, COMPLEX):
        message = "the implementation divides one complex by another wrongly"
        return Pitfall("defect", message, "multiply by the reciprocal, as in `a * (1 / b)`")
    return None


def _branches(first: Type, second: Type) -> Pitfall | None:
    plain = content(first), content(second)
    if plain[0] == plain[1] or not all(part in NUMBERS for part in plain):
        return None
    if plain == (LONG, DOUBLE) or COMPLEX in plain or plain != (first, second):
        message = f"the compiler accepts branches of `{first}` and `{second}`, but the Java that it writes is invalid"
        return Pitfall("defect", message, "give both branches one type")
    return None
