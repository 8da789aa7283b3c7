"""The pure functions of the library, and the methods of built-in types, on constants."""

from collections.abc import Callable
from functools import cache

from abacist.languages.adama.data.types import Type, content
from abacist.languages.adama.data.values import BITS, Constant, Some, Value, wrapped
from abacist.languages.adama.library.traits import Traits, traits_of
from abacist.languages.adama.runtime.arithmetic import content_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.overloads import Selection
from abacist.semantics.table import Kind

# The methods that take no argument, by the kind of their receiver and their name.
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


@cache
def _functions() -> dict[str, Callable[..., Value]]:
    # Most documents call no function on constants, and need not pay for importing these.
    from abacist.languages.adama.runtime import computed_numbers, computed_strings, computed_times

    return {**computed_numbers.FUNCTIONS, **computed_strings.FUNCTIONS, **computed_times.FUNCTIONS}


def compute(selection: Selection[Type], operands: list[Constant]) -> Value:
    if selection.entry.kind is Kind.METHOD:
        return _call_method(selection.name, operands, selection.result)
    return _call_function(selection, operands)


def _call_function(selection: Selection[Type], operands: list[Constant]) -> Value:
    """The functions of `runtime/` know no maybes, so this unwraps the arguments and wraps the result."""
    function, traits = _functions().get(selection.name), traits_of(selection.entry)
    if function is None or selection.row is None:
        return NO_VALUE
    arguments = []
    for operand, parameter in zip(operands, selection.parameters, strict=True):
        plain = content_of(operand)
        if plain is None:
            return _result_for_empty(traits, operands[0])
        arguments.append(_widened(plain, parameter))
    if traits.depends_on_width:
        return _as_result(function(*arguments, is_long=selection.result.kind == "long"), selection.result)
    return _as_result(function(*arguments), selection.result)


def _result_for_empty(traits: Traits, first: Constant) -> Value:
    """What a function gives if one of its arguments is an empty maybe."""
    return first.value if traits.ignores_empty_later_argument else traits.result_for_empty


def _as_result(value: Value, result: Type) -> Value:
    """What a function of `runtime/` gave, as a value of the type `result`. None is the empty maybe."""
    if value is None or value is NO_VALUE:
        return value
    kind = content(result).kind
    if kind in BITS:
        value = wrapped(value, kind)
    elif kind in ("double", "timespan"):
        value = float(value)
    return Some(value) if result.kind == "maybe" else value


def _widened(operand: Constant, wanted: Type) -> Value:
    return float(operand.value) if content(wanted).kind == "double" else operand.value


def _call_method(name: str, operands: list[Constant], result: Type) -> Value:
    receiver, *arguments = operands
    if not arguments:
        method = _METHODS.get((receiver.type.kind, name))
        return method(receiver.value) if method else NO_VALUE
    binary_method = _METHODS_WITH_ARGUMENT.get((receiver.type.kind, name))
    return binary_method(receiver, arguments[0], result) if binary_method else NO_VALUE


def _content_or_default(maybe: Constant, default: Constant, result: Type) -> Value:
    chosen = content_of(maybe) or default
    is_widened = chosen.type.kind == "int" and result.kind in ("long", "double")
    return _widened(chosen, result) if chosen.type == result or is_widened else NO_VALUE


_METHODS_WITH_ARGUMENT = {("maybe", "getOrDefaultTo"): _content_or_default}
