"""Small steps through text, for scanners and for the handlers of lexers."""

import re

_REST_OF_LINE = re.compile(r"[^\r\n]*")


def end_of(pattern: re.Pattern[str], text: str, start: int, limit: int | None = None) -> int:
    """Where a match at `start` ends, or `start` if there is none. It looks at no more than `limit` characters."""
    found = pattern.match(text, start, len(text) if limit is None else start + limit)
    return found.end() if found else start


def end_of_line(text: str, start: int) -> int:
    return end_of(_REST_OF_LINE, text, start)


def has_line_break(text: str, start: int, end: int) -> bool:
    between = text[start:end]
    return "\n" in between or "\r" in between
