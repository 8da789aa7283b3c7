"""The keys that a declaration is found under, and all that other declarations may know of it.

Nothing here holds a span or depends on a body, so an edit to a body rechecks no other declaration.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import read_literal
from abacist.languages.archetype.data.types import UNKNOWN, Type
from abacist.languages.archetype.data.values import Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.names.annotations import TypeReader
from abacist.languages.archetype.names.hiding import PATTERNS, pattern_variables
from abacist.languages.archetype.names.lookup import (
    ANY_KIND,
    BROKEN_WORDS,
    KINDS,
    NAMES,
    PARTITIONED,
    PHASES,
    STATES,
    TICKETS,
    Namespace,
    Phase,
    module_name,
    names_in,
    symbol_of,
)
from abacist.languages.archetype.syntax.lexer import WORD, name_of
from abacist.languages.archetype.syntax.nodes import bare
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.language import EXPRESSION, Key
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import ABSENT, Node, Parse
from abacist.text.spans import Span, Spanned, meet

_WORDS = re.compile(WORD)
_ANNOTATED_WORDS = re.compile(rf"\b({WORD})\s*:(?![:=])")


def declared_keys(piece: Piece, parse: Parse) -> Iterator[Key]:
    tree = parse.tree
    if piece.kind == EXPRESSION:
        return
    yield from ((KINDS, ANY_KIND), (KINDS, tree.kind))
    yield from ((NAMES, name_of(token)) for token, _ in names_in(tree) if not token.missing)
    if "ticket" in piece.text:
        yield KINDS, TICKETS
    if "match" in piece.text:
        yield from ((PATTERNS, name) for name in dict.fromkeys(pattern_variables(tree)) if name)
    if tree.kind == "asset":
        yield from ((PARTITIONED, name) for name in _partitioned_assets(tree.children[2]))
    yield from ((BROKEN_WORDS, word) for word in _possible_names(piece, parse))


def _partitioned_assets(fields: Node) -> Iterator[str]:
    for node in fields.walk():
        if node.kind == "generic_type" and node.children[0].kind == "partition":
            yield from map(name_of, node.children[1].children[-1:])


def _possible_names(piece: Piece, parse: Parse) -> list[str]:
    """The words that a broken declaration may be meant to declare."""
    tree = parse.tree
    if tree.kind not in PHASES or (parse.broken and not _is_head_sound(parse)):
        return _WORDS.findall(piece.text)
    if parse.broken and tree.kind in ("constant", "variable"):
        # Nothing marks the end of an initial value. If the next keyword is misspelt, its variable is in this piece.
        return _ANNOTATED_WORDS.findall(piece.text, tree.children[1].end)
    return []


def _is_head_sound(parse: Parse) -> bool:
    """Whether syntax errors are confined to a body or an initial value, where nothing is declared for others."""
    tree = parse.tree
    if PHASES[tree.kind] >= Phase.FUNCTIONS:
        return bool(tree.children[-1]) and _is_sound(parse, Span(0, tree.children[-1].start - 1))
    return tree.kind in ("constant", "variable") and _is_sound(parse, Span(0, tree.children[1].end))


def _is_sound(parse: Parse, span: Spanned) -> bool:
    faults: list[Spanned] = [*parse.repairs, *parse.problems] if parse.broken else []
    return not any(meet(fault, span) for fault in faults)


def type_reader(names: Namespace, facts: Facts, is_hidden: Callable[[Node], bool] = lambda token: False) -> TypeReader:
    def key_of(asset: Type) -> Type:
        shape = find_shape(names, asset)
        return shape.key if shape else UNKNOWN

    return TypeReader(names, facts, key_of, is_hidden)


def _type_of(unit: Unit, node: Node) -> Type:
    """Faults in the type are left for the unit's own check to report."""
    if not _is_sound(unit.parse, node):
        return UNKNOWN
    return type_reader(Namespace(unit.file, PHASES[unit.tree.kind], unit), Facts(unit)).read(node)


class Field(NamedTuple):
    """A field of a record, an event or an asset, or a parameter."""

    name: str
    type: Type
    has_default: bool = False


class Shape(NamedTuple):
    """A record, an event or an asset."""

    unit: Unit
    type: Type
    fields: dict[str, Field]
    is_complete: bool  # False if an error in its declaration may hide some fields or keys.
    keys: tuple[str, ...] = ()
    stored_as: str = "map"
    layout: Type | None = None  # For `as (..)`: the nested tuple that the record is in Michelson.

    @property
    def key(self) -> Type:
        return types.tuple_of(*(self.fields[name].type for name in self.keys)) if self.keys else UNKNOWN

    def symbol(self, field: str) -> Symbol:
        return symbol_of(self.unit, "field", field)


def _field(unit: Unit, name: Node, written: Node, default: Node) -> Field:
    return Field(name_of(name), _type_of(unit, written), bool(bare(default)))


def _field_nodes(tree: Node) -> Sequence[Node]:
    return tree.children[2 if tree.kind == "asset" else 1].children


