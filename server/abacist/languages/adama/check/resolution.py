"""Finds what a name in an expression stands for."""

from collections.abc import Iterator
from functools import partial
from itertools import filterfalse

from abacist.languages.adama.check.checker import (
    TARGET,
    UNKNOWN_VALUE,
    Callee,
    Checker,
    Surroundings,
    Typed,
    field_candidates,
)
from abacist.languages.adama.check.ordering import check_column_order, check_default_order
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.data.values import Constant
from abacist.languages.adama.library.builtins import LIBRARIES
from abacist.languages.adama.names.annotations import TYPES, described, type_candidates
from abacist.languages.adama.names.declarations import VALUES, Field, declared_type, find_shape, signature_of
from abacist.languages.adama.names.overloading import twins_of
from abacist.languages.adama.names.projects import Document, kind_of
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Choose, Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import nearest, quoted

_STATE_KINDS = frozenset({"field", "formula", "channel", "future_channel", "replication"})
_ROUTINE_KINDS = frozenset({"function", "procedure"})
_EVERYWHERE_KINDS = _ROUTINE_KINDS | {"service", "client", "link", "template"}
# The document's clock, which the compiler lets a program name.
_CLOCKS = {"__time": types.LONG, "__today": types.DATE}
_FOREIGN_NAMES = {
    "null": "what may be absent is a maybe: test it with `.has()`, or unwrap it with `if (it as value)`",
    "this": "name the field alone, or write `@self`",
}


def check_name(checker: Checker, token: Node, expected: Type | None) -> Typed:
    name, place, is_written = token.text, checker.place, expected is TARGET
    # The compiler lets a library or a service hide even a local.
    if name in LIBRARIES:
        library = types.named("library", name)
        checker.facts.expression(token, library, notes=(LIBRARIES[name],))
        return Typed(library)
    if name in checker.services and (typed := _find_declared(checker, token, is_written)):
        return typed
    local = checker.scopes.get(name)
    for start, shape in reversed(place.rows):
        if local and local.start > start:
            break
        if name in shape.fields:
            if not (local or place.owner or checker.document.find(VALUES, name)):
                check_column_order(checker, token, shape.fields[name])
            return _use_field(checker, token, shape.fields[name], is_written, "a row's fields are read-only in `where`")
        if shape.is_open and not local:
            return UNKNOWN_VALUE
    if local:
        return _use_local(checker, token, local, is_written)
    if place.owner and (typed := _find_member(checker, token, place.owner, is_written)):
        return typed
    if place.in_filter and (field := checker.shape(types.VIEWER).fields.get(name)):
        return _use_field(checker, token, field, is_written, "the viewer's state is read-only")
    if typed := _find_declared(checker, token, is_written):
        return typed
    if name in _CLOCKS:
        return Typed(_CLOCKS[name])
    _report_unknown(checker, token)
    return UNKNOWN_VALUE


def _use_local(checker: Checker, token: Node, local: Definition[Type], is_written: bool) -> Typed:
    checker.scopes.use(token, local, writes=token is checker.assigned)
    type_ = local.type
    if not is_written:
        if local.value is NO_VALUE:
            return Typed(types.with_writable_content(types.read(type_)) if type_.is_stored else types.read(type_))
        return Typed(type_, Constant(types.native(type_), local.value))
    if type_.kind == "unknown" or not (local.read_only or checker.place.is_read_only_local(local.start)):
        return Typed(type_)
    advice, fixes = "", []
    if keyword := checker.let_keywords.get(local.symbol):
        advice = f"{quoted(checker.source(keyword))} makes a computed value read-only; declare it as {quoted(type_)}"
        fixes = [replacement(keyword, str(type_), f"Declare it as {quoted(type_)}")] if "{" not in str(type_) else []
    elif local.kind is SymbolKind.PARAMETER:
        advice = "copy it into a local first"
    checker.report(codes.READ_ONLY, token, messages.read_only(token.text, "it is read-only"), help=advice, fixes=fixes)
    return UNKNOWN_VALUE


def _use_field(checker: Checker, token: Node, field: Field, is_written: bool, read_only_reason: str = "") -> Typed:
    if field.symbol:
        checker.facts.refer(token, field.symbol, token is checker.assigned)
    if not is_written:
        typed = checker.field_value(field)
        type_ = types.read(typed.type)
        return Typed(
            types.with_writable_content(type_) if typed.type.is_stored or field.type is None else type_, typed.outcome
        )
    if field.type is None:
        reason, advice = "it is a formula", "change what it is computed from"
    elif read_only_reason:
        reason, advice = read_only_reason, ""
    elif checker.place.has_read_only_fields:
        reason, advice = f"fields are read-only in {checker.place.described}", ""
    else:
        return Typed(field.type)
    checker.report(codes.READ_ONLY, token, messages.read_only(token.text, reason), help=advice)
    return UNKNOWN_VALUE


def _find_member(checker: Checker, token: Node, owner: Type, is_written: bool) -> Typed | None:
    """A member of the record or message that the code is in. A member cannot be named in its own declaration."""
    shape, declared = checker.shape(owner), checker.place.member
    field = shape.fields.get(token.text)
    if field and field.symbol and (field.symbol != declared or not checker.document.find(VALUES, token.text)):
        check_default_order(checker, token, field.symbol)
        return _use_field(checker, token, field, is_written)
    if overloads := [overload for overload in shape.methods.get(token.text, ()) if overload.symbol != declared]:
        check_default_order(checker, token, overloads[0].symbol)
        return Typed(types.named("function", token.text), callee=Callee(token, overloads))
    return None


