"""Literals of records, events and assets, and access to the parts of values."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.archetype.check.conversions import placeholder
from abacist.languages.archetype.check.foreign_uses import report_misspelt_asset
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS, MAP_KINDS, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.builtin_assets import ASSET_METHODS
from abacist.languages.archetype.library.builtins import methods_of
from abacist.languages.archetype.names.declarations import Field, Shape, defaults_of, shape_of
from abacist.languages.archetype.names.lookup import PHASES, Namespace
from abacist.languages.archetype.names.resolution import candidates_in, qualified, report_missing
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import literal_token, name_span, plain_name
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Related
from abacist.semantics.symbols import Candidate, RecordLiteral
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Edit, Fix, Span, Spanned
from abacist.text.wording import counted, listed, quoted

_FIELDS = frozenset({"field"})
_KINDS_WITH_SHAPE = ("record", "event", "asset")


def written_type(checker: Checker, field: Field, is_initial: bool = False) -> Type:
    """The type of the value that sets a field. For an aggregate or an initial container, it is a list of keys."""
    is_keys = field.type.kind in ASSET_CONTAINER_KINDS if is_initial else field.type.kind == "aggregate"
    if not is_keys:
        return field.type
    held = checker.shape(field.type)
    return types.list_of(held.key if held else UNKNOWN)


def field_candidates(shape: Shape, without: Collection[str] = ()) -> Iterator[Candidate]:
    return (Candidate(name, shape.symbol(name)) for name in shape.fields if name not in without)


def _free_fields(shape: Shape, given: set[str], own: Node) -> Iterator[Candidate]:
    return field_candidates(shape, given - {name_of(own)})


def find_field(checker: Checker, shape: Shape, token: Node) -> Field | None:
    name, at = name_of(token), name_span(token)
    if name in shape.fields:
        checker.facts.refer(at, shape.symbol(name))
    elif not Namespace(shape.unit.file).may_be_declared(name):
        message = messages.unknown_member(checker.spell(shape.type), name)
        checker.facts.report_unknown(codes.UNKNOWN_MEMBER, at, name, message, shape.fields)
    return shape.fields.get(name)


def named_items(checker: Checker, shape: Shape, node: Node, items: Sequence[Node]) -> tuple[dict[str, Node], bool]:
    """The valid `field = value` items by their fields, and whether all are valid. Invalid ones are reported here."""
    found: dict[str, Node] = {}
    for item in items:
        token = item.children[0]
        field = find_field(checker, shape, token)
        if field and field.name in found:
            checker.report(codes.DUPLICATE_NAME, name_span(token), messages.given_twice(field.name))
        if field and field.name not in found:
            found[field.name] = item
        else:
            checker.check_parts(item.children[2:])
    offer_fields(checker, shape, node, items)
    return found, len(found) == len(items)


def offer_fields(checker: Checker, shape: Shape, node: Node, items: Sequence[Node]) -> None:
    """Offer the fields that are not yet given, wherever one could start: from a `{` or `;` to the end of a name."""
    _record_fields(checker, shape, node, items)
    tokens = [item.children[0] if item.kind == "field_value" else plain_name(item) for item in items]
    given = {name_of(item.children[0]) for item in items if item.kind == "field_value"}
    opener, position = ("{", node.start) if node.kind == "record_literal" else ("with", node.children[0].end)
    for item, token in [*zip(items, tokens, strict=True), (ABSENT, ABSENT)]:
        end = token.end if item else node.end - 1
        mark = checker.text.find(opener, position, end)
        if mark >= 0:
            checker.facts.offer(Span(mark + len(opener), end), partial(_free_fields, shape, given, token))
        opener, position = ";", item.end


def _record_fields(checker: Checker, shape: Shape, node: Node, items: Sequence[Node]) -> None:
    def fields() -> dict[str, Type]:
        return {name: field.type for name, field in shape.fields.items()}

    checker.facts.record_literals.append(RecordLiteral(node.start, node.end, shape.type.name, fields, items))


def item_values(items: Sequence[Node]) -> list[Node]:
    """The values in a literal, whether or not its fields are named."""
    return [item.children[2] if item.kind == "field_value" else item for item in items]


def report_missing_fields(checker: Checker, shape: Shape, node: Node, missing: Sequence[Field]) -> None:
    if missing and shape.is_complete:
        has_items = len(node.children) > 1
        end = node.children[-1].end if has_items else node.end - 1
        added = "; ".join(f"{field.name} = {placeholder(field.type)}" for field in missing)
        checker.report(
            codes.MISSING_FIELD,
            node,
            messages.missing_fields(checker.spell(shape.type), [field.name for field in missing]),
            fixes=[Fix("Add the missing fields", (Edit(end, end, f"; {added}" if has_items else added),))],
            related=[Related(shape.symbol(missing[0].name), "this field has no default")],
        )


def check_field_values(
    checker: Checker, shape: Shape, node: Node, is_initial: bool = False
) -> dict[str, tuple[Node, Typed]] | None:
    """Check a literal of a known shape. Give the values of its fields, or None if a field is wrongly given."""
    items = node.children[1:]
    named = [item for item in items if item.kind == "field_value"]
    if not named:
        given, is_valid = _values_by_position(checker, shape, node)
    elif len(named) == len(items):
        given, is_valid = _values_by_name(checker, shape, node)
    else:
        offer_fields(checker, shape, node, items)
        checker.report(codes.INVALID_EXPRESSION, node, "either every field of a literal is named, or none is")
        checker.check_parts(item_values(items))
        return None
    typed = {
        name: (value, checker.infer(value, written_type(checker, shape.fields[name], is_initial)))
        for name, value in given.items()
    }
    return typed if is_valid else None


def _values_by_position(checker: Checker, shape: Shape, node: Node) -> tuple[dict[str, Node], bool]:
    items = node.children[1:]
    if not items:
        offer_fields(checker, shape, node, items)
    else:
        _record_fields(checker, shape, node, items)
    if len(items) == 1 and plain_name(items[0]):  # It may be a value, or the start of the first `field = value`.
        checker.facts.prefer(items[0], partial(field_candidates, shape))
    if shape.is_complete and len(items) == len(shape.fields):
        return dict(zip(shape.fields, items, strict=True)), True
    if shape.is_complete:
        _report_field_count(checker, shape, node)
    checker.check_parts(items)
    return {}, False


def _values_by_name(checker: Checker, shape: Shape, node: Node) -> tuple[dict[str, Node], bool]:
    items = node.children[1:]
    for item in items:
        operator = item.children[1]
        if operator.kind not in ("=", ":="):
            message = f"`{operator.kind}` changes a field in `update`, but a literal can only set one"
            checker.report(codes.INVALID_EXPRESSION, operator, message, help="write `=`")
    found, is_valid = named_items(checker, shape, node, items)
    if is_valid:
        missing = [field for name, field in shape.fields.items() if name not in found and not field.has_default]
        report_missing_fields(checker, shape, node, missing)
    return {name: item.children[2] for name, item in found.items()}, is_valid


def _report_field_count(checker: Checker, shape: Shape, node: Node) -> None:
    given = len(node.children) - 1
    message = f"{checker.spell(shape.type)} has {counted(len(shape.fields), 'field')}, but this gives {given}"
    code = codes.MISSING_FIELD if given < len(shape.fields) else codes.INVALID_EXPRESSION
    checker.report(code, node, message, help=f"its fields are {listed(list(map(quoted, shape.fields)), 'and')}")


def _record_literal(checker: Checker, node: Node, expected: Type | None) -> Typed:
    scope, *items = node.children
    names = qualified(checker.names, checker.facts, scope)
    named = [item.children[0] for item in items if item.kind == "field_value"]
    wanted = checker.shape(expected) if expected and expected.kind in _KINDS_WITH_SHAPE else None
    if named:
        if not scope.children:
            for token in named:
                checker.report_hidden(token)
        shape = _owner(checker, names, named, wanted) if names else None
    else:
        shape = wanted
        _check_unnamed_fields(checker, node, expected, wanted)
    if shape is None:
        return checker.check_parts(item_values(items))
    given = check_field_values(checker, shape, node)
    if given is None:
        return Typed(shape.type)
    outcomes = [given[name][1].outcome if name in given else defaults_of(shape.unit)[name] for name in shape.fields]
    outcome = evaluation.make_record(shape.type, list(shape.fields), outcomes)
    return Typed(shape.type, outcome, all(typed.is_literal for _, typed in given.values()))


def _check_unnamed_fields(checker: Checker, node: Node, expected: Type | None, wanted: Shape | None) -> None:
    if expected is None:
        message = messages.unknown_type_of("this record literal")
        checker.report(codes.CANNOT_INFER, node, message, help="name its fields, as in `{ field = value }`")
    elif expected.kind not in ("unknown", *_KINDS_WITH_SHAPE):
        checker.report(codes.TYPE_MISMATCH, node, messages.wrong_type(checker.spell(expected), "a record literal"))
    elif wanted and wanted.unit.file is checker.unit.file and PHASES[wanted.type.kind] > checker.names.phase:
        checker.report_crash(
            node, "a literal of a record that it has not read yet", "use a constant that holds the record"
        )


def _owner(checker: Checker, names: Namespace, tokens: Sequence[Node], wanted: Shape | None) -> Shape | None:
    """The shape that named fields belong to. The compiler goes by their names alone, whatever is expected."""
    fields = [names.find_kind(name_of(token), _FIELDS) for token in tokens]
    owners = [field.unit for field in fields if field]
    is_named = wanted and names.file is wanted.unit.file and any(name_of(token) in wanted.fields for token in tokens)
    if wanted and (is_named or not owners):
        return wanted if _check_field_names(checker, names, tokens, wanted) else None
    if owners:
        return shape_of(Counter(owners).most_common(1)[0][0])
    for token in tokens:
        checker.facts.offer(name_span(token), lambda: candidates_in(names, _FIELDS))
    report_missing(names, checker.facts, tokens[0], "field", _FIELDS, code=codes.UNKNOWN_MEMBER)
    return None


def _check_field_names(checker: Checker, names: Namespace, tokens: Sequence[Node], wanted: Shape) -> bool:
    """Report the first name that the compiler does not take for its field. Give False if it finds no field at all."""
    for token in tokens:
        name = name_of(token)
        if name not in wanted.fields:
            continue
        field = names.find_kind(name, _FIELDS)
        if field is None:
            _report_field_out_of_reach(checker, names, token, wanted)
            return False
        if field.unit is not wanted.unit and field.replaces:
            message = f"{quoted(name)} is taken for the field of a later event, which has the same name"
            related = [Related(field.symbol, "this replaces it")]
            checker.report(codes.DUPLICATE_NAME, token, message, help="leave the names out", related=related)
            break
    return True


def _report_field_out_of_reach(checker: Checker, names: Namespace, token: Node, wanted: Shape) -> None:
    if wanted.unit.file is names.file:
        report_missing(names, checker.facts, token, "field", _FIELDS, code=codes.UNKNOWN_MEMBER)
    else:
        message = f"{quoted(name_of(token))} is a field of {checker.spell(wanted.type)}, which is in another file"
        checker.report(codes.UNKNOWN_MEMBER, token, message, help=f"write {quoted(wanted.type.module + '::{ .. }')}")


def _record_update(checker: Checker, node: Node, expected: Type | None) -> Typed:
    base_node, *items = node.children
    base = checker.infer(base_node)
    shape = checker.shape(base.type) if base.type.kind in _KINDS_WITH_SHAPE else None
    if shape is None:
        if base.type.kind not in ("unknown", *_KINDS_WITH_SHAPE):
            checker.report_operand(base_node, "with", "a record", base.type)
        return checker.check_parts(item.children[2] for item in items)
    if isinstance(base.outcome, Constant):
        outcomes = {name: evaluation.field_of(base.outcome, name, field.type) for name, field in shape.fields.items()}
    else:
        outcomes = dict.fromkeys(shape.fields, base.outcome)
    for name, item in named_items(checker, shape, node, items)[0].items():
        check_not_key(checker, shape, item.children[0])
        outcomes[name] = checker.infer(item.children[2], shape.fields[name].type).outcome
    return Typed(shape.type, evaluation.make_record(shape.type, list(outcomes), list(outcomes.values())))


def check_not_key(checker: Checker, shape: Shape, token: Node) -> bool:
    if name_of(token) in shape.keys:
        message = messages.read_only(name_of(token), f"it is the key of {checker.spell(shape.type)}")
        checker.report(codes.READ_ONLY, name_span(token), message, help="remove the asset, and add it with a new key")
    return name_of(token) not in shape.keys


def after_dot(checker: Checker, receiver: Spanned, token: Node) -> Span:
    """From the dot after the receiver to the end of the member's name."""
    dot = checker.text.find(".", receiver.end, token.start)
    return Span(dot + 1 if dot >= 0 else token.start, token.end)


