"""The pure functions of the library, and the methods of built-in types, on constants."""

from collections.abc import Callable
from functools import cache

from abacist.languages.adama.data.types import Type
from abacist.languages.adama.data.values import BITS, Constant, Some, Value, wrapped
from abacist.languages.adama.library.overloads import Selection
from abacist.languages.adama.runtime.arithmetic import content_of
from abacist.semantics.constants import NO_VALUE

_METHODS: dict[tuple[str, str], Callable[[Value], Value]] = {
    ("maybe", "has"): lambda value: value is not None,
    ("array", "size"): len,
    ("list", "size"): len,
    ("string", "length"): len,
    ("complex", "re"): lambda value: value.real,
    ("complex", "real"): lambda value: value.real,
    ("complex", "im"): lambda value: value.imag,
    ("complex", "imaginary"): lambda value: value.imag,
    ("date", "year"): lambda value: value[0],
    ("date", "month"): lambda value: value[1],
    ("date", "day"): lambda value: value[2],
    ("time", "hour"): lambda value: value // 60,
    ("time", "minute"): lambda value: value % 60,
    ("timespan", "seconds"): lambda value: value,
    ("enum", "to_string"): lambda value: value,
}
# What the functions that do not hand an empty maybe on give for one.
_OF_EMPTY = {"Math.isNaN": True, "Math.isInfinite": False, "Math.isTrue": False, "Math.forceId": -1}


@cache
def _functions() -> dict[str, Callable[..., Value]]:
    # Most documents call no function on constants, and need not pay for importing these.
    from abacist.languages.adama.runtime import computed_numbers, computed_strings, computed_times

    return {**computed_numbers.FUNCTIONS, **computed_strings.FUNCTIONS, **computed_times.FUNCTIONS}


def compute(selection: Selection, operands: list[Constant]) -> Value:
    """A function takes the contents of maybes and gives None for an empty one. Both are seen to here."""
    name, result = selection.name, selection.result
    if "." not in name:
        return _method(name, operands, result)
    function = _functions().get(name)
    if function is None or selection.row is None:
        return NO_VALUE
    plain = list(map(content_of, operands))
    arguments = [
        _widened(operand, wanted) for operand, wanted in zip(plain, selection.parameters, strict=True) if operand
    ]
    if len(arguments) < len(operands):
        if name == "String.camelject" and plain[0]:
            return Some(plain[0].value) if operands[0].type.kind == "maybe" else plain[0].value
        return _OF_EMPTY.get(name)
    value = function(*arguments, is_long=result.kind == "long") if name == "Math.lcm" else function(*arguments)
    if value is None or value is NO_VALUE:
        return value
    kind = result.arguments[0].kind if result.kind == "maybe" else result.kind
    value = wrapped(value, kind) if kind in BITS else float(value) if kind in ("double", "timespan") else value
    return Some(value) if result.kind == "maybe" else value


def _widened(operand: Constant, wanted: Type) -> Value:
    is_double = (wanted.arguments[0] if wanted.kind == "maybe" else wanted).kind == "double"
    return float(operand.value) if is_double else operand.value


def _method(name: str, operands: list[Constant], result: Type) -> Value:
    receiver, *arguments = operands or [Constant(result, NO_VALUE)]
    if (receiver.type.kind, name, len(arguments)) == ("maybe", "getOrDefaultTo", 1):
        chosen = content_of(receiver) or arguments[0]
        is_widened = chosen.type.kind == "int" and result.kind in ("long", "double")
        return _widened(chosen, result) if chosen.type == result or is_widened else NO_VALUE
    method = _METHODS.get((receiver.type.kind, name))
    return method(receiver.value) if method and not arguments else NO_VALUE
