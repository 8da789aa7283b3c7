"""Finds the definitions that nothing names. It reads words and not facts, so no other unit has to be checked for it."""

import re
from collections.abc import Iterable

from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.text.spans import Spanned
from abacist.text.wording import quoted

WORD = re.compile(r"[A-Za-z_]\w*")


@query()
def words_in(unit: Unit) -> frozenset[str]:
    """The words of a declaration, except those of its comments."""
    text, words, start = unit.text, [], 0
    for comment in unit.parse.comments:
        words += WORD.findall(text, start, comment.start)
        start = comment.end
    return frozenset(words + WORD.findall(text, start))


def named_once(names_by_unit: Iterable[frozenset[str]]) -> frozenset[str]:
    """The names that stand in one declaration alone, which is the one that declares them."""
    once: set[str] = set()
    again: set[str] = set()
    for names in names_by_unit:
        again |= once & names
        once |= names
    return frozenset(once - again)


def never_used(at: Spanned, name: str) -> Diagnostic:
    return finding(codes.UNUSED_NAME, at, f"{quoted(name)} is never used")
