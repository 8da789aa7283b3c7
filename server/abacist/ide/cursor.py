"""Finds the units and facts at a cursor or a selection."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.text.spans import Span, Spanned, covers, same_span

S = TypeVar("S", bound=Spanned)

PLACEHOLDER = "zq"  # A name that a trial inserts at the cursor, so that unfinished text such as `a.` or `f(1,` parses.


def innermost(spans: Iterable[S], offset: int) -> S | None:
    """The smallest span that holds the character at `offset`. A tie goes to the last, the outer expression."""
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
    marker = unit.file.language.line_comment_at(unit.piece, offset)
    return any(
        start < offset < end or (offset == end and bool(marker) and unit.text.startswith(marker, start))
        for start, end in unit.parse.comments
    )


def expression_at(facts: Facts, span: Spanned) -> Expression | None:
    """The expression with exactly this span."""
    return next((item for item in reversed(facts.expressions) if same_span(item, span)), None)


def expressions_around(facts: Facts, span: Spanned) -> list[Expression]:
    """Innermost first."""
    around = [item for item in reversed(facts.expressions) if covers(item, span) and item.start < item.end]
    return sorted(around, key=lambda item: item.end - item.start)


def trimmed(text: str, span: Spanned) -> Span:
    """A selection without the white space at its ends."""
    selected = text[span.start : span.end]
    if not selected.strip():
        return Span(span.start, span.start)
    return Span(span.end - len(selected.lstrip()), span.start + len(selected.rstrip()))
