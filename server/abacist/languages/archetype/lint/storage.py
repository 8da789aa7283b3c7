"""Initial values that the compiler cannot compute, or of which it makes a storage that Michelson refuses."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.languages.archetype.codes import INVALID_STORAGE
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import MAP_KINDS, Type
from abacist.languages.archetype.data.values import Constant, is_ordered, parts_of, sort_key
from abacist.languages.archetype.library.compilation import crashes_evaluator, is_evaluated
from abacist.languages.archetype.library.pitfalls import compiler_crash
from abacist.languages.archetype.library.table import traits_of
from abacist.languages.archetype.lint.uses import Uses, kind_of, name_in, operand_types
from abacist.languages.archetype.names.declarations import shape_of, variables_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare
from abacist.semantics.analysis import facts_of
from abacist.semantics.codes import DUPLICATE_KEY
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.facts import Call
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.table import Entry, Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned, covers, meet
from abacist.text.wording import quoted

_REFUSED = "so Michelson refuses the initial storage"


def parameter_types(uses: Uses) -> Iterator[Diagnostic]:
    for marker, token, written, _ in (parameter.children for parameter in uses.tree.children[1].children):
        type_ = variables_of(uses.unit)[name_of(token)].type
        if not marker and not types.is_storable(type_):
            message = f"a parameter is stored, and {quoted(type_)} cannot be, {_REFUSED}"
            advice = "store an `address`, and find its entrypoint with `get_entrypoint`"
            yield finding(INVALID_STORAGE, written, message, help=advice)


def initial_values(uses: Uses) -> Iterator[Diagnostic]:
    """The first use in a declaration on which the compiler's evaluator crashes."""
    for call in uses.facts.calls:
        if not (call.row and call.types and isinstance(call.target, Entry)):
            continue
        what = _not_computed(uses, call, call.target)
        # The body of a lambda and the default of a field are computed when the contract runs.
        if what and not any(covers(node, call) for node in uses.of_kind("lambda", "field")):
            if not any(meet(reported, call.extent) for reported in uses.facts.diagnostics):
                pitfall = compiler_crash(f"{what} in an initial value", "write the value out, or set it in an entry")
                yield finding(pitfall.code, call.extent, pitfall.message, help=pitfall.help)
            return


def _not_computed(uses: Uses, call: Call, entry: Entry) -> str:
    operands = operand_types(call)
    if entry.kind is Kind.FUNCTION and traits_of(entry.name).is_computed_by_compiler:
        return ""
    is_stored = uses.tree.kind != "constant"
    if crashes_evaluator(entry.name, operands) or (is_stored and not is_evaluated(entry.name, operands)):
        return quoted(entry.written([str(type_) for type_ in operands]))
    if entry.kind is Kind.OPERATOR:
        for operand in call.arguments:
            symbol = uses.symbol_of(operand) if isinstance(operand, Node) else None
            if symbol and kind_of(symbol) in ("parameter", "constant parameter"):
                return f"a computation with the parameter {quoted(name_in(symbol))}"
    return ""


def repeated_keys(uses: Uses) -> Iterator[Diagnostic]:
    """Outside the initial storage a map is built entry by entry, so a key that comes twice only loses a value."""
    for node in uses.of_kind("list"):
        if len(node.children) > 2 and _container_type(uses, node).kind in MAP_KINDS:
            for key, first in _repeated(uses, _keys_of_map(node)):
                message = f"the key {uses.quote(key)} comes twice, so one of its values is lost"
                advice = "rename or remove one of the two"
                yield finding(DUPLICATE_KEY, key, message, help=advice, related=[first])


def _container_type(uses: Uses, literal: Node) -> Type:
    parent = uses.parent(literal)
    is_made = parent.kind == "arguments" and uses.parent(parent).kind == "typed_call"
    return uses.type_of(uses.parent(parent) if is_made else literal)


def _keys_of_map(literal: Node) -> list[Node]:
    return [item.children[0] for item in map(bare, literal.children[1:]) if item.kind == "tuple"]


