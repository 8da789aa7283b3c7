"""The one place where offsets become lines and columns, and back.

Inside Abacist a place is an offset in code points. At the edges it is a line and a column, both from 0, with the
column counted in the units of an encoding: UTF-32 (code points) for the command, and whichever the editor chose for
the server. Lines end at LF, CRLF or CR only, never at the other characters that `str.splitlines` breaks at.
"""

import re
from enum import StrEnum
from typing import NamedTuple

from abacist.text.offsets import Offsets
from abacist.text.spans import Edit, Span

LINE_END = re.compile(r"\r\n?|\n")
_LINE_FEED = re.compile("\n")


class Encoding(StrEnum):
    UTF8 = "utf-8"
    UTF16 = "utf-16"
    UTF32 = "utf-32"


class Position(NamedTuple):
    line: int
    column: int


def width(text: str, encoding: Encoding) -> int:
    """The length of `text` in the encoding's units."""
    if encoding is Encoding.UTF32 or text.isascii():
        return len(text)
    if encoding is Encoding.UTF8:
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def line_starts(text: str) -> list[int]:
    # A search for one character is many times quicker than one for either of two.
    return [0, *[match.end() for match in (LINE_END if "\r" in text else _LINE_FEED).finditer(text)]]


class LineIndex:
    """A text with the start of each of its lines."""

    __slots__ = ("_starts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self._starts = Offsets(line_starts(text))

    @property
    def line_count(self) -> int:
        return len(self._starts)

    @property
    def line_end(self) -> str:
        """The line end that this text uses."""
        match = LINE_END.search(self.text)
        return match.group() if match else "\n"

    def line_span(self, line: int) -> Span:
        """A line without its line end."""
        start = self._starts[line]
        if line + 1 == len(self._starts):
            return Span(start, len(self.text))
        end = self._starts[line + 1]
        return Span(start, end - (2 if self.text.endswith("\r\n", start, end) else 1))

    def line_text(self, line: int) -> str:
        start, end = self.line_span(line)
        return self.text[start:end]

    def position(self, offset: int, encoding: Encoding = Encoding.UTF32) -> Position:
        text = self.text
        offset = 0 if offset < 0 else min(offset, len(text))
        line = self._starts.find(offset)
        start = self._starts[line]
        if offset > start and text.startswith("\r\n", offset - 1):
            offset -= 1
        if encoding is Encoding.UTF32 or text.isascii():
            return Position(line, offset - start)
        return Position(line, width(text[start:offset], encoding))

    def offset(self, line: int, column: int, encoding: Encoding = Encoding.UTF32) -> int:
        """A place past the end of a line or of the text means that end; one inside a character means its start."""
        if line >= len(self._starts):
            return len(self.text)
        start, end = self.line_span(max(line, 0))
        end = min(end, start + max(column, 0))
        if encoding is Encoding.UTF32 or self.text[start:end].isascii():
            return end
        for offset in range(start, end):
            column -= width(self.text[offset], encoding)
            if column < 0:
                return offset
        return end

    def apply(self, edit: Edit) -> None:
        self.text = "".join((self.text[: edit.start], edit.text, self.text[edit.end :]))
        # A line starts at an offset because of the characters on both sides of it, as CR and LF can join or part.
        first = max(self._starts.find(edit.start - 1) + 1, 1)
        last = self._starts.find(edit.end) + 1
        end = edit.start + len(edit.text)
        found = LINE_END.finditer(self.text, max(edit.start - 1, 0), end + 1)
        self._starts.splice(first, last, [match.end() for match in found if match.end() <= end], end - edit.end)
