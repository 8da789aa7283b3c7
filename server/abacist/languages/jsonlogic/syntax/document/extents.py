"""Finds where an object ends. In a broken one the brackets cannot be trusted, so the indentation decides."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.syntax.lexer import TEXT
from abacist.text.limits import MAX_NESTING

_DECODER = json.JSONDecoder(parse_int=float)
_STRING = r'"(?:[^"\\\r\n]++|\\[^\r\n])*+"'
_BRACKET = re.compile(rf"{TEXT}|[{{}}\[\]]")
_FIRST_KEY = re.compile(rf"\{{\s*+{_STRING}\s*+:\s*+")
_NEXT_KEY = re.compile(rf"\s*+,\s*+{_STRING}")
_LOOK_BACK = 200


class Layout(NamedTuple):
    """What is known of the line on which something starts."""

    indent: int = 0
    is_first: bool = True  # Nothing stands before it on the line.
    is_misindented: bool = False  # Earlier in the document, the indentation did not match the brackets.

    def after(self, text: str, start: int, end: int) -> "Layout":
        line_start = max(text.rfind("\n", start, end), text.rfind("\r", start, end)) + 1
        if not line_start:
            return self._replace(is_first=False) if end > start else self
        rest = len(text[line_start:end].lstrip(" \t"))
        return Layout(end - line_start - rest, rest == 0, self.is_misindented)


class Extent(NamedTuple):
    end: int
    reach: int
    members: Mapping[str, Value] | None  # None if it is broken.
    is_misindented: bool = False


def object_extent(text: str, start: int, layout: Layout, depth: int) -> Extent:
    """`depth` is the number of brackets that are open around it."""
    try:
        members, end = _DECODER.raw_decode(text, start)
    except (ValueError, RecursionError):
        return Extent(_guess_end(text, start, layout) if depth else len(text), len(text), None)
    last_line = layout.after(text, max(start, end - _LOOK_BACK), end - 1)
    if layout.is_misindented or not last_line.is_first or last_line.indent >= layout.indent:
        return Extent(end, end, members)
    # Its last bracket is indented less than its first line. If the document lacks a bracket, this one is the parent's.
    rest = re.sub(_STRING, "", text[end:])
    if depth + rest.count("{") + rest.count("[") > rest.count("}") + rest.count("]"):
        return Extent(_guess_end(text, start, layout), len(text), None)
    return Extent(end, len(text), members, is_misindented=True)


def item_end(text: str, start: int, limit: int) -> int | None:
    """The end of a value, if it is well formed and ends before the limit."""
    try:
        return start + _DECODER.raw_decode(text[start:limit])[1]
    except (ValueError, RecursionError):
        return None


def second_key_end(text: str, start: int) -> int | None:
    """The end of an object's second key, if its first member is well formed and has one after it."""
    if key := _FIRST_KEY.match(text, start):
        with suppress(ValueError, RecursionError):
            following = _NEXT_KEY.match(text, _DECODER.raw_decode(text, key.end())[1])
            return following.end() if following else None
    return None


def late_member(text: str, start: int, key: str) -> tuple[str | None, int]:
    """The string under a key that is not an object's first, and how far the text was read to find it."""
    first = _FIRST_KEY.match(text, start)
    if first and first[0][1:].lstrip().startswith(f'"{key}"'):
        return None, first.end()
    try:
        members, end = _DECODER.raw_decode(text, start)
    except (ValueError, RecursionError):
        return None, len(text)
    return members[key] if isinstance(members.get(key), str) else None, end


@lru_cache(maxsize=64)
def _outdent(indent: int) -> re.Pattern[str]:
    """Finds the first line that does not belong to a value which starts at this indentation."""
    lesser = rf"[ \t]{{0,{indent - 1}}}\S|" if indent else ""
    return re.compile(rf"[\r\n](?:{lesser}[ \t]{{{indent}}}[^\s}}\]])")


def _guess_end(text: str, start: int, layout: Layout) -> int:
    found = None if layout.is_misindented else _outdent(layout.indent).search(text, start)
    lines = text[start : found.start()].rstrip() if found else ""
    is_only_opened = lines.endswith(("{", "[")) and "\n" not in lines and "\r" not in lines
    # What is inside may just not be indented, unless the next line already closes the value around this one.
    if not lines or (is_only_opened and not (found and found[0].endswith(("}", "]")))):
        return _end_by_brackets(text, start, len(text))
    limit = start + len(lines.removesuffix(","))
    return limit if layout.is_first else _end_by_brackets(text, start, limit)


def _end_by_brackets(text: str, start: int, limit: int) -> int:
    closers: list[str] = []
    for found in _BRACKET.finditer(text, start, limit):
        token = found[0]
        if token in ("{", "["):
            closers.append("}" if token == "{" else "]")
            if len(closers) > MAX_NESTING:  # Without a limit, many unclosed objects would take quadratic time.
                break
        elif token in ("}", "]"):
            is_one_missing = closers[-1] != token and closers[-2:-1] == [token]
            del closers[-2 if is_one_missing else -1 :]
            if not closers:
                return found.end()
    return limit
