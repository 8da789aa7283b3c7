"""What a language needs to recognise its own kinds of mistake and say what to write instead.

A fault that several languages have is worded here, so that it reads the same in all of them.
"""

import re
from collections.abc import Callable, Container, Iterable

from abacist.syntax.lexer import stands_alone
from abacist.syntax.recovery import Mistake
from abacist.syntax.scanning import has_line_break
from abacist.syntax.tables import END
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Edit, Fix, Span, Spanned, replacement
from abacist.text.suggestions import suggest
from abacist.text.wording import quoted

UNCLOSED_STRING = "this string is never closed"
UNCLOSED_COMMENT = "this comment is never closed"
SINGLE_QUOTES = "a string takes double quotes"

_GAP_BEFORE_CLOSER = re.compile(r"[ \t]+[)\]]")

Rule = Callable[[Mistake], Problem | None]
"""Recognises one kind of mistake, and gives None for any other."""


def first_explanation(rules: Iterable[Rule], mistake: Mistake) -> Problem | None:
    return next(filter(None, (rule(mistake) for rule in rules)), None)


def problem_at(at: Spanned, message: str, advice: str = "", fix: Fix | None = None) -> Problem:
    return Problem(at.start, at.end, message, advice, fix)


def write_instead(at: Spanned, message: str, text: str, *, safe: bool = False, preferred: bool = False) -> Problem:
    """A problem whose advice and fix are to write `text` in place of `at`."""
    return problem_at(at, message, f"write {quoted(text)}", replacement(at, text, safe=safe, preferred=preferred))


def misspelling(at: Spanned, message: str, word: str) -> Problem:
    suggestion = suggest(at, word)
    return problem_at(at, message, suggestion.help, suggestion.fix)


def unclosed_string(at: Spanned) -> Problem:
    return problem_at(at, UNCLOSED_STRING, 'end it with `"`', insertion(at.end, '"'))


def single_quotes(text: str, at: Span, string: str) -> Problem:
    """A string in single quotes, which should be `string`. A backslash may mean something else in double quotes."""
    return write_instead(at, SINGLE_QUOTES, string, safe="\\" not in text[at.start : at.end] and stands_alone(text, at))


def trailing_comma(comma: Node, text: str = "") -> Problem:
    """With the text around it, a gap as in `[5, ]` is seen. An item may be missing there."""
    fix = removal(comma, safe=not _GAP_BEFORE_CLOSER.match(text, comma.end))
    return problem_at(comma, "no `,` comes after the last item", "remove it", fix)


def not_an_escape(written: str) -> str:
    return f"{quoted(written)} is not an escape"


def never_closed(opener: str) -> str:
    return f"this `{opener}` is never closed"


def closes_nothing(closer: str) -> str:
    return f"`{closer}` closes nothing"


def still_open(opener: Node) -> tuple[Span, str]:
    """The related place of a problem that an open bracket may have caused."""
    return Span(opener.start, opener.end), f"this `{opener.text}` is still open"


def insertion(offset: int, text: str, *, safe: bool = False, preferred: bool = False) -> Fix:
    return Fix(f"Add `{text.strip()}`", (Edit(offset, offset, text),), safe, preferred)


def removal(token: Node, *, safe: bool = False) -> Fix:
    return replacement(token, "", f"Remove the `{token.text}`", safe=safe)


def parenthesized(at: Spanned, depth: int = 1, *, safe: bool = False) -> Fix:
    return Fix("Add parentheses", (Edit(at.start, at.start, "(" * depth), Edit(at.end, at.end, ")" * depth)), safe)


def adjacent(first: Node, second: Node) -> bool:
    return first.end == second.start and END not in (first.kind, second.kind)


def on_one_line(mistake: Mistake, first: Node, second: Node) -> bool:
    return not has_line_break(mistake.text, first.end, second.start)


def nearest_outside(
    mistake: Mistake, place: int, step: int, inward: Container[str], outward: Container[str], stops: Container[str]
) -> int:
    """Walk from `place`, passing over brackets, to a token in `stops` or a bracket around `place`.

    `inward` are the brackets that lead inside, going this way. With no such token, the place is -1 or that of END.
    """
    depth = 0
    while 0 <= place < len(mistake.tokens) - 1:
        kind = mistake.tokens[place].kind
        if depth == 0 and (kind in outward or (kind in stops and kind not in inward)):
            break
        if kind in inward:
            depth += 1
        elif kind in outward:
            depth -= 1
        place += step
    return place
