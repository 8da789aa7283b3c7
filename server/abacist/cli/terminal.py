"""Exit statuses, colour, and text that is safe to print."""

import os
import re
import sys
import unicodedata
from enum import IntEnum
from typing import TextIO

# Control codes, the marks that reorder or break a line, and code points that are not characters.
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
    """The text as one line, with no control code or CI command left in it."""
    return without_ci_commands(escaped(text.replace("\t", "    ")), r"\[")


def escaped(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def without_ci_commands(text: str, bracket: str) -> str:
    """CI runners obey `##[...]` and `##vso[...]` anywhere in a line of the log, so the `[` is replaced by `bracket`."""
    return text.replace("##[", f"##{bracket}").replace("##vso[", f"##vso{bracket}")


def columns(text: str) -> int:
    """The room that printable text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(map(_character_columns, text))


def _character_columns(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):  # Combining marks and invisible characters.
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


def complain(message: str) -> None:
    print(f"abacist: {printable(message)}", file=sys.stderr)


def stop_writing() -> None:
    """Call this when the pipe is closed, as by `head`. Otherwise Python reports the error again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def is_terminal(stream: TextIO) -> bool:
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    try:
        os.get_terminal_size(stream.fileno())
    except OSError:  # On Windows, `NUL` claims to be a terminal.
        return False
    return True


class Painter:
    """Colours text if the stream is a terminal, unless NO_COLOR says not to."""

    def __init__(self, stream: TextIO) -> None:
        self._is_on = is_terminal(stream) and not os.environ.get("NO_COLOR")

    def __call__(self, style: str, text: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._is_on and text else text
