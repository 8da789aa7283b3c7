"""Checks records, messages and enums."""

from collections.abc import Callable

from abacist.languages.adama.check import fields
from abacist.languages.adama.check.checker import Checker, DeclarationRule, Surroundings
from abacist.languages.adama.check.ordering import check_recursion
from abacist.languages.adama.check.routines import check_coverage, check_routine, report_twin
from abacist.languages.adama.check.statements import check_body
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN
from abacist.languages.adama.names.declarations import Signature, member_symbol
from abacist.languages.adama.names.overloading import Overloads, add_overload
from abacist.languages.adama.syntax.nodes import name_token, word_at
from abacist.semantics import codes
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_INDEXED = frozenset({"unknown", "bool", "int", "enum", "string", "principal", "date", "time", "datetime"})
_CSV_KINDS = frozenset({"unknown", *types.BASE_TYPES}) - {"asset", "dynamic", "json", "label"}
_RIVAL_GROUPS = {"method": "field", "field": "method"}  # A method and a field cannot have one name.
_NAMED_LIKE_FIELDS = ("field", "formula", "message_field", "bubble", "replication")


def surroundings_in(structure: Node) -> Surroundings:
    """The place of the members of a record or message. A message knows nothing of the document."""
    owner = types.named(structure.kind, structure.children[0].text)
    if structure.kind == "record":
        return Surroundings("a record", owner=owner)
    allows = frozenset({"@who", "@context"})
    return Surroundings("a message", allows, sees_document=False, is_static=True, is_pure=True, owner=owner)


def _structure(checker: Checker, node: Node) -> None:
    token, members, _ = node.children
    checker.define(node, token, SymbolKind.RECORD, None)
    seen: dict[tuple[str, str], Node] = {}
    methods: dict[str, list[Signature]] = {}
    overloads: dict[str, Overloads] = {}
    with checker.at(surroundings_in(node)):
        for member in members.children:
            checker.record_keyword(member.start)
            _check_repetition(checker, member, seen)
            if member.kind == "method":
                name = member.children[0]
                earlier = methods.setdefault(name.text, [])
                place = checker.place
                signature = check_routine(checker, member, place, member_symbol(checker.unit, name.text, len(earlier)))
                report_twin(checker, name, add_overload(overloads.setdefault(name.text, {}), signature))
                earlier.append(signature)
            else:
                _MEMBERS[member.kind](checker, member)
        check_recursion(checker)
    if node.kind == "record" and (own_id := seen.get(("field", "id"))):
        _check_id(checker, own_id)


def _check_id(checker: Checker, member: Node) -> None:
    is_int_field = member.kind == "field" and member.children[2].children[1].text == "int"
    if not is_int_field:
        checker.report(codes.INVALID_TYPE, name_token(member), "the `id` of a record must be a field of type `int`")


def _check_repetition(checker: Checker, member: Node, seen: dict[tuple[str, str], Node]) -> None:
    kind = member.kind
    token = member.children[0] if kind == "index" else name_token(member)
    if kind not in (*_NAMED_LIKE_FIELDS, "method", "policy", "index", "ingested", "parsed"):
        return
    group = "field" if kind in _NAMED_LIKE_FIELDS else kind
    first = seen.setdefault((group, token.text), member)
    rival = seen.get((_RIVAL_GROUPS[group], token.text)) if group in _RIVAL_GROUPS else None
    if rival and "bubble" not in (kind, rival.kind):
        checker.report_duplicate(token, "a method" if group == "field" else "a field", None)
    elif first is member or kind == "method":
        return
    elif kind == "index":
        checker.report(codes.DUPLICATE_NAME, token, f"{quoted(token.text)} already has an index")
    elif not token:
        word = word_at(checker.text, member.start)
        checker.report(codes.DUPLICATE_NAME, word, f"there is already a block for {quoted(checker.source(word))}")
    else:
        key = f"policy {token.text}" if kind == "policy" else token.text
        checker.report_duplicate(
            token, "a policy" if kind == "policy" else "a member", member_symbol(checker.unit, key)
        )


def _message_field(checker: Checker, node: Node) -> None:
    type_node, token, default = node.children[:3]
    type_ = checker.types.native(type_node)
    fields.define_member(checker, node, SymbolKind.FIELD, type_).signature = f"{type_} {token.text}"
    fields.check_sendable(checker, type_node, type_, "a message")
    if checker.shape(checker.place.owner or UNKNOWN).has_csv and type_.kind not in _CSV_KINDS:
        checker.report(codes.INVALID_TYPE, type_node, f"a message with `@csv` cannot hold {quoted(type_)}")
    if default:
        fields.check_default(checker, default, type_)


def _index(checker: Checker, node: Node) -> None:
    token = node.children[0]
    field = checker.find_field(token, checker.place.owner or UNKNOWN)
    if field and (field.type is None or field.type.kind not in _INDEXED):
        found = f"has type {quoted(field.type)}" if field.type else "is a formula"
        advice = "an index takes a field of type `int`, `bool`, `string`, `principal`, an enum, a date or a time"
        checker.report(codes.INVALID_TYPE, token, f"{quoted(token.text)} {found}, and cannot be indexed", help=advice)


def _hook(checker: Checker, node: Node) -> None:
    word = word_at(checker.text, node.start)
    place = checker.place._replace(described=quoted(checker.source(word)), locals_may_hide_fields=False)
    place = place.allowing("abort", "aborting-calls") if node.kind == "parsed" else place
    check_body(checker, node.children[0], place, word)


def _enum(checker: Checker, node: Node) -> None:
    token, *variants = node.children
    checker.define(node, token, SymbolKind.ENUM, None)
    if not variants:
        checker.report(codes.INVALID_DECLARATION, token, f"the enum {quoted(token.text)} has no values")
    names: set[str] = set()
    numbers: dict[int, str] = {}
    number = -1
    for variant in variants:
        _, name, written = variant.children
        number = _number(written.text) if written else number + 1
        symbol = member_symbol(checker.unit, name.text)
        definition = checker.define(variant, name, SymbolKind.CONSTRUCTOR, types.named("enum", token.text), symbol)
        definition.signature = f"{token.text}::{name.text} : {number}"
        if name.text in names:
            checker.report_duplicate(name, "a value of this enum", symbol)
        elif number in numbers:
            message = f"{quoted(name.text)} has the number {number}, as {quoted(numbers[number])} does"
            checker.report(codes.INVALID_DECLARATION, variant, message)
        names.add(name.text)
        numbers.setdefault(number, name.text)
    check_coverage(checker, token.text, [variant.children[1] for variant in variants])


def _number(text: str) -> int:
    try:
        return int(text[:20], 16 if text.startswith("0x") else 10)
    except ValueError:  # The parser has reported it.
        return 0


_MEMBERS: dict[str, Callable[[Checker, Node], object]] = fields.RECORD_MEMBERS | {
    "message_field": _message_field,
    "index": _index,
    "require": lambda checker, node: fields.check_policy_name(checker, node.children[0]),
    "ingested": _hook,
    "parsed": _hook,
    "csv": lambda checker, node: None,
}

DECLARATIONS: dict[str, DeclarationRule] = {"record": _structure, "message": _structure, "enum": _enum}
