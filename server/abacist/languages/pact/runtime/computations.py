"""What the list, string, object and time natives give for constant arguments, whose types are known to fit."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from sys import intern
from typing import Any

from abacist.languages.pact.data.decimals import Fixed, as_decimal
from abacist.languages.pact.data.times import SECOND, STANDARD_FORMAT, Time, format_time, parse_time
from abacist.languages.pact.data.values import (
    ChainValue,
    Closure,
    ListValue,
    ObjectValue,
    Unit,
    Value,
    equality_key,
    is_known,
    is_value,
    type_of,
    weight_of,
    write,
)
from abacist.languages.pact.runtime import encodings
from abacist.languages.pact.runtime.arithmetic import Computation, Number, machine_integer, order_key
from abacist.languages.pact.runtime.faults import WRONG_ARGUMENTS, Fault, native_fault, worded
from abacist.semantics.constants import MAX_STEPS, Failure, OverBudget, Unsupported, limit_length
from abacist.text.wording import counted, quoted

# The order in which `sort` puts scalars of different types.
_SORT_RANKS: dict[type, int] = {str: 0, int: 1, Fixed: 2, Unit: 3, bool: 4, Time: 5}
_MAX_STABLE_SORT = 17  # Pact's sort may swap equal items of a longer list.
_CHARSET_LIMITS = {0: "\x7f", 1: "\xff"}


def _strings(values: ListValue) -> list[str]:
    strings = [item for item in values.items if isinstance(item, str)]
    if len(strings) < len(values.items):
        raise Failure("every item of the list must be a string", WRONG_ARGUMENTS)
    return strings


def _length(container: str | ListValue | ObjectValue) -> int:
    if isinstance(container, str):
        return len(container)
    return len(container.items if isinstance(container, ListValue) else container.fields)


def _sliced(sequence: str | ListValue, part: slice) -> Value:
    return sequence[part] if isinstance(sequence, str) else ListValue(sequence.items[part])


def _take(which: Any, container: str | ListValue | ObjectValue) -> Value:
    if isinstance(container, ObjectValue):
        return ObjectValue({key: container.fields[key] for key in _strings(which) if key in container.fields})
    return _sliced(container, slice(which) if which >= 0 else slice(which, None))


def _drop(which: Any, container: str | ListValue | ObjectValue) -> Value:
    if isinstance(container, ObjectValue):
        return _without(_strings(which), container)
    return _sliced(container, slice(which, None) if which >= 0 else slice(which))


def _without(keys: Sequence[str], record: ObjectValue) -> ObjectValue:
    return ObjectValue({key: record.fields[key] for key in record.fields.keys() - set(keys)})


def _at(where: Any, container: ListValue | ObjectValue) -> Value:
    if isinstance(container, ObjectValue):
        if where not in container.fields:
            wording = f'Key "{where}" not found in object: {worded(container)}'
            raise Fault(wording, "ObjectIsMissingField", f"the object has no field {quoted(where)}")
        return container.fields[where]
    index, length = machine_integer(where), len(container.items)
    if not 0 <= index < length:
        message = f"index {index} is outside a list of {counted(length, 'item')}"
        wording = f"Array index out of bounds. Length ({length}), Index ({index})"
        raise Fault(wording, "ArrayOutOfBoundsException", message)
    return container.items[index]


def _contains(wanted: Any, container: str | ListValue | ObjectValue) -> bool:
    if isinstance(container, ListValue):
        return equality_key(wanted) in map(equality_key, container.items)
    return wanted in (container if isinstance(container, str) else container.fields)


def _distinct(values: ListValue) -> Value:
    firsts: dict[object, Value] = {}
    for item in values.items:
        firsts.setdefault(equality_key(item), item)
    return ListValue(firsts.values())


def _make_list(length: int, item: Value) -> Value:
    length = max(0, machine_integer(length))
    _limit_items(length, item)
    return ListValue([item] * length)


def _enumerate(first: int, last: int, step: int | None = None) -> Value:
    if first == last:
        return ListValue([first])
    if step is None:
        step = 1 if first < last else -1
    if not step:
        return ListValue([])
    if (step > 0) != (first < last):
        side = "above" if step > 0 else "below"
        wording = f"Enumeration error: enumerate: increment diverges {side} from interval bounds."
        raise Fault(wording, "EnumerationError", "the step leads away from the end of the range")
    _limit_items(abs(last - first) // abs(step), max(abs(first), abs(last)))
    return ListValue(range(first, last + (1 if step > 0 else -1), step))


def _limit_items(count: int, largest: Value) -> None:
    if count > MAX_STEPS:
        raise OverBudget
    limit_length(count * weight_of(largest))


def _sort(first: ListValue, second: ListValue | None = None) -> Value:
    if second is None:
        return _sorted(first, [[item] for item in first.items], _SORT_RANKS.__contains__)
    if not (first.items and second.items):
        return second
    # The last field decides first, and times are not compared.
    return _sorted_objects(_strings(first)[::-1], second, lambda kind: kind in _SORT_RANKS and kind is not Time)


def _sort_in_pact4(first: ListValue, second: ListValue | None = None) -> Value:
    if second is None:
        return _sort(first)
    if not first.items:
        raise Failure("`sort` needs at least one field")
    if not all(isinstance(item, ObjectValue) for item in second.items):
        raise Unsupported("Pact 4 has no certain order for items that are not objects")
    return _sorted_objects(sorted(_strings(first), reverse=True), second, _SORT_RANKS.__contains__)


def _sorted_objects(keys: list[str], values: ListValue, is_ordered: Callable[[type], bool]) -> Value:
    records = [item for item in values.items if isinstance(item, ObjectValue)]
    if len(records) < len(values.items):
        raise Failure("every item of the list must be an object", WRONG_ARGUMENTS)
    _limit_items(len(keys) * len(records), 0)
    return _sorted(values, [[record.fields.get(key) for key in keys] for record in records], is_ordered)


def _sorted(values: ListValue, rows: Sequence[Sequence[Any]], is_ordered: Callable[[type], bool]) -> Value:
    """Sort by each item's row. What is not ordered ties with everything, so a mixture has no certain result."""
    if len({tuple(is_ordered(type(cell)) for cell in row) for row in rows}) > 1:
        raise Unsupported("`sort` has no certain order for this mixture of types")
    keys = [[(_SORT_RANKS[type(cell)], order_key(cell)) for cell in row if is_ordered(type(cell))] for row in rows]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    items = values.items
    if len(items) > _MAX_STABLE_SORT and any(keys[i] == keys[j] and items[i] != items[j] for i, j in pairwise(order)):
        raise Unsupported("`sort` has no certain order for the equal items of a long list")
    return ListValue([items[index] for index in order])


