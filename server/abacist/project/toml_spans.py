"""Where the keys and values of a valid TOML text stand, which `tomllib` does not tell."""

import re
import tomllib
from collections import Counter

from abacist.text.spans import Span

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r"""\#[^\n]* | "{3}(?:\\.|[^\\])*?"{3,5} | '{3}.*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'"""
    r"""| \d{4}-\d\d-\d\d\ \d\d:[\w:+-]+ | [\w:+-]+ | \S""",
    re.VERBOSE | re.DOTALL,
)


class TomlSpans:
    def __init__(self, text: str) -> None:
        self.keys: dict[KeyPath, Span] = {}
        self.values: dict[KeyPath, Span] = {}
        self._tokens = [token for token in _TOKEN.finditer(text) if not token.group().startswith("#")][::-1]
        self._lengths: Counter[KeyPath] = Counter()  # Of the arrays of tables.
        table: KeyPath = ()
        while self._tokens:
            if self._take("["):
                table = self._header()
            else:
                self._pair(table)

    def _take(self, symbol: str) -> bool:
        if not self._tokens or self._tokens[-1].group() != symbol:
            return False
        self._tokens.pop()
        return True

    def _header(self) -> KeyPath:
        is_array = self._take("[")
        path = self._key(())
        self._take("]")
        if not is_array:
            return path
        self._take("]")
        element = (*path, self._lengths[path])
        self._lengths[path] += 1
        self.keys[element] = self._last_key
        return element

    def _key(self, path: KeyPath) -> KeyPath:
        while True:
            token = self._tokens.pop()
            path = (*path, *tomllib.loads(f"{token.group()} = 0"))
            self._last_key = Span(*token.span())
            self.keys.setdefault(path, self._last_key)
            if not self._take("."):
                return path
            if path in self._lengths:
                path = (*path, self._lengths[path] - 1)

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._take("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        first = last = self._tokens.pop()
        if closer := {"[": "]", "{": "}"}.get(first.group()):
            index = 0
            while self._tokens[-1].group() != closer:
                if closer == "]":
                    self._value((*path, index))
                else:
                    self._pair(path)
                self._take(",")
                index += 1
            last = self._tokens.pop()
        elif self._take("."):  # The fraction of a number or a time.
            last = self._tokens.pop()
        self.values[path] = Span(first.start(), last.end())
