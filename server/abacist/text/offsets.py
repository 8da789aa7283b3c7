"""A sorted list of offsets that is cheap to keep up to date while someone types."""

from bisect import bisect_right
from collections.abc import Iterable


class Offsets:
    """Everything after an edit moves by the same amount, so the move is kept pending instead of applied.

    An edit then costs in proportion to its distance from the previous edit, not to the size of the file.
    """

    __slots__ = ("_pending", "_pivot", "_values")

    def __init__(self, values: Iterable[int] = ()) -> None:
        self._values = list(values)
        self._pivot = len(self._values)  # Entries from here on still lack `_pending`.
        self._pending = 0

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, index: int) -> int:
        return self._values[index] + (self._pending if index >= self._pivot else 0)

    def find(self, offset: int) -> int:
        """The index of the last entry that is at most `offset`, or -1."""
        if self._pivot < len(self._values) and offset >= self[self._pivot]:
            return bisect_right(self._values, offset - self._pending, self._pivot) - 1
        return bisect_right(self._values, offset, 0, self._pivot) - 1

    def splice(self, first: int, last: int, new: list[int], shift: int) -> None:
        """Put `new` in place of the entries from `first` up to `last`, and move all later ones by `shift`."""
        values, pivot, pending = self._values, self._pivot, self._pending
        if pending and pivot < last:
            values[pivot:last] = [value + pending for value in values[pivot:last]]
        elif pending:
            values[last:pivot] = [value - pending for value in values[last:pivot]]
        values[first:last] = new
        self._pivot = first + len(new)
        self._pending += shift
