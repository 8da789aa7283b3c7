"""Finds the bracket that is missing or extra. The parser only sees that the count is off; the layout shows where."""

from collections import Counter
from collections.abc import Sequence

from abacist.languages.pact.syntax.lexer import MEMBER_KEYWORDS, MODULE_KEYWORDS
from abacist.syntax.advice import closes_nothing, insertion, never_closed, still_open
from abacist.syntax.parser import BRACKETS
from abacist.syntax.recovery import Mistake
from abacist.syntax.tables import END
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Span, replacement

_CLOSERS = frozenset(BRACKETS.values())


def explain(mistake: Mistake) -> Problem | None:
    found, opener = mistake.found, mistake.opener
    if found.kind != END and found.kind not in _CLOSERS:
        return None
    tokens = mistake.tokens[:-1]
    counts = Counter(token.kind for token in tokens)
    surplus = {closer: counts[closer] - counts[opening] for opening, closer in BRACKETS.items()}
    layout = _Layout(mistake.text, tokens[: mistake.place + 1])
    is_extra = found.kind != END and surplus[found.kind] > 0
    if opener and is_extra and surplus[BRACKETS[opener.kind]] < 0:
        closer = BRACKETS[opener.kind]
        message = f"expected `{closer}`, found `{found.kind}`"
        return Problem(found.start, found.end, message, "", replacement(found, closer), still_open(opener))
    if is_extra or (found.kind != END and opener is None):
        return _extra_closer(mistake, layout)
    return _missing_closer(layout, opener, mistake.place) if opener else None


class _Layout:
    def __init__(self, text: str, tokens: Sequence[Node]) -> None:
        self.tokens = tokens
        self.starts_line: list[bool] = []  # Whether each token is the first of its line.
        self.indents: list[int] = []  # That of each token's line.
        self.partners: dict[int, int] = {}  # For the place of each bracket that has one, that of the other.
        opened: list[int] = []
        position = indent = 0
        for place, token in enumerate(tokens):
            gap = text[position : token.start]
            line_start = max(gap.rfind("\n"), gap.rfind("\r")) + 1
            self.starts_line.append(line_start > 0 or place == 0)
            if self.starts_line[-1]:
                indent = len(gap[line_start:].expandtabs(4))
            self.indents.append(indent)
            position = token.end
            if token.kind in BRACKETS:
                opened.append(place)
            elif opened and token.kind == BRACKETS[tokens[opened[-1]].kind]:
                self.partners[place] = opened.pop()
                self.partners[self.partners[place]] = place

    def is_aligned(self, opener: int) -> bool:
        """Whether a bracket's closer stands right below the start of its line, as its author would put it."""
        closer = self.partners.get(opener)
        return closer is not None and self.starts_line[closer] and self.indents[closer] == self.indents[opener]


def _missing_closer(layout: _Layout, opener: Node, stop: int) -> Problem:
    """Report the first bracket that is still open at a line which is not indented inside it."""
    tokens, place = layout.tokens, stop
    opened: list[int] = []
    for here, token in enumerate(tokens[:stop]):
        if opened and layout.starts_line[here] and token.start > opener.start:
            inner = opened[-1]
            if token.kind in _CLOSERS:  # A closer may stand right below the start of its opener's line.
                has_left = layout.indents[here] < layout.indents[inner]
            else:
                has_left = layout.indents[here] <= layout.indents[inner]
            is_suspect = tokens[inner].kind == opener.kind and tokens[inner].start >= opener.start
            if has_left and is_suspect and not layout.is_aligned(inner):
                opener, place = tokens[inner], here
                break
        if token.kind in BRACKETS:
            opened.append(here)
        elif here in layout.partners:
            opened.pop()
    closer, last = BRACKETS[opener.kind], tokens[place - 1]
    fix = insertion(last.end, closer)
    related = Span(last.start, last.end), f"the `{closer}` seems to belong after this"
    return Problem(opener.start, opener.end, never_closed(opener.kind), "", fix, related)


def _extra_closer(mistake: Mistake, layout: _Layout) -> Problem:
    """Report a lost `(`, or else a closer that comes too early, or else the closers that were found."""
    found, tokens = mistake.found, layout.tokens
    first = tokens[0]
    if first.kind in (*MEMBER_KEYWORDS, *MODULE_KEYWORDS) and found.kind == ")":
        fix = insertion(first.start, "(", safe=True)
        return Problem(first.start, first.end, f"expected `(` before `{first.kind}`", "", fix)
    if mistake.opener is None and (problem := _early_closer(layout, found.kind)):
        return problem
    count = 1
    while mistake.opener is None and mistake.token(count).kind == found.kind:
        count += 1
    at = Span(found.start, mistake.token(count - 1).end)
    return Problem(*at, closes_nothing(found.kind), "", replacement(at, "", f"Remove the `{found.kind}`"))


def _early_closer(layout: _Layout, kind: str) -> Problem | None:
    """The first closer after which the next line is still indented inside the brackets that it closes."""
    tokens = layout.tokens
    for place, token in enumerate(tokens[:-1]):
        opener = layout.partners.get(place)
        if token.kind != kind or opener is None or not (layout.starts_line[opener] and layout.starts_line[place + 1]):
            continue
        if layout.indents[place + 1] > layout.indents[opener] and tokens[place + 1].kind not in _CLOSERS:
            related = Span(tokens[opener].start, tokens[opener].end), "it closes this too early"
            fix = replacement(token, "", f"Remove the `{kind}`")
            return Problem(token.start, token.end, f"this `{kind}` is one too many", "", fix, related)
    return None
