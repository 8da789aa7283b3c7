"""The entries of Adama's operators."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from abacist.languages.adama.data.types import (
    DOUBLE,
    INT,
    LONG,
    Type,
)
from abacist.languages.adama.library import pitfalls
from abacist.languages.adama.library.dialects import COMPILER, MANUAL, Dialect
from abacist.languages.adama.library.overloads import Overload
from abacist.languages.adama.library.promotions import (
    rows_of,
    widest,
)
from abacist.languages.adama.library.risks import manual_risk, operator_risk
from abacist.languages.adama.library.traits import NO_TRAITS, EntryWithTraits, Traits
from abacist.semantics.table import Entry, Example, Form, Kind, Row, no_risk, spellings_of, typed_example

_WRAPPING_NOTE = "An int or a long wraps around, at 32 or 64 bits. An empty operand makes the result empty."
_EQUALITY_NOTE = (
    "With a double or a complex on either side, values within 1e-8 of each other are equal. An empty maybe equals no "
    "value. An enum compares with the same enum, or a maybe of it."
)
_LOGIC_NOTE = "An empty maybe counts as false."
_SKIPPING_NOTE = f"{_LOGIC_NOTE} The right side is skipped only if both sides are plain bools."
_COLUMN_NOTE = "On a column of a table it changes every row, and gives how many there are."


_TEST = Traits(is_test=True)
_EQUALITY = Traits(is_test=True, compares_enums=True, casts_to_long=True)
_ARITHMETIC = Traits(find_pitfall=pitfalls.in_arithmetic)
_ASSIGNMENT = Traits(assigns=True)


def _rows(spelling: str, count: int, dialect: Dialect) -> Iterator[Row]:
    for operands, result in rows_of(spelling, count, dialect).items():
        yield table_row(operands, result)


def table_row(operands: tuple[Type, ...], result: Type) -> Row:
    first, note = operands[0], ""
    if is_column(first):
        note = "a column"
    elif first.is_stored:
        note = "a stored field"
    return Overload(operands, result).row(note)


def is_column(type_: Type) -> bool:
    """Whether it is one field of all the rows of a query, as in `(iterate players).score`."""
    return type_.kind == "list" and type_.arguments[0].is_stored


def _read_use(use: str) -> tuple[str, Form]:
    """The spelling and form of an operator that is written as `a + b`, `- a` or `a ++`."""
    match use.split():
        case ["a", spelling, "b"]:
            return spelling, Form.INFIX
        case ["a", spelling]:
            return spelling, Form.POSTFIX
        case [spelling, "a"]:
            return spelling, Form.PREFIX
    raise ValueError(use)


def _operator(
    use: str, group: str, summary: str, *examples: Example, notes: str = "", traits: Traits = NO_TRAITS
) -> Entry:
    spelling, form = _read_use(use)
    parameters = ("left", "right") if form is Form.INFIX else ("operand",)
    return EntryWithTraits(
        spelling,
        Kind.OPERATOR,
        form,
        summary,
        partial(_rows, spelling, len(parameters), COMPILER),
        parameters=parameters,
        notes=notes,
        examples=examples,
        group=group,
        risk_of=partial(operator_risk, spelling),
        traits=traits,
    )


def _containment(spelling: str, summary: str) -> Entry:
    example = typed_example(f"key {spelling} scores", "bool", key="string", scores="map<string, int>")
    notes, traits = "The key's type must be the map's own.", Traits(is_test=True, looks_up_key=True)
    entry = _operator(f"a {spelling} b", "Comparison", summary, example, notes=notes, traits=traits)
    return replace(entry, overloads=[Row(("K", "map<K, V>"), "bool")], parameters=("key", "map"))


def _ordering(spelling: str, relation: str, shows: str) -> Entry:
    notes = "Numbers are compared exactly, strings by UTF-16 code unit. A maybe cannot be ordered."
    if "<" in spelling:
        notes += " `low < x <= high` tests a range of ints and doubles."
    summary = f"Whether the left side is {relation} the right."
    return _operator(
        f"a {spelling} b", "Comparison", summary, Example(f"1 {spelling} 1.5", shows), notes=notes, traits=_TEST
    )


def _step(use: str, summary: str) -> Entry:
    return _operator(
        use, "Assignment", summary, typed_example(use.replace(" ", ""), "int", a="int"), traits=_ASSIGNMENT
    )


def _compound(spelling: str, summary: str) -> Entry:
    example = typed_example(f"total {spelling} 2", "double", total="double")
    return _operator(f"a {spelling} b", "Assignment", summary, example, notes=_COLUMN_NOTE, traits=_ASSIGNMENT)


TERNARY = EntryWithTraits(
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
    risk_of=no_risk,
    traits=Traits(chooses_branch=True, find_pitfall=pitfalls.in_ternary),
)

ENTRIES = (
    _operator(
        "a + b",
        "Arithmetic",
        "Adds numbers, timespans or vectors, or joins a string with a value.",
        Example("1 + 2L", "3L"),
        Example('"half: " + 1 / 2', '"half: 0.5"'),
        notes=f"{_WRAPPING_NOTE} In a string, an empty maybe is nothing.",
        traits=_ARITHMETIC,
    ),
    _operator(
        "a - b",
        "Arithmetic",
        "Subtracts numbers or vectors.",
        Example("5 - 7.5", "-2.5"),
        notes=f"{_WRAPPING_NOTE} A number takes in a `-` that touches it, so write `1 - x`, not `1-x`.",
        traits=_ARITHMETIC,
    ),
    _operator(
        "a * b",
        "Arithmetic",
        "Multiplies numbers or matrices, scales a timespan or a vector, or repeats a string.",
        Example("6 * 7", "42"),
        Example('"ab" * 2', '"abab"'),
        notes=f"{_WRAPPING_NOTE} Between two vectors it is the dot product.",
        traits=_ARITHMETIC,
    ),
    _operator(
        "a / b",
        "Arithmetic",
        "Divides. The quotient is a maybe, which is empty if the divisor is zero.",
        Example("7 / 2", "@maybe(3.5)"),
        Example("(1 / 0).getOrDefaultTo(0.0)", "0.0"),
        notes="Even two ints give a `maybe<double>`; `Math.floorDiv` gives a whole number. "
        "The implementation divides one complex by another wrongly.",
        traits=Traits(works_in_doubles=True, find_pitfall=pitfalls.in_division),
    ),
    _operator(
        "a % b",
        "Arithmetic",
        "The remainder of whole numbers, as a maybe that is empty if the divisor is zero; or a cross product.",
        Example("-7 % 2", "@maybe(-1)"),
        Example("7 % 2 == 1", "true"),
        notes="The remainder has the sign of the left side. It takes part in no arithmetic until it is unwrapped; "
        "`Math.floorMod` gives a plain number.",
        traits=Traits(find_pitfall=pitfalls.in_remainder),
    ),
    _operator(
        "- a",
        "Arithmetic",
        "Negates a number, a vector, or each number of a list.",
        Example("-(2 + 3)", "-5"),
        traits=Traits(find_pitfall=pitfalls.in_negation),
    ),
    _ordering("<", "less than", "true"),
    _ordering("<=", "at most", "true"),
    _ordering(">", "greater than", "false"),
    _ordering(">=", "at least", "false"),
    _operator(
        "a == b",
        "Comparison",
        "Whether two values are equal.",
        Example("0.1 + 0.2 == 0.3", "true"),
        notes=_EQUALITY_NOTE,
        traits=_EQUALITY,
    ),
    _operator(
        "a != b",
        "Comparison",
        "Whether two values differ.",
        Example("1 != 1L", "false"),
        notes=_EQUALITY_NOTE,
        traits=_EQUALITY,
    ),
    _operator(
        "a =? b",
        "Comparison",
        "Whether the left string, or any word of it, occurs in the right one, in either case.",
        Example('"red fox" =? "The Fox"', "true"),
        traits=_TEST,
    ),
    _containment("inside", "Whether a map has a key."),
    _containment("outside", "Whether a map lacks a key."),
    _operator(
        "a && b",
        "Logic",
        "Whether both sides are true.",
        Example("true && @maybe<bool>", "false"),
        notes=_SKIPPING_NOTE,
        traits=Traits(is_test=True, skips_right_if=False),
    ),
    _operator(
        "a || b",
        "Logic",
        "Whether either side is true.",
        Example("false || @maybe(true)", "true"),
        notes=_SKIPPING_NOTE,
        traits=Traits(is_test=True, skips_right_if=True),
    ),
    _operator(
        "a ^^ b",
        "Logic",
        "Whether exactly one side is true. It binds more loosely than `||`.",
        Example("true ^^ false", "true"),
        notes=f"{_LOGIC_NOTE} With a maybe on both sides, the implementation always gives false.",
        traits=Traits(is_test=True, find_pitfall=pitfalls.in_exclusive_or),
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

_BY_USE = {(entry.name, entry.form): entry for entry in ENTRIES}


def _in_manual(spelling: str, example: Example, summary: str = "", fails: str = "") -> Entry:
    entry = _BY_USE[spelling, Form.INFIX]
    return replace(
        entry,
        summary=summary or entry.summary,
        overloads=partial(_rows, spelling, 2, MANUAL),
        fails=fails,
        risk_of=partial(manual_risk, spelling),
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
_MANUAL_BY_USE = _BY_USE | {(entry.name, entry.form): entry for entry in MANUAL_ENTRIES}


def operator_entry(spelling: str, form: Form, dialect: Dialect) -> Entry:
    entries = _MANUAL_BY_USE if dialect.has_manual_rows else _BY_USE
    return entries[spelling, form]
