"""Cuts a Pact file into top-level forms, and a module into its header, its definitions and its closing bracket.

Valid code is cut by brackets alone. Keywords and layout are consulted only where the brackets do not add up, to keep a
missing or extra one in the definition that has it.
"""

import re
from collections.abc import Hashable
from typing import NamedTuple

from abacist.languages.pact.syntax.lexer import (
    DEFINITION_KEYWORDS,
    LINE_COMMENT,
    MEMBER_KEYWORDS,
    MODULE_KEYWORDS,
    OPEN_STRING,
    WORD,
)
from abacist.syntax.cutting import Cut
from abacist.syntax.scanning import end_of

FORMS, HEADER, MEMBER, CLOSER = "forms", "header", "member", "closer"
# The last piece of a module whose closing bracket is missing.
UNCLOSED = {HEADER: "unclosed header", MEMBER: "unclosed member"}
WITHOUT_BODIES = "without bodies"  # The state in which the scan of a built-in contract begins.

_PEEK = 2  # How far past a match its pattern may have looked.
_MAX_SEARCH = 1_500  # How far past a complete form an extra closer is looked for.
_ONLY_IN_MODULES = frozenset(MEMBER_KEYWORDS) - {"defun", "defconst", "use"}

_GAP = rf"(?:\s++|{LINE_COMMENT})*+"
_OPENER = rf"\({_GAP}(?:({'|'.join((*MEMBER_KEYWORDS, *MODULE_KEYWORDS))})(?![^\s;)]))?"
_SKIPPED = rf'{OPEN_STRING}"?|{LINE_COMMENT}'
_BARE_KEYWORD = rf"d(?<!\Sd)(?:{'|'.join(keyword[1:] for keyword in DEFINITION_KEYWORDS)})(?=\s)"
_PARENTHESIS = re.compile(rf"{_OPENER}|\)|{_SKIPPED}|{_BARE_KEYWORD}")
_BRACKET = re.compile(rf"{_OPENER}|[)\[\]{{}}]|{_SKIPPED}")
_LEADING = re.compile(_GAP)
_HEADER = re.compile(rf"\({_GAP}({'|'.join(MODULE_KEYWORDS)})(?![^\s;)]){_GAP}({WORD})?")
_LINE_START = re.compile(r"[\r\n]([ \t]*+)([()\[{])")
_TRAILING = re.compile(rf"[ \t]*+(?:{LINE_COMMENT})?(?:\s*[\r\n])?")
_LONGEST_KEYWORD = max(map(len, MEMBER_KEYWORDS))


class Enclosure(NamedTuple):
    """The module or interface that a piece is in."""

    keyword: str
    name: str
    has_bodies: bool = True  # False for an interface, and for the declarations of a built-in module.


class _Inside(NamedTuple):
    enclosure: Enclosure
    indent: int  # That of the header.


def scan(text: str, start: int, state: Hashable = None) -> Cut:
    scanner = _Scanner(text, start)
    first = scanner.first
    if isinstance(state, _Inside):
        if text.startswith(")", first):
            return scanner.cut_after(first + 1, CLOSER, None, state.enclosure)
        return scanner.member(MEMBER, state)
    if header := _HEADER.match(text, first):
        enclosure = Enclosure(header[1], header[2] or "", header[1] == "module" and state != WITHOUT_BODIES)
        return scanner.member(HEADER, _Inside(enclosure, scanner.indent))
    return scanner.form()


