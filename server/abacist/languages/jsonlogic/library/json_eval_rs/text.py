"""json-eval-rs's functions on text. Some count bytes of UTF-8, and some count characters."""

import math

from abacist.languages.jsonlogic.data.values import UNDEFINED, Value
from abacist.languages.jsonlogic.library.evaluation import eager
from abacist.languages.jsonlogic.library.json_eval_rs.conversions import (
    AS_NUMBER,
    AS_TEXT,
    abort,
    to_bytes,
    to_integer,
    to_number,
    to_size,
    to_text,
)
from abacist.languages.jsonlogic.library.json_eval_rs.doubles import half_away
from abacist.languages.jsonlogic.library.operators import Count, Operator, Scope, Term
from abacist.languages.jsonlogic.library.shared import variant
from abacist.semantics.constants import limit_length
from abacist.semantics.doubles import clamped, whole


def _require_boundary(text: bytes, offset: int) -> None:
    if offset > len(text):
        raise abort("the start is past the end of the text")
    if offset < len(text) and text[offset] & 0xC0 == 0x80:  # In UTF-8, such a byte continues a character.
        raise abort("the text would be cut inside a character")


def _substring(value: Value, start: Value, length: Value = UNDEFINED) -> str:
    text, first = to_bytes(value), to_integer(start)
    first = max(len(text) + first, 0) if first < 0 else min(first, len(text))
    end = len(text) if length is UNDEFINED else min(first + to_size(length), len(text))
    _require_boundary(text, first)
    _require_boundary(text, end)
    return text[first:end].decode("utf-8", "surrogatepass")


def _search(term: Term, scope: Scope) -> float | None:
    needle, value = map(scope.value, term.arguments[:2])
    if not (isinstance(needle, str) and isinstance(value, str)):
        return None
    start = scope.value(term.arguments[2]) if len(term.arguments) > 2 else 1.0
    if scope.is_round:
        scope.spend_on([needle, value])
    text, first = to_bytes(value.lower()), max(to_size(start) - 1, 0)
    _require_boundary(text, first)
    offset = text.find(to_bytes(needle.lower()), first)
    return float(offset + 1) if offset >= 0 else None


def _right(value: Value, count: Value = 1.0) -> str:
    text = to_text(value)
    return text[max(len(text) - to_size(count), 0) :]


def _middle(value: Value, start: Value, count: Value) -> str:
    text, first = to_text(value), max(to_size(start) - 1, 0)
    if first > len(text):
        raise abort("the start is past the end of the text")
    return text[first:][: to_size(count)]


def _split(value: Value, separator: Value) -> list[str]:
    text, mark = to_text(value), to_text(separator)
    return text.split(mark) if mark else ["", *text, ""]


def _piece(value: Value, separator: Value, index: Value = 0.0) -> str:
    pieces, place = _split(value, separator), to_size(index)
    return pieces[place] if place < len(pieces) else ""


def _format(value: Value, decimals: Value = 0.0, prefix: Value = "", suffix: Value = "", separator: Value = ",") -> str:
    number, places, mark = to_number(value), to_size(decimals), to_text(separator)
    limit_length(places + len(mark) * 100)
    if places == 0:
        text = str(clamped(whole(number, half_away), -(2**63), 2**63 - 1))
    else:
        text = "NaN" if math.isnan(number) else f"{number:.{places}f}"
    integer, point, fraction = text.partition(".")
    digits = integer.lstrip("-")
    groups = [digits[max(end - 3, 0) : end] for end in range(len(digits), 0, -3)]
    sign = integer[: len(integer) - len(digits)]
    return f"{to_text(prefix)}{sign}{mark.join(reversed(groups))}{point}{fraction}{to_text(suffix)}"


def _length(value: Value) -> float:
    if isinstance(value, str):
        return float(len(to_bytes(value)))
    return float(len(value)) if isinstance(value, list | dict) else 0.0


_CONCATENATE = eager(lambda *values: "".join([to_text(value) for value in values]))
_PAST_THE_END = "The engine aborts if the start is past the end of the text."

OPERATORS = [
    variant("cat", _CONCATENATE, coercion=AS_TEXT),
    variant(
        "substr",
        eager(_substring),
        coercion=AS_NUMBER,
        fails="The engine aborts if the text would be cut inside a character.",
        notes="It counts bytes of UTF-8. A negative length is 0.",
    ),
    Operator(
        "concat CONCAT (#piece*) string",
        "Joins values as text, as `cat` does.",
        '["a", [1]] ==> "a[1]"',
        _CONCATENATE,
        coercion=AS_TEXT,
    ),
    Operator(
        "length (value) number",
        "Counts the bytes of a string, or the items of an array or object. Anything else gives 0.",
        '"né" ==> 3',
        eager(_length),
        takes_bare=True,
    ),
    Operator(
        "len LEN (#text) number",
        "Counts the bytes of a value's text.",
        "1234 ==> 4",
        eager(lambda value: float(len(to_bytes(value)))),
        takes_bare=True,
        coercion=AS_TEXT,
    ),
    Operator(
        "left LEFT (#text count?) string",
        "Gives the first characters of a text; one, unless a count is given.",
        '["abacus", 3] ==> "aba"',
        eager(lambda value, count=1.0: to_text(value)[: to_size(count)]),
        takes_bare=True,
        coercion=AS_TEXT,
    ),
    Operator(
        "right RIGHT (#text count?) string",
        "Gives the last characters of a text; one, unless a count is given.",
        '["abacus", 2] ==> "us"',
        eager(_right),
        takes_bare=True,
        coercion=AS_TEXT,
    ),
    Operator(
        "mid MID (#text start count) string",
        "Gives characters from the middle of a text, counting from 1.",
        '["abacus", 2, 3] ==> "bac"',
        eager(_middle),
        coercion=AS_TEXT,
        fails=_PAST_THE_END,
    ),
    Operator(
        "search SEARCH (needle text start?) number | null",
        "Finds a string in another, ignoring case. It gives the byte position, counting from 1, or null.",
        '["C", "abacus"] ==> 4',
        _search,
        fails=_PAST_THE_END,
    ),
    Operator(
        "splittext SPLITTEXT (#text #separator index?) string",
        'Splits a text and gives one piece, counting from 0, or `""`.',
        '["a,b,c", ",", 1] ==> "b"',
        eager(_piece),
        coercion=AS_TEXT,
    ),
    Operator(
        "splitvalue SPLITVALUE (#text #separator) array",
        "Splits a text into pieces.",
        '["a,b", ","] ==> ["a", "b"]',
        eager(_split),
        Count.EXACT,
        coercion=AS_TEXT,
        notes="An empty separator gives each character, between two empty pieces.",
    ),
    Operator(
        "stringformat STRINGFORMAT (#number #decimals? prefix? suffix? separator?) string",
        "Writes a number with fixed decimals and a separator between thousands, which is a comma unless given.",
        '[1234.5, 2, "$"] ==> "$1,234.50"',
        eager(_format),
        coercion=AS_NUMBER,
    ),
]