def _repeated(uses: Uses, keys: Sequence[Node]) -> Iterator[tuple[Node, Related]]:
    seen: dict[object, Node] = {}
    for key in keys:
        value = uses.value_of(key)
        first = key if value is NO_VALUE else seen.setdefault(value, key)
        if first is not key:
            yield key, Related(Span(first.start, first.end), "it first comes here")


class _Fault(NamedTuple):
    at: Spanned
    problem: str
    help: str
    related: tuple[Related, ...] = ()


def initial_keys(uses: Uses) -> Iterator[Diagnostic]:
    for fault in _key_faults(uses):
        yield finding(INVALID_STORAGE, fault.at, f"{fault.problem}, {_REFUSED}", help=fault.help, related=fault.related)


def _key_faults(uses: Uses) -> Iterator[_Fault]:
    is_asset = uses.tree.kind == "asset"
    for node in uses.of_kind("list"):
        type_ = _container_type(uses, node)
        if type_.kind in ("set", *MAP_KINDS) and not any(covers(body, node) for body in uses.of_kind("lambda")):
            keys = node.children[1:] if type_.kind == "set" else _keys_of_map(node)
            # The compiler does not sort a container in a field of an asset.
            if fault := _fault_of_keys(uses, node, keys, is_sorted=not is_asset):
                yield fault
    if is_asset and len(shape_of(uses.unit).keys) == 1:
        for rows in uses.of_kind("initialized_by"):
            keys = [key for row in rows.children for key in _key_of_row(uses, row)]
            if fault := _fault_of_keys(uses, rows, keys, is_sorted=True):
                yield fault
    for use in uses.facts.references:
        if kind_of(use.symbol) == "constant" and (found := _fault_in_constant(use.symbol.unit)):
            problem = f"in {quoted(name_in(use.symbol))}, {found[0]}"
            yield _Fault(use, problem, found[1], (Related(use.symbol, "its keys are given here"),))


@query(on_cycle=None)
def _fault_in_constant(unit: Unit) -> tuple[str, str] | None:
    faults = () if unit.broken else _key_faults(Uses(facts_of(unit)))
    return next(((fault.problem, fault.help) for fault in faults), None)


def _key_of_row(uses: Uses, row: Node) -> list[Node]:
    shape, items = shape_of(uses.unit), row.children[1:]
    if items and items[0].kind != "field_value":
        position = list(shape.fields).index(shape.keys[0])
        return list(items[position : position + 1])
    return [item.children[2] for item in items if name_of(item.children[0]) == shape.keys[0]]


def _fault_of_keys(uses: Uses, container: Node, keys: Sequence[Node], is_sorted: bool) -> _Fault | None:
    for key, first in _repeated(uses, keys):
        return _Fault(key, f"the key {uses.quote(key)} comes twice", "rename or remove one of the two", (first,))
    known = [Constant(uses.type_of(key), uses.value_of(key)) for key in keys if uses.value_of(key) is not NO_VALUE]
    if not all(key.type == known[0].type and is_ordered(key.type) and not _has_alias(key) for key in known):
        return None
    if (sorted(known, key=_as_text) if is_sorted else known) == sorted(known, key=sort_key):
        return None
    if is_sorted:
        problem = "the compiler sorts `KT1` addresses before `tz` ones, which is the wrong order"
        return _Fault(container, problem, "start with one kind of address, and add the others in an entry")
    return _Fault(container, "these keys are not in rising order, and the compiler does not sort them", "sort them")


def _has_alias(key: Constant) -> bool:
    """Whether it holds an address such as `@alice`, which a tool replaces later."""
    if key.type == types.ADDRESS:
        return not key.value.startswith(("tz", "KT"))
    return any(map(_has_alias, parts_of(key)))


def _as_text(key: Constant) -> tuple[object, ...]:
    """What the compiler sorts by."""
    return tuple(map(_as_text, parts_of(key))) if key.type.arguments else (key.value,)
