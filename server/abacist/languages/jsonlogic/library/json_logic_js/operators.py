"""json-logic-js 2.0.5, the original engine. It checks almost nothing, and leaves coercion to JavaScript."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from abacist.languages.jsonlogic.data.types import NUMBER, union
from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, kind_of
from abacist.languages.jsonlogic.library import ecmascript
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects, by_spelling
from abacist.languages.jsonlogic.library.ecmascript import AS_NUMBER, AS_TEXT, STRICT, parse_float, read_path, to_number
from abacist.languages.jsonlogic.library.evaluation import Unknown, eager
from abacist.languages.jsonlogic.library.operators import Coercion, Count, Operator, Run, Scope, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS, short_circuit, variant
from abacist.semantics.constants import Failure
from abacist.semantics.doubles import divide, remainder

_LEADING_NUMBER = Coercion(
    "number",
    parse_float,
    {
        "string": 'the number that it starts with, so `"3px"` is 3; otherwise NaN',
        "boolean": "NaN",
        "null": "NaN",
        "array": "as its text: `[]` is NaN and `[1, 2]` is 1",
        "object": "NaN",
    },
)
_LOOSE = {
    ("number", "number"): "",
    ("string", "string"): "",
    ("string", "number"): 'as numbers; `""` is 0',
    ("boolean", "any"): "as numbers",
    ("null", "any"): "null equals only null",
    ("array", "array"): "by identity, not by their items",
    ("array", "any"): "the array as its text",
}


def _read(term: Term, scope: Scope) -> Value:
    return read_path(scope.data, *scope.values(term)[:2])


def _holds_call(value: Value) -> bool:
    """Whether the engine, given this data as a rule, would take some of it for a call."""
    return any(map(_holds_call, value)) if isinstance(value, list) else isinstance(value, dict) and len(value) == 1


def _absent(keys: list[Value], data: Value) -> list[Value]:
    def is_absent(key: Value) -> bool:
        # The engine builds a `var` rule around each key, so an array is a path with a default.
        parts = key if isinstance(key, list) else [key]
        if _holds_call(parts):
            raise Unknown
        return read_path(data, *parts[:2]) in (None, "")

    return [key for key in (keys[0] if keys and isinstance(keys[0], list) else keys) if is_absent(key)]


def _missing_some(term: Term, scope: Scope) -> Value:
    need, keys = scope.values(term)[:2]
    if keys is None or keys is UNDEFINED:
        raise Failure(f"`missing_some` throws when its keys are {kind_of(keys)}")
    absent = _absent(keys if isinstance(keys, list) else [keys], scope.data)
    return [] if to_number(ecmascript.member(keys, "length")) - len(absent) >= to_number(need) else absent


def _binary(function: Callable[[Value, Value], Value]) -> Run:
    return eager(lambda left=UNDEFINED, right=UNDEFINED: function(left, right))


def _ordering(name: str) -> Operator:
    def run(left: Value = UNDEFINED, right: Value = UNDEFINED, last: Value = UNDEFINED) -> bool:
        holds = ORDERINGS[name]
        return ecmascript.ordered(holds, left, right) and (last is UNDEFINED or ecmascript.ordered(holds, right, last))

    notes = "Two strings or arrays are compared as text."
    if name in (">", ">="):
        return variant(name, eager(run), coercion=AS_NUMBER, notes=notes)
    notes += " With three arguments it tells whether the second lies between the others."
    return variant(f"{name} (#left #right #upper?) boolean", eager(run), coercion=AS_NUMBER, notes=notes)


def _subtract(left: Value = UNDEFINED, right: Value = UNDEFINED) -> float:
    return -to_number(left) if right is UNDEFINED else to_number(left) - to_number(right)


def _extreme(name: str, pick: Callable[..., float], empty: float) -> Operator:
    def run(*values: Value) -> float:
        numbers = [to_number(value) for value in values]
        if any(map(math.isnan, numbers)):
            return math.nan
        return pick(numbers, default=empty, key=lambda number: (number, math.copysign(1, number)))

    return variant(name, eager(run), coercion=AS_NUMBER, notes=f"Of no numbers it gives {ecmascript.to_text(empty)}.")


_LENIENT = [
    variant(
        "var (path? default?) any",
        _read,
        notes="Steps are separated by dots. The default replaces an absent value, but not null.",
    ),
    variant(
        "missing",
        lambda term, scope: _absent(scope.values(term), scope.data),
        notes='Null and `""` count as missing. The keys may be given as one array.',
    ),
    variant("and", short_circuit(stops_at=False, when_empty=UNDEFINED)),
    variant("or", short_circuit(stops_at=True, when_empty=UNDEFINED)),
    *map(variant, ["if", "!", "!!", "merge", "map", "filter", "all", "some", "none"]),
    variant("reduce (array rule initial?) any", notes="Without an initial value it starts from null."),
    variant("==", _binary(ecmascript.loosely_equal), equality=_LOOSE),
    variant("!=", _binary(lambda left, right: not ecmascript.loosely_equal(left, right)), equality=_LOOSE),
    variant("===", _binary(ecmascript.strictly_equal), equality=STRICT),
    variant("!==", _binary(lambda left, right: not ecmascript.strictly_equal(left, right)), equality=STRICT),
    *map(_ordering, ORDERINGS),
    variant(
        "+",
        eager(lambda *values: reduce(lambda total, value: total + parse_float(value), values, 0.0)),
        coercion=_LEADING_NUMBER,
    ),
    variant("- (#left #right?) number", eager(_subtract), coercion=AS_NUMBER),
    variant(
        "/ (#dividend #divisor) number",
        _binary(lambda left, right: divide(to_number(left), to_number(right))),
        coercion=AS_NUMBER,
        notes="A zero divisor gives an infinity or NaN.",
    ),
    variant("%", _binary(lambda left, right: remainder(to_number(left), to_number(right))), coercion=AS_NUMBER),
    _extreme("min", min, math.inf),
    _extreme("max", max, -math.inf),
    variant("cat", eager(ecmascript.concatenate), coercion=AS_TEXT),
    variant(
        "substr (text #start? #length?) string",
        eager(ecmascript.substring),
        coercion=AS_NUMBER,
        notes="It counts UTF-16 units. A negative length leaves that many off the end.",
    ),
    variant("in", eager(ecmascript.contains), notes="Items are compared as by `===`."),
    Operator(
        "log (value) any",
        "Prints a value to the console, and gives it back.",
        '["here"] ==> "here"',
        eager(lambda value=UNDEFINED: value),
        infer=lambda types: union(types[:1]),
    ),
]
_COUNTED = [
    variant(
        "* (#operand+) number",
        eager(lambda *values: reduce(lambda left, right: parse_float(left) * parse_float(right), values)),
        coercion=_LEADING_NUMBER,
        infer=lambda types: types[0] if len(types) == 1 else NUMBER,
        fails="With no arguments.",
        notes="A lone argument is given back as it is.",
    ),
    variant("missing_some", _missing_some, fails="When the keys are null or not given."),
]

JSON_LOGIC_JS = Dialect(
    "json-logic-js",
    by_spelling(
        [
            *(replace(operator, count=Count.ANY, takes_bare=True) for operator in _LENIENT),
            *(replace(operator, takes_bare=True) for operator in _COUNTED),
        ]
    ),
    Objects.DATA,
    ecmascript.number_text,
    ecmascript.segments,
    is_javascript=True,
)