def offer_members(checker: Checker, receiver_node: Node, receiver: Typed, token: Node) -> None:
    type_ = receiver.type.arguments[0] if receiver.is_row else receiver.type
    shape = checker.shape(type_) if type_.kind in ("record", "asset", "asset_value") else None

    def candidates() -> Iterator[Candidate]:
        if shape:
            yield from field_candidates(shape, shape.keys if type_.kind == "asset_value" else ())
        elif type_.kind in ASSET_CONTAINER_KINDS:
            for name, method in ASSET_METHODS.items():
                if not method.traits.changes or type_.kind in method.traits.changes:
                    yield Candidate(name, method.entry)
        elif type_ != UNKNOWN:
            yield from (Candidate(entry.name, entry) for entry in methods_of(type_))

    checker.facts.offer(after_dot(checker, receiver_node, token), candidates)


def member(checker: Checker, node: Node, receiver: Typed) -> Typed:
    """`a.f` or `a?.f`, given `a`."""
    receiver_node, _, token = node.children
    offer_members(checker, receiver_node, receiver, token)
    type_ = receiver.type.arguments[0] if receiver.is_row else receiver.type
    is_optional = node.kind == "option_member"
    kinds_with_fields = ("asset", "asset_value") if is_optional else ("asset", "asset_value", "record")
    if type_.kind not in kinds_with_fields:
        if type_ != UNKNOWN:
            _report_no_fields(checker, node, type_)
        return UNKNOWN_VALUE
    shape = checker.shape(type_)
    field = find_field(checker, shape, token) if shape else None
    if shape is None or field is None:
        return UNKNOWN_VALUE
    if type_.kind == "asset_value" and field.name in shape.keys:
        message = f"{quoted(field.name)} is the key of {checker.spell(shape.type)}, which is not part of its value"
        checker.report(codes.UNKNOWN_MEMBER, name_span(token), message, help="use the key that the asset was found by")
    if is_optional:
        return Typed(types.option_of(field.type))
    return Typed(field.type, evaluation.field_of(receiver.outcome, field.name, field.type))


