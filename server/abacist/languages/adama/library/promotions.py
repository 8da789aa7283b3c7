"""The rows of each operator. The compiler looks its operands up exactly, and converts nothing to make them fit."""

from functools import cache
from itertools import product

from abacist.languages.adama.data.types import (
    ASSET,
    BOOL,
    COMPLEX,
    DATE,
    DOUBLE,
    DYNAMIC,
    INT,
    LABEL,
    LONG,
    MATRICES,
    MATRIX2,
    MATRIX3,
    MATRIX4,
    MATRIXH4,
    NUMBERS,
    PRINCIPAL,
    SECURE,
    STRING,
    TIMES,
    TIMESPAN,
    VEC2,
    VEC3,
    VEC4,
    VECTORS,
    Type,
    content,
    list_of,
    maybe_of,
    stored,
)
from abacist.languages.adama.library.dialects import Dialect

Rows = dict[tuple[Type, ...], Type]

REALS = (INT, LONG, DOUBLE)
ORDERINGS = ("<", "<=", ">", ">=")
COMPOUND_ASSIGNMENTS = ("+=", "-=", "*=")

_ARITHMETIC_OPERANDS = (*REALS, maybe_of(DOUBLE), COMPLEX, maybe_of(COMPLEX))
_STRINGS = (STRING, maybe_of(STRING))


@cache
def rows_of(spelling: str, count: int, dialect: Dialect) -> Rows:
    """The result for each combination of operand types. `count` is the number of operands."""
    if count == 1:
        return _unary(spelling)
    rows = _binary(spelling)
    return {**rows, **manual_rows(spelling)} if dialect.has_manual_rows else rows


def widest(*numbers: Type) -> Type:
    return max(numbers, key=NUMBERS.index)


def _unary(spelling: str) -> Rows:
    scalars = (BOOL,) if spelling == "!" else REALS
    operands = (*scalars, *map(list_of, scalars), *(VECTORS if spelling == "-" else ()))
    return {(operand,): operand for operand in operands}


def _binary(spelling: str) -> Rows:
    match spelling:
        case "+":
            texts = (*_STRINGS, BOOL, *_ARITHMETIC_OPERANDS)
            return {
                **_arithmetic(),
                **_both_ways(_STRINGS, texts, STRING),
                **{(kind, kind): kind for kind in (TIMESPAN, *VECTORS)},
            }
        case "-":
            return {**_arithmetic(), **{(vector, vector): vector for vector in VECTORS}}
        case "*":
            return {**_arithmetic(), **_scalings(), **_products()}
        case "/":
            return {pair: maybe_of(widest(DOUBLE, *map(content, pair))) for pair in _arithmetic()}
        case "%":
            remainders: Rows = {pair: maybe_of(pair[0]) for pair in ((INT, INT), (LONG, INT), (LONG, LONG))}
            return {**remainders, (VEC2, VEC2): DOUBLE, (VEC3, VEC3): VEC3}
        case "==" | "!=":
            return _equalities()
        case "&&" | "||" | "^^":
            return dict.fromkeys(product((BOOL, maybe_of(BOOL)), repeat=2), BOOL)
        case "=?":
            return {(STRING, STRING): BOOL}
    if spelling in ORDERINGS:
        pairs = (*product(REALS, repeat=2), *((kind, kind) for kind in (STRING, *TIMES, *VECTORS)))
        return dict.fromkeys(pairs, BOOL)
    return _assignments(spelling)


def _both_ways(these: tuple[Type, ...], those: tuple[Type, ...], result: Type) -> Rows:
    return dict.fromkeys((*product(these, those), *product(those, these)), result)


def _arithmetic() -> Rows:
    rows: Rows = {}
    for left, right in product(_ARITHMETIC_OPERANDS, repeat=2):
        result = widest(content(left), content(right))
        rows[left, right] = maybe_of(result) if "maybe" in (left.kind, right.kind) else result
    return rows


def _scalings() -> Rows:
    rows: Rows = {}
    for scaled in (*_STRINGS, TIMESPAN, *VECTORS):
        rows |= _both_ways((scaled,), (INT,) if scaled in _STRINGS else (INT, DOUBLE), scaled)
    return rows


def _products() -> Rows:
    transforms = ((MATRIX2, VEC2), (MATRIX3, VEC3), (MATRIX4, VEC4), (MATRIXH4, VEC3), (MATRIXH4, VEC4))
    return {
        **{(vector, vector): DOUBLE for vector in VECTORS},
        **{(matrix, vector): vector for matrix, vector in transforms},
        **{(matrix, matrix): matrix for matrix in MATRICES},
        **_both_ways((MATRIX4,), (MATRIXH4,), MATRIX4),
    }


def _equalities() -> Rows:
    alike = (BOOL, STRING, *TIMES, LABEL, ASSET, DYNAMIC, *VECTORS, *MATRICES, maybe_of(DATE))
    pairs = [*product(NUMBERS, repeat=2), *product((PRINCIPAL, SECURE), repeat=2), *((kind, kind) for kind in alike)]
    for kind in (*NUMBERS, STRING, DATE):
        pairs += [(maybe_of(kind), kind), (kind, maybe_of(kind))]
    return dict.fromkeys(pairs, BOOL)


def _assignments(spelling: str) -> Rows:
    """The rows of `+=`, `-=` and `*=`.

    A complex on the left must be a stored field. A list on the left must be a column of a table, and the result is
    then the number of rows that changed.
    """
    # A number takes its own type and the narrower ones.
    takes = {target: NUMBERS[: index + 1] for index, target in enumerate(NUMBERS)}
    if spelling == "+=":
        plain = (BOOL, *NUMBERS, STRING)
        takes[STRING] = (*plain, *map(maybe_of, plain))
    rows: Rows = {}
    for target, values in takes.items():
        left = stored(target) if target == COMPLEX else target
        rows |= {(left, value): target for value in values}
    for target, values in takes.items():
        rows |= {(list_of(stored(target)), value): INT for value in values}
    return rows


def manual_rows(spelling: str) -> Rows:
    """The rows in which the manual of 2021 differs from the compiler."""
    mixed: Rows = {(LONG, INT): INT, (INT, LONG): INT}
    # The element of the list on the left, the right side, and the element of the result.
    list_rows = [(INT, INT, INT), (INT, LONG, LONG), (INT, DOUBLE, DOUBLE), (LONG, INT, INT), (LONG, LONG, LONG)]
    list_rows += [(DOUBLE, INT, DOUBLE), (DOUBLE, DOUBLE, DOUBLE)]
    if spelling == "+":
        list_rows += [(STRING, added, STRING) for added in (*REALS, BOOL)]
    lists: Rows = {(list_of(element), operand): list_of(result) for element, operand, result in list_rows}
    by_operator: dict[str, Rows] = {
        "+": lists,
        "-": mixed | lists,
        "*": mixed,
        "/": dict.fromkeys(product((INT, DOUBLE), repeat=2), DOUBLE),
        "%": {(INT, INT): INT, **mixed, (LONG, LONG): LONG},
    }
    return by_operator.get(spelling, {})