class _Scanner:
    def __init__(self, text: str, start: int) -> None:
        self._text = text
        self._start = start
        self._comments: dict[int, int] = {}  # The start of each, by its end.
        self.first = self._reach = end_of(_LEADING, text, start)
        self.indent = self._column(self.first) or 0

    def member(self, kind: str, inside: _Inside) -> Cut:
        text, first, enclosure = self._text, self.first, inside.enclosure
        depth = -1 if kind == HEADER else 0
        for token in _PARENTHESIS.finditer(text, first):
            at = token.start()
            character = text[at]
            if character == "(":
                keyword = token[1]
                if at > first and (keyword or (depth == 0 and kind == MEMBER)):
                    self._extend_reach(token.end())
                    if keyword and (depth == 0 or self._interrupts(keyword, at)):
                        if keyword in MODULE_KEYWORDS:
                            return self._unclosed(at, kind, inside, depth)
                        return self._cut_before(at, kind, inside, enclosure)
                    if depth == 0 and self._is_outdented(at, self.indent):
                        if self._is_outdented(at, inside.indent) and not self._module_goes_on(at, inside):
                            return self._unclosed(at, kind, inside, depth)
                        return self._cut_before(at, kind, inside, enclosure)
                depth += 1
            elif character == ")":
                if depth:
                    depth -= 1
                elif not self._module_goes_on(at + 1, inside):
                    return self._cut_before(at, kind, inside, enclosure)
            elif character == "d" and depth == 0 and at > first:  # A definition that has lost its `(`.
                return self._cut_before(at, kind, inside, enclosure)
            elif character == ";":
                self._comments[token.end()] = at
        return self._unclosed(len(text), kind, inside, depth)

    def form(self) -> Cut:
        """A bracketed form at the top level, with any bare names and literals before it."""
        text, depth, stop = self._text, 0, len(self._text)
        for token in _BRACKET.finditer(text, self.first):
            at = token.start()
            character = text[at]
            if character in "([{":
                if token[1] and at > self.first and (depth == 0 or self._interrupts(token[1], at)):
                    self._extend_reach(token.end())
                    stop = at
                    break
                depth += 1
            elif character in ")]}":
                depth = max(depth - 1, 0)
                if depth == 0 and not self._extra_closer_follows(at + 1):
                    return self.cut_after(at + 1, FORMS, None, None)
            elif character == ";":
                self._comments[token.end()] = at
        self._extend_reach(stop)
        following = self._first_outdented("([{", self.indent, stop) if depth else None
        return self._cut_before(following or stop, FORMS, None, None)

    def cut_after(self, position: int, kind: str, state: Hashable, context: Hashable) -> Cut:
        """The rest of the line and any blank lines stay with this piece; the next line's indentation does not."""
        self._extend_reach(end_of(_LEADING, self._text, position))
        end = end_of(_TRAILING, self._text, position)
        return Cut(end, kind, min(self._reach + _LONGEST_KEYWORD + _PEEK, len(self._text)), state, context)

    def _cut_before(self, position: int, kind: str, state: Hashable, context: Hashable) -> Cut:
        text = self._text
        self._extend_reach(position)
        if position == len(text):
            return Cut(position, kind, position, state, context)
        while position > self.first + 1:
            if position in self._comments:
                position = self._comments[position]
            elif text[position - 1].isspace():
                position -= 1
            else:
                break
        return self.cut_after(position, kind, state, context)

    def _unclosed(self, stop: int, kind: str, inside: _Inside, depth: int) -> Cut:
        """The module is over at `stop`, but a closer is missing: its own, or one of its last definition."""
        self._extend_reach(stop)
        if kind == MEMBER and self.indent > inside.indent:
            if closer := self._first_outdented(")", inside.indent, stop):
                return self._cut_before(closer, kind, inside, inside.enclosure)
            stop = (self._first_outdented("(", inside.indent, stop) if depth else None) or stop
        return self._cut_before(stop, UNCLOSED[kind], None, inside.enclosure)

    def _module_goes_on(self, position: int, inside: _Inside) -> bool:
        """Whether what follows can only be more of the module: it has an extra closer, or a module's definition."""
        text, depth, limit, is_definition = self._text, 0, position + _MAX_SEARCH, False
        for token in _PARENTHESIS.finditer(text, position):
            at = token.start()
            self._extend_reach(token.end())
            if is_definition:
                limit = at + _MAX_SEARCH
            if at > limit:
                return False
            if text[at] == "(":
                if depth == 0:
                    keyword = token[1]
                    has_left = self.indent > inside.indent and self._is_outdented(at, inside.indent)
                    if keyword in _ONLY_IN_MODULES and not has_left:
                        return True
                    is_script = not keyword and at > position and self._is_outdented(at, inside.indent)
                    if is_script or keyword in MODULE_KEYWORDS:
                        return False
                    is_definition = keyword in DEFINITION_KEYWORDS
                depth += 1
            elif text[at] == ")":
                if depth == 0:
                    return True
                depth -= 1
        self._extend_reach(len(text))
        return False

    def _extra_closer_follows(self, position: int) -> bool:
        """Whether the form was closed too early: what is laid out as part of it has an extra closer."""
        text, depth, limit = self._text, 0, position + _MAX_SEARCH
        for token in _BRACKET.finditer(text, position):
            at = token.start()
            self._extend_reach(token.end())
            if at > limit:
                return False
            if text[at] in "([{":
                if token[1] or self._is_outdented(at, self.indent):
                    return False
                depth += 1
            elif text[at] in ")]}":
                if depth == 0:
                    return True
                depth -= 1
        self._extend_reach(len(text))
        return False

    def _interrupts(self, keyword: str, position: int) -> bool:
        """Whether a keyword inside open brackets starts the next piece, rather than being misused as a name."""
        is_doubled = position == self.first + 1 and self._text[self.first] == "("
        return keyword in DEFINITION_KEYWORDS or is_doubled or self._is_outdented(position, self.indent)

    def _first_outdented(self, brackets: str, indent: int, stop: int) -> int | None:
        lines = _LINE_START.finditer(self._text, self.first, stop)
        return next((line.start(2) for line in lines if line[2] in brackets and len(line[1]) <= indent), None)

    def _is_outdented(self, position: int, indent: int) -> bool:
        column = self._column(position)
        return column is not None and column <= indent

    def _column(self, position: int) -> int | None:
        """The indentation of what is at `position`, if it is the first thing on its line."""
        text, start = self._text, position
        while start > self._start and text[start - 1] in " \t":
            start -= 1
        return position - start if start == 0 or text[start - 1] in "\r\n" else None

    def _extend_reach(self, position: int) -> None:
        self._reach = max(self._reach, position)
