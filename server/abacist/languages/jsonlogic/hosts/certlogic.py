"""CertLogic, the strict subset in which the EU's digital COVID certificates state their rules."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from abacist.languages.jsonlogic.engines import JSON_LOGIC_JS, ecmascript
from abacist.languages.jsonlogic.engines.shared import ORDERINGS
from abacist.languages.jsonlogic.evaluation import Scope, Unknown, eager
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.operators import Count, Dialect, Fault, Objects, Operator, by_spelling, opaque
from abacist.languages.jsonlogic.reading import Term
from abacist.languages.jsonlogic.trees import string_of, value_of
from abacist.languages.jsonlogic.values import Value
from abacist.semantics import codes
from abacist.semantics.constants import Failure
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_UNITS = ("year", "month", "day", "hour")
_MOMENT = re.compile(
    r"(\d{4}-\d\d-\d\d)(?:(T\d\d:\d\d:\d\d)(\.\d{1,3})?\d*(?:Z|([+-])(\d\d?):?(\d\d)?)?)?",
    re.ASCII,
)


class _Moment(str):
    """A point in time, as its ISO text. Only these can be compared as dates."""

    __slots__ = ()


def _refuse_literal(node: Node) -> Fault | None:
    if node.kind == "null" or node.kind == "object" or (node.kind == "NUMBER" and not value_of(node).is_integer()):
        what = {"null": "null", "object": "objects as values", "NUMBER": "fractions"}[node.kind]
        return Fault(node, f"CertLogic has no {what}", codes.INVALID_LITERAL)
    return None


def _refuse_path(term: Term) -> Fault | None:
    path = string_of(term.operand)
    if path is None:
        return Fault(term.operand, "in CertLogic, `var` takes one string, with no array around it and no default")
    return Fault(term.operand, f"{quoted(path)} has an empty step") if path and "" in path.split(".") else None


def _refuse_amount(term: Term) -> Fault | None:
    amount, unit = term.arguments[1].node, term.arguments[-1].node
    if amount.kind != "NUMBER":
        return Fault(amount, f"the second argument of {quoted(term.name)} must be a literal integer")
    if term.name == "plusTime" and string_of(unit) not in _UNITS:
        return Fault(unit, 'the unit must be `"year"`, `"month"`, `"day"` or `"hour"`')
    return None


def _add_months(moment: datetime, months: int) -> datetime:
    """A day that the month lacks runs over into the next, as in JavaScript."""
    year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
    return moment.replace(year=year, month=month + 1, day=1) + timedelta(moment.day - 1)


def _parse(text: Value) -> datetime:
    if isinstance(text, str) and re.fullmatch(r"\d{4}(-\d\d)?", text, re.ASCII):  # It stands for its last day.
        return _add_months(datetime(int(text[:4]), int(text[5:] or 12), 1, tzinfo=UTC), 1) - timedelta(1)
    found = _MOMENT.fullmatch(text) if isinstance(text, str) and not isinstance(text, _Moment) else None
    if found is None:
        raise Failure(f"{quoted(ecmascript.to_text(text), 40)} is not the text of a date")
    day, time, fraction, sign, hours, minutes = found.groups("")
    return datetime.fromisoformat(f"{day}{time or 'T00:00'}{fraction}{sign or '+'}{hours:0>2}:{minutes:0>2}")


def _plus_time(text: Value, amount: Value = 0.0, unit: Value = "day") -> _Moment:
    try:
        moment = _parse(text).astimezone(UTC)
        if unit in ("year", "month"):
            moment = _add_months(moment, int(amount) * (12 if unit == "year" else 1))
        else:
            moment += timedelta(hours=amount * (24 if unit == "day" else 1))
    except (ValueError, OverflowError):
        raise Unknown from None
    return _Moment(moment.isoformat(timespec="milliseconds").replace("+00:00", "Z"))


def _fragment(identifier: Value, index: Value) -> str | None:
    if identifier is not None and not isinstance(identifier, str):
        raise Failure("`extractFromUVCI` needs a string or null")
    fragments = re.split("[/#:]", identifier.removeprefix("URN:UVCI:")) if identifier is not None else []
    return fragments[int(index)] if 0 <= index < len(fragments) else None


def _chronology(name: str, symbol: str, words: str) -> Operator:
    def run(*moments: Value) -> bool:
        if not all(isinstance(moment, _Moment) for moment in moments):
            raise Failure(f"`{name}` compares only what `plusTime` or `dccDateOfBirth` gives")
        return all(ORDERINGS[symbol](*pair) for pair in pairwise(moments))

    dates = '[{"plusTime": ["2021-06-01", 1, "day"]}, {"plusTime": ["2021-06-01", 0, "day"]}]'
    example = f"{dates} ==> {'true' if symbol[0] == '>' else 'false'}"
    summary = f"Tells whether each date is {words} the next."
    return Operator(f"{name} (first second third?) boolean", summary, example, eager(run), Count.EXACT)


def _on_integers(name: str, function: Callable[..., Value]) -> Callable[[Term, Scope], Value]:
    def run(*values: Value) -> Value:
        if not all(isinstance(value, float) and value.is_integer() for value in values):
            raise Failure(f"in CertLogic, `{name}` takes only integers")
        return function(*values)

    return eager(run)


def _strict(signature: str, example: str, **changes: Value) -> Operator:
    base = JSON_LOGIC_JS.operators[signature.split()[0]]
    return replace(base, signature=signature, example=example, count=Count.EXACT, **{"takes_bare": False, **changes})


def _ordering(name: str) -> Operator:
    run = _on_integers(name, lambda *values: all(ORDERINGS[name](*pair) for pair in pairwise(values)))
    example = f"[1, 2, 3] ==> {'true' if name[0] == '<' else 'false'}"
    return _strict(f"{name} (first second third?) boolean", example, run=run, coercion=None, notes=_INTEGERS)


_INTEGERS = "It takes only integers."
_OPERATORS = (
    _chronology("before", "<", "before"),
    _chronology("after", ">", "after"),
    _chronology("not-before", ">=", "not before"),
    _chronology("not-after", "<=", "not after"),
    Operator(
        "plusTime (date amount unit) string",
        "Reads a date and adds a literal number of years, months, days or hours to it.",
        '["2021-06-01", 14, "day"] ==> "2021-06-15T00:00:00.000Z"',
        eager(_plus_time),
        Count.EXACT,
        refuse=_refuse_amount,
    ),
    Operator(
        "dccDateOfBirth (text) string",
        "Reads a date of birth. A year or month alone stands for its last day.",
        '["2004-02"] ==> "2004-02-29T00:00:00.000Z"',
        eager(_plus_time),
        Count.EXACT,
    ),
    Operator(
        "extractFromUVCI (identifier index) string | null",
        "Gives one fragment of a certificate's identifier, counting from 0.",
        '["URN:UVCI:01:NL:187/3751", 1] ==> "NL"',
        eager(_fragment),
        Count.EXACT,
        refuse=_refuse_amount,
    ),
    opaque("diffTime", "The Corona-Warn-App's extension: the time between two dates, in a unit.", "number"),
)
_SUBSET = [
    _strict("var (path) any", '"payload.v.0" ==> null', takes_bare=True, refuse=_refuse_path, notes=""),
    _strict(
        "if (condition value otherwise) any",
        "[true, 1, 2] ==> 1",
        summary="Gives the second argument if the first holds, and otherwise the third.",
    ),
    _strict("and (first operand+) any", "[true, false] ==> false"),
    _strict("! (#operand) boolean", "[0] ==> true"),
    _strict("=== (left right) boolean", "[1, 1] ==> true"),
    _strict("in (needle array) boolean", "[1, [1, 2]] ==> true"),
    _strict(
        "+ (left right) number", "[1, 2] ==> 3", run=_on_integers("+", float.__add__), coercion=None, notes=_INTEGERS
    ),
    _strict("reduce (array rule initial) any", '[[1, 2], {"var": "current"}, 0] ==> 2', notes=""),
    *map(_ordering, ORDERINGS),
]

CERTLOGIC = Host(
    "CertLogic",
    JSON_LOGIC_JS,
    Dialect(
        "CertLogic",
        by_spelling([*_SUBSET, *_OPERATORS]),
        Objects.REFUSED,
        ecmascript.number_text,
        ecmascript.segments,
        compiles=True,
        refuse_literal=_refuse_literal,
    ),
    signs=(("**.Engine=certlogic",), ("**.engine=certlogic",)),
    words=("CERTLOGIC", '"certlogic"'),
    common_places=("**.Logic", "**.logic"),
    operators=_OPERATORS,
    telltale=r'"(?:plusTime|dccDateOfBirth|extractFromUVCI)"\s*:|"external\.(?:validationClock|valueSets)|"payload\.[vtr]\.0',
)