def _find_declared(checker: Checker, token: Node, is_written: bool) -> Typed | None:
    name = token.text
    routines = []
    units = checker.document.find(VALUES, name)
    twins = twins_of(checker.document.root, name) if len(units) > 1 else {}  # A call means the first of them.
    for unit in filterfalse(twins.__contains__, units):
        kind = kind_of(unit)
        if kind in _ROUTINE_KINDS:
            routines.append(signature_of(unit))
        elif routines and unit is checker.unit:  # A formula may call the earlier function whose name it takes.
            break
        elif kind in _EVERYWHERE_KINDS or (kind in _STATE_KINDS and checker.place.sees_document):
            field = Field(None if kind == "formula" else declared_type(unit), Symbol(unit, name))
            if kind in _STATE_KINDS:
                check_default_order(checker, token, field.symbol)
            return _use_field(checker, token, field, is_written and kind in _STATE_KINDS)
    return Typed(types.named("function", name), callee=Callee(token, routines)) if routines else None


def _report_unknown(checker: Checker, token: Node) -> None:
    name, place, document = token.text, checker.place, checker.document
    shape = checker.shape(place.owner) if place.owner else None
    if units := document.find(VALUES, name) or document.find("view", name) or document.find(TYPES, name):
        _report_unusable(checker, token, units[0])
    elif shape and name in shape.methods:
        checker.report(codes.CIRCULAR_DEFINITION, token, f"the method {quoted(name)} cannot call itself")
    elif shape and name in shape.fields:  # Only an `id` that the record does not declare gets here.
        advice, fixes = "write `@self.id`, or declare `int id;` in the record", [replacement(token, "@self.id")]
        checker.report(codes.UNKNOWN_NAME, token, "`id` is not declared", help=advice, fixes=fixes)
    elif document.may_declare(name):
        return
    elif name in _FOREIGN_NAMES:
        checker.report(codes.UNKNOWN_NAME, token, f"Adama has no `{name}`", help=_FOREIGN_NAMES[name])
    else:
        known = _names_to_suggest(checker, name)
        checker.facts.report_unknown(codes.UNKNOWN_NAME, token, name, messages.unknown_name(name), known)


def _report_unusable(checker: Checker, token: Node, unit: Unit) -> None:
    """Report a name that `unit` declares, but that is not a variable here."""
    name, place, kind = token.text, checker.place, kind_of(unit)
    checker.facts.refer(token, Symbol(unit, name))
    if kind in _STATE_KINDS:
        message = f"{place.described} cannot see {quoted(name)}, which is {described(kind)} of the document"
        advice = "pass it as an argument, or use a `procedure`" if place.is_pure else ""
        checker.report(codes.UNKNOWN_NAME, token, message, help=advice)
    elif not checker.document.may_declare(name):
        advice_by_kind = {"view": f"write `@viewer.{name}`", "enum": f"name one of its values, as `{name}::...`"}
        message = f"{quoted(name)} is {described(kind)}, and cannot be read as a variable"
        checker.report(codes.UNKNOWN_NAME, token, message, help=advice_by_kind.get(kind, ""))


def _names_to_suggest(checker: Checker, name: str) -> Iterator[str]:
    place, document = checker.place, checker.document
    yield from checker.scopes.names()
    yield from LIBRARIES
    yield from (each.name for each in _inner_candidates(document, place))
    # The document's names are not looked up one by one, since a large file may have many that are unknown.
    near = nearest(name, document.similar_names(VALUES, name))
    if near and _is_visible(document.find(VALUES, near)[0], place):
        yield near


def offer_names(checker: Checker, node: Node) -> None:
    """Offer the names that are visible in `node`, where they differ from those of the whole declaration."""
    checker.facts.offer_names(node, partial(candidates_at, checker.document, checker.place))


def candidates_at(document: Document, place: Surroundings, choose: Choose) -> Iterator[Candidate]:
    """What may start an expression or statement, besides locals and keywords."""
    yield from _inner_candidates(document, place)
    for name in document.names(VALUES, choose):
        if _is_visible(unit := document.find(VALUES, name)[0], place):
            yield Candidate(name, Symbol(unit, name))
    yield from type_candidates(document, choose=choose)
    yield from (Candidate(name, None, SymbolKind.MODULE, summary) for name, summary in LIBRARIES.items())


def _is_visible(unit: Unit, place: Surroundings) -> bool:
    return kind_of(unit) in _EVERYWHERE_KINDS or (place.sees_document and kind_of(unit) in _STATE_KINDS)


def _inner_candidates(document: Document, place: Surroundings) -> Iterator[Candidate]:
    for rows in reversed(place.rows):
        yield from field_candidates(rows.shape)
    if place.owner:
        shape = find_shape(document, place.owner)
        yield from (candidate for candidate in field_candidates(shape) if candidate.target)
        yield from (Candidate(name, overloads[0].symbol) for name, overloads in shape.methods.items())
    if place.in_filter:
        yield from field_candidates(find_shape(document, types.VIEWER))


def hidden_state(checker: Checker, name: str) -> Unit | None:
    """The earlier field or channel of the document that has this name."""
    units = checker.earlier(VALUES, name) if checker.place.sees_document else ()
    return next((unit for unit in units if kind_of(unit) in _STATE_KINDS), None)
