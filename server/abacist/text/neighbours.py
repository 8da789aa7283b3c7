"""Narrows many names down to those that a word may be a misspelling of."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import NamedTuple

FEW_NAMES = 300  # So many can all be compared with a word.
_NEIGHBOURS = 16  # On each side.


class SortedNames(NamedTuple):
    by_start: tuple[str, ...]
    by_end: tuple[str, ...]

    def similar_to(self, word: str) -> tuple[str, ...]:
        """A misspelt name keeps its start or its end, so it sorts near the right one."""
        if len(self.by_start) <= FEW_NAMES:
            return self.by_start
        return tuple(dict.fromkeys([*_around(self.by_start, word, str.lower), *_around(self.by_end, word, _reversed)]))


def sort_names(names: Iterable[str]) -> SortedNames:
    ordered = sorted(names)
    return SortedNames(tuple(sorted(ordered, key=str.lower)), tuple(sorted(ordered, key=_reversed)))


def _reversed(name: str) -> str:
    return name.lower()[::-1]


def _around(names: tuple[str, ...], word: str, key: Callable[[str], str]) -> tuple[str, ...]:
    place = bisect_left(names, key(word), key=key)
    return names[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
