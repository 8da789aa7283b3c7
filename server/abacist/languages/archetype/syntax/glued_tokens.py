"""The rules of `advice.py` for tokens that ran together, and for numbers that are written wrongly."""

import re

from abacist.syntax.advice import Rule, adjacent, on_one_line, problem_at, write_instead
from abacist.syntax.lexer import stands_alone
from abacist.syntax.recovery import Mistake
from abacist.syntax.tree import Problem
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import quoted

_WORD = re.compile(r"\w+")
_NUMBERS = ("NAT", "INT", "DECIMAL", "PERCENTAGE", "TEZ", "DURATION", "DATE", "BYTES")


def _glued_modulo(mistake: Mistake) -> Problem | None:
    before, found = mistake.token(-1), mistake.found
    if found.kind == "ESCAPED_NAME" and "%" in mistake.expected and on_one_line(mistake, before, found):
        sign, message = found.start, f"{quoted(found.text)} reads as an escaped name"
        culprit = found
    elif before.kind == "PERCENTAGE" and found.kind in (*_NUMBERS, "NAME", "(") and on_one_line(mistake, before, found):
        sign, message = before.end - 1, f"{quoted(before.text)} reads as a percentage"
        culprit = before
    else:
        return None
    return problem_at(culprit, message, "for a remainder, put a space on each side of `%`", _spaced(mistake, sign))


def _glued_minus(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if found.kind in ("TEZ", "BLS_FR") and found.text.startswith("-") and "-" in mistake.expected:
        message = f"{quoted(found.text)} reads as one negative literal"
        return problem_at(found, message, "to subtract, put a space after the `-`", _spaced(mistake, found.start))
    return None


def _glued_equals(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if found.kind == ">=" and ">" in mistake.expected:
        fix = replacement(found, "> =", "Add a space", safe=True)
        return problem_at(found, "`>=` reads as one operator", "put a space between the type's `>` and the `=`", fix)
    return None


def _malformed_number(mistake: Mistake) -> Problem | None:
    before, found = mistake.token(-1), mistake.found
    if before.kind in ("NAT", "DECIMAL") and found.text in ("tz", "mtz", "utz") and before.end < found.start:
        whole = Span(before.start, found.end)
        return _respelt(mistake, whole, "an amount has no space before its unit", before.text + found.text)
    if found.kind == "." and mistake.token(1).kind == "NAT" and adjacent(found, mistake.token(1)):
        whole = Span(found.start, mistake.token(1).end)
        return _respelt(mistake, whole, "a decimal needs a digit before its point", f"0.{mistake.token(1).text}")
    if before.kind == "." and mistake.token(-2).kind == "NAT" and adjacent(mistake.token(-2), before):
        whole = Span(mistake.token(-2).start, before.end)
        if found.kind != "NAT":
            return _respelt(mistake, whole, "a decimal needs a digit after its point", f"{mistake.token(-2).text}.0")
        return problem_at(Span(whole.start, found.end), "a decimal is written with no `_` and no spaces")
    if before.kind in _NUMBERS and found.start == before.end and (rest := _WORD.match(mistake.text, found.start)):
        whole = Span(before.start, rest.end())
        written = mistake.text[whole.start : whole.end]
        return problem_at(whole, f"{quoted(written)} is not a literal", _literal_advice(written))
    return None


def _respelt(mistake: Mistake, at: Span, message: str, number: str) -> Problem:
    return write_instead(at, message, number, safe=stands_alone(mistake.text, at))


def _literal_advice(written: str) -> str:
    if written.startswith("0x"):
        return "bytes are written with the digits 0 to 9 and a to f"
    if re.fullmatch(r"[0-9.]+[eE][0-9]*", written):
        return "numbers have no exponent: write out the digits"
    if re.fullmatch(r"[0-9_]+", written):
        return "`_` separates groups of exactly three digits, as in `1_000_000`"
    if re.fullmatch(r"(?:[0-9.]+[ywdhms])+", written):
        return "a duration has whole numbers of w, d, h, m and s, in that order, as in `1d12h`"
    return "a number may end in `i`, `%`, `tz`, `mtz`, `utz`, or a duration's `w`, `d`, `h`, `m` or `s`"


def _two_word_keyword(mistake: Mistake) -> Problem | None:
    """`{ r with metadata = m }`, where `with metadata` is one token."""
    found = mistake.found
    if found.kind == "with metadata" and "with" in mistake.expected:
        at = found.end - len("metadata")
        fix = Fix("Escape the name", (Edit(at, at, "%"),), safe=True)
        return problem_at(found, "`with metadata` reads as one keyword", "put `%` before the name", fix)
    return None


def _spaced(mistake: Mistake, sign: int) -> Fix:
    """Gives the one-character operator at `sign` a space on each side."""
    text = mistake.text
    before = "" if text[sign - 1].isspace() else " "
    after = "" if text[sign + 1].isspace() else " "
    return replacement(Span(sign, sign + 1), before + text[sign] + after, "Add spaces")


RULES: tuple[Rule, ...] = (_glued_modulo, _glued_minus, _glued_equals, _malformed_number, _two_word_keyword)
