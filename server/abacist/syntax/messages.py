"""Says what a syntax mistake is in the user's words, never in the grammar's."""

from collections.abc import Mapping, Sequence

from abacist.syntax.advice import closes_nothing, insertion, misspelling, never_closed, still_open
from abacist.syntax.recovery import Mistake
from abacist.syntax.tables import END
from abacist.syntax.tree import Problem
from abacist.text.spans import Span
from abacist.text.wording import listed, nearest, quoted

_MAX_CHOICES = 4
# The symbols that users forget. Any other symbol that recovery inserts is only a guess, and is not named.
_PUNCTUATION = frozenset(";,:=()[]{}>")

Phrases = Sequence[tuple[str, frozenset[str]]]
"""Such as "an expression", with tokens that show it: it is used where all of them could come next."""


def describe(mistake: Mistake, names: Mapping[str, str], phrases: Phrases, brackets: Mapping[str, str]) -> Problem:
    found, opener = mistake.found, mistake.opener
    closer = brackets[opener.kind] if opener and not opener.missing else None
    wanted = _wanted(mistake, names, phrases)
    if found.kind == END:
        return _early_end(mistake, wanted, closer)
    shown = quoted(found.text, 30)
    if not wanted:
        is_stray = opener is None and found.kind in brackets.values()
        return Problem(found.start, found.end, closes_nothing(found.text) if is_stray else f"unexpected {shown}")
    problem = Problem(found.start, found.end, f"expected {wanted}, found {shown}")
    is_wrong_closer = found.kind in brackets.values() and found.kind != closer
    if opener and (closer in mistake.inserted or is_wrong_closer):
        if mistake.inserted[:1] == (closer,) and closer in mistake.expected:
            problem = problem._replace(message=f"expected `{closer}`, found {shown}")
        return problem._replace(related=still_open(opener))
    return _misspelt_keyword(mistake, names) or problem


def _early_end(mistake: Mistake, wanted: str, closer: str | None) -> Problem:
    found, opener = mistake.found, mistake.opener
    # The span is the gap in which the missing text would go.
    at = Span(mistake.token(-1).end if mistake.place else found.start, found.end)
    after = f" after {quoted(mistake.token(-1).text, 30)}" if mistake.place else ""
    if opener and closer and mistake.inserted and mistake.inserted[0] == closer:
        related = Span(opener.start, opener.end), "it is opened here"
        fix = insertion(at.start, closer if closer[0] in ")]}>" else f" {closer}")
        return Problem(*at, f"{never_closed(opener.text)}: expected `{closer}`{after}", "", fix, related)
    return Problem(*at, f"expected {wanted or 'more'}{after}")


def _misspelt_keyword(mistake: Mistake, names: Mapping[str, str]) -> Problem | None:
    """Recovery replaced one name by a keyword that is spelt much like it."""
    if len(mistake.dropped) != 1 or len(mistake.inserted) != 1:
        return None
    word, keyword = mistake.dropped[0], mistake.inserted[0]
    if word.kind in names and keyword not in names and keyword.isidentifier() and nearest(word.text, [keyword]):
        return misspelling(word, f"expected `{keyword}`, found {quoted(word.text, 30)}", keyword)
    return None


def _wanted(mistake: Mistake, names: Mapping[str, str], phrases: Phrases) -> str:
    expected = [kind for kind in mistake.expected if kind != END]
    choices = list(dict.fromkeys(names.get(kind, f"`{kind}`") for kind in expected))
    if len(choices) <= _MAX_CHOICES and END not in mistake.expected:
        return listed(choices)
    first = mistake.inserted[0] if mistake.inserted else None
    if first and not (first[0].isalpha() or first in _PUNCTUATION):
        first = None
    is_sure = first in expected and first not in names and not mistake.dropped
    if not is_sure:
        for phrase, signs in phrases:
            if signs.issubset(expected):
                return phrase
    # Many operators could continue an expression, but the user more likely forgot a separator or a bracket.
    likely = [kind for kind in (";", ",", ")", "]", "}") if kind in expected]
    if first in expected and first not in likely and (is_sure or not likely):
        return names.get(first, f"`{first}`")
    return listed([f"`{kind}`" for kind in likely])
