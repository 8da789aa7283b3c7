"""The methods of assets, and of their containers."""

from collections.abc import Iterator, Sequence
from functools import partial

from abacist.languages.archetype.check.checker import Checker, Typed
from abacist.languages.archetype.check.operator_uses import apply
from abacist.languages.archetype.check.records import (
    ASSET_EFFECTS,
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
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS, select_operator
from abacist.languages.archetype.library.table import ASSET_METHODS
from abacist.languages.archetype.names.declarations import Field, Shape
from abacist.languages.archetype.names.lookup import PARTITIONED
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, name_span, plain_name
from abacist.semantics import codes
from abacist.semantics.files import Unit
from abacist.semantics.language import full_language
from abacist.semantics.symbols import Candidate, Choose, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

# What each method takes. `sort` takes any number of fields.
_PARAMETERS = {
    **dict.fromkeys(("add", "put"), ("item",)),
    **dict.fromkeys(("remove", "contains"), ("key",)),
    **dict.fromkeys(("clear", "remove_all", "count", "to_container"), ()),
    **dict.fromkeys(("remove_if", "select"), ("predicate",)),
    **dict.fromkeys(("update", "add_update"), ("key", "changes")),
    **dict.fromkeys(("nth", "head", "tail"), ("nat",)),
    "update_all": ("changes",),
    "put_remove": ("key", "optional value"),
    "sum": ("amount",),
    "sort": ("order",),
}
_ITERATING = frozenset({"nth", "select", "sort", "count", "sum", "head", "tail"})
_BINDERS = frozenset({"match", "lambda", "fold", "map"})  # Their variables may have the name of a field.
_CONTAINER_NAMES = {
    "collection": "the asset itself",
    "aggregate": "an aggregate",
    "partition": "a partition",
    "asset_view": "a view",
}


def asset_method(checker: Checker, node: Node, container: Type, is_instruction: bool) -> Typed:
    receiver, token, arguments = node.children
    name, nodes = name_of(token), arguments.children
    shape = checker.shape(container)
    if shape is None or name not in _PARAMETERS:
        if shape:
            message = f"an asset has no method {quoted(name)}"
            checker.facts.report_unknown(codes.UNKNOWN_MEMBER, name_span(token), name, message, _PARAMETERS)
        return skip_arguments(checker, nodes, shape)
    parameters = _PARAMETERS[name] * len(nodes) if name == "sort" else _PARAMETERS[name]
    found, result = [], UNKNOWN
    if checker.has_count(node, name, len(parameters), len(nodes)):
        # The compiler checks these arguments as if no lambda were around them.
        with checker.at(checker.place._replace(closure="")):
            for parameter, argument in zip(parameters, nodes, strict=True):
                found.append(_argument(checker, name, container, shape, parameter, argument))
        result = _result(name, shape, found)
        _check_use(checker, node, container, shape, is_instruction)
    else:
        skip_arguments(checker, nodes, shape)
    checker.facts.call(
        name_span(token), ASSET_METHODS[name], node, [receiver, *nodes], None, [container, *found], result
    )
    if is_instruction:
        checker.summary.has_effect = True
    return Typed(result)


def skip_arguments(checker: Checker, nodes: Sequence[Node], shape: Shape | None = None) -> Typed:
    """Check the arguments of what may be a method of an asset, in which its fields would be names."""
    assets = (*checker.place.assets, shape) if shape else checker.place.assets
    with checker.at(checker.place._replace(assets=assets)), checker.quietly():
        return checker.skip(nodes)


def _result(name: str, shape: Shape, found: list[Type]) -> Type:
    match name:
        case "contains":
            return BOOL
        case "count":
            return NAT
        case "sum":
            return found[0]
        case "nth":
            return types.option_of(shape.key)
        case "to_container":
            return types.asset_container_of("asset_container", shape.type)
    return UNKNOWN if name in ASSET_EFFECTS else types.asset_container_of("asset_view", shape.type)


def _check_use(checker: Checker, node: Node, container: Type, shape: Shape, is_instruction: bool) -> None:
    name, kind, asset = name_of(node.children[1]), container.kind, checker.spell(shape.type)
    is_effect = name in ASSET_EFFECTS
    message = advice = ""
    if checker.place.in_predicate:
        message, advice = "a method of an asset cannot be used in a predicate", "put its result in a `const` first"
    elif is_effect and not is_instruction:
        message = f"`{name}` is an instruction, but a value is wanted here"
    elif is_instruction and checker.place.in_view:
        message = f"a view cannot change the storage, so it cannot use `{name}` as an instruction"
    elif is_effect and kind not in ASSET_EFFECTS[name]:
        message = f"`{name}` cannot be used on {_CONTAINER_NAMES.get(kind) or checker.spell(container)}"
        advice = f"it works on {listed([_CONTAINER_NAMES[allowed] for allowed in ASSET_EFFECTS[name]])}"
        advice += "; `remove_all` empties the others" if name == "clear" else ""
    elif name in _ITERATING and kind == "collection" and shape.stored_as == "big_map":
        message = f"`{name}` must go through {asset}, which a `big_map` does not allow"
        advice = "store the asset `to iterable_big_map`"
    elif name == "put_remove" and shape.stored_as == "iterable_big_map":
        message, advice = "`put_remove` cannot be used on an `iterable_big_map`", "use `put` and `remove`"
    elif (name == "clear" or (name in ("add", "remove") and kind == "collection")) and is_partitioned(shape):
        message = f"{asset} is held in a partition, so `{name}` cannot be used on it directly"
        advice = "go through the field that is the partition"
    elif name == "update_all" and kind == "collection" and shape.stored_as == "big_map":
        checker.defect(node, "`update_all` on a `big_map`", "store the asset `to iterable_big_map`")
    elif is_instruction and not is_effect:
        checker.defect(node, f"`{name}` as an instruction", "use its result")
    if message:
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help=advice)