@query()
def defaults_of(unit: Unit) -> dict[str, Outcome]:
    """By field; known only for a literal. They are no part of the shape, so that editing one rechecks few users."""
    found: dict[str, Outcome] = {}
    for name, written, default in (field.children for field in _field_nodes(unit.tree)):
        literal = bare(default)
        value = read_literal(literal.children[0].text).outcome if literal.kind == "literal" else NO_VALUE
        found.setdefault(name_of(name), evaluation.cast(value, _type_of(unit, written)))
    return found


@query()
def shape_of(unit: Unit) -> Shape:
    tree = unit.tree
    is_asset = tree.kind == "asset"
    written = [_field(unit, *field.children) for field in _field_nodes(tree)]
    fields: dict[str, Field] = {}
    for field in written:
        is_valid = types.is_storable(field.type) if is_asset else types.is_michelson_type(field.type)
        fields.setdefault(field.name, field if is_valid else field._replace(type=UNKNOWN))
    type_ = types.named(tree.kind, name_of(tree.children[0]), module_name(unit.file))
    shape = Shape(unit, type_, fields, not unit.broken and len(fields) == len(written))
    return _with_asset_options(shape, tree.children[1]) if is_asset else _with_layout(shape, tree.children[2])


def _with_layout(shape: Shape, layout: Node) -> Shape:
    if not layout.children:
        return shape
    return shape._replace(layout=_layout(layout.children[0], (field.type for field in shape.fields.values())))


def _with_asset_options(shape: Shape, options_node: Node) -> Shape:
    """Add the keys and the kind of storage. Keys that are unknown or out of order make the shape incomplete."""
    options, fields = options_node.children, shape.fields
    keys = [name_of(token) for option in options if option.kind == "identified_by" for token in option.children]
    keys = keys or list(fields)[:1]
    stored_as = [option.children[1].kind for option in options if option.kind == "stored_as"]
    shape = shape._replace(stored_as=stored_as[-1] if stored_as else "map")
    if keys and keys == [name for name in fields if name in keys] and _is_sound(shape.unit.parse, options_node):
        return shape._replace(keys=tuple(keys))
    return shape._replace(is_complete=False)


def _layout(node: Node, parts: Iterator[Type]) -> Type:
    node = bare(node)
    if node.kind == "tuple":
        return types.tuple_of(*(_layout(child, parts) for child in node.children))
    return next(parts, UNKNOWN)


def find_shape(names: Namespace, type_: Type) -> Shape | None:
    """The shape of a record, an event or an asset, or of the asset that a container holds."""
    if type_.kind in types.ASSET_CONTAINER_KINDS:
        type_ = type_.arguments[0]
    unit = names.unit_of(type_) if type_.kind in ("record", "event", "asset") else None
    return shape_of(unit) if unit else None


class Enumeration(NamedTuple):
    """An enum, or the states."""

    unit: Unit
    type: Type
    constructors: dict[str, tuple[Type, ...]]
    is_complete: bool


@query()
def enumeration_of(unit: Unit) -> Enumeration:
    tree = unit.tree
    constructors: dict[str, tuple[Type, ...]] = {}
    for variant in tree.children:
        if variant.kind == "variant":
            name, written, *_ = variant.children
            constructors.setdefault(name_of(name), tuple(_type_of(unit, node) for node in written.children))
    type_name = name_of(tree.children[0]) if tree.kind == "enum" else STATES
    return Enumeration(unit, types.named("enum", type_name, module_name(unit.file)), constructors, not unit.broken)


@query()
def variables_of(unit: Unit) -> dict[str, Field]:
    """A variable or a constant, or the parameters of a header."""
    tree = unit.tree
    if tree.kind == "header":
        parameters = [_field(unit, *parameter.children[1:]) for parameter in tree.children[1].children]
        return {parameter.name: parameter for parameter in parameters}
    variable = _field(unit, tree.children[0], tree.children[1], ABSENT)
    is_valid = types.is_declarable(variable.type) and types.is_storable(variable.type)
    return {variable.name: variable if is_valid else variable._replace(type=UNKNOWN)}


class Head(NamedTuple):
    """What callers know of a function, a view or an entry."""

    parameters: tuple[Field, ...] | None  # None where a syntax error makes them a guess.
    result: Type | None  # None if it gives no value.
    is_onchain: bool = True

    @property
    def argument(self) -> Type:
        """All its parameters as the one value that Michelson passes."""
        return UNKNOWN if self.parameters is None else types.tuple_of(*(item.type for item in self.parameters))


@query()
def head_of(unit: Unit) -> Head:
    tree = unit.tree
    if unit.broken and not _is_head_sound(unit.parse):
        return Head(None, UNKNOWN)
    parts = list(tree.children)
    visibility = parts.pop(0) if tree.kind == "view" else ABSENT
    _name, written, *rest, _body = parts
    written_result = rest[0] if rest else ABSENT
    parameters = [_field(unit, item.children[0], item.children[1], ABSENT) for item in written.children]
    return Head(
        tuple(item if is_parameter_type(item.type) else item._replace(type=UNKNOWN) for item in parameters),
        _type_of(unit, written_result) if written_result else None,
        not visibility or visibility.children[0].kind == "onchain",
    )


def is_parameter_type(type_: Type) -> bool:
    return types.is_passable(type_) and types.is_declarable(type_)
