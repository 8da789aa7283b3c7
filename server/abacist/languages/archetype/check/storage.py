"""Checks the declarations of data: the header, variables, enums, records, events and assets."""

import json
import re
from collections import deque
from collections.abc import Sequence

from abacist.languages.archetype.check.assets import is_partitioned
from abacist.languages.archetype.check.checker import Checker, InstructionRule, Surroundings, Typed
from abacist.languages.archetype.check.expressions import refuse_in_initial_value
from abacist.languages.archetype.check.instructions import report_undeclarable
from abacist.languages.archetype.check.records import check_field_values, field_candidates, find_field
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, DATE, UNIT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.builtins import GLOBALS
from abacist.languages.archetype.names.declarations import Shape, enumeration_of, shape_of, variables_of
from abacist.languages.archetype.names.lookup import VALUE_KINDS, Namespace, Phase
from abacist.languages.archetype.names.resolution import report_missing
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, first_word, joined, literal_token, name_span, plain_name
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Related
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import counted, quoted

_SYMBOL_KINDS = {"record": SymbolKind.RECORD, "event": SymbolKind.EVENT, "asset": SymbolKind.TABLE}
_KEY_FORMS = frozenset({"literal", "nothing", "tuple", "some", "none", "left", "right", "list", "record_literal"})
_UNFOLDABLE = {
    **{kind: f"`{kind}`" for kind in ("if", "match", "let", "map", "fold")},
    "let_some": "`let some`",
    "ternary": "`?`",
    "member": "the reading of a field",
    "record_update": "`with`",
}
# The compiler reads these from a string or from bytes, and then no longer counts them as literals.
_ENCODED_TYPES = (types.KEY, types.KEY_HASH, types.SIGNATURE, types.CHAIN_ID, types.CHEST, types.CHEST_KEY)
# The compiler's JSON allows comments, and keys without quotes.
_JSON_EXTENSIONS = re.compile(r'("(?:[^"\\]|\\.)*")|//[^\n]*|/\*.*?\*/|\b([A-Za-z_]\w*)(?=\s*:)', re.DOTALL)


def _header(checker: Checker, node: Node) -> None:
    token, parameters, metadata = node.children
    module = checker.define(token, "archetype", SymbolKind.MODULE, None)
    module.extent = node
    for parameter in parameters.children:
        marker, name, written, default = parameter.children
        type_ = checker.read_type(written)
        if default:
            checker.infer(default, type_)
        if marker:
            definition = checker.define(name, "constant parameter", SymbolKind.CONSTANT, type_)
        else:
            definition = checker.define(name, "parameter", SymbolKind.VARIABLE, type_)
        definition.extent, definition.parent, definition.read_only = parameter, module.symbol, bool(marker)
    if metadata and metadata.children[0].kind == "RAW_STRING":
        _check_json(checker, metadata.children[0])


def _check_json(checker: Checker, token: Node) -> None:
    text = _JSON_EXTENSIONS.sub(_as_standard_json, token.text[1:-1])
    try:
        json.loads(text, strict=False, parse_int=str)
    except json.JSONDecodeError as error:
        checker.report(codes.INVALID_LITERAL, token, f"the metadata is not valid JSON: {error.msg.lower()}")


def _as_standard_json(part: re.Match[str]) -> str:
    """Keep a string, put a key in quotes, and drop a comment."""
    string, bare_key = part.groups()
    if bare_key:
        return f'"{bare_key}"'
    return string or " "


def _variable(checker: Checker, node: Node) -> None:
    token, written, value = node.children
    is_constant = node.kind == "constant"
    type_ = checker.read_type(written)
    definition = checker.declare(token, node.kind, SymbolKind.CONSTANT if is_constant else SymbolKind.VARIABLE, type_)
    definition.extent, definition.read_only = node, is_constant
    if not types.is_declarable(type_):
        report_undeclarable(checker, token, type_)
    elif not types.is_storable(type_):
        checker.report(codes.INVALID_TYPE, written, f"{checker.spell(type_)} cannot be stored")
    type_ = variables_of(checker.unit)[definition.name].type
    checker.names = checker.names._replace(phase=Phase.INITIALISERS)
    _check_later_constructor(checker, token, type_)
    if value:
        outcome = _initial_value(checker, value, type_, is_constant)
        if is_constant and isinstance(outcome, Constant) and not checker.unit.broken:
            checker.summary.value, definition.value = evaluation.through_name(outcome), outcome.value
    elif type_.kind not in ("sapling_state", "unknown"):
        checker.report(codes.INVALID_DECLARATION, node, f"{quoted(definition.name)} needs an initial value")


