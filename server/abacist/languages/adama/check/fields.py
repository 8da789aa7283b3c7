"""Checks what both the document and a record can hold: fields, formulas, bubbles, policies, joins and replications."""

from functools import partial

from abacist.languages.adama.check.checker import UNKNOWN_VALUE, Checker, DeclarationRule, Surroundings, Typed
from abacist.languages.adama.check.ingestion import check_ingestion
from abacist.languages.adama.check.resolution import offer_names
from abacist.languages.adama.check.statements import check_body
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.data.values import Constant
from abacist.languages.adama.names.declarations import VALUES, assoc_of, declared_type, member_symbol, shape_of
from abacist.languages.adama.names.projects import kind_of
from abacist.languages.adama.syntax.nodes import name_token
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.symbols import Candidate, Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import quoted

_NEVER_SHOWN = (types.NOT_VALUES | {"channel", "future"}) - {"replication"}


def define_member(checker: Checker, node: Node, kind: SymbolKind, type_: Type | None) -> Definition[Type | None]:
    """Define something that is a member if it is in a record or message, and else a name of the document."""
    token = name_token(node)
    key = f"policy {token.text}" if node.kind == "policy" else token.text
    return checker.define(node, token, kind, type_, member_symbol(checker.unit, key) if checker.place.owner else None)


def _check_shown(checker: Checker, node: Node, type_: Type, what: str) -> bool:
    if type_.kind not in _NEVER_SHOWN:
        return True
    found = {"void": "a call that gives no value", "function": "a function"}.get(type_.kind) or quoted(type_)
    advice = "to call it, add `()`" if type_.kind == "function" else ""
    checker.report(codes.INVALID_TYPE, node, f"{what} cannot be {found}", help=advice)
    return False


def check_default(checker: Checker, value: Node, type_: Type) -> None:
    with checker.at(checker.place._replace(described="a default value", in_default=True)):
        checker.store(value, checker.infer(value), type_)


def _field(checker: Checker, node: Node) -> None:
    privacy, readonly, type_node, token, default, _ = node.children
    type_ = checker.types.stored(type_node, not readonly)
    definition = define_member(checker, node, SymbolKind.TABLE if type_.kind == "table" else SymbolKind.FIELD, type_)
    definition.read_only = bool(readonly)
    definition.signature = checker.source_line(Span(node.start, token.end))
    if type_.kind == "table" and privacy and privacy.kind != "private":
        advice = "to show its rows, add a formula such as `public formula rows = iterate ...;`"
        checker.report(codes.INVALID_DECLARATION, privacy, "a table is always private", help=advice)
    else:
        _check_privacy(checker, privacy)
    if default.kind in ("@updated", "@bump"):
        checker.record_keyword(default.start)
        if checker.place.owner is None:
            message = f"`{default.kind}` follows the changes of a record, so it cannot be on a field of the document"
            checker.report(codes.MISPLACED_CONSTRUCT, default, message)
    elif default:
        check_default(checker, default, type_)


def infer_computed(checker: Checker, node: Node) -> Typed:
    """Check the expression of a formula or bubble."""
    value, outer = node.children[-1], checker.place
    member = member_symbol(checker.unit, name_token(node).text) if outer.owner else None
    place = outer._replace(described=f"a {node.kind}", refuses_changing_calls=True, member=member)
    with checker.at(place.allowing("services") if node.kind == "formula" else place.allowing("@who", "@viewer")):
        if outer.owner:
            offer_names(checker, value)
        typed = checker.infer(value)
    if not _check_shown(checker, value, typed.type, f"a {node.kind}"):
        return UNKNOWN_VALUE
    if node.kind == "formula" and not _check_formula_content(checker, value, typed.type):
        return UNKNOWN_VALUE
    return Typed(typed.type, typed.outcome if isinstance(typed.outcome, Constant) else NO_VALUE)