def _report_no_fields(checker: Checker, node: Node, type_: Type) -> None:
    receiver_node, _, token = node.children
    name = name_of(token)
    message, advice = f"a value of type {checker.spell(type_)} has no fields that can be read", ""
    if node.kind == "option_member":
        message = f"`?.` reads a field of `asset[key]`, but this has type {checker.spell(type_)}"
    if type_.kind == "option":
        advice = f"take the value out of the option first, as in {quoted(f'x ? the.{name} : default')}"
    elif type_.kind in ASSET_CONTAINER_KINDS and name not in ASSET_METHODS:
        advice = f"choose an asset by its key, as in {quoted(f'{type_.arguments[0]}[key].{name}')}"
    elif type_.kind in ASSET_CONTAINER_KINDS or any(entry.name == name for entry in methods_of(type_)):
        advice = f"{quoted(name)} is a method: write {quoted(name + '(..)')}"
    checker.report(codes.UNKNOWN_MEMBER, Span(receiver_node.start, token.end), message, help=advice)


def _member(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return member(checker, node, checker.infer(node.children[0]))


def component(checker: Checker, index_node: Node, whole: Typed) -> Typed:
    """`t[0]`, given the tuple."""
    index = checker.infer(index_node)
    components = whole.type.arguments
    if not literal_token(index_node, "NAT"):
        if index.type != UNKNOWN:
            checker.report(codes.INVALID_EXPRESSION, index_node, "the index of a tuple must be a literal nat")
    elif isinstance(index.outcome, Constant) and index.outcome.value < len(components):
        return Typed(components[index.outcome.value], evaluation.component_of(whole.outcome, index.outcome.value))
    else:
        message = f"{checker.spell(whole.type)} has the indexes 0 to {len(components) - 1}"
        checker.report(codes.INVALID_EXPRESSION, index_node, message)
    return UNKNOWN_VALUE


def _index(checker: Checker, node: Node, expected: Type | None) -> Typed:
    whole_node, key_node = node.children
    whole = checker.infer(whole_node)
    type_ = whole.type
    if type_.kind == "tuple":
        return component(checker, key_node, whole)
    if type_.kind in MAP_KINDS:
        key = checker.infer(key_node, type_.arguments[0])
        return Typed(types.option_of(type_.arguments[1]), evaluation.look_up(whole.outcome, key.outcome))
    if type_.kind in ASSET_CONTAINER_KINDS and (shape := checker.shape(type_)):
        checker.infer(key_node, shape.key)
        if type_.kind != "collection":
            advice = f"look the key up in the asset itself: {quoted(f'{shape.type}[key]')}"
            checker.report(codes.INVALID_EXPRESSION, node, f"{checker.spell(type_)} cannot be indexed", help=advice)
        return Typed(types.option_of(types.asset_container_of("asset_value", shape.type)), is_row=True)
    if type_.kind not in ("unknown", *ASSET_CONTAINER_KINDS) and not report_misspelt_asset(checker, whole_node, type_):
        advice = "`nth(list, index)` gives an item of a list" if type_.kind == "list" else ""
        checker.report_operand(whole_node, "[..]", "a map, a tuple or an asset", type_, advice)
    return checker.check_parts([key_node])


EXPRESSIONS: dict[str, ExpressionRule] = {
    "record_literal": _record_literal,
    "record_update": _record_update,
    "member": _member,
    "option_member": _member,
    "index": _index,
}
