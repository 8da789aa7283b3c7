"""The operators that every engine has, as far as the engines agree. Each dialect completes them with `variant`."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from abacist.languages.jsonlogic.data.types import ANY, NULL, Type, union
from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, is_truthy, string_text
from abacist.languages.jsonlogic.library.evaluation import eager
from abacist.languages.jsonlogic.library.operators import Coercion, Operator, Run, Scope, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.table import Risk
from abacist.text.spans import Edit, Fix
from abacist.text.wording import quoted

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
BODY = range(1, 2)  # The second argument of an iterator.

AS_BOOLEAN = Coercion(
    "boolean",
    is_truthy,
    {
        "number": "false for 0 and NaN",
        "string": 'false for `""` alone, so `"0"` is true',
        "null": "false",
        "array": "false for `[]` alone",
        "object": "true",
    },
)


def argument(term: Term, index: int, scope: Scope) -> Value:
    return scope.value(term.arguments[index]) if index < len(term.arguments) else UNDEFINED


def choose(term: Term, scope: Scope) -> Value:
    arguments = term.arguments
    for index in range(0, len(arguments) - 1, 2):
        if is_truthy(scope.value(arguments[index])):
            return scope.value(arguments[index + 1])
    return scope.value(arguments[-1]) if len(arguments) % 2 else None


def conditions(term: Term) -> Sequence[Term]:
    return term.used[:-1:2]


def branches(term: Term) -> list[Term]:
    used = term.used
    return [*used[1::2], *(used[-1:] if len(used) % 2 else ())]


def results_of(term: Term) -> Iterator[Term | None]:
    """The branches whose value may become a term's, through any nested `if`. None stands for a missing else."""
    if not term.has(Trait.CHOOSES):
        yield term
        return
    for branch in branches(term):
        yield from results_of(branch)
    if len(term.used) % 2 == 0:
        yield None


def is_short_circuit(term: Term) -> bool:
    return term.has(Trait.STOPS_AT_FALSE) or term.has(Trait.STOPS_AT_TRUE)


def is_condition(term: Term, root_is_one: bool = False) -> bool:
    """Whether only the truth of a term's value is used."""
    parent = term.parent
    if parent is None:
        return root_is_one
    if parent.has(Trait.CHOOSES):
        return (term.index % 2 == 0 and term.index < len(parent.used) - 1) or is_condition(parent, root_is_one)
    if parent.has(Trait.TESTS_ITEMS):
        return term.index == 1
    if is_short_circuit(parent):
        is_guard = parent.has(Trait.STOPS_AT_FALSE) and term is not parent.arguments[-1]
        return is_guard or is_condition(parent, root_is_one)
    return parent.operator is not None and parent.operator.coercion is AS_BOOLEAN


def read_fix(string: Term) -> Fix:
    """Turns a string into a read of the path that it spells."""
    edit = Edit(string.node.start, string.node.end, f'{{"var": {string_text(string.literal)}}}')
    return Fix(f"Read {quoted(string.literal)} from the data with `var`", (edit,))


def _branch_type(types: Sequence[Type]) -> Type:
    return union(types[1::2]) | (types[-1] if len(types) % 2 else NULL)


def short_circuit(
    stops_at: bool, when_empty: Value, operands: Callable[[Term], Sequence[Term]] = lambda term: term.arguments
) -> Run:
    """Gives the first operand whose truth is `stops_at`, or else the last."""

    def run(term: Term, scope: Scope) -> Value:
        value = when_empty
        for operand in operands(term):
            value = scope.value(operand)
            if is_truthy(value) == stops_at:
                break
        return value

    return run


def _rounds(term: Term, scope: Scope, items: Value) -> Iterator[tuple[Value, Value]]:
    """Each item of an array, with what the iterator's rule makes of it."""
    for index, item in enumerate(items if isinstance(items, list) else ()):
        yield item, argument(term, 1, scope.inner(item, {"index": float(index)}))


def map_items(term: Term, scope: Scope) -> Value:
    results = [result for _, result in _rounds(term, scope, argument(term, 0, scope))]
    scope.spend_on(results)
    return results


def filter_items(term: Term, scope: Scope) -> Value:
    return [item for item, result in _rounds(term, scope, argument(term, 0, scope)) if is_truthy(result)]


def some_item(term: Term, scope: Scope) -> bool:
    return any(is_truthy(result) for _, result in _rounds(term, scope, argument(term, 0, scope)))


def no_item(term: Term, scope: Scope) -> bool:
    return not some_item(term, scope)


def every_item(when_empty: bool) -> Run:
    def run(term: Term, scope: Scope) -> bool:
        items = argument(term, 0, scope)
        if not isinstance(items, list):
            return False
        return all(is_truthy(result) for _, result in _rounds(term, scope, items)) if items else when_empty

    return run


def fold_items(term: Term, scope: Scope, items: Value, accumulator: Value) -> Value:
    for item in items if isinstance(items, list) else ():
        accumulator = argument(term, 1, scope.inner({"current": item, "accumulator": accumulator}))
    return accumulator


