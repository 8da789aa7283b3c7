"""The json-logic organisation's suites, and what json-logic-engine and datalogic agree on where those are silent."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from abacist.languages.jsonlogic.data.types import ARRAY, NEVER, NULL, Type, union
from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, kind_of, write
from abacist.languages.jsonlogic.library import ecmascript, shared
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects, by_spelling
from abacist.languages.jsonlogic.library.ecmascript import STRICT, member, to_text
from abacist.languages.jsonlogic.library.evaluation import INVALID_ARGUMENTS, Unknown, eager
from abacist.languages.jsonlogic.library.operators import (
    AFTER_FIRST,
    Coercion,
    Count,
    Operator,
    Run,
    Scope,
    Term,
    opaque,
)
from abacist.languages.jsonlogic.library.shared import ORDERINGS, short_circuit, variant
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import value_of
from abacist.semantics.constants import Failure
from abacist.semantics.doubles import clamped, remainder
from abacist.text.utf16 import code_units
from abacist.text.wording import quoted

_NAN = "NaN"
_NOT_A_NUMBER = "With `NaN` when an operand is not a number and cannot be read as one."


class Thrown(Failure):
    """What `throw` raises, which is meant to fail."""


def _shown(value: Value) -> str:
    return quoted(write(value, ecmascript.number_text), 40)


def _number(value: Value) -> float:
    number = math.nan if isinstance(value, list | dict) else ecmascript.to_number(value)
    if math.isnan(number):
        raise Failure(f"{_shown(value)} is not a number", _NAN)
    return number


_AS_NUMBER = Coercion(
    "number",
    _number,
    {
        "string": "the number that it spells; 0 if it is empty, otherwise it throws",
        "boolean": "1 or 0",
        "null": "0",
        "array": "throws",
        "object": "throws",
    },
)
_LOOSE = {
    ("number", "number"): "",
    ("string", "string"): "as text",
    ("string", "number"): "as numbers; it throws for other text",
    ("boolean", "any"): "as numbers",
    ("null", "string"): 'unequal, unless it is `""`',
    ("null", "any"): "as numbers, so null equals 0",
    ("array", "any"): "throws",
}


def _arithmetic(signature: str, combine: Callable[[float, float], float], unit: float, notes: str = "") -> Operator:
    """`unit` stands to the left of a lone operand."""

    def run(term: Term, scope: Scope) -> float:
        values = _counted_values(term, scope)
        if term.name in ("+", "-") and _is_computed_list(term, values):
            raise Unknown  # Both engines take it for the operands, though json-logic-engine may not once compiled.
        numbers = [_number(value) for value in values]
        result = reduce(combine, numbers if len(numbers) > 1 else [unit, *numbers])
        if math.isnan(result):
            raise Failure("the result is not a number", _NAN)
        return result

    return variant(signature, run, takes_bare=True, spreads=True, coercion=_AS_NUMBER, fails=_NOT_A_NUMBER, notes=notes)


def _is_computed_list(term: Term, values: list[Value]) -> bool:
    """Whether the lone argument is a call that gives an array of numbers or booleans."""
    if term.is_bare or len(values) != 1 or term.arguments[0].form != "call":
        return False
    return isinstance(values[0], list) and all(isinstance(item, bool | float) for item in values[0])


def _counted_values(term: Term, scope: Scope) -> list[Value]:
    values = scope.values(term)
    if term.operator and len(values) < term.operator.needs:
        raise Failure(f"{quoted(term.name)} is given too few arguments", INVALID_ARGUMENTS)
    return values


def _divide(left: float, right: float) -> float:
    if not right:
        raise Failure("the divisor is zero", _NAN)
    return left / right


def _extreme(name: str, pick: Callable[[list[float]], float]) -> Operator:
    def run(term: Term, scope: Scope) -> float:
        values = _counted_values(term, scope)
        for value in values:
            if not isinstance(value, float):
                raise Failure(f"`{name}` takes only numbers, and {_shown(value)} is none", INVALID_ARGUMENTS)
        return pick(values)

    fails = "With `Invalid Arguments` for anything but numbers."
    return variant(f"{name} (number+) number", run, takes_bare=True, spreads=True, fails=fails)


def _chained(holds: Callable[[Value, Value], bool]) -> Run:
    def run(term: Term, scope: Scope) -> bool:
        left = scope.value(term.arguments[0])
        for argument in term.arguments[1:]:
            right = scope.value(argument)
            if not holds(left, right):
                return False
            left = right
        return True

    return run


def _comparison(name: str, holds: Callable[[Value, Value], bool]) -> Operator:
    def compare(left: Value, right: Value) -> bool:
        if isinstance(left, str) and isinstance(right, str):
            return holds(code_units(left), code_units(right))
        if {kind_of(left), kind_of(right)} == {"string", "null"}:  # Against null, neither engine throws for text.
            return ecmascript.ordered(holds, left, right) if name in ORDERINGS else holds(left or "", right or "")
        return holds(_number(left), _number(right))

    notes = "Each operand is compared with the next. Two strings are compared as text, and anything else as numbers."
    if name in ORDERINGS:
        signature = f"{name} (#left #right+) boolean"
        return variant(signature, _chained(compare), coercion=_AS_NUMBER, fails=_NOT_A_NUMBER, notes=notes)
    return variant(
        f"{name} (left right+) boolean", _chained(compare), equality=_LOOSE, fails=_NOT_A_NUMBER, notes=notes
    )


def _climb(scope: Scope, levels: int) -> Value:
    """Each iterator is two levels: the one that holds `index`, and the data around it."""
    for _ in range(levels // 2):
        if scope.above is None:
            return UNDEFINED
        scope = scope.above
    data = scope.data  # This raises Unknown if no data is given. The context is then unknown too.
    return scope.context if levels % 2 else data


def _follow(term: Term, scope: Scope) -> Value:
    steps = scope.values(term)
    if steps and isinstance(steps[0], list) and len(steps[0]) == 1 and isinstance(steps[0][0], float):
        data, steps = _climb(scope, abs(clamped(steps[0][0], -10_000, 10_000))), steps[1:]
    else:
        data = scope.data
    return reduce(lambda value, step: member(value, to_text(step)), steps, data)


def _value(term: Term, scope: Scope) -> Value:
    value = _follow(term, scope)
    return None if value is UNDEFINED else value


def _read(term: Term, scope: Scope) -> Value:
    values = scope.values(term)[:2]
    if values and isinstance(values[0], str) and values[0].startswith("../"):
        raise Unknown  # json-logic-engine climbs here, and datalogic does not.
    return ecmascript.read_path(scope.data, *values)


def _absent(keys: Value, data: Value) -> list[Value]:
    return [key for key in keys if reduce(member, ecmascript.segments(to_text(key)), data) is UNDEFINED]


def _missing_some(term: Term, scope: Scope) -> Value:
    need, keys = _counted_values(term, scope)[:2]
    if keys is None:
        raise Unknown
    absent = _absent(keys, scope.data) if isinstance(keys, list | str) else []
    if not absent or len(keys) - len(absent) >= ecmascript.to_number(need):
        return []
    if isinstance(keys, str):
        raise Unknown  # json-logic-engine takes each character for a key, and datalogic finds none missing.
    return absent


def _iterator(name: str) -> Operator:
    base = variant(name)
    gives_array = base.result == ARRAY

    def run(term: Term, scope: Scope) -> Value:
        assert base.run
        if gives_array and any(argument.node.kind == "null" for argument in term.used):
            raise Failure(f"`{name}` cannot take a literal null", INVALID_ARGUMENTS)
        if not gives_array and scope.value(term.arguments[0]) is None:
            raise Failure(f"`{name}` needs an array, and is given null", INVALID_ARGUMENTS)
        return base.run(term, scope)

    cause = "an argument is a literal null" if gives_array else "the array is null"
    return replace(base, run=run, fails=f"With `Invalid Arguments` when {cause}.")


def _reduce(term: Term, scope: Scope) -> Value:
    if len(term.arguments) > 2:
        return shared.reduce_items(term, scope)
    items = scope.value(term.arguments[0])
    if not (isinstance(items, list) and items):
        raise Unknown  # The suites are silent, and the engines disagree.
    return shared.fold_items(term, scope, items[1:], items[0])


def _coalesce(term: Term, scope: Scope) -> Value:
    return next((value for value in map(scope.value, term.arguments) if value is not None), None)


def _coalesced_type(types: Sequence[Type]) -> Type:
    return union(type_.without("null") for type_ in types[:-1]) | types[-1] if types else NULL


def _throw(error: Value = None) -> Value:
    name = to_text(error.get("type") if isinstance(error, dict) else error)
    raise Thrown(f"the rule throws {_shown(error)}", name)


def _try(term: Term, scope: Scope) -> Value:
    inner = scope
    for argument in term.arguments[:-1]:
        try:
            return inner.value(argument)
        except Failure as failure:
            inner = scope.inner({"type": failure.name})
    if not term.arguments:
        raise Unknown
    return inner.value(term.arguments[-1])


_EXTENSIONS_BY_ENGINE = {
    "json-logic-engine and datalogic": "length keys",
    "json-logic-engine": "get pipe eachKey every not",
    "datalogic": (
        "abs ceil floor starts_with ends_with upper lower trim split sort slice group_by distinct values entries "
        "switch match type datetime timestamp parse_date format_date date_diff now fractional sem_ver "
        "tensor zeros full scatter rle_expand one_hot stack concat unstack reshape transpose pad crop cast normalize "
        "argmax gather to_list shape dtype"
    ),
}
EXTENSIONS = [
    # Some of them take objects that are not rules, or bring data of their own.
    replace(
        opaque(name, f"An extension in {engines}. The suites do not define it, so it is given no value."),
        scoped=AFTER_FIRST,
        is_quoting=name == "eachKey",
    )
    for engines, names in _EXTENSIONS_BY_ENGINE.items()
    for name in names.split()
]

_OPERATORS = [
    variant(
        "var (path? default?) any",
        _read,
        takes_bare=True,
        spreads=True,
        notes="Steps are separated by dots. The default replaces an absent value, but not null.",
    ),
    Operator(
        "val (step*) any",
        "Reads a value from the data. Each argument is one step of the path, and dots are not special.",
        '["user", "age"] ==> null',
        _value,
        takes_bare=True,
        spreads=True,
        notes="A first step of `[2]` climbs out of one iterator, and `[1]` to the level that holds its `index`.",
        traits=(Trait.READS_VALUE, Trait.TAKES_STEPS),
    ),
    Operator(
        "exists (step*) boolean",
        "Tells whether the data has a value, even null, at a path. Each argument is one step.",
        '["user", "age"] ==> false',
        lambda term, scope: _follow(term, scope) is not UNDEFINED,
        takes_bare=True,
        spreads=True,
        traits=(Trait.TAKES_STEPS,),
    ),
    variant(
        "missing",
        lambda term, scope: _absent(scope.values(term), scope.data),
        takes_bare=True,
        spreads=True,
        notes="A key that holds null is not missing.",
    ),
    variant("missing_some", _missing_some, takes_bare=True, spreads=True),
    variant("if"),
    variant("and", short_circuit(stops_at=False, when_empty=False)),
    variant("or", short_circuit(stops_at=True, when_empty=False)),
    variant("!", count=Count.ANY, takes_bare=True),
    variant("!!", count=Count.ANY, takes_bare=True),
    *(_comparison(name, holds) for name, holds in {"==": operator.eq, "!=": operator.ne, **ORDERINGS}.items()),
    variant("=== (left right+) boolean", _chained(ecmascript.strictly_equal), equality=STRICT),
    variant("!== (left right+) boolean", _chained(lambda *pair: not ecmascript.strictly_equal(*pair)), equality=STRICT),
    _arithmetic("+", operator.add, 0.0),
    _arithmetic("-", operator.sub, 0.0),
    _arithmetic("*", operator.mul, 1.0),
    _arithmetic("/", _divide, 1.0, "Of a lone number it gives the reciprocal. A zero divisor throws `NaN`."),
    _arithmetic("% (#dividend #divisor+) number", remainder, math.nan, "A zero divisor throws `NaN`."),
    _extreme("min", min),
    _extreme("max", max),
    variant("cat", eager(ecmascript.concatenate), takes_bare=True, spreads=True, coercion=ecmascript.AS_TEXT),
    variant(
        "substr (text #start? #length?) string",
        eager(ecmascript.substring),
        takes_bare=True,
        spreads=True,
        coercion=ecmascript.AS_NUMBER,
        notes="A negative length leaves that many characters off the end.",
    ),
    variant(
        "in",
        eager(ecmascript.contains),
        count=Count.ANY,
        takes_bare=True,
        spreads=True,
        notes="Items are compared as by `===`.",
    ),
    variant("merge", takes_bare=True, spreads=True),
    *map(_iterator, ["map", "filter", "all", "some", "none"]),
    variant(
        "reduce (array rule initial?) any", _reduce, notes="Without an initial value it starts from the first item."
    ),
    Operator(
        "?? (operand*) any",
        "Gives the first operand that is not null.",
        "[null, 0, 1] ==> 0",
        _coalesce,
        takes_bare=True,
        infer=_coalesced_type,
    ),
    Operator(
        "throw (error) any",
        "Fails with an error, given as its type or as an object that has a `type`.",
        '"Not allowed" ==> fails: Not allowed',
        eager(_throw),
        count=Count.ANY,
        takes_bare=True,
        infer=lambda types: NEVER,
        fails="Always.",
    ),
    Operator(
        "try (attempt* fallback*) any",
        "Gives the first argument that does not fail. Each later one has the error before it as its data.",
        '[{"/": [1, 0]}, {"val": "type"}] ==> "NaN"',
        _try,
        takes_bare=True,
        scoped=AFTER_FIRST,
        infer=union,
        fails="When its last argument does.",
        traits=(Trait.CATCHES,),
    ),
    Operator(
        "preserve (data) any",
        "Gives its operand as data, without running anything in it.",
        '{"var": "a"} ==> {"var": "a"}',
        lambda term, scope: value_of(term.operand),
        is_quoting=True,
    ),
]

COMMUNITY = Dialect(
    "community",
    by_spelling([*_OPERATORS, *EXTENSIONS]),
    Objects.REFUSED,
    ecmascript.number_text,
    ecmascript.segments,
    names_failures=True,
    quoting="preserve",
)
