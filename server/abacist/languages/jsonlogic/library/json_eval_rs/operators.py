"""json-eval-rs 0.0.116: the operators that it shares with other engines, and how it compiles a rule."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, is_truthy
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects, by_spelling
from abacist.languages.jsonlogic.library.evaluation import eager
from abacist.languages.jsonlogic.library.json_eval_rs import conversions, dates, numbers, tables, text
from abacist.languages.jsonlogic.library.json_eval_rs.compiling import compiled, is_negation, spliced
from abacist.languages.jsonlogic.library.json_eval_rs.conversions import (
    AS_NUMBER,
    follow,
    loosely_equal,
    numeric,
    segments,
    to_number,
)
from abacist.languages.jsonlogic.library.operators import Count, Fault, Operator, Run, Scope, Term
from abacist.languages.jsonlogic.library.shared import AS_BOOLEAN, ORDERINGS, every_item, short_circuit, variant
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import value_of
from abacist.semantics.doubles import remainder
from abacist.text.wording import quoted

_HASHED_SIZE = 32  # In a longer array, `in` compares text.
_LOOSE = {
    ("number", "number"): "",
    ("string", "string"): "",
    ("string", "number"): 'as numbers; `""` is 0, and other text is unequal',
    ("boolean", "any"): "as numbers",
    ("null", "any"): "null equals only null",
    ("array", "array"): "item by item",
}
_STRICT = {("any", "any"): "values of different types are unequal", ("array", "array"): "item by item"}
_PATHS = (
    "The path is a literal string, with dots or slashes; `#/` may start it, and every `properties/` is left out. "
    "The default also replaces null."
)


def _read(term: Term, scope: Scope) -> Value:
    steps = segments(term.arguments[0].literal)
    value = follow(_context(scope), steps) if steps else UNDEFINED
    if value is UNDEFINED:
        value = follow(scope.data, steps)
    if value is None or value is UNDEFINED:
        return scope.value(term.arguments[1]) if len(term.arguments) > 1 else None
    return value


def _context(scope: Scope) -> Value:
    """The values that `FOR` or a table condition adds to the data."""
    return scope.context if isinstance(scope.context, tables.Overlay) else None


def _not_strings(terms: Sequence[Term], what: str) -> Fault | None:
    wrong = next((term for term in terms if term.node.kind != "STRING"), None)
    return Fault(wrong.node, f"{what} must be a literal string in json-eval-rs") if wrong else None


def _refuse_path(term: Term) -> Fault | None:
    return _not_strings(term.arguments[:1], f"the path of {quoted(term.name)}")


def _refuse_keys(term: Term) -> Fault | None:
    keys = term.arguments[1]
    if keys.form != "array":
        return Fault(keys.node, "the keys of `missing_some` must be a literal array in json-eval-rs")
    return _not_strings(keys.arguments, "a key of `missing_some`")


def _absent(keys: list[str], data: Value) -> list[str]:
    return [key for key in keys if (steps := segments(key)) and follow(data, steps) in (None, UNDEFINED)]


def _missing_some(term: Term, scope: Scope) -> Value:
    need, keys = scope.values(term)
    absent = _absent(keys, scope.data)
    return [] if len(keys) - len(absent) >= conversions.to_size(need) else absent


def _negate(term: Term, scope: Scope) -> Value:
    operand = term.arguments[0]
    if is_negation(compiled(operand)):
        return scope.value(compiled(operand).arguments[0])
    return not is_truthy(scope.value(operand))


def _folding(combine: Callable[[float, float], float]) -> Run:
    def run(term: Term, scope: Scope) -> Value:
        numbers = [to_number(scope.value(operand)) for operand in spliced(term)]
        return scope.number(reduce(combine, numbers) if numbers else 0.0)

    return run


def _subtract(*values: Value) -> float:
    numbers = [to_number(value) for value in values]
    return reduce(operator.sub, numbers if len(numbers) > 1 else [0.0, *numbers])


def _divide(term: Term, scope: Scope) -> Value:
    result = to_number(scope.value(term.arguments[0])) if term.arguments else 0.0
    for argument in term.arguments[1:]:
        divisor = to_number(scope.value(argument))
        if divisor == 0:
            return None
        result /= divisor
    return scope.number(result)


def _remainder(left: Value, right: Value) -> float | None:
    return remainder(to_number(left), to_number(right)) if to_number(right) else None


def _extreme(name: str, pick: Callable[..., float | None]) -> Operator:
    run = numeric(lambda *values: pick(map(to_number, values), default=None))
    return variant(f"{name} (#operand*) number | null", run, coercion=AS_NUMBER, notes="Of no numbers it gives null.")


def _ordering(name: str) -> Operator:
    run = eager(lambda left, right: ORDERINGS[name](to_number(left) - to_number(right), 0))
    notes = "It always compares numbers, so two dates or other texts are both 0."
    return variant(name, run, count=Count.EXACT, coercion=AS_NUMBER, notes=notes)


def _contains(needle: Value, haystack: Value) -> bool:
    if not isinstance(haystack, list):
        return isinstance(haystack, str) and isinstance(needle, str) and needle in haystack
    if len(haystack) > _HASHED_SIZE and not any(isinstance(item, list | dict) for item in (needle, *haystack)):
        return _lookup_text(needle) in map(_lookup_text, haystack)
    return any(loosely_equal(needle, item) for item in haystack)


def _lookup_text(value: Value) -> str:
    if value is None:
        return "null"
    return conversions.number_text(value) if isinstance(value, float) else conversions.to_text(value)


def _if_null(term: Term, scope: Scope) -> Value:
    value = scope.value(term.arguments[0])
    return scope.value(term.arguments[1]) if value in (None, "") else value


def _unnegated_operand(root: Term) -> Term | None:
    """The operand that a whole rule of the form `{"-": [x]}` gives back without negating it."""
    root = compiled(root)
    if root.name != "-" or root.refusal or len(root.arguments) != 1:
        return None
    operand = compiled(root.arguments[0])
    return operand if operand.node.kind == "NUMBER" or (operand.name == "var" and len(operand.arguments) == 1) else None


def _run_whole(root: Term, scope: Scope) -> Value:
    operand = _unnegated_operand(root)
    return scope.number(to_number(scope.value(operand))) if operand else scope.value(root)


def _number_or(replacement: Value) -> Callable[[float], Value]:
    """Replaces a number that is not finite. Adding 0.0 turns -0.0 into 0.0."""
    return lambda number: number + 0.0 if math.isfinite(number) else replacement


_SPLICES = "A call of the same operator directly inside it is spliced into it."
_OPERATORS = [
    variant("var", _read, takes_bare=True, refuse=_refuse_path, notes=_PATHS),
    Operator(
        "$ref ref (path default?) any",
        "Reads a value from the data, as `var` does. In a schema its path names a field or a parameter.",
        '["#/order/properties/total", 0] ==> 0',
        _read,
        takes_bare=True,
        refuse=_refuse_path,
        notes=_PATHS,
        traits=(Trait.READS_VALUE, Trait.TAKES_PATH, Trait.NAMES_FIELD),
    ),
    variant(
        "missing",
        lambda term, scope: _absent(scope.values(term), scope.data),
        takes_bare=True,
        refuse=lambda term: _not_strings(term.arguments, "a key of `missing`"),
        notes="The keys are literal strings. Null counts as missing.",
    ),
    variant("missing_some", _missing_some, refuse=_refuse_keys, notes="The keys are a literal array of strings."),
    variant(
        "if (condition value otherwise) any",
        summary="Gives the second argument if the first holds, and otherwise the third.",
        example='[0, "yes", "no"] ==> "no"',
        notes="It does not chain: a fourth argument is ignored.",
        surplus_help="put each further condition in an `if` of its own, as the third argument",
    ),
    variant("and", short_circuit(stops_at=False, when_empty=True, operands=spliced)),
    variant("or", short_circuit(stops_at=True, when_empty=False, operands=spliced)),
    variant(
        "! not (#operand) boolean",
        _negate,
        takes_bare=True,
        notes="Two in a row cancel out, and give the operand itself instead of a boolean.",
    ),
    variant("==", eager(loosely_equal), count=Count.EXACT, equality=_LOOSE),
    variant("!=", eager(lambda left, right: not loosely_equal(left, right)), count=Count.EXACT, equality=_LOOSE),
    variant("===", eager(conversions.strictly_equal), count=Count.EXACT, equality=_STRICT),
    variant(
        "!==",
        eager(lambda left, right: not conversions.strictly_equal(left, right)),
        count=Count.EXACT,
        equality=_STRICT,
    ),
    *map(_ordering, ORDERINGS),
    variant("+", _folding(operator.add), coercion=AS_NUMBER, notes=_SPLICES),
    variant("*", _folding(operator.mul), coercion=AS_NUMBER, notes=f"Of no numbers it gives 0. {_SPLICES}"),
    variant(
        "- (#first? #operand*) number",
        numeric(_subtract),
        coercion=AS_NUMBER,
        notes="As a whole rule it fails to negate a lone number or `var`.",
    ),
    variant("/ (#dividend? #divisor*) number | null", _divide, coercion=AS_NUMBER, notes="A zero divisor gives null."),
    variant(
        "% (#dividend #divisor) number | null",
        numeric(_remainder),
        count=Count.EXACT,
        coercion=AS_NUMBER,
        notes="A zero divisor gives null.",
    ),
    _extreme("min", min),
    _extreme("max", max),
    variant(
        "in",
        eager(_contains),
        count=Count.EXACT,
        notes=f"Items are compared as by `==`, or by their text in an array of more than {_HASHED_SIZE}.",
    ),
    variant("merge"),
    variant("reduce"),
    *(variant(name, count=Count.EXACT) for name in ("map", "filter", "some", "none")),
    variant("all", every_item(when_empty=True), count=Count.EXACT, notes="It is true for an empty array."),
    Operator(
        "xor (#left #right) boolean",
        "Tells whether exactly one of two values is true.",
        "[1, 0] ==> true",
        eager(lambda left, right: is_truthy(left) != is_truthy(right)),
        Count.EXACT,
        coercion=AS_BOOLEAN,
    ),
    Operator(
        "ifnull IFNULL (value fallback) any",
        'Gives the fallback in place of null or `""`.',
        '["", "none"] ==> "none"',
        _if_null,
        Count.EXACT,
        infer=lambda types: types[0].without("null") | types[1],
    ),
    Operator(
        "isempty ISEMPTY (value) boolean",
        'Tells whether a value is null or `""`. An empty array is not.',
        "[[]] ==> false",
        eager(lambda value: value in (None, "")),
        takes_bare=True,
    ),
    Operator("empty EMPTY () string", "Gives the empty string.", '[] ==> ""', lambda term, scope: "", is_quoting=True),
    Operator(
        "return (data) any",
        "Gives its operand as data, without running anything in it.",
        '{"var": "a"} ==> {"var": "a"}',
        lambda term, scope: value_of(term.operand, keeps_points=True),
        is_quoting=True,
    ),
    *numbers.OPERATORS,
    *text.OPERATORS,
    *dates.OPERATORS,
    *tables.OPERATORS,
]

JSON_EVAL_RS = Dialect(
    "json-eval-rs",
    by_spelling(replace(item, group="Under `json-eval-rs`") for item in _OPERATORS),
    Objects.FIRST_KEY,
    conversions.number_text,
    segments,
    compiles=True,
    empty_object_is_null=True,
    number=_number_or(None),
    has_only_finite_numbers=True,
    orders_text=False,
    finds_objects=True,
    quoting="return",
    run_whole=_run_whole,
    unnegated_operand=_unnegated_operand,
)
JSON_EVAL_RS_SAFE_NAN = replace(
    JSON_EVAL_RS, name="json-eval-rs+safe-nan", variant_of=JSON_EVAL_RS.name, number=_number_or(0.0)
)
