"""Archetype's types, the implicit casts between them, and what each type may be used for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Type(NamedTuple):
    """A type. It holds no span, so equal types compare equal across declarations and files."""

    kind: str
    arguments: tuple[Type, ...] = ()
    # The declared name of a record, event, enum or asset; the memo size of a sapling type; a type variable's letter.
    name: str = ""
    # The name in the header of the file that declares a named type.
    module: str = ""

    def __str__(self) -> str:
        return spell(self)


UNKNOWN = Type("unknown")

UNIT = Type("unit")
BOOL = Type("bool")
NAT = Type("nat")
INT = Type("int")
RATIONAL = Type("rational")
TEZ = Type("tez")
DATE = Type("date")
DURATION = Type("duration")
STRING = Type("string")
BYTES = Type("bytes")
ADDRESS = Type("address")
KEY = Type("key")
KEY_HASH = Type("key_hash")
SIGNATURE = Type("signature")
CHAIN_ID = Type("chain_id")
NEVER = Type("never")
CHEST = Type("chest")
CHEST_KEY = Type("chest_key")
BLS_FR = Type("bls12_381_fr")
BLS_G1 = Type("bls12_381_g1")
BLS_G2 = Type("bls12_381_g2")
OPERATION = Type("operation")

_COMPARABLE_BASE_TYPES = (
    *(UNIT, BOOL, NAT, INT, RATIONAL, TEZ, DATE, DURATION, STRING, BYTES),
    *(ADDRESS, KEY, KEY_HASH, SIGNATURE, CHAIN_ID, NEVER, CHEST, CHEST_KEY),
)
BASE_TYPES = {base.kind: base for base in (*_COMPARABLE_BASE_TYPES, BLS_FR, BLS_G1, BLS_G2, OPERATION)}

MAP_KINDS = frozenset({"map", "big_map", "iterable_big_map"})
# `collection` is the type of an asset's own name. Users cannot write it.
ASSET_CONTAINER_KINDS = frozenset(
    {"collection", "aggregate", "partition", "asset_view", "asset_key", "asset_value", "asset_container"}
)


def option_of(content: Type) -> Type:
    return Type("option", (content,))


def list_of(element: Type) -> Type:
    return Type("list", (element,))


def set_of(element: Type) -> Type:
    return Type("set", (element,))


def map_of(key: Type, value: Type, kind: str = "map") -> Type:
    return Type(kind, (key, value))


def or_of(left: Type, right: Type) -> Type:
    return Type("or", (left, right))


def lambda_of(parameter: Type, result: Type) -> Type:
    return Type("lambda", (parameter, result))


def contract_of(parameter: Type) -> Type:
    return Type("contract", (parameter,))


def ticket_of(content: Type) -> Type:
    return Type("ticket", (content,))


def tuple_of(*components: Type) -> Type:
    """A tuple of nothing is unit, and a tuple of one component is that component."""
    if len(components) > 1:
        return Type("tuple", components)
    return components[0] if components else UNIT


def michelson_tuple(components: Sequence[Type]) -> Type:
    """The tuple as Michelson sees it, for which `a * (b * c)` is `a * b * c`."""
    *others, last = components
    if last == UNKNOWN:
        return UNKNOWN
    return tuple_of(*others, *(last.arguments if last.kind == "tuple" else [last]))


def named(kind: str, name: str, module: str = "") -> Type:
    """A declared type. `kind` is record, event, enum or asset."""
    return Type(kind, (), name, module)


def asset_container_of(kind: str, asset: Type) -> Type:
    return Type(kind, (asset,))


def sapling(kind: str, memo_size: int | str) -> Type:
    """`kind` is sapling_state or sapling_transaction."""
    return Type(kind, (), str(memo_size))


def variable(letter: str) -> Type:
    """A type variable, for the signatures of built-ins."""
    return Type("variable", (), letter)


def spell(type_: Type, module: str | None = None) -> str:
    """The type as it is written. Given the current `module`, types declared elsewhere are qualified."""
    kind, arguments, name, declared_in = type_
    if kind == "tuple":
        return " * ".join(_spell_enclosed(component, module) for component in arguments)
    if arguments:
        # The grammar takes a bare tuple only as the first argument.
        spelled = [spell(arguments[0], module), *(_spell_enclosed(other, module) for other in arguments[1:])]
        return f"{kind}<{', '.join(spelled)}>"
    if kind.startswith("sapling_"):
        return f"{kind}({name})"
    if module is not None and declared_in not in ("", module):
        return f"{declared_in}::{name}"
    return name or kind


def _spell_enclosed(type_: Type, module: str | None) -> str:
    return f"({spell(type_, module)})" if type_.kind == "tuple" else spell(type_, module)


def has_unknown(type_: Type) -> bool:
    return type_.kind == "unknown" or any(map(has_unknown, type_.arguments))


# `(x, x)` doubles a type, so a few lines can make one that takes for ever to go through.
_MAX_PARTS = 5_000


def is_too_large(type_: Type) -> bool:
    parts = [type_]
    for part in parts:
        parts += part.arguments
        if len(parts) > _MAX_PARTS:
            return True
    return False


def same(first: Type, second: Type) -> bool:
    """Whether the types are equal, or could be once their unknown parts are known."""
    if first == second or first.kind == "unknown" or second.kind == "unknown":
        return True
    return (
        first.kind == second.kind
        and len(first.arguments) == len(second.arguments) > 0
        and all(map(same, first.arguments, second.arguments))
    )


# Casts neither compose nor reach inside a container, an option or a tuple.
CAST_COSTS = {
    (NAT, INT): 1,
    (NAT, RATIONAL): 2,
    (INT, RATIONAL): 1,
    (DURATION, INT): 1,
    (BLS_FR, INT): 2,
    (STRING, KEY): 1,
    (STRING, KEY_HASH): 1,
    (STRING, SIGNATURE): 1,
    (STRING, CHAIN_ID): 1,
    (BYTES, CHAIN_ID): 1,
    (BYTES, CHEST): 1,
    (BYTES, CHEST_KEY): 1,
    (ADDRESS, contract_of(UNIT)): 1,
}


def cast_cost(source: Type, target: Type) -> int | None:
    """What it costs to use a `source` where a `target` is wanted, or None if that is refused."""
    if same(source, target):
        return 0
    if source == BYTES and target.kind == "sapling_transaction":
        return 1
    if source == ADDRESS and same(target, contract_of(UNIT)):
        return 1
    return CAST_COSTS.get((source, target))


def fits(source: Type, target: Type, *, as_view: bool = False) -> bool:
    """Whether a `source` may stand for a `target`. With `as_view`, any container of an asset is also a view of it."""
    if as_view and target.kind == "asset_view" and source.kind in ASSET_CONTAINER_KINDS:
        return same(source.arguments[0], target.arguments[0])
    return cast_cost(source, target) is not None


def join(types: Iterable[Type]) -> Type | None:
    """The type that branches of these types have together, or None. Each is compared with the join so far."""
    joined: Type | None = None
    for type_ in types:
        if has_unknown(type_):
            return UNKNOWN
        if joined is None or fits(joined, type_):
            joined = type_
        elif not fits(type_, joined):
            return None
    return joined


# As in the compiler, none of these predicates looks at the fields of a record or an event.
_COMPARABLE_KINDS = frozenset({"unknown", "record", "event", "enum", *(base.kind for base in _COMPARABLE_BASE_TYPES)})
_NOT_VALUES = frozenset({"asset", "collection"})
_NOT_PASSABLE = _NOT_VALUES | {"operation"}
_NOT_STORABLE = _NOT_PASSABLE | {"contract"}
_NOT_BIG_MAP_VALUES = _NOT_PASSABLE | {"big_map", "iterable_big_map", "sapling_state"}
_NOT_PACKABLE = _NOT_BIG_MAP_VALUES | {"ticket"}
_NOT_DECLARABLE = _NOT_VALUES | {"aggregate", "partition"}
_HOLDERS = MAP_KINDS | {"set", "list", "or", "tuple", "option", "ticket"}


def _is_free_of(type_: Type, refused: frozenset[str], looked_into: frozenset[str] = _HOLDERS) -> bool:
    if type_.kind in looked_into and type_.kind not in refused:
        return all(_is_free_of(argument, refused, looked_into) for argument in type_.arguments)
    return type_.kind not in refused


def is_comparable(type_: Type) -> bool:
    """Whether `=` takes it, and whether it can be a set's element, a map's key or an asset's key."""
    if type_.kind in ("option", "or", "tuple"):
        return all(map(is_comparable, type_.arguments))
    return type_.kind in _COMPARABLE_KINDS


def is_michelson_type(type_: Type) -> bool:
    return type_.kind not in _NOT_VALUES


def is_passable(type_: Type) -> bool:
    return _is_free_of(type_, _NOT_PASSABLE, frozenset({"tuple", "ticket"}))


def is_storable(type_: Type) -> bool:
    return _is_free_of(type_, _NOT_STORABLE)


def is_packable(type_: Type) -> bool:
    return _is_free_of(type_, _NOT_PACKABLE)


def is_big_map_value(type_: Type) -> bool:
    return _is_free_of(type_, _NOT_BIG_MAP_VALUES)


def is_declarable(type_: Type) -> bool:
    """Whether a variable or an argument may have this type."""
    return _is_free_of(type_, _NOT_DECLARABLE, _HOLDERS | {"lambda"})
