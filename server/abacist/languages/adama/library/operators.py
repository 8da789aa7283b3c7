"""Adama's operators: what they are for, and which row a use selects."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial

from abacist.languages.adama.data.types import (
    BOOL,
    COMPLEX,
    DOUBLE,
    INT,
    LONG,
    STRING,
    Type,
    content,
    has_unknown,
    join,
    list_of,
    maybe_of,
    native,
    same,
    stored,
)
from abacist.languages.adama.library.overloads import Refusal, Selection, Signature, agreed, unwrapping
from abacist.languages.adama.library.promotions import (
    COMPOUND_ASSIGNMENTS,
    ORDERINGS,
    REALS,
    manual_rows,
    rows_of,
    widest,
)
from abacist.semantics.table import Entry, Example, Form, Kind, Row, nearest_uses, spellings_of, typed_example
from abacist.text.wording import listed, quoted

_WRAPS = "An int or a long wraps around, at 32 or 64 bits. An empty operand makes the result empty."
_NEAR = (
    "With a double or a complex on either side, values within 1e-8 of each other are equal. An empty maybe equals no "
    "value. An enum compares with the same enum, or a maybe of it."
)
_LOGIC = "An empty maybe counts as false."
_SHORT = f"{_LOGIC} The right side is skipped only if both sides are plain bools."
_COLUMN = "On a column of a table it changes every row, and gives how many there are."


def _rows(spelling: str, count: int, is_manual: bool) -> Iterator[Row]:
    for operands, result in rows_of(spelling, count, is_manual).items():
        yield _row(operands, result)


def _row(operands: tuple[Type, ...], result: Type) -> Row:
    first = operands[0]
    is_column = first.kind == "list" and first.arguments[0].is_stored
    return Signature(operands, result).row("a column" if is_column else "a stored field" if first.is_stored else "")


def _operator(use: str, group: str, summary: str, *examples: Example, notes: str = "") -> Entry:
    """`use` is how it is written, as `a + b`, `- a` or `a ++`."""
    words = use.split()
    form = Form.INFIX if len(words) == 3 else Form.POSTFIX if words[0] == "a" else Form.PREFIX
    spelling = words[form is not Form.PREFIX]
    return Entry(
        spelling,
        Kind.OPERATOR,
        form,
        summary,
        partial(_rows, spelling, len(words) - 1, False),
        parameters=("left", "right") if form is Form.INFIX else ("operand",),
        notes=notes,
        examples=examples,
        group=group,
    )


def _containment(spelling: str, summary: str) -> Entry:
    example = typed_example(f"key {spelling} scores", "bool", key="string", scores="map<string, int>")
    entry = _operator(f"a {spelling} b", "Comparison", summary, example, notes="The key's type must be the map's own.")
    return replace(entry, overloads=[Row(("K", "map<K, V>"), "bool")], parameters=("key", "map"))


def _ordering(spelling: str, relation: str, shows: str) -> Entry:
    notes = "Numbers are compared exactly, strings by UTF-16 code unit. A maybe cannot be ordered."
    if "<" in spelling:
        notes += " `low < x <= high` tests a range of ints and doubles."
    summary = f"Whether the left side is {relation} the right."
    return _operator(f"a {spelling} b", "Comparison", summary, Example(f"1 {spelling} 1.5", shows), notes=notes)


def _step(use: str, summary: str) -> Entry:
    return _operator(use, "Assignment", summary, typed_example(use.replace(" ", ""), "int", a="int"))


def _compound(spelling: str, summary: str) -> Entry:
    example = typed_example(f"total {spelling} 2", "double", total="double")
    return _operator(f"a {spelling} b", "Assignment", summary, example, notes=_COLUMN)


TERNARY = Entry(
    "?",
    Kind.OPERATOR,
    Form.WORD,
    "Gives one of two values, by a condition.",
    [
        Row(("bool", "T", "T"), "T"),
        *(Row(("bool", *spellings_of(pair)), str(widest(*pair))) for pair in ((INT, LONG), (LONG, INT))),
        *(Row(("bool", *spellings_of(pair)), "double") for pair in ((INT, DOUBLE), (DOUBLE, INT), (DOUBLE, LONG))),
        Row(("bool", "T", "maybe<T>"), "maybe<T>"),
        Row(("bool", "maybe<T>", "T"), "maybe<T>"),
    ],
    parameters=("condition", "then", "else"),
    notes="The chosen value is widened to the common type. A ternary inside another needs parentheses.",
    examples=(Example("true ? 1 : 2.5", "1.0"), Example("false ? 1 : (true ? 2 : 3)", "2")),
    group="Logic",
    syntax="condition ? then : else",
)

ENTRIES = (
    _operator(
        "a + b",
        "Arithmetic",
        "Adds numbers, timespans or vectors, or joins a string with a value.",
        Example("1 + 2L", "3L"),
        Example('"half: " + 1 / 2', '"half: 0.5"'),
        notes=f"{_WRAPS} In a string, an empty maybe is nothing.",
    ),
    _operator(
        "a - b",
        "Arithmetic",
        "Subtracts numbers or vectors.",
        Example("5 - 7.5", "-2.5"),
        notes=f"{_WRAPS} A number takes in a `-` that touches it, so write `1 - x`, not `1-x`.",
    ),
    _operator(
        "a * b",
        "Arithmetic",
        "Multiplies numbers or matrices, scales a timespan or a vector, or repeats a string.",
        Example("6 * 7", "42"),
        Example('"ab" * 2', '"abab"'),
        notes=f"{_WRAPS} Between two vectors it is the dot product.",
    ),
    _operator(
        "a / b",
        "Arithmetic",
        "Divides. The quotient is a maybe, which is empty if the divisor is zero.",
        Example("7 / 2", "@maybe(3.5)"),
        Example("(1 / 0).getOrDefaultTo(0.0)", "0.0"),
        notes="Even two ints give a `maybe<double>`; `Math.floorDiv` gives a whole number. "
        "The implementation divides one complex by another wrongly.",
    ),
    _operator(
        "a % b",
        "Arithmetic",
        "The remainder of whole numbers, as a maybe that is empty if the divisor is zero; or a cross product.",
        Example("-7 % 2", "@maybe(-1)"),
        Example("7 % 2 == 1", "true"),
        notes="The remainder has the sign of the left side. It takes part in no arithmetic until it is unwrapped; "
        "`Math.floorMod` gives a plain number.",
    ),
    _operator("- a", "Arithmetic", "Negates a number, a vector, or each number of a list.", Example("-(2 + 3)", "-5")),
    _ordering("<", "less than", "true"),
    _ordering("<=", "at most", "true"),
    _ordering(">", "greater than", "false"),
    _ordering(">=", "at least", "false"),
    _operator(
        "a == b", "Comparison", "Whether two values are equal.", Example("0.1 + 0.2 == 0.3", "true"), notes=_NEAR
    ),
    _operator("a != b", "Comparison", "Whether two values differ.", Example("1 != 1L", "false"), notes=_NEAR),
    _operator(
        "a =? b",
        "Comparison",
        "Whether the left string, or any word of it, occurs in the right one, in either case.",
        Example('"red fox" =? "The Fox"', "true"),
    ),
    _containment("inside", "Whether a map has a key."),
    _containment("outside", "Whether a map lacks a key."),
    _operator(
        "a && b", "Logic", "Whether both sides are true.", Example("true && @maybe<bool>", "false"), notes=_SHORT
    ),
    _operator(
        "a || b", "Logic", "Whether either side is true.", Example("false || @maybe(true)", "true"), notes=_SHORT
    ),
    _operator(
        "a ^^ b",
        "Logic",
        "Whether exactly one side is true. It binds more loosely than `||`.",
        Example("true ^^ false", "true"),
        notes=f"{_LOGIC} With a maybe on both sides, the implementation always gives false.",
    ),
    _operator("! a", "Logic", "Negates a bool, or each bool of a list.", Example("!(1 < 2)", "false")),
    TERNARY,
    _compound("+=", "Adds to a variable or a field, or appends to a string."),
    _compound("-=", "Subtracts from a variable or a field."),
    _compound("*=", "Multiplies a variable or a field."),
    _step("++ a", "Adds one, and gives the new value."),
    _step("-- a", "Subtracts one, and gives the new value."),
    _step("a ++", "Adds one, and gives the old value."),
    _step("a --", "Subtracts one, and gives the old value."),
)

# By spelling and number of operands. A step before its operand has the rows of a step after it.
_ENTRIES = {(entry.name, 2 if entry.form is Form.INFIX else 1): entry for entry in ENTRIES}


def _in_manual(spelling: str, example: Example, summary: str = "", fails: str = "") -> Entry:
    entry = _ENTRIES[spelling, 2]
    return replace(
        entry,
        summary=summary or entry.summary,
        overloads=partial(_rows, spelling, 2, True),
        fails=fails,
        notes="The rows that the manual prints take the place of the compiler's.",
        examples=(example,),
    )


MANUAL_ENTRIES = (
    _in_manual("+", typed_example("prices + 0.5", "list<double>", prices="list<int>")),
    _in_manual("-", Example("5L - 7", "-2")),
    _in_manual("*", Example("6L * 7", "42")),
    _in_manual("/", Example("7 / 2", "3.5"), "Divides. Ints and doubles give a double."),
    _in_manual("%", Example("7 % 2 + 1", "2"), "The remainder of whole numbers.", "If the divisor is zero."),
    replace(
        TERNARY,
        notes="The chosen value is widened to the common type. Ternaries nest to the right.",
        examples=(Example("false ? 1 : true ? 2 : 3", "2"),),
    ),
)
_MANUAL_ENTRIES = {**_ENTRIES, **{(entry.name, 2): entry for entry in MANUAL_ENTRIES}}


@lru_cache(maxsize=4096)
def select_operator(
    spelling: str, operands: tuple[Type, ...], is_manual: bool = False, is_postfix: bool = False
) -> Selection | Refusal:
    entry = (_MANUAL_ENTRIES if is_manual else _ENTRIES)[spelling, len(operands)]
    if entry.form is Form.POSTFIX and not is_postfix:
        entry = next(other for other in ENTRIES if other.name == spelling)
    if spelling in ("inside", "outside"):
        return _select_containment(entry, native(operands[0]), native(operands[1]))
    key = _key(spelling, operands)
    rows = rows_of(spelling, len(operands), is_manual)
    if any(map(has_unknown, key)):
        result = agreed(result for row, result in rows.items() if all(map(same, row, key)))
        is_test = entry.group in ("Comparison", "Logic") and len(operands) == 2
        return Selection(spelling, operands, operands, BOOL if is_test else result, entry, None)
    if key not in rows:
        return _refuse(entry, operands, is_manual)
    return Selection(spelling, operands, _taken_as(spelling, operands), rows[key], entry, _row(key, rows[key]))


def _key(spelling: str, operands: tuple[Type, ...]) -> tuple[Type, ...]:
    """The operands as the rows know them."""
    key = tuple(map(native, operands))
    if spelling in COMPOUND_ASSIGNMENTS:
        target = operands[0]
        if target.kind == "list" and target.arguments[0].is_stored:
            return list_of(stored(key[0].arguments[0])), key[1]
        return (stored(COMPLEX), key[1]) if target.is_stored and key[0] == COMPLEX else key
    if spelling in ("==", "!="):
        left, right = map(content, key)
        if left.kind == "enum" and left == right:
            return tuple(maybe_of(INT) if part.kind == "maybe" else INT for part in key)
    return key


def _taken_as(spelling: str, operands: tuple[Type, ...]) -> tuple[Type, ...]:
    if len(operands) == 1 or not all(operand in REALS for operand in operands):
        return operands
    return (DOUBLE if spelling == "/" else widest(*operands),) * 2


def _select_containment(entry: Entry, key: Type, container: Type) -> Selection | Refusal:
    operands = key, container
    if container.kind not in ("map", "unknown"):
        advice = "to search a list, filter it with `where`" if container.kind in ("list", "array", "table") else ""
        return Refusal(entry, f"`{entry.name}` needs a map on its right, not {quoted(container)}", advice, 1)
    if container.kind == "map" and not same(key, container.arguments[0]):
        wanted = container.arguments[0]
        _, advice, rewrite = unwrapping((key,), lambda plain: plain == (wanted,))
        message = f"the keys of this map are {quoted(wanted)}, not {quoted(key)}"
        return Refusal(entry, message, advice or "the key's type must be exactly the map's", 0, rewrite=rewrite)
    return Selection(entry.name, operands, operands, BOOL, entry, entry.rows[0])


def _refuse(entry: Entry, operands: tuple[Type, ...], is_manual: bool) -> Refusal:
    spelling, rows = entry.name, rows_of(entry.name, len(operands), is_manual)
    is_change = entry.group == "Assignment"

    def fits(candidate: tuple[Type, ...]) -> bool:
        return _key(spelling, candidate) in rows and not (is_change and candidate[0] != operands[0])

    culprit, advice, rewrite = unwrapping(operands, fits)
    if not advice:
        culprit, advice, rewrite = _conversion(spelling, operands)
    if culprit is None:
        key = _key(spelling, operands)
        foreign = [index for index, operand in enumerate(key) if all(row[index] != operand for row in rows)]
        culprit = foreign[0] if len(foreign) == 1 and not advice else None
    advice = advice or nearest_uses(entry, operands)
    if not is_manual and (listed_result := manual_rows(spelling).get(operands)):
        advice += f"; the manual lists this use, giving `{listed_result}`, but the compiler refuses it"
    message = f"`{spelling}` cannot be applied to {listed([quoted(operand) for operand in operands], 'and')}"
    return Refusal(entry, message, advice, culprit, rewrite=rewrite)


def _conversion(spelling: str, operands: tuple[Type, ...]) -> tuple[int | None, str, str]:
    """The culprit, advice and rewrite for the mistakes that other languages teach."""
    kinds = [operand.kind for operand in operands]
    if spelling == "%" and operands == (INT, LONG):
        return 0, "make the left side a long, by adding `0L`", "({} + 0L)"
    if spelling == "%" and DOUBLE in operands and all(operand in REALS for operand in operands):
        return None, "`%` is for whole numbers; for doubles there is `Math.IEEEremainder`", ""
    if spelling == "-" and operands == (COMPLEX,):
        return 0, "multiply it by `-1`", ""
    if spelling in COMPOUND_ASSIGNMENTS and operands[0] == COMPLEX:
        return None, f"only a stored complex can change in place; write `z = z {spelling[0]} ..`", ""
    if "enum" in kinds and len(operands) == 2:
        place = kinds.index("enum")
        if operands[1 - place] == STRING and spelling in ("+", "==", "!="):
            return place, "write `.to_string()` after the enum", "{}.to_string()"
        if operands[1 - place] == INT and spelling not in COMPOUND_ASSIGNMENTS:
            return place, "an enum is not a number: write `.to_int()` after it", "{}.to_int()"
        if operands[0] == operands[1] and spelling in ORDERINGS:
            return None, "enums have no order: compare their `.to_int()`", ""
    if spelling in ("+", "-") and kinds[0] in ("date", "datetime", "time"):
        advice = {
            "date": "use `.offsetDay(days)` or `.offsetMonth(months)`",
            "datetime": "use `.future(span)`, `.past(span)` or `.between(other)`",
            "time": "use `.extendWithinDay(span)`",
        }
        return None, advice[kinds[0]], ""
    if spelling == "-" and kinds == ["timespan", "timespan"]:
        return None, "add the right side multiplied by `-1`", ""
    return None, "", ""


def select_range(first: str, second: str, operands: tuple[Type, ...]) -> Selection | Refusal:
    """`low < x <= high`."""
    entry = _ENTRIES[first, 2]

    def misfits(parts: tuple[Type, ...]) -> list[int]:
        return [index for index, part in enumerate(parts) if part.kind not in ("int", "double", "unknown")]

    if wrong := misfits(operands):
        culprit, advice, rewrite = unwrapping(operands, lambda plain: not misfits(plain))
        message = f"a range test takes `int` and `double`, not {quoted(operands[wrong[0]])}"
        advice = advice or "join two comparisons with `&&`"
        return Refusal(entry, message, advice, wrong[0], rewrite=rewrite if culprit == wrong[0] else "")
    row = None if any(map(has_unknown, operands)) else Row(spellings_of(operands[:2]), "bool")
    return Selection(f"{first} {second}", operands, operands, BOOL, entry, row)


def select_ternary(operands: tuple[Type, ...], is_manual: bool = False) -> Selection | Refusal:
    entry = MANUAL_ENTRIES[-1] if is_manual else TERNARY
    condition, first, second = operands
    if not same(condition, BOOL):
        _, advice, rewrite = unwrapping((condition,), lambda plain: plain == (BOOL,))
        return Refusal(entry, f"the condition must be a `bool`, not {quoted(condition)}", advice, 0, rewrite=rewrite)
    result = join(first, second)
    if result is None:
        message = f"the branches have no common type: one is {quoted(first)} and the other {quoted(second)}"
        return Refusal(entry, message, "give both branches one type", 2)
    if has_unknown(result):
        return Selection("?", operands, operands, result, entry, None)
    return Selection("?", operands, (BOOL, result, result), result, entry, Row(spellings_of(operands), str(result)))
