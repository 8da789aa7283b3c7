"""Adama's types, what each can store, and the type that two have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Type(NamedTuple):
    """A type. It holds no span, so equal types compare equal across declarations and files."""

    kind: str
    arguments: tuple[Type, ...] = ()
    name: str = ""  # Of a record, message, enum, library or service. An anonymous message has none.
    labels: tuple[str, ...] = ()  # The fields of an anonymous message, whose types are the arguments.
    # It is a cell of the document's state, which the compiler calls reactive, and not a value read from one.
    is_stored: bool = False
    # It was declared without `readonly`. The compiler carries this in types, so `let x = 1;` cannot be assigned to.
    is_writable: bool = False

    def __str__(self) -> str:
        if self.kind == "array":
            return f"{self.arguments[0]}[]"
        if self.kind == "message" and not self.name:
            if self.labels and self.labels == TUPLE_FIELDS[: len(self.labels)] and len(self.labels) > 1:
                return f"tuple<{', '.join(map(str, self.arguments))}>"
            return f"{{{', '.join(f'{label}: {part}' for label, part in fields_of(self).items())}}}"
        if self.kind == "secure":
            return "secure<principal>"
        if self.arguments:
            return f"{self.kind}<{', '.join(map(str, self.arguments))}>"
        return self.name or self.kind


UNKNOWN = Type("unknown")
VOID = Type("void")

BOOL = Type("bool")
INT = Type("int")
LONG = Type("long")
DOUBLE = Type("double")
COMPLEX = Type("complex")
STRING = Type("string")
PRINCIPAL = Type("principal")
SECURE = Type("secure")
ASSET = Type("asset")
DYNAMIC = Type("dynamic")
JSON = Type("json")
LABEL = Type("label")
DATE = Type("date")
DATETIME = Type("datetime")
TIME = Type("time")
TIMESPAN = Type("timespan")
VEC2 = Type("vec2")
VEC3 = Type("vec3")
VEC4 = Type("vec4")
MATRIX2 = Type("matrix2")
MATRIX3 = Type("matrix3")
MATRIX4 = Type("matrix4")
MATRIXH4 = Type("matrixh4")
TEXT = Type("text")
CONTEXT = Type("context", (), "@context")
VIEWER = Type("message", (), "@viewer")
# What an expression may come to, but no variable can hold. A handler is a channel that has a body.
NOT_VALUES = frozenset({"void", "function", "library", "service", "handler", "template", "context", "replication"})
NEVER_SENT = (NOT_VALUES | {"record", "table", "channel", "future"}) - {"context"}  # In a message.

NUMBERS = (INT, LONG, DOUBLE, COMPLEX)
VECTORS = (VEC2, VEC3, VEC4)
MATRICES = (MATRIX2, MATRIX3, MATRIX4, MATRIXH4)
TIMES = (DATE, DATETIME, TIME, TIMESPAN)
# Those that are written as one word wherever a type may be.
BASE_TYPES = {
    base.kind: base
    for base in (BOOL, *NUMBERS, STRING, PRINCIPAL, ASSET, DYNAMIC, JSON, LABEL, *TIMES, *VECTORS, *MATRICES)
}
STRUCTURES = ("record", "message")
KEY_KINDS = frozenset({"unknown", "int", "long", "string", "principal", "secure", "enum"})
_MAX_DEPTH, _MAX_PARTS = 32, 2_000
TUPLE_FIELDS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def maybe_of(content: Type) -> Type:
    return Type("maybe", (content,))


def list_of(element: Type) -> Type:
    return Type("list", (element,))


def array_of(element: Type) -> Type:
    return Type("array", (element,))


def map_of(key: Type, value: Type) -> Type:
    return Type("map", (key, value))


def pair_of(key: Type, value: Type) -> Type:
    return Type("pair", (key, value))


def generic(kind: str, *arguments: Type) -> Type:
    """`kind` is also future, channel, result, grid, table or holder."""
    return Type(kind, arguments)


def named(kind: str, name: str) -> Type:
    """A declared type. `kind` is record, message or enum."""
    return Type(kind, (), name)


def message_of(fields: Iterable[tuple[str, Type]]) -> Type:
    """An anonymous message, which is also what a tuple is."""
    known = dict(fields)
    return Type("message", tuple(known.values()), "", tuple(known))


def tuple_labels(count: int) -> list[str]:
    return [*TUPLE_FIELDS[:count], *(f"pos_{place + 1}" for place in range(len(TUPLE_FIELDS), count))]


def fields_of(message: Type) -> dict[str, Type]:
    """The fields of an anonymous message."""
    return dict(zip(message.labels, message.arguments, strict=True))


def stored(type_: Type) -> Type:
    return type_._replace(is_stored=True)


def writable(type_: Type, is_writable: bool = True) -> Type:
    return Type(type_.kind, type_.arguments, type_.name, type_.labels, type_.is_stored, is_writable)


def with_writable_content(type_: Type) -> Type:
    """Where the compiler copies a type, what a maybe or sequence holds becomes as writable as the whole."""
    if type_.kind not in _CONTAINERS or type_.is_stored or is_cell(type_.arguments[0]):
        return type_
    return type_._replace(arguments=(with_writable_content(writable(type_.arguments[0], type_.is_writable)),))


def native(type_: Type) -> Type:
    """The type with no part of it marked as stored or writable, which is how operators and the library see it."""
    if type_.arguments:
        return Type(type_.kind, tuple(map(native, type_.arguments)), type_.name, type_.labels)
    return Type(type_.kind, (), type_.name) if type_.is_stored or type_.is_writable else type_


def is_bare_for(wanted: Type, found: Type) -> bool:
    """Whether a plain value stands where a maybe is wanted."""
    return wanted.kind == "maybe" and found.kind not in ("maybe", "unknown")


def read(type_: Type) -> Type:
    """The type of the value that is read from a place. Tables and other stored collections are used where they are."""
    kind = type_.kind
    if not type_.is_stored:
        is_column = kind == "list" and type_.arguments[0].is_stored
        return type_._replace(arguments=(read(type_.arguments[0]),)) if is_column else type_
    if kind == "maybe":
        return writable(maybe_of(read(type_.arguments[0])))
    if kind == "holder":
        return writable(type_.arguments[0])
    return type_ if type_.arguments or kind == "text" else Type(kind, (), type_.name)


def content(type_: Type) -> Type:
    """What a maybe holds. Any other type is its own content."""
    return type_.arguments[0] if type_.kind == "maybe" else type_


def is_plain_list(type_: Type) -> bool:
    """A `list` field is a different thing from the lists that queries make: it cannot be queried or indexed."""
    return type_.kind == "list" and not type_.is_stored


def is_too_large(type_: Type) -> bool:
    """Whether it is too deep or large to work with. A formula that holds the last one twice doubles in size."""
    level, size = [type_], 0
    for _ in range(_MAX_DEPTH):
        level = [argument for part in level for argument in part.arguments]
        size += len(level)
        if not level or size > _MAX_PARTS:
            break
    return bool(level)


def has_unknown(type_: Type) -> bool:
    return type_.kind == "unknown" or any(map(has_unknown, type_.arguments))


def same(first: Type, second: Type) -> bool:
    """Whether each type can store the other, or could once their unknown parts are known."""
    if first == second or first.kind == "unknown" or second.kind == "unknown":
        return True
    if first.kind != second.kind or first.name != second.name or len(first.arguments) != len(second.arguments):
        return False
    if first.labels != second.labels:
        others = fields_of(second)
        return all(label in others and same(part, others[label]) for label, part in fields_of(first).items())
    return all(map(same, first.arguments, second.arguments))


_WIDENINGS = frozenset({("long", "int"), ("double", "int"), ("principal", "secure"), ("text", "string")})
_CONTAINERS = frozenset({"maybe", "array", "list", "future", "result"})


def can_store(target: Type, source: Type) -> bool:
    """Whether a place of the type `target` takes a `source`: as an initialiser, by `=`, as an argument or a result."""
    kind = target.kind
    if kind == "unknown" or source.kind == "unknown":
        return True
    if same(target, source):
        if kind == "table":
            return target.is_stored == source.is_stored
        if kind in ("map", "grid", "list"):  # A stored one is changed in place, never replaced or passed on.
            return not (target.is_stored or source.is_stored)
        return kind not in ("void", "function", "text", "holder")
    if (kind, source.kind) in _WIDENINGS:
        return True
    if kind == "maybe" and source.kind not in _CONTAINERS:
        return not (target.is_stored and source.kind == "record") and can_store(target.arguments[0], source)
    if is_plain_list(target) and is_cell(target.arguments[0]):  # A column of a table, all of whose rows are set.
        return can_store(target.arguments[0], source)
    return kind == "holder" and source.kind == "message"


def is_cell(type_: Type) -> bool:
    return type_.is_stored or type_.kind == "record"


def join(first: Type, second: Type) -> Type | None:
    """The type of a ternary or an array that holds these two, if there is one.

    A declared message is taken to hold any anonymous one; whether it has the fields is for the caller to check.
    """
    if first.kind == "unknown" or second.kind == "unknown":
        return UNKNOWN
    kinds = {first.kind, second.kind}
    if kinds <= {"int", "long", "double", "complex"}:
        # Only an int is widened. Any other mixture has the type of its first part.
        return Type(second.kind if first.kind == "int" and second.kind != "complex" else first.kind)
    if kinds <= {"principal", "secure"}:
        return native(first)
    if "maybe" in kinds:
        joined = join(content(first), content(second))
        return joined and maybe_of(joined)
    if len(kinds) > 1:
        return None
    if first.kind == "message" and not (first.name and second.name):
        return _join_messages(first, second)
    if first.kind in ("map", "pair", "array") and not (first.is_stored or second.is_stored):
        parts = [part for part in map(join, first.arguments, second.arguments) if part]
        return Type(first.kind, tuple(parts)) if len(parts) == len(first.arguments) else None
    is_joinable = first.kind in BASE_TYPES or first.kind in ("enum", "record", "message", "list", "channel")
    if not is_joinable or first.kind == "json" or (first.is_stored and first.arguments) or not same(first, second):
        return None
    return first if first.arguments or first.kind in STRUCTURES else native(first)


def _join_messages(first: Type, second: Type) -> Type | None:
    if first.name or second.name:
        return first if first.name else second
    fields = fields_of(first)
    for label, part in fields_of(second).items():
        joined = part if fields.get(label, part) == part else join(fields[label], part)
        if joined is None:
            return None
        fields[label] = joined
    return message_of(fields.items())
