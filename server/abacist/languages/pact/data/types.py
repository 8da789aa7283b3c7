"""Pact's types. A type says what a value certainly is, so anything that may be of two types is unknown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

# Names let a short text build a type of exponential size. Past this many parts, its contents are left unknown.
_MAX_SIZE = 1_000
_MAX_SPELLED_FIELDS = 8
_FEW_FIELDS = 16


class Type(NamedTuple):
    """A type. It holds no span, so equal types compare equal across declarations and files."""

    kind: str
    arguments: tuple[Type, ...] = ()  # A list's element, or a function's result.
    name: str = ""  # The schema of an object or table, or the interfaces of a module reference, as written.
    module: str = ""  # The module that declares the schema.
    fields: tuple[tuple[str, Type], ...] = ()  # Of an object or of a table's rows: those that are certainly there.
    is_exact: bool = False  # There are no other fields.
    size: int = 1

    def __str__(self) -> str:
        return spell(self)


class _ManyFields(tuple[tuple[str, Type], ...]):
    """The fields of a wide object. Each use of its type would otherwise go through them all."""

    @cached_property
    def by_name(self) -> dict[str, Type]:
        return dict(self)

    @cached_property
    def size(self) -> int:
        return 1 + sum(field.size for _, field in self)

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


UNKNOWN = Type("unknown")

INTEGER = Type("integer")
DECIMAL = Type("decimal")
STRING = Type("string")
BOOL = Type("bool")
TIME = Type("time")
GUARD = Type("guard")
UNIT = Type("unit")
LIST = Type("list", (UNKNOWN,))
OBJECT = Type("object")
TABLE = Type("table")
MODULE = Type("module")
# Users cannot write these three. A capability is what applying a `defcap` gives.
CAPABILITY = Type("capability")
FUNCTION = Type("function", (UNKNOWN,))
SCHEMA = Type("schema")  # Only Pact 4 has the name of a schema as a value.

BASE_TYPES = {base.kind: base for base in (INTEGER, DECIMAL, STRING, BOOL, TIME, GUARD, UNIT, LIST, OBJECT)}
BASE_TYPES["keyset"] = GUARD
WITH_SCHEMA = frozenset({"object", "table"})

Fields = Mapping[str, Type] | Iterable[tuple[str, Type]]


def list_of(element: Type) -> Type:
    if element == UNKNOWN or element.size >= _MAX_SIZE:
        return LIST
    return Type("list", (element,), size=element.size + 1)


def object_of(fields: Fields | None, name: str = "", module: str = "", is_exact: bool = True) -> Type:
    """An object with these fields, of which the last of a name counts. Give None where they are not known."""
    return _with_fields("object", fields, name, module, is_exact)


def table_of(fields: Fields | None, name: str = "", module: str = "") -> Type:
    return _with_fields("table", fields, name, module, is_exact=True)


def _with_fields(kind: str, fields: Fields | None, name: str, module: str, is_exact: bool) -> Type:
    if fields is None:
        return Type(kind, (), name, module)
    if isinstance(fields, _ManyFields):
        return Type(kind, (), name, module, fields, is_exact, fields.size)
    known = dict(fields)
    size = 1 + sum(field.size for field in known.values())
    if size > _MAX_SIZE:
        known, size = {key: _without_contents(field) for key, field in known.items()}, 1 + len(known)
    pairs = _ManyFields(known.items()) if len(known) > _FEW_FIELDS else tuple(known.items())
    return Type(kind, (), name, module, pairs, is_exact, size)


def module_of(interfaces: Iterable[str]) -> Type:
    return Type("module", name=", ".join(interfaces))


def function_of(result: Type) -> Type:
    """A lambda, a function's name or a partial application, which gives `result` once it has all its arguments."""
    return FUNCTION if result.size >= _MAX_SIZE else Type("function", (result,), size=result.size + 1)


def _without_contents(type_: Type) -> Type:
    """The type without anything that it holds."""
    return Type(type_.kind, (UNKNOWN,) * len(type_.arguments))


