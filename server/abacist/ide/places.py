"""Finds the facts at a place in a file."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from abacist.semantics.files import File, Unit
from abacist.text.spans import Spanned

S = TypeVar("S", bound=Spanned)


def innermost(spans: Iterable[S], offset: int) -> S | None:
    """The smallest span that holds the character at `offset`. Of equals the last, which is the outer expression."""
    best = None
    for span in spans:
        if span.start <= offset < span.end and (best is None or span.end - span.start <= best.end - best.start):
            best = span
    return best


def unit_before(file: File, offset: int) -> Unit:
    """The unit that someone typing at `offset` is adding to."""
    return file.unit_at(offset - 1 if offset and not file.text[offset - 1].isspace() else offset)


def units_in(file: File, span: Spanned) -> Iterator[Unit]:
    first, last = file.unit_at(span.start), file.unit_at(span.end)
    return iter(file.units[first.piece.index : last.piece.index + 1])


def in_comment(unit: Unit, offset: int) -> bool:
    """Whether a cursor at this offset of the unit is inside a comment. At the end of a line comment, it is."""
    marker = unit.file.language.line_comment
    return any(
        start < offset < end or (offset == end and bool(marker) and unit.text.startswith(marker, start))
        for start, end in unit.parse.comments
    )
