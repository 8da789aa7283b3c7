"""How the text around the cursor uses each word. It reads tokens alone, so it works in code that does not parse."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from abacist.semantics.files import Unit
from abacist.semantics.notation import Notation

_MAX_CONTEXT = 4  # Tokens before a word that are compared with those before the cursor.
_REACH = 12_000  # Characters that are read on each side of the declaration, however large the file is.
_OWN_REACH = 3_000  # And on each side of the cursor, inside the declaration.
_MAX_UNITS = 150  # On each side.
_CLOSERS = {")": "(", "]": "[", "}": "{"}


@dataclass(slots=True)
class Uses:
    """The uses of one word."""

    # Item n counts those that follow the same n tokens as the cursor does. So item 0 counts all.
    after_same: list[int] = field(default_factory=lambda: [0] * (_MAX_CONTEXT + 1))
    above: int = 0  # Those in this declaration, before the cursor.
    distance: int = 2 * _REACH  # To the nearest, in characters.


class Habits:
    """The tokens near a word that is being typed. They are kept as one text, with a space before and after each."""

    def __init__(self, unit: Unit, start: int, end: int) -> None:
        pattern, text = _token_pattern(unit.file.language), unit.text
        first = text.find("\n", start - _OWN_REACH, start) + 1 if start > _OWN_REACH else 0
        own = _spaced(pattern, text[max(first, start - _OWN_REACH) : start])
        self.before = own.split()  # The declaration's tokens up to the word.
        is_quoted = text.endswith('"', 0, start) and text.startswith('"', end)
        rest = _spaced(pattern, text[end + is_quoted : end + _OWN_REACH])
        units, index = unit.file.units, unit.piece.index
        above = _neighbours(pattern, reversed(units[max(index - _MAX_UNITS, 0) : index]))
        below = _neighbours(pattern, units[index + 1 : index + 1 + _MAX_UNITS])
        head = "".join([" ", *reversed(above), own])
        self._own_start, self._cursor = len(head) - len(own), len(head)
        self._text = "".join([head, "\0 ", rest, *below])
        context = head[-500:].split()[-_MAX_CONTEXT:]
        self._contexts = [f" {' '.join(context[-count:])} " for count in range(1, len(context) + 1)]

    def uses(self, words: Collection[str], initial: str) -> dict[str, Uses]:
        """For each of the words that is used. Unless `initial` is empty, all of them start with that letter."""
        found: dict[str, Uses] = {}
        text, cursor = self._text, self._cursor
        for match in _word_pattern(initial).finditer(text):
            if (word := match[1]) not in words:
                continue
            uses, start = found.get(word) or found.setdefault(word, Uses()), match.start(1)
            uses.after_same[0] += 1
            for length, context in enumerate(self._contexts, 1):
                if not text.endswith(context, 0, start):
                    break
                uses.after_same[length] += 1
            uses.above += self._own_start <= start < cursor
            uses.distance = min(uses.distance, abs(cursor - start))
        return found

    def distance_to(self, word: str) -> int | None:
        """From the cursor to the nearest use of any one word."""
        spaced = f" {word} "
        starts = (self._text.rfind(spaced, 0, self._cursor), self._text.find(spaced, self._cursor))
        return min((abs(start - self._cursor) for start in starts if start >= 0), default=None)

    def after(self, token: str, gap: int = 0) -> list[str]:
        """The tokens that follow each use of a token, with `gap` others between them."""
        parts = (part.split(" ", gap + 1) for part in self._text.split(f" {token} ")[1:])
        return [part[gap] for part in parts if len(part) > gap]

    def siblings(self) -> list[str]:
        """The tokens since the bracket that is open at the cursor, without those inside other brackets."""
        found, depth = [], 0
        for token in reversed(self.before):
            if token in _CLOSERS:
                depth += 1
            elif token in _CLOSERS.values():
                if not depth:
                    break
                depth -= 1
            elif not depth:
                found.append(token)
        return found[::-1]


def _neighbours(pattern: re.Pattern[str], units: Iterable[Unit]) -> list[str]:
    texts, length = [], 0
    for unit in units:
        text = unit.piece.text[:_REACH]
        texts.append(_cached_spaced(pattern, text))
        length += len(text)
        if length >= _REACH:
            break
    return texts


def _spaced(pattern: re.Pattern[str], text: str) -> str:
    return " ".join([*filter(None, chain.from_iterable(pattern.findall(text))), ""])


_cached_spaced = lru_cache(maxsize=2048)(_spaced)


@lru_cache
def _token_pattern(language: Notation) -> re.Pattern[str]:
    """A comment gives no token. A string gives its opening quote, and also its content if that could be a name."""
    comment = rf"{re.escape(language.line_comment)}[^\n]*+|" if language.line_comment else ""
    prefix = f"[{re.escape(language.name_prefixes)}]?" if language.name_prefixes else ""
    string = r'(")(?:([^"\s\\]*+)"|(?:[^"\\]++|\\[\s\S])*+")?'
    return re.compile(rf"\s*+(?:{comment}{string}|({prefix}(?:{language.name_character})++|\S)|\Z)")


@lru_cache(maxsize=256)
def _word_pattern(initial: str) -> re.Pattern[str]:
    letters = re.escape(initial.lower() + initial.upper())
    return re.compile(rf" ([{letters}][^ ]*+)" if initial else r' ([^ (){}\[\]",:;][^ ]*+)')