def _check_later_constructor(checker: Checker, token: Node, type_: Type) -> None:
    """A constructor of an enum may have the name of a variable only if the variable has the type of that enum."""
    later = checker.names.find(name_of(token))
    if later is None or later.kind != "constructor" or later.phase is not Phase.ENUMS:
        return
    if type_ != enumeration_of(later.unit).type:
        checker.check_free(token, later)


def _initial_value(checker: Checker, node: Node, type_: Type, is_constant: bool) -> Outcome:
    reported = len(checker.facts.diagnostics)
    with checker.at(Surroundings(in_initial_storage=not is_constant)):
        outcome = checker.infer(node, type_).outcome
    has_fault = len(checker.facts.diagnostics) > reported
    if type_ == DATE and not has_fault and (part := _unfoldable_part(node)):
        advice = "use literals and `+` or `-`, or compute it in an entry"
        checker.report_crash(part, "this in the initial value of a date", advice)
    return outcome


def check_foldable(checker: Checker, node: Node) -> None:
    """The compiler computes the initial storage itself. Report a construct that it cannot compute."""
    if node.kind in _UNFOLDABLE and not checker.place.closure:
        checker.report_crash(node, f"{_UNFOLDABLE[node.kind]} in an initial value", "write the value out")


def _unfoldable_part(node: Node, is_operand: bool = False) -> Node | None:
    """The part of an initial date that the compiler cannot compute. It can only add and subtract literals."""
    node = bare(node)
    if node.kind == "binary" and node.children[1].kind in ("+", "-"):
        return _unfoldable_part(node.children[0], True) or _unfoldable_part(node.children[2], True)
    is_name = node.kind == "name" and name_of(node.children[1]) != "now"
    return node if node.kind in ("binary", "ternary", "if", "match") or (is_name and is_operand) else None


def _enumeration(checker: Checker, node: Node) -> None:
    type_ = enumeration_of(checker.unit).type
    variants = [child for child in node.children if child.kind == "variant"]
    keyword = first_word(checker.text, node)
    if node.kind == "enum":
        owner = checker.declare(node.children[0], "enum", SymbolKind.ENUM, None)
    else:
        # `state` is declared without being written, so its definition covers no text.
        owner = checker.define(Node("NAME", node.start, node.start), "states", SymbolKind.ENUM, type_, "state")
        if checker.names.states() is not checker.unit:
            checker.report(codes.DUPLICATE_NAME, keyword, "a file can declare its `states` only once")
    owner.extent, owner.signature = node, checker.source(node)
    if not variants:
        checker.report(codes.INVALID_DECLARATION, node, f"`{node.kind}` needs at least one case, written `= | A | B`")
    _define_constructors(checker, variants, type_, owner.symbol)
    initial_markers = [marker for variant in variants for marker in variant.children[2:]]
    for marker in initial_markers[1:]:
        checker.report(codes.INVALID_DECLARATION, marker, "only one case can be `initial`")


def _define_constructors(checker: Checker, variants: Sequence[Node], type_: Type, owner: Symbol) -> None:
    seen: dict[str, Symbol] = {}
    for variant in variants:
        token, written, *_ = variant.children
        arguments = [checker.read_type(item) for item in written.children]
        definition = checker.define(token, "constructor", SymbolKind.CONSTRUCTOR, type_)
        definition.extent, definition.parent = variant, owner
        definition.parameters = tuple(map(str, arguments)) or None
        if definition.name in seen:
            checker.facts.report_duplicate(token, definition.name, "a constructor", seen[definition.name])
        else:
            seen[definition.name] = definition.symbol


