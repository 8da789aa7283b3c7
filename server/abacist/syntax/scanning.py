"""Small steps through text, for scanners and for the handlers of lexers."""

import re

_REST_OF_LINE = re.compile(r"[^\r\n]*")
_LINE_BREAK = re.compile(r"[\r\n]")


def end_of(pattern: re.Pattern[str], text: str, start: int, limit: int | None = None) -> int:
    """Where a match at `start` ends, or `start` if there is none. It looks at no more than `limit` characters."""
    found = pattern.match(text, start, len(text) if limit is None else start + limit)
    return found.end() if found else start


def start_of_line(text: str, offset: int) -> int:
    feed = text.rfind("\n", 0, offset)
    return max(feed, text.rfind("\r", feed + 1, offset)) + 1


def end_of_line(text: str, start: int) -> int:
    return end_of(_REST_OF_LINE, text, start)


def has_line_break(text: str, start: int, end: int) -> bool:
    return _LINE_BREAK.search(text, start, end) is not None
