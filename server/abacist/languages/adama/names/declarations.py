"""The keys that a unit declares, and the queries through which other units read it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, VOID, Type
from abacist.languages.adama.names.annotations import TYPES, TypeReader
from abacist.languages.adama.names.projects import ALL, Document, document_of, kind_of
from abacist.languages.adama.syntax.nodes import client_members, name_token
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span, Spanned, meet

VALUES = "value"
CHANNELS = "channel"
ROUTES = "route"
MESSAGE_CONSTRUCTORS = ("all", "constructor with a message")
_SERVICES = ("all", "service")

# The namespaces of each kind of declaration. For a kind that is not listed, the namespace is the kind itself.
_NAMESPACES = {
    **dict.fromkeys(("record", "message", "enum"), (TYPES,)),
    **dict.fromkeys(("field", "formula", "bubble", "function", "procedure", "template", "cron"), (VALUES,)),
    **dict.fromkeys(("service", "client", "link", "replication"), (VALUES,)),
    **dict.fromkeys(("channel", "future_channel"), (VALUES, CHANNELS)),
    "rpc": (CHANNELS,),
}


class Signature(NamedTuple):
    """One overload of something that can be called."""

    parameters: tuple[Type, ...]
    result: Type
    symbol: Symbol | None = None
    is_pure: bool = True  # It changes nothing, as far as the compiler knows.
    aborts: bool = False
    needs_viewer: bool = False
    is_remote: bool = False
    has_broken_heading: bool = False  # A syntax error may have changed it, so no call of it is reported.


class Field(NamedTuple):
    type: Type | None  # None for a formula, whose type is inferred.
    symbol: Symbol | None = None  # None for an `id` that the record does not declare, and in an anonymous message.
    is_required: bool = False
    is_lossy: bool = False


class Shape(NamedTuple):
    """The members of a record, message, enum or service."""

    fields: dict[str, Field]
    methods: dict[str, tuple[Signature, ...]]
    is_open: bool = False  # It may have members that are not listed.
    has_csv: bool = False
    has_defaults: bool = False


UNKNOWN_SHAPE = Shape({}, {}, is_open=True)


class Dispatcher(NamedTuple):
    signature: Signature
    pattern: str  # A value's name, or a prefix and `*`.


def declared_keys(tree: Node) -> Iterator[Key]:
    kind = tree.kind
    yield ALL
    name = name_token(tree).text.removeprefix("#")
    if kind in ("include", "link", "authorization", "traffic"):
        yield "all", kind
    elif kind in ("service", "client"):
        yield _SERVICES
    elif kind == "constructor" and tree.children[0]:
        yield MESSAGE_CONSTRUCTORS
    elif kind == "web":
        yield ROUTES, route_of(tree)
    if name and kind == "dispatch":
        yield dispatchers_of(tree.children[0].text), name
    elif name:
        yield from ((namespace, name) for namespace in _NAMESPACES.get(kind, (kind,)))


def dispatchers_of(enum: str) -> tuple[str, str]:
    """The namespace of the functions that are dispatched on an enum."""
    return "dispatch", enum


def route_of(web: Node) -> str:
    """The method and path of a web handler. No two handlers may have the same."""
    method, uri = web.children[:2]
    steps = [method.text]
    for part in uri.children:
        word = part.children[0].text
        if part.kind == "uri_segment":
            steps.append(word.strip('"'))
        elif part.kind == "uri_variable":
            steps.append(f"${word}:{part.children[1].children[1].text}")
        else:
            steps.append(f"${word}:string")
    return "/".join(steps)


def member_symbol(unit: Unit, name: str, overload: int | None = None) -> Symbol:
    return Symbol(unit, f".{name}" if overload is None else f".{name}({overload})")


def _reader(unit: Unit) -> TypeReader:
    return TypeReader(document_of(unit.file))


def read_signature(reader: TypeReader, node: Node, symbol: Symbol) -> Signature:
    """The signature of a function, procedure, method or dispatcher."""
    modifier_list = ABSENT
    if node.kind == "dispatch":
        _, _, _, parameters, result, _ = node.children
    elif node.kind == "function":
        _, parameters, result, _ = node.children
    else:
        _, parameters, result, modifier_list, _ = node.children
    modifiers = {word.text for word in modifier_list.children}
    return Signature(
        tuple(reader.native(parameter.children[1], is_signature=True) for parameter in parameters.children),
        reader.native(result, is_signature=True) if result else VOID,
        symbol,
        is_pure=node.kind == "function" or "readonly" in modifiers,
        aborts="aborts" in modifiers,
        needs_viewer="viewer" in modifiers,
        has_broken_heading=symbol.unit.broken and _has_broken_heading(symbol.unit, node),
    )


def _has_broken_heading(unit: Unit, routine: Node) -> bool:
    """Whether a syntax error may have changed a routine's heading."""
    heading = Span(routine.start, routine.children[-1].start)
    faults: list[Spanned] = [*unit.parse.repairs, *unit.parse.problems]
    return any(meet(fault, heading) for fault in faults)


@query()
def signature_of(unit: Unit) -> Signature:
    return read_signature(_reader(unit), unit.tree, Symbol(unit, name_token(unit.tree).text))


@query()
def _dispatcher(unit: Unit) -> Dispatcher:
    prefix, star = unit.tree.children[1].children
    return Dispatcher(signature_of(unit), prefix.text + ("*" if star else ""))


@query()
def dispatch_groups(root: File, enum: str, name: str) -> list[dict[Unit, Dispatcher]]:
    """The dispatchers of one name. Those that have the same parameter types make up one overload."""
    groups: dict[tuple[Type, ...], dict[Unit, Dispatcher]] = {}
    for unit in document_of(root).find(dispatchers_of(enum), name):
        dispatcher = _dispatcher(unit)
        groups.setdefault(tuple(map(types.native, dispatcher.signature.parameters)), {})[unit] = dispatcher
    return list(groups.values())


