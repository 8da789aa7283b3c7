"""The advice and the fix for a misspelt word."""

from collections.abc import Iterable
from typing import NamedTuple

from abacist.text.spans import Fix, Spanned, replacement
from abacist.text.wording import nearest, quoted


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