def _check_formula_content(checker: Checker, value: Node, type_: Type) -> bool:
    while type_.kind in ("maybe", "list", "array", "result") and not type_.is_stored:
        type_ = type_.arguments[0]
    if type_.is_stored and not type_.arguments and type_.kind != "text":
        found, advice = "a cell of a stored map or grid", "read it in a `readonly` procedure"
    elif type_.kind == "table":
        found, advice = quoted(type_), "to get its rows, write `iterate` before it"
    elif type_.kind in _NEVER_SHOWN:
        found, advice = quoted(type_), ""
    else:
        return True
    checker.report(codes.INVALID_TYPE, value, f"a formula cannot hold {found}", help=advice)
    return False


def _computed(checker: Checker, node: Node) -> None:
    token, first = name_token(node), node.children[0]
    definition = define_member(checker, node, SymbolKind.CONSTANT, UNKNOWN)
    if node.kind == "bubble":
        check_guard(checker, first)
    else:
        _check_privacy(checker, first)
        if first:
            checker.record_keyword(first.end)
    typed = checker.formula_value = infer_computed(checker, node)
    definition.type, definition.read_only = typed.type, True
    definition.is_type_inferred = not types.has_unknown(typed.type)
    if isinstance(typed.outcome, Constant):
        definition.value = typed.outcome.value
    if checker.place.owner and node.kind == "formula" and token.text and checker.formula(definition.symbol) is None:
        report_circular(checker, token)


def report_circular(checker: Checker, token: Node) -> None:
    checker.report(codes.CIRCULAR_DEFINITION, token, messages.depends_on_itself(token.text))


def _own_policies(checker: Checker) -> list[Candidate]:
    members = checker.unit.tree.children[1].children if checker.place.owner else ()
    names = [member.children[0].text for member in members if member.kind == "policy"]
    return [Candidate(name, member_symbol(checker.unit, f"policy {name}")) for name in names]


def check_policy_name(checker: Checker, token: Node) -> None:
    own = _own_policies(checker)
    found = next((candidate.target for candidate in own if candidate.name == token.text), None)
    if isinstance(found, Symbol):
        checker.facts.refer(token, found)
        checker.facts.offer(token, partial(list, own))
    else:
        checker.find(token, "policy", "policy", also=own)


def check_guard(checker: Checker, guard: Node, has_filters: bool = True) -> None:
    if guard:
        policies, filters = guard.children
        for token in policies.children:
            check_policy_name(checker, token)
        for token in filters.children:
            # The compiler ignores the filters of a channel or web handler.
            if has_filters or checker.document.find("filter", token.text):
                checker.find(token, "filter", "filter")


def _sibling_type(checker: Checker, token: Node) -> Type:
    """The type of another field of the same record, or of the document."""
    if owner := checker.place.owner:
        field = checker.find_field(token, owner)
        return (field.type or Type("formula")) if field else UNKNOWN
    unit = checker.find(token, VALUES, "field", ("field", "formula"))
    if unit is None:
        return UNKNOWN
    return Type("formula") if kind_of(unit) == "formula" else declared_type(unit)


def check_sibling(checker: Checker, token: Node, kind: str, purpose: str) -> Type:
    """Check a name that must be that of a field of one kind of type."""
    type_ = _sibling_type(checker, token)
    if type_.kind not in (kind, "unknown"):
        found = "a formula" if type_.kind == "formula" else f"of type {quoted(type_)}"
        message = f"{purpose} needs a field of type {quoted(kind)}, but {quoted(token.text)} is {found}"
        checker.report(codes.TYPE_MISMATCH, token, message)
        return UNKNOWN
    return type_


def _is_later_formula(checker: Checker, token: Node) -> bool:
    if checker.place.owner:
        members = checker.unit.tree.children[1].children
        later = (member for member in members if member.kind == "formula" and member.start > token.end)
        return any(name_token(member).text == token.text for member in later)
    units = checker.document.find(VALUES, token.text)
    return any(kind_of(unit) == "formula" and checker.document.precedes(checker.unit, unit) for unit in units)


def _check_privacy(checker: Checker, privacy: Node) -> None:
    if privacy.kind == "viewer_is":
        token = privacy.children[0]
        if _is_later_formula(checker, token):  # The compiler has no type for it yet, and lets it pass.
            _sibling_type(checker, token)
        else:
            check_sibling(checker, token, "principal", "`viewer_is`")
    elif privacy.kind == "use_policy":
        check_guard(checker, privacy.children[0])