def is_partitioned(shape: Shape) -> bool:
    return bool(shape.unit.file.find(PARTITIONED, shape.type.name))


def _argument(checker: Checker, method: str, container: Type, shape: Shape, parameter: str, node: Node) -> Type:
    expected = {
        "key": shape.key,
        "item": shape.key if container.kind == "aggregate" else shape.type,
        "nat": NAT,
        "optional value": types.option_of(types.asset_container_of("asset_value", shape.type)),
    }.get(parameter)
    if expected:
        return checker.argument(node, expected).type
    if parameter == "order":
        _order(checker, shape, node)
        return UNKNOWN
    checker.facts.offer_names(node, partial(_names_in_predicate, checker.unit, shape))
    place = checker.place._replace(assets=(*checker.place.assets, shape), assets_start=node.start)
    if parameter == "changes":
        with checker.at(place):
            _changes(checker, shape, bare(node), may_add=method == "add_update")
        return UNKNOWN
    if method != "remove_if" and (row := _asset_row(checker, node)):
        checker.defect(row, f"`asset[key]` inside `{method}`", "go through the asset with `for`")
    if parameter == "predicate":
        with checker.at(place._replace(in_predicate=True)):
            return checker.infer(node, BOOL).type
    with checker.at(place._replace(closure="sum", reachable=frozenset())):
        amount = checker.infer(node).type
    if amount in (NAT, INT, RATIONAL, TEZ, UNKNOWN):
        return amount
    checker.report(codes.ARGUMENT_TYPE, node, f"`sum` adds numbers or tez, but this has type {checker.spell(amount)}")
    return UNKNOWN


def _asset_row(checker: Checker, node: Node) -> Node | None:
    rows = (part for part in node.walk() if part.kind == "index" and checker.asset_named(part.children[0]))
    return next(rows, None)


def _names_in_predicate(unit: Unit, shape: Shape, choose: Choose = sorted) -> Iterator[Candidate]:
    yield Candidate("the", None, SymbolKind.VARIABLE, str(shape.type))
    yield from field_candidates(shape)
    yield from full_language(unit.file).candidates(unit, choose)