def template_failure(template: str, count: int) -> Failure | None:
    """How `format` fails on a list of this many values, whatever they are."""
    if (needed := template.count("{}")) <= count:
        return None
    message = f"the template needs {counted(needed, 'value')}, but the list has {count}"
    return native_fault("format", "not enough arguments for template", message)


def _format(template: str, values: ListValue, show: Callable[[Value], str] = encodings.show) -> str:
    if failure := template_failure(template, len(values.items)):
        raise failure
    first, *parts = template.split("{}")
    limit_length(len(template) + values.weight)
    shown = (item if isinstance(item, str) else show(item) for item in values.items)
    return first + "".join(f"{text}{part}" for part, text in zip(parts, shown, strict=False))


def _scalar_only(compute: Callable[[Value], str]) -> Callable[[Value], str]:
    """For Pact 4, whose text for a list or object depends on types that it attaches at run time."""

    def checked(value: Value) -> str:
        if isinstance(value, ListValue | ObjectValue | Closure):
            raise Unsupported("the text that Pact 4 gives for this value is not certain")
        return compute(value)

    return checked


def _typeof(value: Value | Closure) -> str:
    if isinstance(value, ChainValue):
        return type_of(value).name or type_of(value).kind
    return "<<closure>>" if isinstance(value, Closure) else type_of(value).kind


def _is_charset(charset: int, text: str) -> bool:
    if charset not in _CHARSET_LIMITS:
        message = "the character set must be `CHARSET_ASCII` or `CHARSET_LATIN1`"
        raise native_fault("is-charset", "Unsupported character set", message)
    return max(text, default="") <= _CHARSET_LIMITS[charset]


def _str_to_int(first: Any, text: str | None = None) -> int:
    return encodings.read_numeral(10, first) if text is None else encodings.read_numeral(first, text)


def _parse_time(template: str, text: str, native: str = "parse-time") -> Time:
    if time := parse_time(template, text):
        return time
    reason = "time default format parse failure" if native == "time" else "parse-time parse failure"
    raise native_fault(native, reason, f"{quoted(text)} is not a time of the form {quoted(template)}")


