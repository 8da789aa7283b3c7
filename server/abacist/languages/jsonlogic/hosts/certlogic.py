"""CertLogic, the strict subset in which the EU's digital COVID certificates state their rules."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.hosts.description import Host, HostChecks
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library import ecmascript
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects, by_spelling
from abacist.languages.jsonlogic.library.evaluation import Unknown, eager
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Count, Fault, Operator, Scope, Term, opaque
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import AS_BOOLEAN, ORDERINGS, fold_items
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.pieces import Member
from abacist.languages.jsonlogic.syntax.nodes import string_of, value_of
from abacist.semantics import codes
from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Severity
from abacist.syntax.tree import Node
from abacist.text.spans import covers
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
    if node.kind in ("null", "object") or (node.kind == "NUMBER" and not value_of(node).is_integer()):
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


def _date_of_birth(text: Value) -> _Moment:
    if isinstance(text, str) and "T" in text:
        raise Failure("`dccDateOfBirth` takes no time of day")
    return _plus_time(text)


def _truth(value: Value) -> bool:
    if isinstance(value, _Moment):
        raise Failure("in CertLogic, a date is neither true nor false")
    return bool(value)


def _choose(term: Term, scope: Scope) -> Value:
    return scope.value(term.arguments[1 if _truth(scope.value(term.arguments[0])) else 2])


def _conjunction(term: Term, scope: Scope) -> Value:
    for operand in term.arguments:
        if not _truth(value := scope.value(operand)):
            break
    return value


def _identical(left: Value, right: Value) -> bool:
    if isinstance(left, _Moment) or isinstance(right, _Moment):
        return left is right
    return ecmascript.strictly_equal(left, right)


def _contains(needle: Value, items: Value) -> bool:
    if not isinstance(items, list):
        raise Failure("in CertLogic, `in` looks only in an array")
    return any(_identical(needle, item) for item in items)


def _reduce(term: Term, scope: Scope) -> Value:
    items = scope.value(term.arguments[0])
    if items is not None and not isinstance(items, list):
        raise Failure("in CertLogic, `reduce` takes only an array or null")
    return fold_items(term, scope, items, scope.value(term.arguments[2]))


def _read(term: Term, scope: Scope) -> Value:
    """A step that starts with digits is the index that they spell."""
    steps = ecmascript.segments(term.arguments[0].literal)
    path = ".".join(found[1] if (found := re.match("0*([0-9]+)", step)) else step for step in steps)
    return ecmascript.read_path(scope.data, path)


def _fragment(identifier: Value, index: Value) -> str | None:
    if identifier is not None and not isinstance(identifier, str):
        raise Failure("`extractFromUVCI` needs a string or null")
    fragments = re.split("[/#:]", identifier.removeprefix("URN:UVCI:")) if identifier is not None else []
    return fragments[int(index)] if 0 <= index < len(fragments) else None


def _date_comparison(name: str, symbol: str, words: str) -> Operator:
    def run(*moments: Value) -> bool:
        if not all(isinstance(moment, _Moment) for moment in moments):
            raise Failure(f"`{name}` compares only what `plusTime` or `dccDateOfBirth` gives")
        return all(ORDERINGS[symbol](*pair) for pair in pairwise(moments))

    dates = '[{"plusTime": ["2021-06-01", 1, "day"]}, {"plusTime": ["2021-06-01", 0, "day"]}]'
    example = f"{dates} ==> {'true' if symbol in ('>', '>=') else 'false'}"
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
    example = f"[1, 2, 3] ==> {'true' if name in ('<', '<=') else 'false'}"
    return _strict(f"{name} (first second third?) boolean", example, run=run, coercion=None, notes=_INTEGERS)


_AS_BOOLEAN = AS_BOOLEAN._replace(convert=bool, notes={**AS_BOOLEAN.notes, "object": "false for `{}` alone"})
_INTEGERS = "It takes only integers."
_DATE_MAKERS = ("plusTime", "dccDateOfBirth")
_DATE_COMPARISONS = (
    _date_comparison("before", "<", "before"),
    _date_comparison("after", ">", "after"),
    _date_comparison("not-before", ">=", "not before"),
    _date_comparison("not-after", "<=", "not after"),
)
_OPERATORS = (
    *_DATE_COMPARISONS,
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
        eager(_date_of_birth),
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
    _strict("var (path) any", '"payload.v.0" ==> null', run=_read, takes_bare=True, refuse=_refuse_path, notes=""),
    _strict(
        "if (condition value otherwise) any",
        "[true, 1, 2] ==> 1",
        run=_choose,
        summary="Gives the second argument if the first holds, and otherwise the third.",
    ),
    _strict("and (first operand+) any", "[true, false] ==> false", run=_conjunction),
    _strict("! (#operand) boolean", "[0] ==> true", run=eager(lambda value: not _truth(value)), coercion=_AS_BOOLEAN),
    _strict("=== (left right) boolean", "[1, 1] ==> true", run=eager(_identical)),
    _strict(
        "in (needle array) boolean",
        "[1, [1, 2]] ==> true",
        run=eager(_contains),
        summary="Tells whether an array has an item.",
    ),
    _strict(
        "+ (left right) number", "[1, 2] ==> 3", run=_on_integers("+", float.__add__), coercion=None, notes=_INTEGERS
    ),
    _strict("reduce (array rule initial) any", '[[1, 2], {"var": "current"}, 0] ==> 2', run=_reduce, notes=""),
    *map(_ordering, ORDERINGS),
]


def _needed_instead(call: Term, operand: Term) -> str:
    """What a call needs in place of an operand that cannot be it, whatever the data is."""
    if call.operator in _DATE_COMPARISONS:
        may_be_date = operand.name in _DATE_MAKERS or operand.has(Trait.CHOOSES) or operand.has(Trait.FOLDS)
        if operand.operator and operand.type.is_any:
            # Only `reduce` can put a date in the data.
            may_be_date = not operand.has(Trait.READS_VALUE) or operand.loop is not None
        return "" if may_be_date else "a date from `plusTime` or `dccDateOfBirth`"
    if call.has(Trait.SEARCHES):
        return "an array" if operand.index > 0 and "array" not in operand.type.kinds else ""
    takes_integers = call.has(Trait.ARITHMETIC) or call.has(Trait.ORDERING)
    return "an integer" if takes_integers and "number" not in operand.type.kinds else ""


class _CertLogicChecks(HostChecks):
    def check_rule(self, reporter: Reporter, member: Member, reading: Reading) -> None:
        """The validator lets these pass, and the rule fails when it gets there."""
        if reading.dialect.name != CERTLOGIC.dialect.name or reading.refusals:
            return
        failing = [item for item in reporter.facts.diagnostics if item.code is codes.CONSTANT_FAILURE]
        for call in reading.terms:
            operand = next((operand for operand in call.arguments if _needed_instead(call, operand)), None)
            if operand and not any(covers(call.node, item) for item in failing):
                message = f"in CertLogic, {quoted(call.name)} fails unless this is {_needed_instead(call, operand)}"
                reporter.report(codes.ARGUMENT_TYPE, operand.node, message, severity=Severity.WARNING)


# The fields of a certificate's entry for a vaccination, a test and a recovery.
_ENTRY_FIELDS = {
    "v": "tg vp mp ma dn sd dt co is ci",
    "t": "tg tt nm ma sc tr tc co is ci",
    "r": "tg fr co is df du ci",
}
_USUAL_PATHS = (
    *(f"payload.{path}" for path in ("ver", "nam", "dob", "v", "v.0", "t", "t.0", "r", "r.0")),
    *(f"payload.{entry}.0.{name}" for entry, names in _ENTRY_FIELDS.items() for name in names.split()),
    *(f"external.{name}" for name in ("validationClock", "valueSets", "countryCode", "exp", "iat")),
)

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
    rule_pattern=(
        r'"(?:plusTime|dccDateOfBirth|extractFromUVCI|not-before|not-after)"\s*:'
        r'|"external\.(?:validationClock|valueSets)|"payload\.[vtr]\.0'
    ),
    usual_paths=_USUAL_PATHS,
    checks=_CertLogicChecks(),
)
