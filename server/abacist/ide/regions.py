"""The stretches of a file that fold, and those that a selection grows through."""

from typing import NamedTuple

from abacist.ide.outline import Heading, outline
from abacist.semantics.analysis import facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.syntax.parser import BRACKETS
from abacist.text.spans import Span, Spanned, covers, shifted, touches

_CLOSERS = frozenset(BRACKETS.values())
_MAX_SELECTIONS = 100  # The protocol nests them, and editors read that by recursion.


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


class _Brackets(NamedTuple):
    """Offsets in one unit. A module's brackets open in one unit and close in another."""

    pairs: list[Span]  # Those that span lines.
    unopened: list[int]
    unclosed: list[int]


def folds(file: File) -> list[Fold]:
    spans: list[Span] = []
    comments: list[Span] = []
    opened: list[int] = []
    for unit in file.units if file.is_read else ():
        start, brackets = unit.start, _brackets_of(unit)
        spans += [Span(opened.pop(), start + end) for end in brackets.unopened if opened]
        opened += [start + offset for offset in brackets.unclosed]
        spans += [shifted(pair, start) for pair in brackets.pairs]
        spans += [shifted(item.extent, start) for item in facts_of(unit).definitions.values() if item.extent]
        comments += [shifted(comment, start) for comment in unit.parse.comments]
    # One fold a line, the longest; a line that holds only the closing bracket stays in view.
    last_lines: dict[int, int] = {}
    for span in spans:
        first, last = file.lines.position(span.start).line, file.lines.position(span.end).line
        if last > first:
            last -= file.text[file.lines.line_span(last).start : span.end].lstrip()[:1] in _CLOSERS
            last_lines[first] = max(last, last_lines.get(first, 0))
    found = [*(Fold(*lines) for lines in last_lines.items()), *_comment_folds(file, comments)]
    return sorted(fold for fold in found if fold.last_line > fold.first_line)


@query(keep=True)
def _brackets_of(unit: Unit) -> _Brackets:
    text, found = unit.text, _Brackets([], [], [])
    for token in unit.file.language.parser.lex(text).tokens:
        if token.kind in BRACKETS:
            found.unclosed.append(token.start)
        elif token.kind in _CLOSERS and not found.unclosed:
            found.unopened.append(token.end)
        elif token.kind in _CLOSERS:
            start = found.unclosed.pop()
            if text.find("\n", start, token.end) >= 0 or text.find("\r", start, token.end) >= 0:
                found.pairs.append(Span(start, token.end))
    return found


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
