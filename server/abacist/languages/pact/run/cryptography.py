"""The natives for zero-knowledge proofs and for Hyperlane. They are too slow for a hint, so only scripts have them."""

from collections.abc import Sequence
from typing import Any

from abacist.languages.pact.data.types import INTEGER
from abacist.languages.pact.data.values import ListValue, ObjectValue, Value
from abacist.languages.pact.run.chain_values import Unknown, require_known
from abacist.languages.pact.run.machine import Builtin, Context, as_value, wrong_arguments
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.runtime import curves
from abacist.languages.pact.runtime.curves import Element, Point
from abacist.languages.pact.runtime.faults import Fault
from abacist.semantics.constants import Unsupported

NATIVES = Registry()

_NO_POSEIDON = "the Poseidon hash is not computed"
_MAX_POSEIDON_INPUTS = 8
_STEPS_PER_MULTIPLICATION = 10_000
_STEPS_PER_PAIRING = 100_000


def _coordinate(value: Value | None, is_second_group: bool) -> Element | None:
    if is_second_group != isinstance(value, ListValue):
        return None
    parts = value.items if isinstance(value, ListValue) else (value,)
    numbers = [part for part in parts if type(part) is int]
    if len(numbers) < len(parts):
        return None
    if len(numbers) > 2:
        raise Unsupported("a coordinate has more than two parts")
    return Element.of(*numbers)


def _points(values: Sequence[Value], is_second_group: bool, refusal: Fault) -> list[Point]:
    require_known(values)
    points: list[Point] = []
    for value in values:
        fields = value.fields if isinstance(value, ObjectValue) else {}
        x, y = (_coordinate(fields.get(key), is_second_group) for key in "xy")
        if x is None or y is None:
            raise refusal
        points.append(None if x == y == curves.ZERO else (x, y))
    return points


def _require_on_curve(is_on_curve: bool) -> None:
    if not is_on_curve:
        raise Fault("Point lies outside of elliptic curve")


def _in_group(group: str, values: Sequence[Value], refusal: Fault) -> tuple[list[Point], bool]:
    """The points, and whether the group is the second."""
    if group.lower() not in ("g1", "g2"):
        raise refusal
    is_second_group = group.lower() == "g2"
    points = _points(values, is_second_group, refusal)
    _require_on_curve(all(curves.is_on_curve(point, is_second_group) for point in points))
    return points, is_second_group


def _written(point: Point, is_second_group: bool) -> Value:
    def coordinate(element: Element) -> Value:
        if not is_second_group:
            return element.real
        if element.imaginary:
            return ListValue([element.real, element.imaginary])
        return ListValue([element.real] if element.real or point is None else [])

    x, y = point or (curves.ZERO, curves.ZERO)
    return ObjectValue({"x": coordinate(x), "y": coordinate(y)})


@NATIVES.add("point-add", str, ObjectValue, ObjectValue)
def _point_add(context: Context, group: str, *values: ObjectValue) -> Value:
    context.machine.budget.spend(100)
    points, is_second_group = _in_group(group, values, wrong_arguments("point-add", [group, *values]))
    return _written(curves.add(*points), is_second_group)


@NATIVES.add("scalar-mult", str, ObjectValue, int)
def _scalar_multiple(context: Context, group: str, value: ObjectValue, factor: int) -> Value:
    context.machine.budget.spend(_STEPS_PER_MULTIPLICATION)
    (point,), is_second_group = _in_group(group, [value], wrong_arguments("scalar-mult", [group, value, factor]))
    return _written(curves.multiply(point, factor % curves.ORDER), is_second_group)


@NATIVES.add("pairing-check", ListValue, ListValue)
def _pairing_check(context: Context, left: ListValue, right: ListValue) -> Value:
    context.machine.budget.spend(_STEPS_PER_PAIRING * (1 + len(right.items)))
    refusal = wrong_arguments("pairing-check", [left, right])
    firsts, seconds = _points(left.items, False, refusal), _points(right.items, True, refusal)
    _require_on_curve(all(curves.is_on_curve(point, is_second_group=False) for point in firsts))
    _require_on_curve(all(curves.is_on_curve(point, is_second_group=True) for point in seconds))
    if not context.machine.has_flag("DisablePact54"):
        _require_on_curve(all(curves.multiply(point, curves.ORDER) is None for point in seconds))
    return curves.pairings_cancel(zip(firsts, seconds, strict=False))


def _poseidon(name: str) -> Builtin:
    def run(context: Context, arguments: Sequence[Any]) -> Value:
        are_integers = [type(item) is int or (isinstance(item, Unknown) and item.type == INTEGER) for item in arguments]
        if not (all(are_integers) and 0 < len(arguments) <= _MAX_POSEIDON_INPUTS):
            raise wrong_arguments(name, [ListValue(map(as_value, arguments))])
        return Unknown(INTEGER, _NO_POSEIDON)

    return Builtin(name, (), run)


def _not_computed(name: str, count: int) -> Builtin:
    def run(context: Context, arguments: Sequence[Any]) -> Value:
        raise Unsupported(f"`{name}` is not computed")

    return Builtin(name, (count,), run)


NATIVES.builtins |= {
    builtin.name: builtin
    for builtin in (
        *map(_poseidon, ("hash-poseidon", "poseidon-hash-hack-a-chain")),
        _not_computed("hyperlane-message-id", 1),
        *(_not_computed(f"hyperlane-{verb}-token-message", 1) for verb in ("encode", "decode")),
    )
}
