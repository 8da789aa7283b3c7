"""The comments that document a definition."""

import re
from typing import Any

from abacist.semantics.files import Unit
from abacist.semantics.symbols import Definition
from abacist.syntax.scanning import start_of_line
from abacist.text.lines import LINE_END
from abacist.text.spans import Span

_ONE_LINE_END = re.compile(r"[ \t]*(?:\r\n?|\n)?[ \t]*")
_TO_TRAILING = re.compile(r"[ \t;,]*")
_BLOCK_MARKS = re.compile(r"^\W\*+|\*+\W$")
_MARGIN = re.compile(r"^\s*\*(?= |$)")


def comment_on(definition: Definition[Any]) -> str:
    """The comments straight above a definition that starts its line, or else the one that follows it on that line."""
    unit = definition.symbol.unit
    comments, text = unit.parse.comments, unit.text
    if not comments:
        return ""
    extent = definition.extent or definition
    start = start_of_line(text, extent.start)
    # Of several definitions on a line, the comment is about the first.
    before = text[start : extent.start].strip(" \t|")
    above: list[Span] = []
    if before in ("", definition.keyword):
        for comment in reversed([comment for comment in comments if comment.end <= start]):
            if not (_ONE_LINE_END.fullmatch(text, comment.end, start) and _starts_its_line(unit, comment)):
                break
            above.insert(0, comment)
            start = comment.start
    beside = [comment for comment in comments if _TO_TRAILING.fullmatch(text, extent.end, comment.start)]
    chosen = above or [comment for comment in beside if comment.start >= extent.end][:1]
    return "\n".join(_words(text[first:last], unit.file.language.line_comment) for first, last in chosen).strip()


def _starts_its_line(unit: Unit, comment: Span) -> bool:
    """The line may begin in the unit before."""
    text, offset = unit.file.text, unit.start + comment.start
    while offset and text[offset - 1 : offset] in (" ", "\t"):
        offset -= 1
    return offset == 0 or text[offset - 1 : offset] in ("\r", "\n")


def _words(comment: str, marker: str) -> str:
    if marker and comment.startswith(marker):
        return comment.lstrip(marker).strip()
    return "\n".join(_MARGIN.sub("", line).strip() for line in LINE_END.split(_BLOCK_MARKS.sub("", comment)))