def reduce_items(term: Term, scope: Scope) -> Value:
    items = argument(term, 0, scope)
    return fold_items(term, scope, items, argument(term, 2, scope) if len(term.arguments) > 2 else None)


def _merge(*values: Value) -> Value:
    return [item for value in values for item in (value if isinstance(value, list) else [value])]


def _operand_type(types: Sequence[Type]) -> Type:
    return union(types) if types else ANY


def _reduced_type(types: Sequence[Type]) -> Type:
    return types[1] | types[2] if len(types) > 2 else ANY


_ITEM = 'Inside the rule the data is the item alone, which `{"var": ""}` reads.'
_TESTS_FIRST_ITEM = "the array is the list of arguments; to test the array itself, put it in another"
_POSITIVE = '[[1, -2], {">": [{"var": ""}, 0]}] ==> '

_NO_RESULT = Risk("Only in the `community` dialect, with `NaN`, if infinite operands leave no result.")
_ZERO_DIVISOR = Risk(
    "Only in the `community` dialect, with `NaN`, if a divisor is zero.",
    "In the others, a zero divisor gives null, NaN or an infinity.",
)

_OPERATORS = [
    Operator(
        "var (path default?) any",
        "Reads a value from the data by its path.",
        '["age", 18] ==> 18',
        traits=(Trait.READS_VALUE, Trait.TAKES_PATH),
    ),
    Operator(
        "missing (key*) array",
        "Lists the keys for which the data has no value.",
        '["name"] ==> ["name"]',
        traits=(Trait.TAKES_KEYS,),
    ),
    Operator(
        "missing_some (need keys) array",
        "Gives `[]` if the data has at least `need` of the keys, and otherwise lists those that it lacks.",
        '[1, ["phone", "email"]] ==> ["phone", "email"]',
        traits=(Trait.TAKES_KEYS,),
    ),
    Operator(
        "if ?: (condition* value* otherwise?) any",
        "Gives the value after the first condition that holds, or else a last argument without a condition, or null.",
        '[false, "a", true, "b", "c"] ==> "b"',
        choose,
        infer=_branch_type,
        traits=(Trait.CHOOSES,),
    ),
    Operator(
        "and (operand*) any",
        "Gives the first operand that is false, or else the last. The rest are not evaluated.",
        '[1, "", 2] ==> ""',
        infer=_operand_type,
        traits=(Trait.STOPS_AT_FALSE,),
    ),
    Operator(
        "or (operand*) any",
        "Gives the first operand that is true, or else the last. The rest are not evaluated.",
        '[0, "a", 2] ==> "a"',
        infer=_operand_type,
        traits=(Trait.STOPS_AT_TRUE,),
    ),
    Operator(
        "! (#operand) boolean",
        "Tells whether a value is false.",
        "[[]] ==> true",
        eager(lambda value=None: not is_truthy(value)),
        coercion=AS_BOOLEAN,
        traits=(Trait.NEGATES, Trait.TAKES_WHOLE_ARRAY),
        surplus_help=_TESTS_FIRST_ITEM,
    ),
    Operator(
        "!! (#operand) boolean",
        "Tells whether a value is true.",
        '["0"] ==> true',
        eager(lambda value=None: is_truthy(value)),
        coercion=AS_BOOLEAN,
        traits=(Trait.TAKES_WHOLE_ARRAY,),
        surplus_help=_TESTS_FIRST_ITEM,
    ),
    Operator(
        "== (left right) boolean",
        "Tells whether values are equal after coercion.",
        '[1, "1"] ==> true',
        traits=(Trait.EQUALITY,),
    ),
    Operator(
        "!= (left right) boolean",
        "Tells whether values differ after coercion.",
        '[1, "1"] ==> false',
        traits=(Trait.EQUALITY, Trait.TRUE_IF_DIFFERENT),
    ),
    Operator(
        "=== (left right) boolean",
        "Tells whether values are equal and of one type.",
        '[1, "1"] ==> false',
        traits=(Trait.EQUALITY, Trait.STRICT),
    ),
    Operator(
        "!== (left right) boolean",
        "Tells whether values differ in type or value.",
        '[1, "1"] ==> true',
        traits=(Trait.EQUALITY, Trait.STRICT, Trait.TRUE_IF_DIFFERENT),
    ),
    Operator(
        "< (#left #right) boolean",
        "Tells whether a value is less than the next.",
        '[9, "10"] ==> true',
        traits=(Trait.ORDERING,),
        on_numbers=Risk(),
    ),
    Operator(
        "<= (#left #right) boolean",
        "Tells whether a value is at most the next.",
        "[2, 2] ==> true",
        traits=(Trait.ORDERING,),
        on_numbers=Risk(),
    ),
    Operator(
        "> (#left #right) boolean",
        "Tells whether a value is greater than the next.",
        "[2, 2] ==> false",
        traits=(Trait.ORDERING,),
        on_numbers=Risk(),
    ),
    Operator(
        ">= (#left #right) boolean",
        "Tells whether a value is at least the next.",
        '["10", 9] ==> true',
        traits=(Trait.ORDERING,),
        on_numbers=Risk(),
    ),
    Operator(
        "+ (#operand*) number",
        "Adds numbers.",
        '[1, "10"] ==> 11',
        traits=(Trait.ARITHMETIC, Trait.SUM_OR_PRODUCT),
        on_numbers=_NO_RESULT,
    ),
    Operator(
        "- (#first #operand*) number",
        "Subtracts from the first number, or negates a lone one.",
        "[5, 2] ==> 3",
        traits=(Trait.ARITHMETIC,),
        on_numbers=_NO_RESULT,
    ),
    Operator(
        "* (#operand*) number",
        "Multiplies numbers.",
        '[2, "3"] ==> 6',
        traits=(Trait.ARITHMETIC, Trait.SUM_OR_PRODUCT),
        on_numbers=_NO_RESULT,
    ),
    Operator(
        "/ (#dividend #divisor*) number",
        "Divides the first number.",
        "[7, 2] ==> 3.5",
        traits=(Trait.ARITHMETIC, Trait.DIVIDES),
        on_numbers=_ZERO_DIVISOR,
    ),
    Operator(
        "% (#dividend #divisor) number",
        "Gives the remainder, with the dividend's sign.",
        "[-7, 2] ==> -1",
        traits=(Trait.ARITHMETIC, Trait.DIVIDES),
        on_numbers=_ZERO_DIVISOR,
    ),
    Operator(
        "min (#operand*) number",
        "Gives the least of its numbers.",
        "[3, 1, 2] ==> 1",
        traits=(Trait.ARITHMETIC,),
        on_numbers=Risk(),
    ),
    Operator(
        "max (#operand*) number",
        "Gives the greatest of its numbers.",
        "[3, 1, 2] ==> 3",
        traits=(Trait.ARITHMETIC,),
        on_numbers=Risk(),
    ),
    Operator("cat (#piece*) string", "Joins values as text.", '["No. ", 5, null] ==> "No. 5"', traits=(Trait.ON_TEXT,)),
    Operator(
        "substr (text #start #length?) string",
        "Gives part of a text. A negative start counts from the end.",
        '["jsonlogic", -5, 3] ==> "log"',
        traits=(Trait.ON_TEXT,),
    ),
    Operator(
        "in (needle haystack) boolean",
        "Tells whether an array has an item, or a string has a substring.",
        '["b", ["a", "b"]] ==> true',
        traits=(Trait.SEARCHES,),
    ),
    Operator(
        "merge (operand*) array",
        "Joins arrays and single values into one array. Only one level is flattened.",
        "[[1], 2, [[3]]] ==> [1, 2, [3]]",
        eager(_merge),
    ),
    Operator(
        "map (array rule) array",
        f"Gives the rule's value for each item. {_ITEM}",
        '[[1, 2], {"*": [{"var": ""}, 2]}] ==> [2, 4]',
        map_items,
        scoped=BODY,
        traits=(Trait.ITERATES,),
    ),
    Operator(
        "filter (array rule) array",
        f"Keeps the items for which the rule holds. {_ITEM}",
        _POSITIVE + "[1]",
        filter_items,
        scoped=BODY,
        traits=(Trait.ITERATES, Trait.TESTS_ITEMS),
    ),
    Operator(
        "all (array rule) boolean",
        f"Tells whether the rule holds for every item. {_ITEM}",
        _POSITIVE + "false",
        every_item(when_empty=False),
        scoped=BODY,
        notes="It is false for an empty array.",
        traits=(Trait.ITERATES, Trait.TESTS_ITEMS, Trait.NEEDS_EVERY_ITEM),
    ),
    Operator(
        "some (array rule) boolean",
        f"Tells whether the rule holds for any item. {_ITEM}",
        _POSITIVE + "true",
        some_item,
        scoped=BODY,
        traits=(Trait.ITERATES, Trait.TESTS_ITEMS),
    ),
    Operator(
        "none (array rule) boolean",
        f"Tells whether the rule holds for no item. {_ITEM}",
        _POSITIVE + "false",
        no_item,
        scoped=BODY,
        traits=(Trait.ITERATES, Trait.TESTS_ITEMS),
    ),
    Operator(
        "reduce (array rule initial) any",
        "Folds an array into one value. Inside the rule the data is `current` and `accumulator` alone.",
        '[[1, 2], {"+": [{"var": "current"}, {"var": "accumulator"}]}, 10] ==> 13',
        reduce_items,
        scoped=BODY,
        infer=_reduced_type,
        traits=(Trait.ITERATES, Trait.FOLDS),
    ),
]
_BY_NAME = {item.name: item for item in _OPERATORS}


def variant(signature: str, run: Run | None = None, **changes: Any) -> Operator:
    """A shared operator as one dialect has it. `signature` is its name alone, or a whole new signature."""
    base = _BY_NAME[signature.split()[0]]
    return replace(base, signature=signature if " " in signature else base.signature, run=run or base.run, **changes)
