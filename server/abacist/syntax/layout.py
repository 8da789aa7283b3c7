"""Writes the white space between tokens and comments, as a `Style` plans it. Line breaks stay where they are."""

import re
from collections.abc import Callable, Iterator, Sequence
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from abacist.syntax.lexer import COMMENT, Lexed
from abacist.syntax.style import AS_WRITTEN, MARGIN, NO_SPACE, SPACE, Indent, Plan, Space
from abacist.syntax.tree import Node
from abacist.text.lines import LINE_END
from abacist.text.spans import Edit, Span

_SWITCH = re.compile(r"abacist:[ \t]*format[ \t]+(off|on)(?![\w-])")
_MAX_LINE_ENDS = 2  # In a row, which leaves one empty line.


class Declaration(NamedTuple):
    """The tokens of one declaration, in offsets from `start`."""

    start: int
    lexed: Lexed
    starts_line: list[bool]  # For each token. Comments before it in its line do not count.


def declaration_of(start: int, lexed: Lexed) -> Declaration:
    text, starts_line, end = lexed.text, [], 0
    for token in lexed.tokens:
        gap = text[end : token.start]
        starts_line.append("\n" in gap or "\r" in gap or not end)
        end = token.end
    return Declaration(start, lexed, starts_line)


def words_of(lexed: Lexed) -> Sequence[Node]:
    """Tokens and comments, in order."""
    if not lexed.comments:
        return lexed.tokens
    comments = (Node(COMMENT, start, end, lexed.text[start:end]) for start, end in lexed.comments)
    return list(merge(lexed.tokens, comments, key=attrgetter("start")))


def turns_off(comment: str) -> bool | None:
    """Whether a comment turns formatting off or on. None if it does neither."""
    found = _SWITCH.search(comment)
    return found[1] == "off" if found else None


class Layout:
    """Takes the declarations of a text in order, and gathers the edits of the white space that lies `within` a span."""

    def __init__(self, text: str, width: int, lex: Callable[[str], Lexed], within: Span) -> None:
        self.edits: list[Edit] = []
        self._text = text
        self._width = width
        self._lex = lex
        self._within = within
        self._may_touch: dict[tuple[str, str], bool] = {}
        self._is_off = False
        self._previous: Node | None = None
        self._end = 0  # Of the previous word, in the old text.
        self._column = 0  # Of that end, in the new text.
        self._line_indent = 0

    def add(self, declaration: Declaration, plan: Plan, *, is_kept: bool = False) -> None:
        """`is_kept` leaves all as it is from the line of the declaration's first word."""
        text, offset, width, is_off = self._text, declaration.start, self._width, self._is_off
        previous, end, column, line_indent = self._previous, self._end, self._column, self._line_indent
        spaces, count = plan.spaces, len(declaration.lexed.tokens)
        columns: list[int] = []
        line_indents: list[int] = []

        def indent_of(indent: Indent) -> int:
            base = 0 if indent.anchor == MARGIN else (columns if indent.from_token else line_indents)[indent.anchor]
            return base + indent.levels * width

        for word in words_of(declaration.lexed):
            start, index, is_comment = offset + word.start, len(columns), word.kind == COMMENT
            old = new = text[end:start]
            switch = turns_off(word.text) if is_comment else None
            is_line_start = "\n" in old or "\r" in old or previous is None
            if is_line_start:
                if index in plan.indents:
                    indent = plan.indents[index]
                    indent = plan.comment_indents.get(index, indent) if is_comment else indent
                else:  # A comment after the last token.
                    indent = plan.comment_indents.get(count, Indent())
                line_ends = "".join(LINE_END.findall(old)[:_MAX_LINE_ENDS]) if previous else ""
                new = line_ends + " " * indent_of(indent)
            elif previous:
                space = spaces[index] if index < count else SPACE
                if space != old or is_comment or previous.kind == COMMENT:
                    new = self._space(previous, word, old, space)
            if new != old:
                is_left = is_kept or (is_off and switch is not False)
                new = old if is_left else self._replace(end, start, new)
            if is_line_start:
                column = line_indent = len(new) - _last_line_start(new)
            else:
                column += len(new)
            if not is_comment:
                columns.append(column)
                line_indents.append(line_indent)
            elif switch is not None:
                is_off = switch
            column += len(word.text)
            if "\n" in word.text or "\r" in word.text:
                column = len(word.text) - _last_line_start(word.text)
            previous, end = word, offset + word.end
        self._previous, self._end, self._column, self._line_indent = previous, end, column, line_indent
        self._is_off = is_off

    def finish(self, line_end: str) -> None:
        """The text ends with one line end, unless it is empty."""
        text, last = self._text, self._previous
        own = LINE_END.search(text, self._end)
        is_open_comment = last and last.text.startswith("/*") and not last.text.endswith("*/")
        if not (self._is_off or is_open_comment):
            self._replace(self._end, len(text), (own[0] if own else line_end) if last else "")

    def _space(self, left: Node, right: Node, old: str, space: Space) -> str:
        if right.kind == COMMENT:
            return old or (NO_SPACE if left.text in "([" else SPACE)  # Comments are often lined up with each other.
        if left.kind == COMMENT:
            return NO_SPACE if right.text in ")],;" and space == NO_SPACE else SPACE
        if space is AS_WRITTEN:
            return old and SPACE
        if space:
            return space
        pair = left.text, right.text
        if pair not in self._may_touch:  # `- -a` and Archetype's `- 5tz` would become other tokens.
            self._may_touch[pair] = tuple(token.text for token in self._lex(left.text + right.text).tokens) == pair
        return NO_SPACE if self._may_touch[pair] else SPACE

    def _replace(self, start: int, end: int, new: str) -> str:
        """Returns what then stands there. Of white space that is only partly `within`, the other lines stay."""
        within, old = self._within, self._text[start:end]
        if new == old or end < within.start or start > within.end:
            return old
        if start < within.start:
            new = old[: _last_line_start(old)] + new[_last_line_start(new) :]
        if end > within.end:
            new = old if start < within.start else old.lstrip(" \t")
        if new != old:
            self.edits.append(Edit(start, end, new))
        return new


def by_line(text: str, edit: Edit) -> Iterator[Edit]:
    """An edit of white space, as the smallest edits within lines. An editor then leaves its cursor where it is."""
    position, kept = edit.start, 0
    for old, new in zip(LINE_END.finditer(text, edit.start, edit.end), LINE_END.finditer(edit.text), strict=False):
        yield from _trimmed(text, Edit(position, old.start(), edit.text[kept : new.start()]))
        position, kept = old.end(), new.end()
    last_line = position + _last_line_start(text[position : edit.end])
    if last_line > position:
        yield Edit(position, last_line, "")
    yield from _trimmed(text, Edit(last_line, edit.end, edit.text[kept:]))


def _trimmed(text: str, edit: Edit) -> Iterator[Edit]:
    old = text[edit.start : edit.end]
    same = min(len(old) - len(old.lstrip(" ")), len(edit.text) - len(edit.text.lstrip(" ")))
    if old != edit.text:
        yield Edit(edit.start + same, edit.end, edit.text[same:])


def _last_line_start(text: str) -> int:
    return max(text.rfind("\n"), text.rfind("\r")) + 1
