"""Exit statuses, colour, and text that is safe to print."""

import os
import re
import sys
import unicodedata
from enum import IntEnum
from typing import TextIO

# Control codes, the marks that reorder or break a line, and what is no character at all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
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
    return inert(escaped(text.replace("\t", "    ")), r"\[")


def escaped(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def inert(text: str, bracket: str) -> str:
    """CI runners obey `##[...]` and `##vso[...]` anywhere in a line of the log, so its bracket is respelled."""
    return text.replace("##[", f"##{bracket}").replace("##vso[", f"##vso{bracket}")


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


def stop_writing() -> None:
    """The reader has gone, as `head` does. Python would complain of it again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


class Painter:
    """Colours text if the stream is a terminal, unless NO_COLOR says not to."""

    def __init__(self, stream: TextIO) -> None:
        self._is_on = is_terminal(stream) and not os.environ.get("NO_COLOR")

    def __call__(self, style: str, text: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._is_on and text else text
