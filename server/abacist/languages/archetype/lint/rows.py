"""Updates that add the item which they are meant to find."""

from collections.abc import Iterator
from typing import NamedTuple

from abacist.languages.archetype.codes import UPDATE_ADDS_ROW
from abacist.languages.archetype.data.types import ASSET_CONTAINER_KINDS
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS
from abacist.languages.archetype.lint.unused import names_used_by
from abacist.languages.archetype.lint.uses import Uses, kind_of, name_in
from abacist.languages.archetype.names.declarations import shape_of
from abacist.languages.archetype.names.lookup import ANY_KIND, KINDS
from abacist.languages.archetype.syntax.nodes import alternatives, bare, call_arguments
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.summaries import Action
from abacist.semantics.summarising import summary_of
from abacist.semantics.symbols import Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import covers
from abacist.text.wording import quoted

_MAX_UPDATES = 50  # In one declaration. Each is held against all the code before it.


class _Update(NamedTuple):
    node: Node
    asset: Symbol
    key: Node


def updates(uses: Uses) -> Iterator[Diagnostic]:
    unchecked = list(unchecked_updates(uses))
    ignored = {update.node for update in unchecked}
    for node, asset, key in unchecked[:_MAX_UPDATES]:
        if not _may_be_missing(uses, node, asset, key, ignored):
            continue
        name = name_in(asset)
        test = f'do_require({name}.contains({uses.source(key)}), "NOT_FOUND")'
        yield finding(
            UPDATE_ADDS_ROW,
            node,
            f"if {quoted(name)} has no item for {uses.quote(key)}, this adds one and does not fail",
            help=f"write {quoted(test)} first, or use `add_update` if adding is meant",
            related=[Related(asset, "it has one field beside its key, so the compiler leaves the test out")],
        )


def unchecked_updates(uses: Uses) -> Iterator[_Update]:
    for node in uses.of_kind("method_call"):
        receiver, token, arguments = node.children
        if token.text == "update" and (asset := _asset_with_one_field(uses, receiver)):
            key, changes = arguments.children
            if any(item.children[1].kind not in COMPOUND_ASSIGNMENTS for item in bare(changes).children[1:]):
                yield _Update(node, asset, key)
    for node in uses.of_kind("assignment"):
        target = bare(node.children[0])
        if target.kind == "member" and node.children[1].kind == ":=":
            row = bare(target.children[0])
            if row.kind == "index" and (asset := _asset_with_one_field(uses, row.children[0])):
                yield _Update(node, asset, row.children[1])


def _asset_with_one_field(uses: Uses, node: Node) -> Symbol | None:
    symbol = uses.symbol_of(node)
    if symbol is None or kind_of(symbol) != "asset":
        return None
    shape = shape_of(symbol.unit)
    values = [field for name, field in shape.fields.items() if name not in shape.keys]
    is_single = shape.is_complete and len(values) == 1 and values[0].type.kind not in ASSET_CONTAINER_KINDS
    return symbol if is_single else None


def _may_be_missing(uses: Uses, at: Node, asset: Symbol, key: Node | str, ignored: set[Node]) -> bool:
    """Whether nothing before `at` shows that the item exists. A key from another declaration is given as its text."""
    if isinstance(key, Node):
        key = uses.resolved(key)
        if uses.value_of(key) is not NO_VALUE and _is_initialized(asset.unit):
            return False
        if _comes_from_asset(uses, key, asset):
            return False
    text = key if isinstance(key, str) else uses.source(key)
    if _is_tested(uses, at, asset, text, ignored) or _is_tested_by_function(uses, at, asset):
        return False
    if uses.tree.kind != "function":
        return True
    local = uses.local_of(key) if isinstance(key, Node) else None
    parameters = [parameter.children[0].end for parameter in uses.tree.children[1].children]
    passed = parameters.index(local.end) if local and local.end in parameters else text
    return _may_be_missing_in_callers(uses.unit, uses.tree.children[0].text, asset, passed)


@query()
def _is_initialized(asset: Unit) -> bool:
    return any(child.kind == "initialized_by" for child in asset.tree.children)


def _comes_from_asset(uses: Uses, key: Node, asset: Symbol) -> bool:
    """Whether the key is that of a loop over the asset, or over a view, an aggregate or a partition of it."""
    local = uses.local_of(key)
    for names, source, _ in (loop.children for loop in uses.of_kind("for")):
        type_ = uses.type_of(source)
        if local and covers(names, local) and type_.kind in ASSET_CONTAINER_KINDS:
            return type_.arguments[0].name == name_in(asset)
    return False


def _is_tested(uses: Uses, at: Node, asset: Symbol, key: str, ignored: set[Node]) -> bool:
    for section in uses.of_kind("called_by", "sourced_by"):
        senders = [uses.symbol_of(sender) for sender in alternatives(section.children[0])]
        if senders == [asset] and key == ("caller" if section.kind == "called_by" else "source"):
            return True
    for node in uses.of_kind("method_call", "index"):
        if node in ignored or uses.symbol_of(node.children[0]) != asset or not uses.always_precedes(node, at):
            continue
        assignment = uses.parent(uses.parent(node))
        is_set = assignment in ignored and covers(assignment.children[0], node)
        is_removed = node.kind == "method_call" and node.children[1].text == "remove"
        if not (is_set or is_removed) and any(uses.source(uses.resolved(part)) == key for part in _keys_in(node)):
            return True
    return False


def _keys_in(node: Node) -> list[Node]:
    """What may be the key in `asset[key]`, `asset.method(key, ..)` or `asset.add({ key; .. })`."""
    first = node.children[1:2] if node.kind == "index" else node.children[2].children[:1]
    if first and bare(first[0]).kind == "record_literal":
        return [item.children[2] if item.kind == "field_value" else item for item in bare(first[0]).children[1:]]
    return list(first)


def _is_tested_by_function(uses: Uses, at: Node, asset: Symbol) -> bool:
    """Whether an earlier call looks into the asset. Which key it looks for is not followed."""
    for node in uses.of_kind("call"):
        callee = uses.symbol_at(node.children[1])
        if node is at or callee is None or kind_of(callee) != "function" or not uses.always_precedes(node, at):
            continue
        summary = summary_of(callee)
        if summary and any(effect.target == asset for effect in summary.of(Action.READS)):
            return True
    return False


@query(on_cycle=False)
def _may_be_missing_in_callers(function: Unit, name: str, asset: Symbol, key: int | str) -> bool:
    """`key` is the position of a parameter, or a text. A function that nothing calls has no caller to rely on."""
    units = function.file.find(KINDS, ANY_KIND)
    callers = [unit for unit in units if unit is not function and name in names_used_by(unit)]
    return not callers or any(_may_be_missing_in(caller, function, asset, key) for caller in callers)


@query(on_cycle=False)
def _may_be_missing_in(caller: Unit, function: Unit, asset: Symbol, key: int | str) -> bool:
    if caller.broken:
        return False
    uses = Uses(facts_of(caller))
    for node in uses.of_kind("call"):
        callee, arguments = uses.symbol_at(node.children[1]), call_arguments(node.children[2])
        if callee is None or callee.unit is not function or (isinstance(key, int) and key >= len(arguments)):
            continue
        if _may_be_missing(uses, node, asset, arguments[key] if isinstance(key, int) else key, set()):
            return True
    return False
