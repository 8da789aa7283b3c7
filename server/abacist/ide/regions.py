"""The ranges that an editor can fold, and the ranges for expanding a selection."""

import re
from typing import NamedTuple

from abacist.ide.outline import Heading, outline
from abacist.semantics.analysis import facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.syntax.parser import BRACKETS
from abacist.syntax.scanning import has_line_break
from abacist.text.lines import LineIndex
from abacist.text.spans import Span, Spanned, covers, shifted, touches

_CLOSERS = frozenset(BRACKETS.values())
_CLOSING = re.compile(r"[ \t]*[)\]}]")
_MAX_SELECTIONS = 100  # The protocol nests them, and editors read that by recursion.


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


class _Layout(NamedTuple):
    """Of one unit, with lines counted from its first. A module's brackets open in one unit and close in another."""

    folds: list[Fold]
    unopened: list[int]  # For each bracket that an earlier unit opened, the last line of its fold.
    unclosed: list[int]  # The line of each bracket that a later unit closes.


def folds(file: File) -> list[Fold]:
    last_lines: dict[int, int] = {}  # One fold a line, the longest.
    comments: list[Span] = []
    opened: list[int] = []
    for unit in file.units if file.is_read else ():
        start, layout = unit.start, _layout_of(unit)
        top = file.lines.position(start).line
        found = [(top + fold.first_line, top + fold.last_line) for fold in layout.folds]
        found += [(opened.pop(), top + last) for last in layout.unopened if opened]
        opened += [top + first for first in layout.unclosed]
        for first, last in found:
            last_lines[first] = max(last, last_lines.get(first, 0))
        comments += [shifted(comment, start) for comment in unit.parse.comments]
    every = [*(Fold(*lines) for lines in last_lines.items()), *_comment_folds(file, comments)]
    return sorted(fold for fold in every if fold.last_line > fold.first_line)


@query(keep=True)
def _layout_of(unit: Unit) -> _Layout:
    text, lines = unit.text, LineIndex(unit.text)

    def last_line(end: int) -> int:
        """A line that starts with a closing bracket stays in view."""
        line = lines.position(end).line
        return line - 1 if _CLOSING.match(text, lines.line_span(line).start, end) else line

    spans = [item.extent for item in facts_of(unit).definitions.values() if item.extent]
    unopened: list[int] = []
    unclosed: list[int] = []
    for token in unit.file.language.parser.lex(text).tokens:
        if token.kind in BRACKETS:
            unclosed.append(token.start)
        elif token.kind in _CLOSERS and unclosed:
            spans.append(Span(unclosed.pop(), token.end))
        elif token.kind in _CLOSERS:
            unopened.append(last_line(token.end))
    multiline = [span for span in spans if has_line_break(text, span.start, span.end)]
    found = [Fold(lines.position(span.start).line, last_line(span.end)) for span in multiline]
    return _Layout(found, unopened, [lines.position(start).line for start in unclosed])


def _comment_folds(file: File, comments: list[Span]) -> list[Fold]:
    runs: list[Fold] = []
    for comment in comments:
        first, last = file.lines.position(comment.start).line, file.lines.position(comment.end).line
        if file.text[file.lines.line_span(first).start : comment.start].strip():
            continue
        if runs and runs[-1].last_line + 1 == first:
            first = runs.pop().first_line
        runs.append(Fold(first, last, is_comment=True))
    return runs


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
