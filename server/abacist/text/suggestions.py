"""The advice and the fix for a misspelt word."""

from collections.abc import Iterable
from typing import NamedTuple

from abacist.text.spans import Fix, Spanned, replacement
from abacist.text.wording import nearest, quoted

_SHORTEST_SWAPPED, _SHORTEST_MISTYPED = 4, 6  # Shorter words are too often near each other by chance.


class Suggestion(NamedTuple):
    word: str
    help: str
    fix: Fix


def did_you_mean(word: str) -> str:
    return f"did you mean {quoted(word)}?"


def suggest(at: Spanned, word: str) -> Suggestion:
    """Suggest `word` in place of the text at `at`."""
    return Suggestion(word, did_you_mean(word), replacement(at, word))


def suggest_nearest(at: Spanned, written: str, candidates: Iterable[str]) -> Suggestion | None:
    """Suggest the candidate that `written` is most likely a misspelling of, if any is close."""
    word = nearest(written, candidates)
    return suggest(at, word) if word else None


def is_slip(written: str, word: str) -> bool:
    """Whether two neighbours are swapped, or one letter inside a word is left out, added or changed.

    Names that differ at the edge of a word, as `token` and `tokens` or `fee-a` and `fee-b` do, are often both meant.
    """
    start = _shared_length(written, word)
    end = _shared_length(written[start:][::-1], word[start:][::-1])
    ours, theirs = written[start : len(written) - end], word[start : len(word) - end]
    if len(ours) == 2 and ours == theirs[::-1]:
        return len(word) >= _SHORTEST_SWAPPED
    if len(ours) > 1 or len(theirs) > 1 or start == 0 or end == 0 or len(word) < _SHORTEST_MISTYPED:
        return False
    return (word[start - 1] + ours + theirs + word[-end]).isalpha() and ours.lower() != theirs.lower()


def _shared_length(first: str, second: str) -> int:
    """How many characters both begin with."""
    shorter = min(len(first), len(second))
    return next((index for index in range(shorter) if first[index] != second[index]), shorter)
