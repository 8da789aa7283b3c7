"""What a file's results take from outside it, so that a file can be dropped from memory and still be kept current."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from abacist.semantics.files import File
from abacist.semantics.queries import Cell, Memo

T = TypeVar("T")

Need = Path | str
"""Another file, or a name that some file of the project may provide."""


class Input(Cell[T]):
    __slots__ = ("need",)

    def __init__(self, need: Need, value: T, forget: Callable[[], object]) -> None:
        super().__init__(value, forget)
        self.need = need


def needs_of(file: File) -> frozenset[Need]:
    """The other files and names that a file's results depend on, directly or not."""
    pending: list[Cell[Any]] = [memo for unit in file.units for memo in unit.memos.values()]
    seen = set(pending)
    needs = set()
    while pending:
        cell = pending.pop()
        if isinstance(cell, Input):
            needs.add(cell.need)
        elif isinstance(cell, Memo):
            new = [read for read in cell.reads if read not in seen]
            seen.update(new)
            pending += new
    return frozenset(needs)