@query()
def declared_type(unit: Unit) -> Type:
    """The type of the name that a unit declares. That of an rpc or constructor is the type of its message."""
    tree, reader = unit.tree, _reader(unit)
    match tree.kind:
        case "field":
            _, readonly, type_node, *_ = tree.children
            return reader.stored(type_node, is_writable=not readonly)
        case "view":
            return reader.native(tree.children[0])
        case "channel":
            return types.generic("handler", reader.message(*tree.children[1:3]))
        case "future_channel":
            return types.generic("channel", reader.message(*tree.children[:2]))
        case "rpc" if not unit.broken:
            parameters = (parameter.children for parameter in tree.children[2].children)
            return types.message_of((name.text, reader.native(type_)) for _, type_, name in parameters)
        case "constructor":
            return reader.message(tree.children[0].children[0])
        case "service" | "client":
            return types.named("service", tree.children[0].text)
        case "template" | "replication":
            return Type(tree.kind)
    return UNKNOWN


@query()
def service_names(root: File) -> frozenset[str]:
    return frozenset(declared_type(unit).name for unit in document_of(root).find(*_SERVICES))


@query()
def assoc_of(unit: Unit) -> tuple[Type, ...]:
    """The three records of an `assoc`: where it leads from, where it leads to, and its edge."""
    return tuple(_reader(unit).named(token, ("record",)) for token in unit.tree.children[:3])


@query()
def shape_of(unit: Unit) -> Shape:
    """The members of a declaration. The values of an enum count as fields, and so do a service's replications."""
    members = _members(unit.tree)
    return Shape(
        _read_fields(unit, members),
        _read_methods(unit, members),
        is_open=unit.broken,
        has_csv=any(member.kind == "csv" for member in members),
        has_defaults=any(member.kind == "message_field" and member.children[2] for member in members),
    )


def _members(tree: Node) -> Sequence[Node]:
    if tree.kind in types.STRUCTURES:
        return tree.children[1].children
    if tree.kind == "client":
        return client_members(tree.children[1])
    return tree.children[1:]


def _read_methods(unit: Unit, members: Sequence[Node]) -> dict[str, tuple[Signature, ...]]:
    reader = _reader(unit)
    methods: dict[str, tuple[Signature, ...]] = {}
    for member in members:
        if member.kind in ("method", "service_method", "client_method"):
            name = name_token(member).text
            earlier = methods.get(name, ())
            read = read_signature if member.kind == "method" else read_remote_signature
            methods[name] = (*earlier, read(reader, member, member_symbol(unit, name, len(earlier))))
    return methods


def _read_fields(unit: Unit, members: Sequence[Node]) -> dict[str, Field]:
    reader = _reader(unit)
    fields: dict[str, Field] = {}
    for member in members:
        name = name_token(member).text
        if name and name not in fields and (field := _read_field(reader, member, member_symbol(unit, name))):
            fields[name] = field
    if unit.tree.kind == "record":
        fields.setdefault("id", Field(Type("int", is_stored=True, is_writable=True)))
    return fields


def _read_field(reader: TypeReader, member: Node, symbol: Symbol) -> Field | None:
    match member.kind:
        case "field":
            _, readonly, type_node, _, _, required = member.children
            return Field(reader.stored(type_node, is_writable=not readonly), symbol, is_required=bool(required))
        case "message_field":
            type_node, _, _, lossy, *_ = member.children
            return Field(reader.native(type_node), symbol, is_lossy=bool(lossy))
        case "formula":
            return Field(None, symbol)
        case "replication" | "variant":
            return Field(Type(member.kind), symbol)
        case "service_replication":
            return Field(reader.payload(member.children[0]), symbol)
    return None


def read_remote_signature(reader: TypeReader, node: Node, symbol: Symbol) -> Signature:
    """The signature of a method of a service or a client. Its first parameter is the principal who calls."""
    if node.kind == "service_method":
        secured, takes, gives, array, _ = node.children
        parameters = [types.SECURE if secured else types.PRINCIPAL, reader.payload(takes)]
        answer = reader.payload(gives)
        result = types.generic("result", types.array_of(answer) if array else answer)
    else:
        _, _, takes, _, gives = node.children
        parameters = [types.PRINCIPAL, *(reader.message(token) for token in takes.children)]
        result = types.generic("result", reader.message(gives)) if gives else VOID
    return Signature(tuple(parameters), result, symbol, is_remote=True, has_broken_heading=symbol.unit.broken)


@query()
def _viewer_shape(file: File) -> Shape:
    document = document_of(file)
    units = {name: document.find("view", name)[0] for name in document.names("view")}
    fields = {name: Field(declared_type(unit), Symbol(unit, name)) for name, unit in units.items()}
    return Shape(fields, {}, document.is_partial)


def declaring_unit(document: Document, type_: Type) -> Unit | None:
    """Where a record, message, enum or service is declared."""
    is_service = type_.kind == "service"
    kinds = ("service", "client") if is_service else (type_.kind,)
    units = document.find(VALUES if is_service else TYPES, type_.name)
    return next((unit for unit in units if kind_of(unit) in kinds), None)


def find_shape(document: Document, type_: Type) -> Shape:
    if type_.name == types.VIEWER.name:
        return _viewer_shape(document.root)
    if type_.kind == "message" and not type_.name:
        return Shape({label: Field(part) for label, part in types.fields_of(type_).items()}, {})
    unit = declaring_unit(document, type_)
    return shape_of(unit) if unit else UNKNOWN_SHAPE
