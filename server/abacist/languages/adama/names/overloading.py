"""How the routines of one name relate to each other, worked out once for all of them."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.names.declarations import (
    VALUES,
    Dispatcher,
    Signature,
    dispatch_groups,
    find_shape,
    signature_of,
)
from abacist.languages.adama.names.projects import document_of, kind_of
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol

Overloads = dict[tuple[Type, ...], Symbol | None]
"""The first routine that has each list of parameter types."""


def add_overload(overloads: Overloads, signature: Signature) -> Symbol | None:
    """Returns the earlier routine that has the same parameter types, if there is one."""
    if signature.has_broken_heading or any(map(types.has_unknown, signature.parameters)):
        return None
    parameters = tuple(map(types.native, signature.parameters))
    twin = overloads.get(parameters)
    overloads.setdefault(parameters, signature.symbol)
    return twin


@query()
def twins_of(root: File, name: str) -> dict[Unit, Symbol]:
    """For each function or procedure that repeats the parameter types of an earlier one, that one."""
    overloads: Overloads = {}
    twins = {}
    for unit in document_of(root).find(VALUES, name):
        if kind_of(unit) in ("function", "procedure") and (twin := add_overload(overloads, signature_of(unit))):
            twins[unit] = twin
    return twins


def patterns_matching(value: str) -> list[str]:
    """Every pattern of a dispatcher that matches a value of an enum."""
    return [value, *(f"{value[:length]}*" for length in range(len(value) + 1))]


@query()
def matching_patterns(root: File, enum: Type) -> frozenset[str]:
    """The patterns that match some value of an enum."""
    values = find_shape(document_of(root), enum).fields
    return frozenset(pattern for value in values for pattern in patterns_matching(value))


class Overlap(NamedTuple):
    other: Dispatcher
    value: str  # The first that both match.


@query()
def overlaps_of(root: File, enum: Type, name: str) -> dict[Unit, Overlap]:
    """For each dispatcher, the next one of its overload that matches one of its values through another pattern."""
    overlaps = {}
    for group in dispatch_groups(root, enum.name, name):
        dispatchers = list(group.values())
        positions: dict[str, list[int]] = {}
        for position, dispatcher in enumerate(dispatchers):
            if dispatcher.pattern != "*":  # That only takes what the others leave.
                positions.setdefault(dispatcher.pattern, []).append(position)
        if not any(pattern.endswith("*") for pattern in positions):
            continue
        shared = _shared_values(positions, find_shape(document_of(root), enum).fields)
        for position, (unit, dispatcher) in enumerate(group.items()):
            later = [
                (positions[pattern][bisect_right(positions[pattern], position)], value)
                for pattern, value in shared.get(dispatcher.pattern, {}).items()
                if positions[pattern][-1] > position
            ]
            if later:
                other, value = min(later)
                overlaps[unit] = Overlap(dispatchers[other], value)
    return overlaps


def _shared_values(patterns: Iterable[str], values: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each two patterns, the first value that both match."""
    used = set(patterns)
    shared: dict[str, dict[str, str]] = {}
    for value in values:
        for first, second in permutations(used.intersection(patterns_matching(value)), 2):
            shared.setdefault(first, {}).setdefault(second, value)
    return shared
