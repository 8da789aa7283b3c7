"""The ranges that an editor can fold, and the ranges for expanding a selection."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from abacist.ide.outline import Heading, outline
from abacist.ide.tokens import tokens_of
from abacist.semantics.analysis import facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.text.lines import line_starts
from abacist.text.spans import Span, Spanned, covers, shifted, touches

_CLOSING = re.compile(r"[ \t]*[)\]}]")
_TEXT = re.compile(r"\S")
_MAX_SELECTIONS = 100  # The protocol nests them, and editors read that by recursion.


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class _Layout:
    """Of one unit, with lines counted from its first. A module's brackets open in one unit and close in another."""

    last_lines: dict[int, int]  # Of the longest fold that starts in each line.
    unopened: list[int]  # For each bracket that an earlier unit opened, the last line of its fold.
    unclosed: list[int]  # The line of each bracket that a later unit closes.
    comments: list[tuple[int, int]]  # The first and last line of each comment that no text of the unit is before.
    line_breaks: int
    ends_in_text: bool  # Whether its last line is more than white space.


def folds(file: File) -> list[Fold]:
    last_lines: dict[int, int] = {}
    runs: list[Fold] = []
    opened: list[int] = []
    top, follows_text = 0, False
    for unit in file.units if file.is_read else ():
        layout = _layout_of(unit)
        found = [(top + first, top + last) for first, last in layout.last_lines.items()]
        if layout.unopened or layout.unclosed:
            found += [(opened.pop(), top + last) for last in layout.unopened if opened]
            opened += [top + first for first in layout.unclosed]
        for first, last in found:
            if last > last_lines.get(first, first):
                last_lines[first] = last
        for first, last in layout.comments:
            if first > 0 or not follows_text:
                goes_on = runs and runs[-1].last_line + 1 == top + first
                runs.append(Fold(runs.pop().first_line if goes_on else top + first, top + last, is_comment=True))
        top += layout.line_breaks
        follows_text = layout.ends_in_text or (follows_text and not layout.line_breaks)
        if unit.text.endswith("\r") and file.text.startswith("\n", unit.start + len(unit.text)):
            top -= 1  # The next unit counts this line end again.
    return sorted(
        [*map(Fold, last_lines, last_lines.values()), *(run for run in runs if run.last_line > run.first_line)]
    )


@query(keep=True)
def _layout_of(unit: Unit) -> _Layout:
    text, tokens = unit.text, tokens_of(unit)
    starts = line_starts(text)

    def line_of(offset: int) -> int:
        return bisect_right(starts, offset) - 1

    def last_line(end: int) -> int:
        """A line that starts with a closing bracket stays in view."""
        line = line_of(end)
        return line - 1 if _CLOSING.match(text, starts[line], end) else line

    extents = [(item.extent.start, item.extent.end) for item in facts_of(unit).definitions.values() if item.extent]
    last_lines: dict[int, int] = {}
    for start, end in (*extents, *zip(tokens.pairs[::2], tokens.pairs[1::2], strict=True)):
        below = bisect_right(starts, start)
        if below < len(starts) and starts[below] <= end:
            last_lines[below - 1] = max(last_line(end), last_lines.get(below - 1, 0))
    comments = [
        (line_of(start), line_of(end))
        for start, end in unit.parse.comments
        if not _TEXT.search(text, starts[line_of(start)], start)
    ]
    unopened, unclosed = list(map(last_line, tokens.unopened)), list(map(line_of, tokens.unclosed))
    return _Layout(last_lines, unopened, unclosed, comments, len(starts) - 1, bool(_TEXT.search(text, starts[-1])))


def selections(file: File, offset: int) -> list[Span]:
    """Innermost first; each covers the one before."""
    unit = file.unit_at(offset)
    start, facts = unit.start, facts_of(unit)
    own: list[Spanned] = [*unit.tree.path_to(offset - start), *facts.references, *unit.parse.comments]
    around = [shifted(span, start) for span in own if span.start < span.end and touches(span, offset - start)]
    if any(item.parent and item.parent.unit is not unit for item in facts.definitions.values()):
        around += _extents_around(outline(file), offset)
    chain: list[Span] = []
    for span in sorted(set(around), key=lambda span: (span.end - span.start, -span.start)):
        if not chain or covers(span, chain[-1]):
            chain.append(span)
    return list(dict.fromkeys([*chain[:_MAX_SELECTIONS], Span(0, len(file.text))]))


def _extents_around(headings: list[Heading], offset: int) -> list[Span]:
    around = [heading for heading in headings if touches(heading.extent, offset)]
    return [span for heading in around for span in (heading.extent, *_extents_around(heading.children, offset))]