def _fields(checker: Checker, node: Node, fields: Node) -> Shape:
    """Declare a record, an event or an asset, and its fields."""
    shape = shape_of(checker.unit)
    owner = checker.declare(node.children[0], node.kind, _SYMBOL_KINDS[node.kind], None)
    owner.extent, owner.signature = node, checker.source(joined(node, fields or node.children[0]))
    seen = set()
    for field in fields.children:
        token, written, default = field.children
        type_ = checker.read_type(written)
        if node.kind == "event":  # The compiler lets an event's fields replace any other name.
            definition = checker.define(token, "field", SymbolKind.FIELD, type_)
            if definition.name in seen:
                checker.facts.report_duplicate(token, definition.name, "a field", None)
            seen.add(definition.name)
        else:
            definition = checker.declare(token, "field", SymbolKind.FIELD, type_)
        definition.extent, definition.parent = field, owner.symbol
        _check_field(checker, written, default, type_, in_asset=node.kind == "asset")
    return shape


def _check_field(checker: Checker, written: Node, default: Node, type_: Type, in_asset: bool) -> None:
    """Check the type and the default of a field."""
    is_valid = types.is_storable(type_) if in_asset else types.is_michelson_type(type_)
    if not is_valid:
        advice = "refer to assets by an `aggregate` or a `partition`" if type_.kind == "asset" else ""
        checker.report(codes.INVALID_TYPE, written, f"{checker.spell(type_)} cannot be held in a field", help=advice)
        type_ = UNKNOWN
    if default and in_asset and type_.kind in ASSET_CONTAINER_KINDS:
        if bare(default).kind != "list" or bare(default).children[1:]:
            checker.report(codes.INVALID_DECLARATION, default, f"the default of {checker.spell(type_)} must be `[]`")
    elif default:
        checker.infer(default, type_)


def _record(checker: Checker, node: Node) -> None:
    _, fields, layout = node.children
    shape = _fields(checker, node, fields)
    if _holds_itself(checker.unit):
        checker.report_crash(node.children[0], "a record that holds itself", "Michelson has no recursive types")
    if layout:
        _check_layout(checker, shape, layout)


def _check_layout(checker: Checker, shape: Shape, layout: Node) -> None:
    labels: set[str] = set()
    for part in _leaves(layout.children[0]):
        if part.kind != "name":
            checker.report(codes.INVALID_DECLARATION, part, "a layout is made of names and tuples of them")
            return
        label = name_of(part.children[1])
        if label in labels:
            checker.report(codes.DUPLICATE_NAME, part, f"{quoted(checker.source(part))} is in this layout twice")
            return
        labels.add(label)
    if len(labels) != len(shape.fields) and shape.is_complete:
        message = f"the layout has {counted(len(labels), 'name')} for {counted(len(shape.fields), 'field')}"
        checker.report(codes.INVALID_DECLARATION, layout, message)


@query(on_cycle=True)
def _holds_itself(unit: Unit) -> bool:
    """The query follows every record in a field. It gives True only through `on_cycle`, when it comes back here."""
    pending = deque(field.type for field in shape_of(unit).fields.values())
    while pending:
        part = pending.popleft()
        pending.extend(part.arguments)
        if part.kind == "record" and (held := Namespace(unit.file).unit_of(part)):
            _holds_itself(held)
    return False


def _leaves(node: Node) -> list[Node]:
    node = bare(node)
    return [leaf for child in node.children for leaf in _leaves(child)] if node.kind == "tuple" else [node]


def _asset(checker: Checker, node: Node) -> None:
    token, options, fields, *initialisers = node.children
    shape = _fields(checker, node, fields)
    if not shape.fields:
        checker.report(codes.INVALID_DECLARATION, name_span(token), "an asset needs at least one field, for its key")
        return
    _asset_options(checker, shape, options.children)
    for field in fields.children:
        _asset_field(checker, shape, field)
    rows = [child for initialiser in initialisers for child in initialiser.children if child.kind == "record_literal"]
    constants = [item.children[0] for item in initialisers if item.children[0].kind != "record_literal"]
    if constants:  # The compiler then ignores any rows.
        with checker.quietly():
            _initial_rows(checker, shape, fields, rows)
        _initial_constant(checker, shape, constants[-1])
        return
    if rows and is_partitioned(shape):
        message = f"{checker.spell(shape.type)} is held in a partition, so it cannot be initialized"
        checker.report(codes.INVALID_DECLARATION, joined(rows[0], rows[-1]), message)
    with checker.at(Surroundings(in_initial_storage=True)):
        _initial_rows(checker, shape, fields, rows)


