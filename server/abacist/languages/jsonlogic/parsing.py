"""JSON Logic's parser: the grammar, the lexer, and the words in which mistakes are told."""

from itertools import pairwise
from pathlib import Path

from abacist.languages.jsonlogic.lexer import make_lexer
from abacist.syntax.advice import nearest_outside, problem_at, removal
from abacist.syntax.parser import Parser
from abacist.syntax.recovery import Mistake
from abacist.syntax.tree import ABSENT, Node, Problem
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Span, replacement

_OPENERS, _CLOSERS = ("{", "["), ("}", "]")


def trailing_comma(comma: Node) -> Problem:
    return problem_at(comma, "JSON allows no comma before a closing bracket", "remove it", removal(comma))


def _explain(mistake: Mistake) -> Problem | None:
    if mistake.found.kind in ("]", "}") and mistake.token(-1).kind == ",":
        return trailing_comma(mistake.token(-1))
    return _lost_bracket(mistake) or _lost_brace(mistake)


def _lost_bracket(mistake: Mistake) -> Problem | None:
    """Arguments that are closed by `]` and were never opened, as in `{"+": 1, 2]}`."""
    tokens, opener = mistake.tokens, mistake.opener
    if opener is None or opener.kind != "{":
        return None
    closer = nearest_outside(mistake, mistake.place, 1, _OPENERS, _CLOSERS, [":"])
    colon = nearest_outside(mistake, mistake.place - 1, -1, _CLOSERS, _OPENERS, [":"])
    if tokens[closer].kind != "]" or tokens[colon].kind != ":" or tokens[closer + 1].kind != "}":
        return None
    return _unopened(mistake, tokens[colon + 1], "[", "]")


def _lost_brace(mistake: Mistake) -> Problem | None:
    """A call in a list that is closed and was never opened, as in `[1, "var": "a"}]`."""
    is_member = mistake.found.kind == ":" and mistake.token(-1).kind == "STRING"
    is_in_list = mistake.opener is not None and mistake.opener.kind == "["
    return _unopened(mistake, mistake.token(-1), "{", "}") if is_member and is_in_list else None


def _unopened(mistake: Mistake, at: Node, opener: str, closer: str) -> Problem | None:
    if sum((token.kind == closer) - (token.kind == opener) for token in mistake.tokens) <= 0:
        return None  # It is a closer of the other kind that is missing.
    fix = replacement(Span(at.start, at.start), opener, f"Add `{opener}`")
    return problem_at(at, f"expected `{opener}` before this", "", fix)


class _JsonParser(Parser):
    def first_too_deep(self, tokens: list[Node]) -> Node | None:
        """A call's `{"name": [` is one level, as its author counts."""
        levels = [0]
        for previous, token in pairwise([ABSENT, *tokens] if len(tokens) > MAX_NESTING else ()):
            if token.kind in ("{", "["):
                levels.append(levels[-1] + (token.kind == "{" or previous.kind != ":"))
                if levels[-1] > MAX_NESTING or len(levels) > 2 * MAX_NESTING + 1:
                    return token
            elif token.kind in ("}", "]") and len(levels) > 1:
                levels.pop()
        return None


PARSER = _JsonParser(
    Path(__file__).with_name("grammar.lark"),
    ["value", "member"],
    make_lexer,
    names={"STRING": "a string", "NUMBER": "a number"},
    phrases={"a value": ["NUMBER", "true"]},
    explain=_explain,
    brackets={"[": "]", "{": "}"},
)
