"""Where a value stands in a document.

A step is a key, or `[]` for an item of an array. Items are not numbered, so that adding one changes no other's path.
An item that has named itself, with a member such as `"id": "adult"`, is `[adult]` from there on.
"""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")
Steps = tuple[str, ...]

ITEM = "[]"
_DOCUMENT = "[document #"
WILDCARDS = ("*", "**", ITEM)


def is_item(step: str) -> bool:
    return step.startswith("[")


def document_step(number: int) -> str:
    """The first step in each document of a YAML file after its first."""
    return f"{_DOCUMENT}{number}]"


def is_document(step: str) -> bool:
    return step.startswith(_DOCUMENT)


def unlabelled(path: Steps) -> Steps:
    return tuple(ITEM if is_item(step) else step for step in path)


def written(path: Steps) -> str:
    return "".join(step if is_item(step) or index == 0 else f".{step}" for index, step in enumerate(path))


def pattern_steps(pattern: str) -> Steps:
    """A pattern's steps are separated by dots. `*` is any one step, `[]` any item, and a leading `**` any run."""
    return tuple(step for step in pattern.replace(ITEM, f".{ITEM}").split(".") if step)


def matches(pattern: Steps, path: Steps) -> bool:
    if pattern[:1] == ("**",):
        pattern, path = pattern[1:], path[max(len(path) - len(pattern) + 1, 0) :]
    if len(pattern) != len(path):
        return False
    for wanted, step in zip(pattern, path, strict=True):
        if wanted not in (step, "*") and not (wanted == ITEM and is_item(step)):
            return False
    return True


class Patterns(Generic[T]):
    """Patterns with what each stands for. They are filed by their last key, since every path is tried on them."""

    def __init__(self, meanings: Iterable[tuple[str, T]]) -> None:
        self._by_key: dict[tuple[int, str], list[tuple[Steps, T]]] = {}
        for pattern, meaning in meanings:
            steps = pattern_steps(pattern)
            keys = ((back, step) for back, step in enumerate(reversed(steps), 1) if step not in WILDCARDS)
            self._by_key.setdefault(next(keys, (0, "")), []).append((steps, meaning))
        self._distances = sorted({back for back, _ in self._by_key})

    def find(self, path: Steps) -> Iterator[T]:
        for back in self._distances:
            if back <= len(path):
                for steps, meaning in self._by_key.get((back, path[-back] if back else ""), ()):
                    if matches(steps, path):
                        yield meaning
