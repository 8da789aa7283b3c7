"""Selects the row that a use of an operator means, or says why there is none."""

from functools import lru_cache

from abacist.languages.adama.data.types import (
    BOOL,
    COMPLEX,
    DOUBLE,
    INT,
    LONG,
    STRING,
    TIMESPAN,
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
from abacist.languages.adama.library.dialects import Dialect
from abacist.languages.adama.library.operators import TERNARY, is_column, operator_entry, table_row
from abacist.languages.adama.library.overloads import Advice, advise_unwrapping, common_result, only_index, refusal
from abacist.languages.adama.library.promotions import (
    COMPOUND_ASSIGNMENTS,
    ORDERINGS,
    REALS,
    Rows,
    manual_rows,
    rows_of,
    widest,
)
from abacist.languages.adama.library.traits import traits_of
from abacist.semantics import messages
from abacist.semantics.overloads import Refusal, Selection
from abacist.semantics.table import Entry, Form, Row, nearest_uses, spellings_of
from abacist.text.wording import quoted

_TIME_ARITHMETIC_ADVICE = {
    "date": "use `.offsetDay(days)` or `.offsetMonth(months)`",
    "datetime": "use `.future(span)`, `.past(span)` or `.between(other)`",
    "time": "use `.extendWithinDay(span)`",
}


@lru_cache(maxsize=4096)
def select_operator(entry: Entry, operands: tuple[Type, ...], dialect: Dialect) -> Selection[Type] | Refusal[Type]:
    traits = traits_of(entry)
    if traits.looks_up_key:
        return _select_lookup(entry, native(operands[0]), native(operands[1]))
    key = _row_key(entry, operands)
    rows = rows_of(entry.name, len(operands), dialect)
    if any(map(has_unknown, key)):
        possible = (result for row, result in rows.items() if all(map(same, row, key)))
        result = BOOL if traits.is_test else common_result(possible)
        return Selection(entry.name, operands, operands, result, entry, None)
    if key not in rows:
        return _refuse(entry, operands, dialect)
    return Selection(entry.name, operands, _promoted(entry, operands), rows[key], entry, table_row(key, rows[key]))


def _row_key(entry: Entry, operands: tuple[Type, ...]) -> tuple[Type, ...]:
    """The types under which the row for these operands is listed."""
    traits, key = traits_of(entry), tuple(map(native, operands))
    if traits.assigns and entry.form is Form.INFIX:
        return _target_key(operands[0]), key[1]
    if traits.compares_enums:
        left, right = map(content, key)
        if left.kind == "enum" and left == right:
            return tuple(maybe_of(INT) if part.kind == "maybe" else INT for part in key)
    return key


def _target_key(target: Type) -> Type:
    """A column and a stored complex have rows of their own on the left of `+=`."""
    plain = native(target)
    if is_column(target):
        return list_of(stored(plain.arguments[0]))
    return stored(COMPLEX) if target.is_stored and plain == COMPLEX else plain


def _promoted(entry: Entry, operands: tuple[Type, ...]) -> tuple[Type, ...]:
    if entry.form is not Form.INFIX or not all(operand in REALS for operand in operands):
        return operands
    common = DOUBLE if traits_of(entry).works_in_doubles else widest(*operands)
    return common, common


def _select_lookup(entry: Entry, key: Type, container: Type) -> Selection[Type] | Refusal[Type]:
    if container.kind not in ("map", "unknown"):
        hint = "to search a list, filter it with `where`" if container.kind in ("list", "array", "table") else ""
        message = messages.wrong_operand(quoted(entry.name), "a map on its right", quoted(container))
        return refusal(entry, message, Advice(hint, culprit=1))
    if container.kind == "map" and not same(key, container.arguments[0]):
        wanted = container.arguments[0]
        advice = advise_unwrapping((key,), lambda plain: plain == (wanted,))
        message = f"the keys of this map are {quoted(wanted)}, not {quoted(key)}"
        return refusal(entry, message, advice or Advice("the key's type must be exactly the map's", culprit=0))
    operands = key, container
    return Selection(entry.name, operands, operands, BOOL, entry, entry.rows[0])


def _refuse(entry: Entry, operands: tuple[Type, ...], dialect: Dialect) -> Refusal[Type]:
    advice = _advise(entry, operands, rows_of(entry.name, len(operands), dialect))
    manual_result = manual_rows(entry.name).get(operands)
    if manual_result and not dialect.has_manual_rows:
        note = f"the manual lists this use, giving `{manual_result}`, but the compiler refuses it"
        advice = advice._replace(help=f"{advice.help}; {note}")
    message = messages.no_row(entry.name, [quoted(operand) for operand in operands])
    return refusal(entry, message, advice)


def _advise(entry: Entry, operands: tuple[Type, ...], rows: Rows) -> Advice:
    def fits(unwrapped: tuple[Type, ...]) -> bool:
        if traits_of(entry).assigns and unwrapped[0] != operands[0]:
            return False  # What is assigned to cannot be unwrapped.
        return _row_key(entry, unwrapped) in rows

    if advice := advise_unwrapping(operands, fits) or _advise_on_habit(entry.name, operands):
        return advice
    key = _row_key(entry, operands)
    in_no_row = [index for index, operand in enumerate(key) if all(row[index] != operand for row in rows)]
    return Advice(nearest_uses(entry, operands), only_index(in_no_row))


def _advise_on_habit(spelling: str, operands: tuple[Type, ...]) -> Advice | None:
    """The advice for a use that other languages allow."""
    if spelling == "%" and operands == (INT, LONG):
        return Advice("make the left side a long, by adding `0L`", 0, "({} + 0L)")
    if spelling == "%" and DOUBLE in operands and all(operand in REALS for operand in operands):
        return Advice("`%` is for whole numbers; for doubles there is `Math.IEEEremainder`")
    if spelling == "-" and operands == (COMPLEX,):
        return Advice("multiply it by `-1`", 0)
    if spelling == "-" and operands == (TIMESPAN, TIMESPAN):
        return Advice("add the right side multiplied by `-1`")
    if spelling in COMPOUND_ASSIGNMENTS and operands[0] == COMPLEX:
        return Advice(f"only a stored complex can change in place; write `z = z {spelling.removesuffix('=')} ..`")
    if spelling in ("+", "-") and operands[0].kind in _TIME_ARITHMETIC_ADVICE:
        return Advice(_TIME_ARITHMETIC_ADVICE[operands[0].kind])
    match operands:
        case (left, right) if left.kind == "enum":
            return _advise_on_enum(spelling, left, right, index=0)
        case (left, right) if right.kind == "enum":
            return _advise_on_enum(spelling, right, left, index=1)
    return None


def _advise_on_enum(spelling: str, enum: Type, other: Type, index: int) -> Advice | None:
    """`index` says which operand the enum is."""
    if other == STRING and spelling in ("+", "==", "!="):
        return Advice("write `.to_string()` after the enum", index, "{}.to_string()")
    if other == INT and spelling not in COMPOUND_ASSIGNMENTS:
        return Advice("an enum is not a number: write `.to_int()` after it", index, "{}.to_int()")
    if other == enum and spelling in ORDERINGS:
        return Advice("enums have no order: compare their `.to_int()`")
    return None


def select_range(
    first: str, second: str, operands: tuple[Type, ...], dialect: Dialect
) -> Selection[Type] | Refusal[Type]:
    """For `low < x <= high`, whose two comparisons are `first` and `second`."""
    entry = operator_entry(first, Form.INFIX, dialect)
    if misfits := _range_misfits(operands):
        culprit = misfits[0]
        advice = advise_unwrapping(operands, lambda plain: not _range_misfits(plain))
        advice = advice or Advice("join two comparisons with `&&`")
        message = messages.wrong_operand("a range test", "`int` and `double`", quoted(operands[culprit]))
        return refusal(entry, message, advice._replace(culprit=culprit))
    row = None if any(map(has_unknown, operands)) else Row(spellings_of(operands[:2]), "bool")
    return Selection(f"{first} {second}", operands, operands, BOOL, entry, row)


def _range_misfits(operands: tuple[Type, ...]) -> list[int]:
    return [index for index, operand in enumerate(operands) if operand.kind not in ("int", "double", "unknown")]


def select_ternary(then: Type, otherwise: Type, dialect: Dialect) -> Selection[Type] | None:
    """None if the branches have no common type."""
    entry = operator_entry(TERNARY.name, TERNARY.form, dialect)
    operands, result = (BOOL, then, otherwise), join(then, otherwise)
    if result is None:
        return None
    if has_unknown(result):
        return Selection(entry.name, operands, operands, result, entry, None)
    row = Row(spellings_of(operands), str(result))
    return Selection(entry.name, operands, (BOOL, result, result), result, entry, row)
