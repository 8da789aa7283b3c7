"""Stretches of text, and edits to them. Offsets count code points, and an end is exclusive."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol


class Spanned(Protocol):
    """Anything that covers a stretch of text: a span, a tree node, a diagnostic."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


class Span(NamedTuple):
    start: int
    end: int


class Edit(NamedTuple):
    """Replaces the text from `start` to `end`."""

    start: int
    end: int
    text: str


class Fix(NamedTuple):
    """Edits that mend a fault. Unless it says more, it is a guess, which is only offered."""

    title: str
    edits: tuple[Edit, ...]
    safe: bool = False  # The text can have meant only this. `--fix` applies it, and editors prefer it.
    preferred: bool = False  # It cannot change an amount, a party or a failure. Editors apply it with one key.

    @property
    def is_preferred(self) -> bool:
        return self.safe or self.preferred


def replacement(at: Spanned, text: str, title: str = "", *, safe: bool = False, preferred: bool = False) -> Fix:
    return Fix(title or f"Write `{text}`", (Edit(at.start, at.end, text),), safe, preferred)


def shifted(span: Spanned, by: int) -> Span:
    return Span(span.start + by, span.end + by)


def touches(span: Spanned, offset: int) -> bool:
    """Whether a cursor at `offset` is inside the span or at either end of it."""
    return span.start <= offset <= span.end


def meet(first: Spanned, second: Spanned) -> bool:
    """Whether two spans overlap, or one ends where the other starts."""
    return first.start <= second.end and second.start <= first.end


def covers(outer: Spanned, inner: Spanned) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply edits that do not overlap, each given in offsets of the original text."""
    parts = []
    position = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        parts += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join([*parts, text[position:]])


def difference(old: str, new: str) -> Edit:
    """The smallest single edit that turns `old` into `new`."""
    prefix = common_prefix(old, new)
    suffix = common_prefix(old[prefix:][::-1], new[prefix:][::-1])
    return Edit(prefix, len(old) - suffix, new[prefix : len(new) - suffix])


def common_prefix(first: Sequence[object], second: Sequence[object]) -> int:
    # Bisection keeps the comparing in C, which matters for a file of megabytes.
    low, high = 0, min(len(first), len(second))
    while low < high:
        middle = (low + high + 1) // 2
        if first[low:middle] == second[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low


def shifted_edit(edit: Edit, offset: int) -> Edit:
    return Edit(edit.start + offset, edit.end + offset, edit.text)


def same_span(first: Spanned, second: Spanned) -> bool:
    return first.start == second.start and first.end == second.end