def _asset_options(checker: Checker, shape: Shape, options: Sequence[Node]) -> None:
    keys: list[str] = []
    for option in options:
        checker.record_keyword(option)
        if option.kind == "stored_as":
            continue
        for token in option.children:
            checker.facts.offer(name_span(token), lambda: field_candidates(shape))
            field = find_field(checker, shape, token)
            if field and option.kind == "sorted_by":
                _check_sort_field(checker, shape, token)
            elif field:
                _check_key_field(checker, shape, token, keys)
                keys.append(field.name)


def _check_sort_field(checker: Checker, shape: Shape, token: Node) -> None:
    if name_of(token) in shape.keys:
        message = f"{quoted(name_of(token))} is a key, so `sorted by` cannot take it"
        checker.report(codes.INVALID_DECLARATION, token, message)


def _check_key_field(checker: Checker, shape: Shape, token: Node, earlier_keys: Sequence[str]) -> None:
    name, order = name_of(token), list(shape.fields)
    if name in earlier_keys:
        checker.report(codes.DUPLICATE_NAME, token, f"{quoted(name)} is already a key")
    elif earlier_keys and order.index(name) < order.index(earlier_keys[-1]):
        checker.report(codes.INVALID_DECLARATION, token, "the keys must be in the same order as the fields")


def _asset_field(checker: Checker, shape: Shape, node: Node) -> None:
    token, _, default = node.children
    name = name_of(token)
    type_ = shape.fields[name].type
    held = checker.shape(type_) if type_.kind in ASSET_CONTAINER_KINDS else None
    if name in shape.keys and not types.is_comparable(type_):
        checker.report(codes.INVALID_TYPE, node, f"{checker.spell(type_)} cannot be a key, since it cannot be compared")
    elif default and shape.keys and name == shape.keys[0]:
        checker.report(codes.INVALID_DECLARATION, default, "a key cannot have a default")
    elif shape.stored_as != "map" and not types.is_big_map_value(type_):
        checker.report(codes.INVALID_TYPE, node, f"{checker.spell(type_)} cannot be held in a big map")
    elif held and (inner := [item.name for item in held.fields.values() if item.type.kind in ASSET_CONTAINER_KINDS]):
        message = f"{checker.spell(held.type)} cannot be in a container, since it has one of its own"
        checker.report(
            codes.INVALID_TYPE, node, message, related=[Related(held.symbol(inner[0]), "its own container is here")]
        )


def _check_initial_default(checker: Checker, default: Node) -> None:
    """A default that an initial asset uses must follow the rules of initial values."""
    for part in default.walk():
        value = GLOBALS.get(name_of(part.children[1])) if part.kind == "name" else None
        if value and value.is_refused_in_initial_value:
            refuse_in_initial_value(checker, part)


def _initial_rows(checker: Checker, shape: Shape, fields: Node, rows: Sequence[Node]) -> None:
    unchecked_defaults = {name_of(field.children[0]): field.children[2] for field in fields.children}
    seen: dict[object, Node] = {}
    for row in rows:
        given = check_field_values(checker, shape, row, is_initial=True)
        if not given:
            continue
        for name in [name for name in unchecked_defaults if name not in given]:
            _check_initial_default(checker, unchecked_defaults.pop(name))
        # The compiler looks only at the first field of a key.
        if shape.keys and shape.keys[0] in given:
            key, typed = given[shape.keys[0]]
            if _check_initial_key(checker, key, typed.type):
                _check_key_is_new(checker, shape, key, typed, seen)


