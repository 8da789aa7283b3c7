"""Finds the declared names that an unknown name may be a misspelling of, without trying every name of a large file."""

from bisect import bisect_left
from collections.abc import Callable, Hashable

from abacist.semantics.files import File
from abacist.semantics.queries import query

_FEW = 300
_NEIGHBOURS = 16  # On each side.


@query()
def similar_names(file: File, namespace: Hashable, name: str) -> tuple[str, ...]:
    """Candidates for `nearest`. A misspelt name keeps its start or its end, so it sorts near the right one."""
    forwards, backwards = _sorted_names(file, namespace)
    if len(forwards) <= _FEW:
        return forwards
    return tuple(dict.fromkeys([*_around(forwards, name, str.lower), *_around(backwards, name, _reversed)]))


@query(keep=True)  # Kept, because each keystroke in a name makes a new unknown name.
def _sorted_names(file: File, namespace: Hashable) -> tuple[tuple[str, ...], tuple[str, ...]]:
    names = sorted(file.names(namespace))
    return tuple(sorted(names, key=str.lower)), tuple(sorted(names, key=_reversed))


def _reversed(name: str) -> str:
    return name.lower()[::-1]


def _around(names: tuple[str, ...], name: str, key: Callable[[str], str]) -> tuple[str, ...]:
    place = bisect_left(names, key(name), key=key)
    return names[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