def element_of(type_: Type) -> Type:
    return type_.arguments[0] if type_.kind == "list" else UNKNOWN


def result_of(type_: Type) -> Type:
    return type_.arguments[0] if type_.kind == "function" else UNKNOWN


def row_of(table: Type) -> Type:
    """The object that reading a whole row of this table gives."""
    return table._replace(kind="object") if table.kind == "table" else OBJECT


def field_of(type_: Type, name: str) -> Type | None:
    """The type of an object's field or a table's column. None means that it is certainly not there."""
    return fields_by_name(type_).get(name, None if type_.is_exact else UNKNOWN)


def fields_by_name(type_: Type) -> Mapping[str, Type]:
    return type_.fields.by_name if isinstance(type_.fields, _ManyFields) else dict(type_.fields)


def fits(found: Type, wanted: Type) -> bool:
    """Whether a value of type `found` might pass the run-time check of the annotation `wanted`.

    Schemas are compared by their fields, as Pact does. Lists are taken not to be empty.
    """
    if found.kind == "unknown" or wanted.kind == "unknown":
        return True
    if found.kind != wanted.kind:
        return False
    if found.kind == "list":
        return fits(found.arguments[0], wanted.arguments[0])
    if found.kind != "object" or found.fields is wanted.fields:
        return True
    present, required = fields_by_name(found), fields_by_name(wanted)
    if found.is_exact and not required.keys() <= present.keys():
        return False
    if wanted.is_exact and not present.keys() <= required.keys():
        return False
    return all(fits(present[key], required[key]) for key in present.keys() & required.keys())


def proves_annotation(found: Type, declared: Type) -> bool:
    """Whether a type that `fits` an annotation also proves all that the annotation says."""
    if found.kind != declared.kind:
        return declared == UNKNOWN
    if found.kind == "list":
        return proves_annotation(found.arguments[0], declared.arguments[0])
    fields = fields_by_name(found)
    is_whole = found.is_exact or not declared.is_exact
    if found.fields is declared.fields:
        return is_whole
    return is_whole and all(proves_annotation(fields.get(name, UNKNOWN), type_) for name, type_ in declared.fields)


def join(types: Iterable[Type]) -> Type:
    """What is certain of a value that has one of these types: the branches of an `if`, or the items of a list."""
    joined: Type | None = None
    for type_ in types:
        joined = type_ if joined is None else _join(joined, type_)
    return UNKNOWN if joined is None else joined


def _join(first: Type, second: Type) -> Type:
    if first == second:
        return first
    if first.kind != second.kind:
        return UNKNOWN
    if first.kind == "list":
        return list_of(_join(first.arguments[0], second.arguments[0]))
    if first.kind != "object":
        return _without_contents(first)
    others = dict(second.fields)
    shared = {key: _join(field, others[key]) for key, field in first.fields if key in others}
    is_exact = first.is_exact and second.is_exact and len(shared) == len(others) == len(first.fields)
    return object_of(shared, is_exact=is_exact)


def spell(type_: Type) -> str:
    """The type as an annotation would write it."""
    if type_.kind == "list":
        return "list" if type_.arguments[0].kind == "unknown" else f"[{spell(type_.arguments[0])}]"
    return f"{type_.kind}{{{type_.name}}}" if type_.name else type_.kind


def spell_fields(type_: Type) -> str:
    """Such as `{"id": string, "fee": decimal}`, for an object that no schema names."""
    shown = [f'"{key}": {spell(field)}' for key, field in type_.fields[:_MAX_SPELLED_FIELDS]]
    is_whole = type_.is_exact and len(shown) == len(type_.fields)
    return f"{{{', '.join(shown if is_whole else [*shown, '…'])}}}"


def can_be_annotation(type_: Type) -> bool:
    """Whether `spell` gives a valid annotation."""
    if type_.kind == "list":
        return type_ == LIST or can_be_annotation(type_.arguments[0])
    return type_.kind in BASE_TYPES or bool(type_.name)
