"""Says what a syntax mistake is in the user's words, never in the grammar's."""

from collections.abc import Mapping, Sequence

from abacist.syntax.recovery import Mistake
from abacist.syntax.tables import END
from abacist.syntax.tree import Problem
from abacist.text.spans import Span, replacement
from abacist.text.wording import listed, nearest, quoted

_MAX_CHOICES = 4
# Any other symbol that happens to fit is more likely an operator than forgotten.
_PUNCTUATION = frozenset(";,:=()[]{}>")

Phrases = Sequence[tuple[str, frozenset[str]]]
"""Such as "an expression", with tokens that show it: it is used where all of them could come next."""


def describe(mistake: Mistake, names: Mapping[str, str], phrases: Phrases, brackets: Mapping[str, str]) -> Problem:
    found, opener = mistake.found, mistake.opener
    closer = brackets[opener.kind] if opener and not opener.missing else None
    wanted = _wanted(mistake, names, phrases)
    if found.kind == END:
        # The span is the gap in which the missing text would go.
        at = Span(mistake.token(-1).end if mistake.place else found.start, found.end)
        after = f" after {quoted(mistake.token(-1).text, 30)}" if mistake.place else ""
        if opener and closer and mistake.inserted and mistake.inserted[0] == closer:
            related = Span(opener.start, opener.end), "it is opened here"
            fix = replacement(
                Span(at.start, at.start), closer if closer[0] in ")]}>" else f" {closer}", f"Add `{closer}`"
            )
            return Problem(*at, f"`{opener.text}` is never closed: expected `{closer}`{after}", "", fix, related)
        return Problem(*at, f"expected {wanted or 'more'}{after}")
    shown = quoted(found.text, 30)
    if not wanted:
        is_stray = opener is None and found.kind in brackets.values()
        return Problem(found.start, found.end, f"{shown} closes nothing" if is_stray else f"unexpected {shown}")
    problem = Problem(found.start, found.end, f"expected {wanted}, found {shown}")
    is_wrong_closer = found.kind in brackets.values() and found.kind != closer
    if opener and (closer in mistake.inserted or is_wrong_closer):
        if mistake.inserted[:1] == (closer,) and closer in mistake.expected:
            problem = problem._replace(message=f"expected `{closer}`, found {shown}")
        return problem._replace(related=(Span(opener.start, opener.end), f"this `{opener.text}` is still open"))
    if len(mistake.dropped) == len(mistake.inserted) == 1 and mistake.inserted[0] not in names:
        word, keyword = mistake.dropped[0], mistake.inserted[0]
        if word.kind in names and keyword.isidentifier() and nearest(word.text, [keyword]):
            message = f"expected `{keyword}`, found {quoted(word.text, 30)}"
            return Problem(word.start, word.end, message, f"did you mean `{keyword}`?", replacement(word, keyword))
    return problem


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
    # Of the many operators that could go on an expression, none is what the user forgot.
    likely = [kind for kind in (";", ",", ")", "]", "}") if kind in expected]
    if first in expected and first not in likely and (is_sure or not likely):
        return names.get(first, f"`{first}`")
    return listed([f"`{kind}`" for kind in likely])
