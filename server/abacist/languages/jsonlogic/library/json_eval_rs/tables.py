"""json-eval-rs's loops and look-ups. A table is an array of objects, and a look-up gives a row's index or -1."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from abacist.languages.jsonlogic.data.values import UNDEFINED, Value, is_truthy
from abacist.languages.jsonlogic.library.json_eval_rs import conversions
from abacist.languages.jsonlogic.library.json_eval_rs.compiling import (
    COMPARISONS,
    compiled,
    option_conditions,
    spliced,
    table_condition,
)
from abacist.languages.jsonlogic.library.json_eval_rs.conversions import (
    AS_NUMBER,
    loosely_equal,
    segments,
    to_integer,
    to_number,
)
from abacist.languages.jsonlogic.library.operators import AFTER_FIRST, Count, Operator, Scope, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import Failure
from abacist.text.wording import quoted

_READS = ("var", "$ref")
_COMBINED_SIZE = 5  # From this many rows, `valueat` and the look-up inside it run as one.
_NO_TABLE = "When the table is absent or not an array."

Row = dict[str, Value]


class Overlay(dict[str, Value]):
    """Values that a read finds before it looks in the data."""


def _overlay(scope: Scope) -> Overlay:
    return scope.context if isinstance(scope.context, Overlay) else Overlay()


def _stored(term: Term, scope: Scope) -> Value:
    """What a read finds when it names a table or column: the data comes first, and no default applies."""
    steps = segments(term.arguments[0].literal)
    value = conversions.follow(scope.data, steps)
    if value is UNDEFINED:
        value = conversions.follow(_overlay(scope), steps)
    return None if value is UNDEFINED else value


def _table(term: Term, scope: Scope) -> list[Value]:
    table = _stored(term, scope) if term.name in _READS and not term.refusal else scope.value(term)
    if not isinstance(table, list):
        name = f" {quoted(term.arguments[0].literal)}" if term.name in _READS else ""
        raise Failure(f"the table{name} is {'absent' if table is None else 'not an array'}")
    scope.spend(len(table) // 4)
    return table


def _column(term: Term, scope: Scope) -> str | None:
    name = _stored(term, scope) if term.name == "var" and not term.refusal else scope.value(term)
    return name if isinstance(name, str) else None


def _cell(row: Value, column: str | None) -> Value:
    return row.get(column) if isinstance(row, dict) else None


def _first(table: list[Value], holds: Callable[[Row], bool]) -> float:
    return next((float(index) for index, row in enumerate(table) if isinstance(row, dict) and holds(row)), -1.0)


def _has(row: Row, wanted: Iterable[tuple[Value, str]]) -> Iterator[bool]:
    return (column in row and loosely_equal(value, row[column]) for value, column in wanted)


def _groups(term: Term, scope: Scope, size: int) -> list[list[Value]]:
    rest = term.arguments[1:]
    return [list(map(scope.value, rest[place : place + size])) for place in range(0, len(rest) - size + 1, size)]


def _matching(quantifier: Callable[[Iterable[bool]], bool]) -> Callable[[Term, Scope], float]:
    def run(term: Term, scope: Scope) -> float:
        wanted = [(value, column) for value, column in _groups(term, scope, 2) if isinstance(column, str)]
        return _first(_table(term.arguments[0], scope), lambda row: quantifier(_has(row, wanted)))

    return run


def _match_range(term: Term, scope: Scope) -> float:
    table = _table(term.arguments[0], scope)
    ranges = [group for group in _groups(term, scope, 3) if isinstance(group[0], str) and isinstance(group[1], str)]

    def holds(row: Row) -> bool:
        return all(
            to_number(row.get(low)) <= to_number(value) <= to_number(row.get(high)) for low, high, value in ranges
        )

    return _first(table, holds)


def _index_at(term: Term, scope: Scope) -> float:
    value, column = scope.value(term.arguments[0]), _column(term.arguments[2], scope)
    if column is None:
        return -1.0
    is_range = len(term.arguments) > 3 and is_truthy(scope.value(term.arguments[3]))
    table = _table(term.arguments[1], scope)
    if is_range:
        return _first(table, lambda row: column in row and to_number(row[column]) <= to_number(value))
    return _first(table, lambda row: all(_has(row, [(value, column)])))


def _on_row(term: Term, scope: Scope, row: Value) -> Value:
    """The value of a condition of `findindex`, in which `var` sees the row before the data and `$ref` does not."""
    term = compiled(term)
    name, arguments = "" if term.refusal else term.name, term.arguments
    scope.spend()
    if name in _READS:
        return _read_on_row(term, scope, row)
    if name in COMPARISONS:
        return _compare(term, *(_on_row(argument, scope, row) for argument in arguments))
    if name in ("and", "or"):
        return (all if name == "and" else any)(is_truthy(_on_row(argument, scope, row)) for argument in arguments)
    if name == "!":
        return not is_truthy(_on_row(arguments[0], scope, row))
    if name == "if":
        return _on_row(arguments[1 if is_truthy(_on_row(arguments[0], scope, row)) else 2], scope, row)
    return scope.beside(Overlay({**(row if isinstance(row, dict) else {}), **_overlay(scope)})).value(term)


def _read_on_row(read: Term, scope: Scope, row: Value) -> Value:
    steps = segments(read.arguments[0].literal)
    value = conversions.follow(_overlay(scope), steps) if steps else UNDEFINED
    if value is UNDEFINED and steps and not read.has(Trait.NAMES_FIELD):
        value = conversions.follow(row, steps)
    if value is UNDEFINED:
        value = conversions.follow(scope.data, steps)
    if value is None or value is UNDEFINED:
        return _on_row(read.arguments[1], scope, row) if len(read.arguments) > 1 else None
    return value


def _compare(call: Term, left: Value, right: Value) -> bool:
    if call.has(Trait.ORDERING):
        return ORDERINGS[call.name](to_number(left), to_number(right))
    is_equal = conversions.strictly_equal(left, right) if call.has(Trait.STRICT) else loosely_equal(left, right)
    return not is_equal if call.has(Trait.TRUE_IF_DIFFERENT) else is_equal


def _reads_data(term: Term) -> bool:
    return term.name in _READS or any(map(_reads_data, term.arguments))


def _equalities(conditions: Sequence[Term], scope: Scope) -> list[tuple[Value, str]]:
    """The values and columns of conditions that are all plain equalities. The engine compares those loosely."""
    wanted = []
    for condition in map(compiled, conditions):
        for test in spliced(condition) if condition.name == "and" else [condition]:
            if test.name not in ("==", "===") or test.refusal:
                return []
            column, value = test.arguments if test.arguments[0].name == "var" else reversed(test.arguments)
            if column.name != "var" or column.refusal or (value.name != "$ref" and _reads_data(value)):
                return []
            name = "/".join(segments(column.arguments[0].literal))
            wanted.append((scope.beside(_overlay(scope)).value(value), name))
    return wanted


def _find_index(term: Term, scope: Scope, is_combined: bool = False) -> float:
    table, conditions = _table(term.arguments[0], scope), term.arguments[1:]
    if table and not is_combined and (wanted := _equalities(conditions, scope)):
        return _first(table, lambda row: all(_has(row, wanted)))
    for index, row in enumerate(table):
        try:
            if all(is_truthy(_on_row(condition, scope, row)) for condition in conditions):
                return float(index)
        except Failure:
            if is_combined:
                raise
    return -1.0


def _is_combined(table: Term, lookup: Term, scope: Scope) -> bool:
    if lookup.name not in ("indexat", "findindex", "match", "matchrange", "choose") or lookup.refusal:
        return False
    other = lookup.arguments[1 if lookup.name == "indexat" else 0]
    if (
        len(lookup.arguments) < 2
        or table.name not in _READS
        or other.name != table.name
        or table.refusal
        or other.refusal
    ):
        return False
    is_same = segments(table.arguments[0].literal) == segments(other.arguments[0].literal)
    return is_same and isinstance(rows := _stored(table, scope), list) and len(rows) >= _COMBINED_SIZE


def _value_at(term: Term, scope: Scope) -> Value:
    table, lookup = term.arguments[:2]
    is_combined = _is_combined(table, lookup, scope)
    found = (
        _find_index(lookup, scope, is_combined=True)
        if is_combined and lookup.name == "findindex"
        else scope.value(lookup)
    )
    index = to_integer(found, 64)
    if index < 0 or index >= len(rows := _table(table, scope)):
        return None
    if len(term.arguments) == 2:
        return rows[index]
    column = _column(term.arguments[2], scope)
    return rows[index] if column is None and is_combined else _cell(rows[index], column)


def _last_cell(term: Term, scope: Scope) -> Value:
    table, column = _table(term.arguments[0], scope), _column(term.arguments[1], scope)
    return _cell(table[-1], column) if table else None


def _loop(term: Term, scope: Scope) -> Value:
    start, end = (to_integer(scope.value(argument), 64) for argument in term.arguments[:2])
    scope.spend(max(end - start, 0))
    rounds = (scope.beside(Overlay({"$loopIteration": float(index)})) for index in range(start, end))
    results = [inner.value(term.arguments[2]) for inner in rounds]
    scope.spend_on(results)
    return results


def _range_options(term: Term, scope: Scope) -> Value:
    low, high = map(to_integer, scope.values(term))
    scope.spend(max(high - low, 0))
    return [{"label": str(number), "value": str(number)} for number in range(low, high + 1)]


def _options(term: Term, scope: Scope) -> Value:
    table, label, value = map(scope.value, term.arguments[:3])
    if not (isinstance(table, list) and isinstance(label, str) and isinstance(value, str)):
        return []

    def passes(row: Row) -> bool:
        # Unlike in `findindex`, a read looks in the data first and in the row second.
        inner = scope.inner(row, Overlay(scope.data if isinstance(scope.data, dict) else {}))
        return all(is_truthy(inner.value(condition)) for condition in term.arguments[3:])

    rows = [row for row in table if isinstance(row, dict) and (len(term.arguments) == 3 or passes(row))]
    return [{"label": row[label], "value": row[value]} for row in rows if label in row and value in row]


_RATES = '{"return": [{"age": 20, "rate": 1}, {"age": 50, "rate": 3}]}'

OPERATORS = [
    Operator(
        "FOR (#start #end rule) array",
        "Gives the rule's value for each whole number from the start up to, but not including, the end. The rule "
        "reads the number as `$loopIteration`, and still sees the data.",
        '[1, 4, {"*": [{"var": "$loopIteration"}, 2]}] ==> [2, 4, 6]',
        _loop,
        coercion=AS_NUMBER,
        scoped=range(2, 3),
        traits=(Trait.KEEPS_DATA,),
    ),
    Operator(
        "valueat VALUEAT (table row column?) any",
        "Gives a row of a table, counting from 0, or one cell of it. Outside the table it gives null.",
        f'[{_RATES}, 1, "rate"] ==> 3',
        _value_at,
        fails=_NO_TABLE,
    ),
    Operator(
        "maxat MAXAT (table column) any",
        "Gives a cell of the last row, whether or not that is the greatest.",
        f'[{_RATES}, "age"] ==> 50',
        _last_cell,
        Count.EXACT,
        fails=_NO_TABLE,
    ),
    Operator(
        "indexat INDEXAT (value table column range?) number",
        "Finds the first row whose cell equals the value, or with `range` is at most the value. Otherwise -1.",
        f'[50, {_RATES}, "age"] ==> 1',
        _index_at,
        fails=_NO_TABLE,
    ),
    Operator(
        "match MATCH (table value* column*) number",
        "Finds the first row that has every value in the column named after it. Otherwise -1.",
        f'[{_RATES}, 50, "age", 3, "rate"] ==> 1',
        _matching(all),
        fails=_NO_TABLE,
    ),
    Operator(
        "choose CHOOSE (table value* column*) number",
        "Finds the first row that has any of the values in the column named after it. Otherwise -1.",
        f'[{_RATES}, 50, "age", 1, "rate"] ==> 0',
        _matching(any),
        fails=_NO_TABLE,
    ),
    Operator(
        "matchrange MATCHRANGE (table low* high* value*) number",
        "Finds the first row in which each value lies between the two columns named before it. Otherwise -1.",
        f'[{_RATES}, "rate", "age", 30] ==> 1',
        _match_range,
        fails=_NO_TABLE,
    ),
    Operator(
        "findindex FINDINDEX (table condition+) number",
        "Finds the first row for which every condition holds. Otherwise -1.",
        f'[{_RATES}, [">", 40, "age"]] ==> 1',
        _find_index,
        scoped=AFTER_FIRST,
        rewrite=lambda nodes: [*nodes[:1], *map(table_condition, nodes[1:])],
        fails=_NO_TABLE,
        notes='In a condition a string is a column, `[">", 40, "age"]` is age > 40, and `["&&", a, b]` joins two.',
        traits=(Trait.KEEPS_DATA,),
    ),
    Operator(
        "RANGEOPTIONS (#low #high) array",
        "Makes a label and a value of each whole number from low to high.",
        '[1, 1] ==> [{"label": "1", "value": "1"}]',
        _range_options,
        Count.EXACT,
        coercion=AS_NUMBER,
    ),
    Operator(
        "MAPOPTIONS (table label value) array",
        "Makes a label and a value from two columns of each row.",
        f'[{_RATES}, "age", "rate"] ==> [{{"label": 20, "value": 1}}, {{"label": 50, "value": 3}}]',
        _options,
    ),
    Operator(
        "MAPOPTIONSIF (table label value condition+) array",
        "Makes a label and a value from two columns of each row for which every condition holds.",
        f'[{_RATES}, "age", "rate", 40, "<", "age"] ==> [{{"label": 50, "value": 3}}]',
        _options,
        scoped=range(3, AFTER_FIRST.stop),
        rewrite=lambda nodes: [*nodes[:3], *option_conditions(nodes[3:])],
        notes='A condition may be three arguments: `40, "<", "age"` is 40 < age.',
        traits=(Trait.KEEPS_DATA,),
    ),
]
