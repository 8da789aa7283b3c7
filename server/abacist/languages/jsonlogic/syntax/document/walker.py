"""Follows a document token by token, knowing only which brackets are open. It accepts any tokens."""

from enum import StrEnum
from typing import NamedTuple

from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps
from abacist.languages.jsonlogic.syntax.nodes import unquoted

_LABELS = frozenset(["key", "id", "name", "identifier", "Identifier"])


class Expect(StrEnum):
    VALUE = "a value"
    FIRST_VALUE = "a value or `]`"
    KEY = "a key"
    FIRST_KEY = "a key or `}`"
    COLON = "`:`"
    COMMA = "`,`"
    END = "the end of the file"


KEYS = (Expect.KEY, Expect.FIRST_KEY)


class Position(NamedTuple):
    closers: str = ""  # Of the open brackets, outermost first.
    path: Steps = ()  # One step for each.
    expects: Expect = Expect.VALUE


class Walker:
    __slots__ = ("closers", "expects", "path")

    def __init__(self, position: Position) -> None:
        self.closers, self.path, self.expects = position

    @property
    def position(self) -> Position:
        return Position(self.closers, self.path, self.expects)

    def read(self, kind: str, text: str) -> Expect | None:
        """Take a token. If it cannot come here, go on as well as possible, and return what could."""
        expected = self.expects
        if kind == ",":
            self._next_member()
            return None if expected is Expect.COMMA else expected
        if kind == ":":
            if expected is not Expect.COLON:
                return expected
            self.expects = Expect.VALUE
            return None
        if kind in ("}", "]"):
            return None if self._close(kind) else expected
        if expected is Expect.COMMA:
            self._next_member()
        if kind == "STRING" and self.expects in KEYS:
            self.path, self.expects = (*self.path[:-1], unquoted(text)), Expect.COLON
            return expected if expected is Expect.COMMA else None
        if kind == "{":
            self.closers, self.path, self.expects = self.closers + "}", (*self.path, ""), Expect.FIRST_KEY
        elif kind == "[":
            self.closers, self.path, self.expects = self.closers + "]", (*self.path, ITEM), Expect.FIRST_VALUE
        else:
            path = self.path
            if kind == "STRING" and len(path) > 1 and path[-1] in _LABELS and path[-2] == ITEM:
                self.path = (*path[:-2], f"[{unquoted(text)}]", path[-1])
            self.end_value()
        return None if expected in (Expect.VALUE, Expect.FIRST_VALUE) else expected

    def end_value(self) -> None:
        self.expects = Expect.COMMA if self.closers else Expect.END

    def _next_member(self) -> None:
        if self.closers:
            step, self.expects = (ITEM, Expect.VALUE) if self.closers[-1] == "]" else ("", Expect.KEY)
            self.path = (*self.path[:-1], step)

    def _close(self, closer: str) -> bool:
        is_match = self.closers.endswith(closer)
        fits = is_match and self.expects in (Expect.COMMA, Expect.FIRST_KEY, Expect.FIRST_VALUE)
        count = 2 if not is_match and self.closers[-2:-1] == closer else 1  # One closer was left out.
        self.closers, self.path = self.closers[:-count], self.path[:-count]
        self.end_value()
        return fits
