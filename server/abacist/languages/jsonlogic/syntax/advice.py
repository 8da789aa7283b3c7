"""Messages and fixes for the usual mistakes in JSON."""

from abacist.syntax.advice import nearest_outside, problem_at, trailing_comma
from abacist.syntax.recovery import Mistake
from abacist.syntax.tree import Node, Problem
from abacist.text.decoding import Decoded
from abacist.text.spans import Span, replacement

_OPENERS, _CLOSERS = ("{", "["), ("}", "]")


def explain(mistake: Mistake) -> Problem | None:
    if mistake.found.kind in ("]", "}") and mistake.token(-1).kind == ",":
        return trailing_comma(mistake.token(-1), mistake.text)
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
    kinds = [token.kind for token in mistake.tokens]
    if kinds.count(closer) <= kinds.count(opener):
        return None  # It is a closer of the other kind that is missing.
    fix = replacement(Span(at.start, at.start), opener, f"Add `{opener}`")
    return problem_at(at, f"expected `{opener}` before this", "", fix)


def encoding_fault(decoded: Decoded) -> str | None:
    if not decoded.encoding.startswith("utf-8"):
        return "JSON must be UTF-8; save the file in that encoding"
    return "JSON parsers refuse a byte-order mark; save the file without one" if decoded.mark else None