def _order(checker: Checker, shape: Shape, node: Node) -> None:
    checker.facts.offer(node, lambda: field_candidates(shape))
    inner = bare(node)
    if inner.kind == "call" and inner.children[1].text in ("asc", "desc") and len(inner.children[2].children) == 1:
        inner = inner.children[2].children[0]
    if token := plain_name(inner):
        find_field(checker, shape, token)
    else:
        checker.report(codes.INVALID_EXPRESSION, node, "`sort` takes a field's name, `asc(field)` or `desc(field)`")


def _changes(checker: Checker, shape: Shape, node: Node, may_add: bool) -> None:
    """`{ f = 1; g += 2 }`. With `may_add` there may be no asset yet, and the changes then start from the defaults."""
    items = node.children[1:]
    if node.kind != "record_literal" or any(item.kind != "field_value" for item in items):
        checker.report(codes.INVALID_EXPRESSION, node, "the changes to an asset are written as `{ field = value; .. }`")
        if node.kind == "record_literal":
            offer_fields(checker, shape, node, items)
        skip_arguments(checker, [node])
        return
    given, is_sound = named_items(checker, shape, node, items)
    for name, item in given.items():
        token, operator, value = item.children
        field = shape.fields[name]
        if not check_not_key(checker, shape, token):
            checker.skip([value])
        elif operator.kind not in COMPOUND_ASSIGNMENTS:
            checker.infer(value, written_type(checker, field))
            if old := _old_value(shape, value):
                checker.defect(old, "the asset's old value after `=` in a change", "read it as `asset[key].field`")
        else:
            _compound_change(checker, field, item)
            if may_add and not field.has_default and shape.is_complete:
                message = f"`{operator.kind}` in `add_update` needs a default for {quoted(name)} to start from"
                checker.report(codes.INVALID_EXPRESSION, token, message, help="give the field a default value")
    if may_add and is_sound:
        unset = [field for name, field in shape.fields.items() if name not in given and name not in shape.keys]
        report_missing_fields(checker, shape, node, [field for field in unset if not field.has_default])


def _old_value(shape: Shape, node: Node) -> Node | None:
    """Where a value reads the asset that is being changed. A predicate or a `?` inside it has a `the` of its own."""
    if node.kind == "name":
        return node if name_of(node.children[1]) in ("the", *shape.fields) else None
    parts = node.children[:1] if node.kind in ("method_call", "ternary") else node.children
    return next(filter(None, (_old_value(shape, part) for part in parts if part.kind not in _BINDERS)), None)


def _compound_change(checker: Checker, field: Field, item: Node) -> None:
    token, operator, value_node = item.children
    spelling, value = COMPOUND_ASSIGNMENTS[operator.kind], checker.infer(value_node)
    if spelling in ("+", "-") and (forms := _container_changes(checker, field.type, spelling)):
        if not any(_holds(value.type, form) for form in forms):
            message = f"`{operator.kind}` on {checker.spell(field.type)} cannot take {checker.spell(value.type)}"
            advice = "it takes a list of assets" if forms[0].kind == "collection" else ""
            checker.report(
                codes.OPERAND_TYPE, value_node, message, help=advice or f"it takes {checker.spell(forms[0])}"
            )
        return
    selection = select_operator(spelling, (field.type, value.type))
    result = apply(checker, operator, item, selection, (token, value_node), (Typed(field.type), value)).type
    if not can_store(spelling, result, field.type):
        what = f"a result of type {checker.spell(result)} for a field of type {checker.spell(field.type)}"
        checker.defect(item, what, "convert the right operand")


def can_store(spelling: str, result: Type, target: Type) -> bool:
    """Whether `x op= e` can put its result in `x`. A nat may be subtracted from, which can fail."""
    return types.fits(result, target) or (spelling, result, target) == ("-", INT, NAT)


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


def _holds(found: Type, form: Type) -> bool:
    """Here alone the compiler casts the items of a container, and the two halves of a map's entry."""
    if found.kind != form.kind:
        return found in (UNKNOWN, types.list_of(UNKNOWN))
    item, wanted = found.arguments[0], form.arguments[0]
    if item.kind == wanted.kind == "tuple" and len(item.arguments) == len(wanted.arguments) == 2:
        return all(map(types.fits, item.arguments, wanted.arguments))
    return types.fits(item, wanted)
