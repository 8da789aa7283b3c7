"""The methods of assets, and of their containers."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from abacist.languages.archetype.check.checker import Checker, Typed
from abacist.languages.archetype.check.foreign_uses import report_unknown_method
from abacist.languages.archetype.check.operator_uses import apply_compound
from abacist.languages.archetype.check.records import (
    check_not_key,
    field_candidates,
    find_field,
    named_items,
    offer_fields,
    report_missing_fields,
    written_type,
)
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BOOL, INT, NAT, RATIONAL, TEZ, UNKNOWN, Type
from abacist.languages.archetype.library.assignments import can_store
from abacist.languages.archetype.library.builtin_assets import ASSET_METHODS, AssetMethod, Gives, Takes
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS
from abacist.languages.archetype.names.declarations import Field, Shape
from abacist.languages.archetype.names.lookup import PARTITIONED
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, name_span, plain_name
from abacist.semantics import codes, messages
from abacist.semantics.files import Unit
from abacist.semantics.language import full_language
from abacist.semantics.symbols import Candidate, Choose, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

_BINDERS = frozenset({"match", "lambda", "fold", "map"})  # Their variables may have the name of a field.
_CONTAINER_NAMES = {
    "collection": "the asset itself",
    "aggregate": "an aggregate",
    "partition": "a partition",
    "asset_view": "a view",
}


def asset_method(checker: Checker, node: Node, container: Type, is_instruction: bool) -> Typed:
    receiver, token, arguments = node.children
    name, at, nodes = name_of(token), name_span(token), arguments.children
    shape, method = checker.shape(container), ASSET_METHODS.get(name)
    if shape is None:
        return check_unknown_arguments(checker, nodes)
    if method is None:
        report_unknown_method(checker, node, container, ASSET_METHODS)
        return check_unknown_arguments(checker, nodes, shape)
    parameters = method.parameters
    if Takes.SORT_FIELDS in parameters:
        parameters = (Takes.SORT_FIELDS,) * len(nodes)
    found, result = [], UNKNOWN
    if checker.check_count(node, name, len(parameters), len(nodes)):
        # The compiler checks these arguments as if no lambda were around them.
        with checker.at(checker.place._replace(closure="")):
            for parameter, argument in zip(parameters, nodes, strict=True):
                found.append(_argument(checker, method, container, shape, parameter, argument))
        result = _result(method, shape, found)
        _check_use(checker, node, method, container, shape, is_instruction)
    else:
        check_unknown_arguments(checker, nodes, shape)
    checker.facts.call(at, method.entry, node, [receiver, *nodes], None, [container, *found], result)
    if is_instruction:
        checker.summary.has_effect = True
    return Typed(result)


def check_unknown_arguments(checker: Checker, nodes: Sequence[Node], shape: Shape | None = None) -> Typed:
    """Check the arguments of what may be a method of an asset, in which its fields would be names."""
    assets = (*checker.place.assets, shape) if shape else checker.place.assets
    with checker.at(checker.place._replace(assets=assets)), checker.quietly():
        return checker.check_parts(nodes)


def _result(method: AssetMethod, shape: Shape, found: list[Type]) -> Type:
    match method.result:
        case Gives.NOTHING:
            return UNKNOWN
        case Gives.BOOL:
            return BOOL
        case Gives.NAT:
            return NAT
        case Gives.TERM:
            return found[0]
        case Gives.OPTIONAL_KEY:
            return types.option_of(shape.key)
        case Gives.CONTAINER:
            return types.asset_container_of("asset_container", shape.type)
        case Gives.VIEW:
            return types.asset_container_of("asset_view", shape.type)


class _Misuse(NamedTuple):
    message: str
    help: str = ""


def _check_use(
    checker: Checker, node: Node, method: AssetMethod, container: Type, shape: Shape, is_instruction: bool
) -> None:
    name, traits = method.entry.name, method.traits
    misuse = _wrong_position(checker, method, is_instruction) or _wrong_container(checker, method, container, shape)
    if misuse:
        checker.report(codes.MISPLACED_CONSTRUCT, node, misuse.message, help=misuse.help)
    elif traits.crashes_on_big_map and is_big_map(container, shape):
        checker.report_crash(node, f"`{name}` on a `big_map`", "store the asset `to iterable_big_map`")
    elif is_instruction and not traits.changes:
        checker.report_crash(node, f"`{name}` as an instruction", "use its result")


def _wrong_position(checker: Checker, method: AssetMethod, is_instruction: bool) -> _Misuse | None:
    name = method.entry.name
    if checker.place.in_predicate:
        return _Misuse("a method of an asset cannot be used in a predicate", "put its result in a `const` first")
    if method.traits.changes and not is_instruction:
        return _Misuse(f"`{name}` is an instruction, but a value is wanted here")
    if is_instruction and checker.place.in_view:
        return _Misuse(f"a view cannot change the storage, so it cannot use `{name}` as an instruction")
    return None


def _wrong_container(checker: Checker, method: AssetMethod, container: Type, shape: Shape) -> _Misuse | None:
    name, traits, asset = method.entry.name, method.traits, checker.spell(shape.type)
    if traits.changes and container.kind not in traits.changes:
        message = f"`{name}` cannot be used on {_CONTAINER_NAMES.get(container.kind) or checker.spell(container)}"
        advice = f"it works on {listed([_CONTAINER_NAMES[kind] for kind in traits.changes])}"
        return _Misuse(message, f"{advice}; {traits.advice}" if traits.advice else advice)
    if traits.iterates and is_big_map(container, shape):
        message = f"`{name}` must go through {asset}, which a `big_map` does not allow"
        return _Misuse(message, "store the asset `to iterable_big_map`")
    if traits.refused_on_iterable_big_map and shape.stored_as == "iterable_big_map":
        return _Misuse(f"`{name}` cannot be used on an `iterable_big_map`", "use `put` and `remove`")
    if container.kind in traits.refused_if_partitioned and is_partitioned(shape):
        message = f"{asset} is held in a partition, so `{name}` cannot be used on it directly"
        return _Misuse(message, "go through the field that is the partition")
    return None


def is_big_map(container: Type, shape: Shape) -> bool:
    """Whether this is the asset itself, and it is stored `to big_map`."""
    return container.kind == "collection" and shape.stored_as == "big_map"


def is_partitioned(shape: Shape) -> bool:
    return bool(shape.unit.file.find(PARTITIONED, shape.type.name))


def _argument(
    checker: Checker, method: AssetMethod, container: Type, shape: Shape, parameter: Takes, node: Node
) -> Type:
    match parameter:
        case Takes.KEY:
            return checker.argument(node, shape.key).type
        case Takes.ITEM:
            return checker.argument(node, shape.key if container.kind == "aggregate" else shape.type).type
        case Takes.NAT:
            return checker.argument(node, NAT).type
        case Takes.OPTIONAL_VALUE:
            return checker.argument(node, types.option_of(types.asset_container_of("asset_value", shape.type))).type
        case Takes.SORT_FIELDS:
            _sort_field(checker, shape, node)
            return UNKNOWN
    checker.facts.offer_names(node, partial(_names_in_predicate, checker.unit, shape))
    with checker.at(checker.place._replace(assets=(*checker.place.assets, shape), assets_start=node.start)):
        return _argument_with_fields(checker, method, shape, parameter, node)


def _argument_with_fields(checker: Checker, method: AssetMethod, shape: Shape, parameter: Takes, node: Node) -> Type:
    """Check an argument in which the fields of the asset are names."""
    if parameter is Takes.CHANGES:
        _changes(checker, method, shape, bare(node))
        return UNKNOWN
    if not method.traits.can_look_up and (row := _asset_row(checker, node)):
        checker.report_crash(row, f"`asset[key]` inside `{method.entry.name}`", "go through the asset with `for`")
    if parameter is Takes.CONDITION:
        with checker.at(checker.place._replace(in_predicate=True)):
            return checker.infer(node, BOOL).type
    return _term_of_sum(checker, node)


def _term_of_sum(checker: Checker, node: Node) -> Type:
    with checker.at(checker.place._replace(closure="sum", reachable=frozenset())):
        term = checker.infer(node).type
    if term in (NAT, INT, RATIONAL, TEZ, UNKNOWN):
        return term
    checker.report(codes.ARGUMENT_TYPE, node, messages.wrong_operand("`sum`", "numbers or tez", checker.spell(term)))
    return UNKNOWN


def _asset_row(checker: Checker, node: Node) -> Node | None:
    rows = (part for part in node.walk() if part.kind == "index" and checker.asset_named(part.children[0]))
    return next(rows, None)


def _names_in_predicate(unit: Unit, shape: Shape, choose: Choose = sorted) -> Iterator[Candidate]:
    yield Candidate("the", None, SymbolKind.VARIABLE, str(shape.type))
    yield from field_candidates(shape)
    yield from full_language(unit.file).candidates(unit, choose)


def _sort_field(checker: Checker, shape: Shape, node: Node) -> None:
    checker.facts.offer(node, lambda: field_candidates(shape))
    inner = bare(node)
    if inner.kind == "call" and inner.children[1].text in ("asc", "desc") and len(inner.children[2].children) == 1:
        inner = inner.children[2].children[0]
    if token := plain_name(inner):
        find_field(checker, shape, token)
    else:
        checker.report(codes.INVALID_EXPRESSION, node, "`sort` takes a field's name, `asc(field)` or `desc(field)`")


def _changes(checker: Checker, method: AssetMethod, shape: Shape, node: Node) -> None:
    """`{ f = 1; g += 2 }`. With `may_add` there may be no asset yet, and the changes then start from the defaults."""
    items, may_add = node.children[1:], method.traits.may_add
    if node.kind != "record_literal" or any(item.kind != "field_value" for item in items):
        checker.report(codes.INVALID_EXPRESSION, node, "the changes to an asset are written as `{ field = value; .. }`")
        if node.kind == "record_literal":
            offer_fields(checker, shape, node, items)
        check_unknown_arguments(checker, [node])
        return
    given, is_sound = named_items(checker, shape, node, items)
    # The compiler looks the old value up only for a compound change, and not for one to a set or a map.
    has_old_value = not may_add and any(
        item.children[1].kind in COMPOUND_ASSIGNMENTS and shape.fields[name].type.kind not in ("set", "map")
        for name, item in given.items()
    )
    for name, item in given.items():
        token, operator, value = item.children
        field = shape.fields[name]
        checker.facts.mark_written([token.end])
        if not check_not_key(checker, shape, token):
            checker.check_parts([value])
        elif operator.kind not in COMPOUND_ASSIGNMENTS:
            _plain_change(checker, shape, field, value, has_old_value)
        else:
            _compound_change(checker, field, item)
            if may_add and not field.has_default and shape.is_complete:
                message = f"`{operator.kind}` in `{method.entry.name}` needs a default for {quoted(name)} to start from"
                checker.report(codes.INVALID_EXPRESSION, token, message, help="give the field a default value")
    if may_add and is_sound:
        unset = [field for name, field in shape.fields.items() if name not in given and name not in shape.keys]
        report_missing_fields(checker, shape, node, [field for field in unset if not field.has_default])


def _plain_change(checker: Checker, shape: Shape, field: Field, value: Node, has_old_value: bool) -> None:
    checker.infer(value, written_type(checker, field))
    # The key is never part of the old value.
    if old := _old_value(shape.keys if has_old_value else ("the", *shape.fields), value):
        checker.report_crash(old, "the asset's old value after `=` in a change", "read it as `asset[key].field`")


def _old_value(names: Sequence[str], node: Node) -> Node | None:
    """Where a value reads the asset that is being changed. A predicate or a `?` inside it has a `the` of its own."""
    if node.kind == "name":
        return node if name_of(node.children[1]) in names else None
    parts = node.children[:1] if node.kind in ("method_call", "ternary") else node.children
    for part in parts:
        if part.kind not in _BINDERS and (found := _old_value(names, part)):
            return found
    return None


def _compound_change(checker: Checker, field: Field, item: Node) -> None:
    _, operator, value_node = item.children
    spelling, value = COMPOUND_ASSIGNMENTS[operator.kind], checker.infer(value_node)
    if spelling in ("+", "-") and (forms := _container_changes(checker, field.type, spelling)):
        if not any(_items_fit(value.type, form) for form in forms):
            message = f"`{operator.kind}` on {checker.spell(field.type)} cannot take {checker.spell(value.type)}"
            wanted = "a list of assets" if forms[0].kind == "collection" else checker.spell(forms[0])
            checker.report(codes.OPERAND_TYPE, value_node, message, help=f"it takes {wanted}")
        return
    result = apply_compound(checker, item, field.type, value)
    if not can_store(spelling, result, field.type):
        what = f"a result of type {checker.spell(result)} for a field of type {checker.spell(field.type)}"
        checker.report_crash(item, what, "convert the right operand")


def _container_changes(checker: Checker, field: Type, spelling: str) -> list[Type]:
    """What `+=` adds to a field that is a container, or what `-=` removes from it."""
    if field.kind == "partition" and spelling == "+":
        return [types.asset_container_of("collection", field.arguments[0])]
    if field.kind in ("aggregate", "partition"):
        held = checker.shape(field)
        return [types.list_of(held.key if held else UNKNOWN)]
    if field.kind in ("set", "map"):
        item = types.tuple_of(*field.arguments) if spelling == "+" else field.arguments[0]
        return [types.list_of(item), types.set_of(item)]
    return []


def _items_fit(found: Type, form: Type) -> bool:
    """Only in `+=` and `-=` does the compiler cast the items of a container, and the key and value of an entry."""
    if found.kind != form.kind:
        return found in (UNKNOWN, types.list_of(UNKNOWN))
    item, wanted = found.arguments[0], form.arguments[0]
    if item.kind == wanted.kind == "tuple" and len(item.arguments) == len(wanted.arguments) == 2:
        return all(map(types.fits, item.arguments, wanted.arguments))
    return types.fits(item, wanted)