def _check_initial_key(checker: Checker, key: Node, type_: Type) -> bool:
    """Whether the compiler takes this expression as the key of an initial asset. If not, that is reported."""
    declared = checker.names.find(name_of(plain_name(key)))
    is_parameter = declared is not None and declared.is_parameter
    if type_ in _ENCODED_TYPES and not is_parameter and types.fits(checker.type_at(key), type_):
        message = f"an initial asset cannot have a key of type {checker.spell(type_)}"
        checker.report(codes.INVALID_DECLARATION, key, message, help="add the asset in an entry")
    elif declared and types.cast_cost(checker.type_at(key), type_):
        message = f"a name that is the key of an initial asset must have the exact type {checker.spell(type_)}"
        checker.report(codes.INVALID_DECLARATION, key, message)
    elif type_ != UNKNOWN and not _is_key_literal(key) and not _is_key_name(checker, key):
        message = "the key of an initial asset must be a literal, or a constant that is written as one"
        checker.report(codes.INVALID_DECLARATION, key, message)
    else:
        return True
    return False


def _check_key_is_new(checker: Checker, shape: Shape, key: Node, typed: Typed, seen: dict[object, Node]) -> None:
    """`seen` holds the first key that has each value, and this key is added to it."""
    if not isinstance(typed.outcome, Constant):
        return
    first = seen.setdefault(typed.outcome.value, key)
    if first is not key:
        advice = "the compiler wants the first field of the key to differ" if len(shape.keys) > 1 else ""
        related = [Related(Span(first.start, first.end), "it is first used here")]
        checker.report(codes.INVALID_DECLARATION, key, "this key is already used", help=advice, related=related)


def _is_key_literal(node: Node) -> bool:
    node = bare(node)
    if node.kind == "unary" and node.children[0].kind == "-":
        return any(literal_token(node.children[1], kind) for kind in ("NAT", "INT"))
    return node.kind in _KEY_FORMS


@query()
def _is_literal_constant(unit: Unit) -> bool:
    return unit.broken or _is_key_literal(unit.tree.children[2])


def _is_key_name(checker: Checker, node: Node) -> bool:
    if bare(node).kind != "name":
        return False
    declared = checker.names.find(name_of(plain_name(node)))
    if declared and declared.kind in ("constant", "variable"):
        return _is_literal_constant(declared.unit)
    return not declared or declared.kind != "constructor"


def _initial_constant(checker: Checker, shape: Shape, token: Node) -> None:
    """`initialized by NAME`."""
    name, at = name_of(token), name_span(token)
    declared = checker.names.find_kind(name, VALUE_KINDS)
    if declared is None:
        report_missing(checker.names, checker.facts, token, "constant", VALUE_KINDS)
        return
    checker.facts.refer(at, declared.symbol)
    if not declared.is_constant:
        message = f"an asset is initialized by a constant, but {quoted(name)} is {declared.described}"
        checker.report(codes.INVALID_DECLARATION, at, message)
        return
    value = types.tuple_of(*(field.type for field in shape.fields.values() if field.name not in shape.keys))
    is_set = value == UNIT and shape.stored_as == "map"
    wanted = types.set_of(shape.key) if is_set else types.map_of(shape.key, value, shape.stored_as)
    found = variables_of(declared.unit)[name].type
    if shape.is_complete and not types.same(found, wanted):
        checker.report(codes.TYPE_MISMATCH, at, messages.wrong_type(checker.spell(wanted), checker.spell(found)))


def _unsupported(checker: Checker, node: Node) -> None:
    word = first_word(checker.text, node)
    advice = "write the type out, or declare a record" if node.kind == "type_alias" else "use a file and `import`"
    message = f"the compiler reads `{checker.source(word)}` declarations, but cannot compile them"
    checker.report(codes.INVALID_DECLARATION, word, message, help=advice)


DECLARATIONS: dict[str, InstructionRule] = {
    "header": _header,
    **dict.fromkeys(("constant", "variable"), _variable),
    **dict.fromkeys(("enum", "states"), _enumeration),
    **dict.fromkeys(("record", "event"), _record),
    "asset": _asset,
    **dict.fromkeys(("type_alias", "namespace"), _unsupported),
}
