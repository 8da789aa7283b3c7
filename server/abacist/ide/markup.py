"""Documentation as a list of blocks, written out as Markdown or as plain text."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Source(NamedTuple):
    """Shown as it is, in a fixed-width font."""

    text: str
    language: str = "text"


class Prose(NamedTuple):
    """Markdown that we wrote."""

    text: str


class Text(NamedTuple):
    """Plain text that may hold the user's words. Only code between backquotes is marked up."""

    text: str


class Grid(NamedTuple):
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: int | None = None
    code_columns: int = 0  # How many of the first columns hold code.

    @property
    def width(self) -> int:
        return sum(max(map(len, column)) + 3 for column in zip(self.head, *self.rows, strict=True)) + 1


Block = Source | Prose | Text | Grid

_CODE_SPAN = re.compile(r"(`[^`\n]+`)")
_BARE_BAR = re.compile(r"(?<!\\)\|")
_UNBREAKABLE = re.compile(r"(?:\\.|`[^`]+`|[^ ])+")
_OPENS_BLOCK = re.compile(r"[-+*=<>#|~_]|\d+[.)]")
_PUNCTUATION = re.compile(r"[\\`*_\[\]<>&#|~!$:@]|^[-+=]|(?<=\d)[.)](?= |$)|(?<=www)\.", re.MULTILINE)


def markdown(blocks: Iterable[Block], width: int | None = None, *, tables: bool = False) -> str:
    """With a `width`, paragraphs are wrapped, for the editors that show Markdown line for line.

    `tables` says that the reader lays out Markdown tables. Any other gets a grid as aligned text.
    """
    parts = (_table(block) if tables and isinstance(block, Grid) else _markdown(block) for block in blocks)
    return "\n\n".join(_wrapped(part, width) if width and "```" not in part else part for part in parts)


def plain(blocks: Iterable[Block], width: int | None = None) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Grid):
            parts.append(_aligned(block))
        elif width and not isinstance(block, Source):
            lines = block.text.split("\n")
            parts.append("\n".join(textwrap.fill(line, width, break_on_hyphens=False) for line in lines))
        else:
            parts.append(block.text)
    return "\n\n".join(parts)


def fenced(text: str, language: str) -> str:
    # A fence that is longer than any run of backquotes inside cannot be closed from there.
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def _markdown(block: Block) -> str:
    match block:
        case Source(text, language):
            return fenced(text, language)
        case Prose(text):
            return text
        case Text(text):
            parts = _CODE_SPAN.split("\n".join(line.strip() for line in text.splitlines()))
            # The split gives plain text at the even indexes, and code spans at the odd ones.
            parts[::2] = [_PUNCTUATION.sub(r"\\\g<0>", part) for part in parts[::2]]
            return "".join(parts)
    return fenced(_aligned(block), "text")


def _table(grid: Grid) -> str:
    def cell(text: str, is_code: bool) -> str:
        written = f"`{text}`" if is_code and text else _markdown(Text(text))
        return _BARE_BAR.sub(r"\\|", written)  # A bar ends a cell, even inside code.

    lines = [[cell(title, is_code=False) for title in grid.head], ["---"] * len(grid.head)]
    for number, row in enumerate(grid.rows):
        cells = [cell(text, column < grid.code_columns) for column, text in enumerate(row)]
        if number == grid.marked:
            cells = [f"**{text}**" if text else "" for text in cells]
            cells[grid.code_columns - 1] += " ◀"
        lines.append(cells)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _wrapped(text: str, width: int) -> str:
    lines: list[str] = []
    for line in text.split("\n"):
        if len(line) <= width or line.startswith(("#", "|", " ")):
            lines.append(line)
            continue
        first, *rest = _UNBREAKABLE.findall(line)
        lines.append(first)
        for word in rest:
            if len(lines[-1]) + len(word) >= width and not _OPENS_BLOCK.match(word):
                lines.append(word)
            else:
                lines[-1] += f" {word}"
    return "\n".join(lines)


def _aligned(grid: Grid) -> str:
    widths = [max(map(len, column)) for column in zip(grid.head, *grid.rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True))} |"

    rows = [line(row) + (" ◀" if number == grid.marked else "") for number, row in enumerate(grid.rows)]
    return "\n".join([line(grid.head), line(["-" * width for width in widths]), *rows])
