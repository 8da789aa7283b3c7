"""Result types that depend on more than a signature can say: on fields, and on the constant keys that name them."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.data.types import (
    DECIMAL,
    INTEGER,
    OBJECT,
    UNKNOWN,
    Type,
    field_of,
    list_of,
    object_of,
    row_of,
)
from abacist.languages.pact.data.values import ListValue
from abacist.languages.pact.library.natives import Refinement


def always(result: Type) -> Refinement:
    return lambda types, values: result


def last_argument(types: Sequence[Type], values: Sequence[object]) -> Type:
    return types[-1]


def merged(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    left, right = types
    if "object" not in (left.kind, right.kind):
        return None
    # The left operand wins, and may have any field that it is not known to lack.
    fields = {key: field if left.is_exact else UNKNOWN for key, field in right.fields} | dict(left.fields)
    return object_of(fields, is_exact=left.is_exact and right.is_exact)


def field_at(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    return field_of(types[1], values[0]) if isinstance(values[0], str) else None


def taken(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    keys = _keys(values[0])
    return None if keys is None else _only(types[1], keys.__contains__)


def dropped(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    keys = {values[0]} if isinstance(values[0], str) else _keys(values[0])
    return None if keys is None else _only(types[1], lambda key: key not in keys)


def row_read(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    if len(types) < 3:
        return None
    keys = _keys(values[2])
    if keys is None:
        return OBJECT
    return _only(row_of(types[0]), keys.__contains__) if keys else row_of(types[0])


def rows_selected(types: Sequence[Type], values: Sequence[object]) -> Type | None:
    keys = _keys(values[1]) if len(types) == 3 else None
    return list_of(_only(row_of(types[0]), keys.__contains__)) if keys else None


def column_change(types: Sequence[Type], values: Sequence[object]) -> Type:
    column = field_of(types[0], values[1]) if isinstance(values[1], str) else None
    return column if column is not None and column in (INTEGER, DECIMAL) else UNKNOWN


def _keys(value: object) -> set[str] | None:
    return {item for item in value.items if isinstance(item, str)} if isinstance(value, ListValue) else None


def _only(record: Type, is_kept: Callable[[str], bool]) -> Type:
    return object_of({key: field for key, field in record.fields if is_kept(key)}, is_exact=record.is_exact)
