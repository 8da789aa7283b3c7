"""What each pure built-in function computes. The compiler casts none of their arguments, so neither do we."""

from collections.abc import Callable

from abacist.languages.archetype.data.types import NAT, RATIONAL, STRING, Type
from abacist.languages.archetype.data.values import Constant, Rational, Some, Value, is_ordered, sort_key
from abacist.languages.archetype.runtime import packing
from abacist.languages.archetype.runtime.arithmetic import (
    DIVISION_BY_ZERO,
    ZERO_DENOMINATOR,
    as_rational,
    combine_rationals,
    compare,
    reduced,
)
from abacist.semantics.constants import MAX_BITS, NO_VALUE


def _absolute(number: Constant) -> Value:
    if number.type == RATIONAL:
        return Rational(abs(number.value.numerator), number.value.denominator)
    return abs(number.value)


def _floor(number: Constant) -> Value:
    numerator, denominator = number.value
    return numerator // denominator if denominator else ZERO_DENOMINATOR


def _ceiling(number: Constant) -> Value:
    numerator, denominator = number.value
    return -(-numerator // denominator) if denominator else ZERO_DENOMINATOR


def _extreme(wanted_order: int, first: Constant, second: Constant) -> Value:
    """`min` and `max`. Of two equal rationals, which may be stored differently, both give the second."""
    chosen = first if compare(first, second) == wanted_order else second
    return as_rational(chosen) if RATIONAL in (first.type, second.type) else chosen.value


def _exponential(exponent: Constant, terms: Constant) -> Value:
    if terms.value == 0 or exponent.value.denominator == 0:
        return DIVISION_BY_ZERO
    result = one = Rational(1, 1)
    for divisor in range(terms.value, 0, -1):
        # The denominator grows with every term, so the size budget bounds the steps too.
        if max(result.numerator.bit_length(), result.denominator.bit_length()) > MAX_BITS:
            return NO_VALUE
        share = combine_rationals("/", result, Rational(divisor, 1))
        result = combine_rationals("+", one, combine_rationals("*", exponent.value, share))
    return result


def _some_if_not_negative(number: int) -> Some | None:
    return Some(number) if number >= 0 else None


def _to_bytes(number: Constant) -> bytes:
    """The instruction behind `nat_to_bytes` and `int_to_bytes` is the same, and goes by the type that it is given."""
    value: int = number.value
    if number.type == NAT or value == 0:
        return value.to_bytes((value.bit_length() + 7) // 8)
    return value.to_bytes(max(value, ~value).bit_length() // 8 + 1, signed=True)


def _concatenate(first: Constant, second: Constant | None = None) -> Value:
    if second is not None:
        return first.value + second.value
    return "".join(first.value) if first.type.arguments == (STRING,) else b"".join(first.value)


def _slice(text: Constant, offset: Constant, length: Constant) -> Value:
    start, end = offset.value, offset.value + length.value
    return Some(text.value[start:end]) if start < len(text.value) and end <= len(text.value) else None


def _hash(algorithm: str, **options: int) -> Callable[[Constant], bytes]:
    def digest(data: Constant) -> bytes:
        import hashlib  # Slow to import, and seldom needed.

        return bytes(getattr(hashlib, algorithm)(data.value, **options).digest())

    return digest


def sorted_items(container: Type, items: list[Value]) -> Value:
    """The value of a set or a map with these distinct items."""
    key_type = container.arguments[0]
    if not is_ordered(key_type):
        return NO_VALUE
    return tuple(sorted(items, key=lambda item: sort_key(Constant(key_type, _key_of(container, item)))))


def _key_of(container: Type, item: Value) -> Value:
    return item if len(container.arguments) == 1 else item[0]


def _contains(container: Constant, key: Constant) -> bool:
    return any(_key_of(container.type, item) == key.value for item in container.value)


def _replace(container: Constant, key: Constant, *new_items: Value) -> Value:
    others = [item for item in container.value if _key_of(container.type, item) != key.value]
    return sorted_items(container.type, [*others, *new_items])


def _update(container: Constant, first: Constant, second: Constant) -> Value:
    if container.type.kind == "set":
        return _replace(container, second, second.value) if first.value else _replace(container, second)
    if second.value is None:
        return _replace(container, first)
    return _replace(container, first, (first.value, second.value.content))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "abs": _absolute,
    "floor": _floor,
    "ceil": _ceiling,
    "min": lambda first, second: _extreme(-1, first, second),
    "max": lambda first, second: _extreme(1, first, second),
    "exp_horner": _exponential,
    "simplify_rational": lambda number: reduced(number.value),
    "get_numerator": lambda number: number.value.numerator,
    "get_denominator": lambda number: number.value.denominator,
    "sub_nat": lambda first, second: _some_if_not_negative(first.value - second.value),
    "sub_mutez": lambda first, second: _some_if_not_negative(first.value - second.value),
    "greedy_and": lambda first, second: first.value and second.value,
    "greedy_or": lambda first, second: first.value or second.value,
    "int_to_nat": lambda number: _some_if_not_negative(number.value),
    "int_to_date": lambda number: number.value,
    "mutez_to_nat": lambda amount: amount.value,
    "nat_to_string": lambda number: str(number.value),
    "nat_to_bytes": _to_bytes,
    "int_to_bytes": _to_bytes,
    "bytes_to_nat": lambda data: int.from_bytes(data.value),
    "bytes_to_int": lambda data: int.from_bytes(data.value, signed=True),
    "pack": lambda data: packing.pack(data) if packing.can_pack(data.type) else NO_VALUE,
    "blake2b": _hash("blake2b", digest_size=32),
    "sha256": _hash("sha256"),
    "sha512": _hash("sha512"),
    "sha3": _hash("sha3_256"),
    "is_implicit_address": lambda address: not address.value.startswith(("KT1", "sr1")),
    "concat": _concatenate,
    "slice": _slice,
    "length": lambda sequence: len(sequence.value),
    "is_some": lambda option: option.value is not None,
    "is_none": lambda option: option.value is None,
    "contains": _contains,
    "add": lambda elements, element: _replace(elements, element, element.value),
    "put": lambda entries, key, value: _replace(entries, key, (key.value, value.value)),
    "remove": _replace,
    "update": _update,
    "prepend": lambda items, item: (item.value, *items.value),
    "nth": lambda items, index: Some(items.value[index.value]) if index.value < len(items.value) else None,
    "reverse": lambda items: items.value[::-1],
    "head": lambda items, count: items.value[: count.value],
    "tail": lambda items, count: items.value[max(0, len(items.value) - count.value) :],
}
