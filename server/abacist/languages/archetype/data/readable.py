"""Values as a person would write them, for hover and hints. Unlike those of `values.write`, they need not be code."""

from decimal import Context, Inexact
from math import gcd

from abacist.languages.archetype.data.types import RATIONAL
from abacist.languages.archetype.data.values import MUTEZ_PER_TEZ, SECONDS_PER_UNIT, Constant, Rational, parts_of, write
from abacist.semantics.notation import ROUNDED, Readable

_EXACT_DIGITS = 24  # A decimal that needs more digits is rounded.
_ROUNDED_DIGITS = 6  # Those that it then keeps, besides the ones before the point.


def readable(constant: Constant) -> Readable:
    text = _text(constant)
    if constant.type == RATIONAL and text != write(constant) and (ROUNDED in text or gcd(*constant.value) > 1):
        return Readable(text, f"stored as {write(constant)}")
    return Readable(text)


def _text(constant: Constant) -> str:
    kind, value = constant.type.kind, constant.value
    parts = [_text(part) for part in parts_of(constant)]
    match kind:
        case "rational":
            return _decimal(value) or write(constant)
        case "tez":
            whole, fraction = divmod(value, MUTEZ_PER_TEZ)
            return f"{whole}.{fraction:06}".rstrip("0").rstrip(".") + "tz"
        case "duration":
            return _duration(value)
        case "tuple":
            return f"({', '.join(parts)})"
        case "option" if parts:
            return f"some{parts[0]}" if constant.type.arguments[0].kind == "tuple" else f"some({parts[0]})"
        case "or" | "enum" if parts:
            return f"{value.name}({', '.join(parts)})"
        case "record" | "event":
            return f"{{ {'; '.join(f'{field.name} = {part}' for field, part in zip(value, parts, strict=True))} }}"
    return f"[{'; '.join(parts)}]" if parts else write(constant)


def _decimal(value: Rational) -> str:
    """Empty if the denominator is 0, or if the number is too large or too small for a decimal to help."""
    if value.denominator == 0:
        return ""
    context = Context(prec=_EXACT_DIGITS)
    quotient = context.divide(*value)
    if abs(quotient.adjusted()) >= _EXACT_DIGITS - _ROUNDED_DIGITS:
        return ""
    if context.flags[Inexact]:
        digits = _ROUNDED_DIGITS + max(quotient.adjusted() + 1, 0)
        return f"{ROUNDED}{Context(prec=digits).divide(*value):f}"
    text = f"{quotient:f}"
    return text if "." in text else f"{text}.0"


def _duration(seconds: int) -> str:
    """In days and smaller units, since few people count a long time in weeks."""
    text, left = "", abs(seconds)
    for unit in "dhms":
        count, left = divmod(left, SECONDS_PER_UNIT[unit])
        if count:
            text += f"{count}{unit}"
    return f"-{text}" if seconds < 0 else text or "0s"