def _policy(checker: Checker, node: Node) -> None:
    token, body = node.children
    define_member(checker, node, SymbolKind.FUNCTION, None)
    place = checker.place._replace(described=f"a {node.kind}", result=types.BOOL)
    place = place.allowing("@who") if node.kind == "policy" else place.read_only()._replace(in_filter=True)
    check_body(checker, body, place, token)


def _join(checker: Checker, node: Node) -> None:
    assoc_token, table_token, row_token, *ends = node.children
    assoc = checker.find(assoc_token, "assoc", "assoc")
    table = check_sibling(checker, table_token, "table", "`join`")
    row, edge = table.arguments[0] if table.arguments else UNKNOWN, assoc_of(assoc)[2] if assoc else UNKNOWN
    if not types.same(row, edge):
        message = f"the edges of {quoted(assoc_token.text)} are {quoted(edge)}, but this table holds {quoted(row)}"
        checker.report(codes.TYPE_MISMATCH, table_token, message)
    with checker.scopes.block(node), checker.at(checker.place.read_only()._replace(described="a `join`")):
        checker.bind(row_token, row, "parameter")
        for end in ends:
            type_ = checker.infer(end).type
            if types.content(type_).kind not in ("int", "unknown"):
                checker.report_mismatch(end, type_, types.INT)


def _replication(checker: Checker, node: Node) -> None:
    service_token, method, _, value = node.children
    define_member(checker, node, SymbolKind.FIELD, None).signature = checker.source_line(node)
    unit = checker.find(service_token, VALUES, "service", ("service", "link"))
    wanted = UNKNOWN
    if unit and kind_of(unit) == "service":
        shape = shape_of(unit)
        if method.text in shape.fields or shape.is_open:
            field = checker.find_field(method, declared_type(unit))
            wanted = (field.type if field else None) or UNKNOWN
        else:
            message = messages.unknown_member(quoted(service_token.text), method.text, "replication")
            checker.facts.report_unknown(codes.UNKNOWN_MEMBER, method, method.text, message, shape.fields)
    with checker.at(checker.place._replace(described="a replication")):
        found = checker.infer(value, wanted).type
    if wanted.kind != "unknown" and checker.check_kind(value, found, (wanted.kind,)) and wanted.kind == "message":
        check_ingestion(checker, value, wanted, found)


def _view(checker: Checker, node: Node) -> None:
    type_node, token = node.children
    type_ = checker.types.native(type_node)
    checker.define(node, token, SymbolKind.FIELD, type_).signature = f"view {type_} {token.text}"
    check_sendable(checker, type_node, type_, "the viewer's state")


def check_sendable(checker: Checker, node: Node, type_: Type, holder: str) -> None:
    if type_.kind in types.NEVER_SENT:
        checker.report(codes.INVALID_TYPE, node, f"{holder} cannot hold the {type_.kind} {quoted(type_)}")


def _metric(checker: Checker, node: Node) -> None:
    _check_named_value(checker, node, "`metric`", ("int", "long", "double"))


def _export(checker: Checker, node: Node) -> None:
    _check_named_value(checker, node, "`@export`", ("message",))


def _check_named_value(checker: Checker, node: Node, described: str, kinds: tuple[str, ...]) -> None:
    definition = define_member(checker, node, SymbolKind.CONSTANT, None)
    with checker.at(Surroundings(described).read_only()):
        definition.type = checker.require(node.children[-1], *kinds).type


def _traffic(checker: Checker, node: Node) -> None:
    with checker.at(Surroundings("`@traffic`").read_only().allowing("@who", "@context")):
        checker.require(node.children[-1], "string")


RECORD_MEMBERS: dict[str, DeclarationRule] = {
    "field": _field,
    "formula": _computed,
    "bubble": _computed,
    "policy": _policy,
    "join": _join,
    "replication": _replication,
}
DECLARATIONS = RECORD_MEMBERS | {
    "filter": _policy,
    "view": _view,
    "metric": _metric,
    "export": _export,
    "traffic": _traffic,
}
