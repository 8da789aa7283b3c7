"""Exit statuses, colour, and text that is safe to print."""

import os
import re
import sys
import unicodedata
from enum import IntEnum
from typing import TextIO

# Control codes, and the marks that reorder or break a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_STYLES = {"error": "1;31", "warning": "1;33", "hint": "1;36", "frame": "1;34", "strong": "1"}


class Status(IntEnum):
    CLEAN = 0
    FAULTS = 1
    TROUBLE = 2
    INTERRUPTED = 130


class UsageError(Exception):
    """The command cannot do what it was asked. The text says why."""


def printable(text: str) -> str:
    """One line that a terminal will show and not obey."""
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), text.replace("\t", "    "))


def columns(text: str) -> int:
    """The room that printable text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.category(letter) in ("Mn", "Me", "Cf") else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )


def complain(message: str) -> None:
    print(f"abacist: {printable(message)}", file=sys.stderr)


class Painter:
    """Colours text if the stream is a terminal, unless NO_COLOR says not to."""

    def __init__(self, stream: TextIO) -> None:
        self._is_on = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    def __call__(self, style: str, text: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._is_on and text else text