def _add_time(time: Time, seconds: Number) -> Time:
    return Time(time.microseconds + round(as_decimal(seconds).exact() * SECOND))


def _in_seconds(unit: int) -> Computation:
    return lambda count: as_decimal(count) * Fixed(unit)


def _first_argument(first: Value | Closure, *_: object) -> Value:
    if not is_value(first):
        raise Unsupported("a function is no value")
    return first


def _apply(function: Closure, *arguments: Value) -> Value:
    outcome = function.call(arguments)
    if isinstance(outcome, Failure):
        raise outcome
    if not is_value(outcome):
        raise Unsupported("the function gives no known value")
    return outcome


def _passes_test(test: Closure, value: Value) -> bool:
    result = _apply(test, value)
    if not isinstance(result, bool):
        if not is_known(result):
            raise Unsupported("a choice rests on a value that is not computed")
        message = f"the function gives {quoted(write(result))}, which is not a bool"
        raise Fault(f"expected bool value, got {worded(result)}", "ExpectedBoolValue", message)
    return result


def _fold(step: Closure, total: Value, values: ListValue) -> Value:
    for item in values.items:
        total = _apply(step, total, item)
    return total


def _zip(combine: Closure, left: ListValue, right: ListValue) -> Value:
    return ListValue([_apply(combine, *pair) for pair in zip(left.items, right.items, strict=False)])


COMPUTATIONS: dict[str, Computation] = {
    "length": _length,
    "take": _take,
    "drop": _drop,
    "at": _at,
    "contains": _contains,
    "remove": lambda key, record: _without([key], record),
    "reverse": lambda sequence: _sliced(sequence, slice(None, None, -1)),
    "distinct": _distinct,
    "sort": _sort,
    "make-list": _make_list,
    "enumerate": _enumerate,
    "concat": lambda values: "".join(_strings(values)),
    "str-to-list": lambda text: ListValue(map(intern, text)),  # A string for each character would take much memory.
    "format": _format,
    "show": encodings.show,
    "typeof": _typeof,
    "is-charset": _is_charset,
    "str-to-int": _str_to_int,
    "int-to-str": encodings.write_numeral,
    "base64-encode": encodings.encode_base64,
    "base64-decode": encodings.decode_base64,
    "hash": encodings.hash_value,
    "hash-keccak256": lambda chunks: encodings.hash_keccak(_strings(chunks)),
    "typeof-principal": encodings.principal_kind,
    "is-principal": lambda text: bool(encodings.principal_kind(text)),
    "time": lambda text: _parse_time(STANDARD_FORMAT, text, "time"),
    "parse-time": _parse_time,
    "format-time": format_time,
    "add-time": _add_time,
    "diff-time": lambda later, earlier: Fixed(later.microseconds - earlier.microseconds, 6).trimmed(),
    "minutes": _in_seconds(60),
    "hours": _in_seconds(3_600),
    "days": _in_seconds(86_400),
    "identity": _first_argument,
    "constantly": _first_argument,
    "map": lambda function, values: ListValue([_apply(function, item) for item in values.items]),
    "filter": lambda test, values: ListValue([item for item in values.items if _passes_test(test, item)]),
    "fold": _fold,
    "zip": _zip,
    "compose": lambda first, second, value: _apply(second, _apply(first, _first_argument(value))),
    "where": lambda key, test, record: _passes_test(test, _at(key, record)),
    "bind": lambda record, body: _apply(body, record),
    "and?": lambda first, second, value: _passes_test(first, value) and _passes_test(second, value),
    "or?": lambda first, second, value: _passes_test(first, value) or _passes_test(second, value),
    "not?": lambda test, value: not _passes_test(test, value),
}

_show_in_pact4 = _scalar_only(lambda value: write(value) if isinstance(value, Fixed) else encodings.show(value))

PACT4_COMPUTATIONS: dict[str, Computation] = {
    "keys-all": lambda count, signed: count == signed,
    "keys-any": lambda count, signed: signed >= 1,
    "keys-2": lambda count, signed: signed >= 2,
    "list": lambda *items: ListValue(items),
    "sort": _sort_in_pact4,
    "format": lambda template, values: _format(template, values, _show_in_pact4),
    "typeof": _scalar_only(_typeof),
}
