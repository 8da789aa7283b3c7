"""The keywords that are called with types, such as `make_list<nat>([])` and `unpack<nat>(data)`."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

from abacist.languages.archetype.check.checker import Checker, ExpressionRule, Typed
from abacist.languages.archetype.check.contracts import string_literal
from abacist.languages.archetype.check.expressions import refuse_in_initial_value
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import ADDRESS, BYTES, OPERATION, UNKNOWN, Type
from abacist.languages.archetype.library.table import FORMS
from abacist.languages.archetype.syntax.nodes import literal_token
from abacist.semantics import codes
from abacist.syntax.tree import Node
from abacist.text.wording import wrong_count


class _Call(NamedTuple):
    written_types: Node
    types: tuple[Type, ...]
    arguments: Sequence[Node]


class _Keyword(NamedTuple):
    type_count: int
    argument_count: int
    check: Callable[[Checker, _Call], Typed]


def _typed_call(checker: Checker, node: Node, expected: Type | None) -> Typed:
    scope, token, written, arguments = node.children
    name, nodes = token.kind, arguments.children
    if entry := FORMS.get(name):
        checker.facts.call(token, entry, node, nodes)
    given = tuple(checker.read_type(item) for item in written.children)
    keyword = _KEYWORDS[name]
    if scope:
        checker.report(codes.INVALID_EXPRESSION, scope, f"`{name}` is a keyword, so it takes no `::`")
    if len(given) != keyword.type_count:
        checker.report(codes.ARGUMENT_COUNT, written, wrong_count(name, [keyword.type_count], len(given), "type"))
    elif checker.check_count(node, name, keyword.argument_count, len(nodes)):
        return keyword.check(checker, _Call(written, given, nodes))
    return checker.check_parts(nodes)


def _address_to_contract(checker: Checker, call: _Call) -> Typed:
    checker.argument(call.arguments[0], ADDRESS)
    return Typed(types.option_of(types.contract_of(call.types[0])))


def _global_constant(checker: Checker, call: _Call) -> Typed:
    checker.infer(call.arguments[0])
    return Typed(call.types[0])


def _make_event(checker: Checker, call: _Call) -> Typed:
    tag, value = call.arguments
    # The compiler does not look at the characters of a tag.
    with checker.quietly() if literal_token(tag, "STRING") else nullcontext():
        string_literal(checker, tag, "the event's tag")
    checker.argument(value, call.types[0])
    return Typed(OPERATION)


def _make_asset(checker: Checker, call: _Call) -> Typed:
    key, value = call.arguments
    type_ = call.types[0]
    shape = checker.shape(type_) if type_.kind == "asset" else None
    if type_.kind not in ("asset", "unknown"):
        message = f"`make_asset` takes an asset, not {checker.spell(type_)}"
        checker.report(codes.INVALID_TYPE, call.written_types, message)
    checker.argument(key, shape.key if shape else UNKNOWN)
    checker.infer(value)
    return Typed(shape.type if shape else UNKNOWN)


def _make_container(kind: str, checker: Checker, call: _Call) -> Typed:
    return checker.argument(call.arguments[0], Type(kind, call.types))


def _unpack(checker: Checker, node: Node, expected: Type | None) -> Typed:
    written, data = node.children
    type_ = checker.read_type(written)
    checker.argument(data, BYTES)
    refuse_in_initial_value(checker, node)
    if not types.is_packable(type_):
        checker.report(codes.INVALID_TYPE, written, f"{checker.spell(type_)} cannot be packed, nor unpacked")
    return Typed(types.option_of(type_))


_KEYWORDS = {
    "address_to_contract": _Keyword(type_count=1, argument_count=1, check=_address_to_contract),
    "global_constant": _Keyword(type_count=1, argument_count=1, check=_global_constant),
    "make_event": _Keyword(type_count=1, argument_count=2, check=_make_event),
    "make_asset": _Keyword(type_count=1, argument_count=2, check=_make_asset),
    "make_list": _Keyword(type_count=1, argument_count=1, check=partial(_make_container, "list")),
    "make_set": _Keyword(type_count=1, argument_count=1, check=partial(_make_container, "set")),
    "make_map": _Keyword(type_count=2, argument_count=1, check=partial(_make_container, "map")),
    "make_big_map": _Keyword(type_count=2, argument_count=1, check=partial(_make_container, "big_map")),
}

EXPRESSIONS: dict[str, ExpressionRule] = {"typed_call": _typed_call, "unpack": _unpack}
