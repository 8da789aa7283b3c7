"""Michelson's PACK, for the types whose binary form needs no checksum or curve."""

from abacist.languages.archetype.data.types import INT, NAT, Type, tuple_of
from abacist.languages.archetype.data.values import Constant, parts_of

_PACKED_DATA = b"\x05"
# Micheline's tags for its kinds of node.
_INTEGER, _STRING, _SEQUENCE, _BYTES = b"\x00", b"\x01", b"\x02", b"\x0a"
_PRIMITIVE_TAGS = (b"\x03", b"\x05", b"\x07")  # By number of arguments.
_FALSE, _ELT, _NONE, _PAIR, _SOME, _TRUE, _UNIT = 3, 4, 6, 7, 9, 10, 11

_INTEGER_KINDS = frozenset({"nat", "int", "tez", "date", "duration"})
_PACKED_KINDS = _INTEGER_KINDS | {
    "unit",
    "bool",
    "rational",
    "string",
    "bytes",
    "tuple",
    "option",
    "list",
    "set",
    "map",
}


def can_pack(type_: Type) -> bool:
    return type_.kind in _PACKED_KINDS and all(map(can_pack, type_.arguments))


def pack(constant: Constant) -> bytes:
    return _PACKED_DATA + _node(constant)


def _node(constant: Constant) -> bytes:
    kind, value = constant.type.kind, constant.value
    if kind in _INTEGER_KINDS:
        return _INTEGER + _variable_length_integer(value)
    if kind == "unit":
        return _primitive(_UNIT)
    if kind == "bool":
        return _primitive(_TRUE if value else _FALSE)
    if kind == "string":
        return _STRING + _with_length(value.encode("ascii"))
    if kind == "bytes":
        return _BYTES + _with_length(value)
    if kind == "rational":
        return _node(Constant(tuple_of(INT, NAT), value))
    if kind == "map":
        entries = (_primitive(_ELT, *map(_node, parts_of(entry))) for entry in parts_of(constant))
        return _SEQUENCE + _with_length(b"".join(entries))
    nodes = [_node(part) for part in parts_of(constant)]
    if kind == "option":
        return _primitive(_SOME if nodes else _NONE, *nodes)
    if kind == "tuple":
        # Pairs nest to the right. PACK never uses the shorter form of long tuples, so that old hashes stay valid.
        return b"".join(_PRIMITIVE_TAGS[2] + bytes([_PAIR]) + node for node in nodes[:-1]) + nodes[-1]
    return _SEQUENCE + _with_length(b"".join(nodes))


def _primitive(code: int, *arguments: bytes) -> bytes:
    return _PRIMITIVE_TAGS[len(arguments)] + bytes([code]) + b"".join(arguments)


def _with_length(data: bytes) -> bytes:
    return len(data).to_bytes(4) + data


def _variable_length_integer(number: int) -> bytes:
    """Low bits first: a sign and six bits, then seven a byte. The top bit of a byte says that another follows."""
    rest, low = divmod(abs(number), 64)
    groups = [low | (64 if number < 0 else 0)]
    while rest:
        groups[-1] |= 128
        rest, low = divmod(rest, 128)
        groups.append(low)
    return bytes(groups)
