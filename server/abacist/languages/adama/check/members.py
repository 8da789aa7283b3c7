"""Checks `a.b` and `a[i]`."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

from abacist.languages.adama.check.checker import (
    TARGET,
    UNKNOWN_VALUE,
    Callee,
    Checker,
    ExpressionRule,
    Typed,
    expected_of_base,
    field_candidates,
)
from abacist.languages.adama.check.conversions import AWAITING, rewritten
from abacist.languages.adama.check.foreign_uses import method_advice
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import STRUCTURES, Type
from abacist.languages.adama.library import builtins, evaluation
from abacist.languages.adama.library.methods import Method, find_method, methods_of, specialised
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.names.declarations import Field, Signature, dispatch_groups, dispatchers_of, find_shape
from abacist.languages.adama.names.projects import Document
from abacist.semantics import codes, messages
from abacist.semantics.symbols import Candidate, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_CONTEXT_FIELDS = {"who": types.PRINCIPAL} | dict.fromkeys(("origin", "ip", "key", "domain"), types.STRING)


def _built_in_fields(type_: Type) -> dict[str, Type]:
    if type_.kind == "pair":
        return dict(zip(("key", "value"), type_.arguments, strict=True))
    return _CONTEXT_FIELDS if type_.kind == "context" else {}


def _member(checker: Checker, node: Node, expected: Type | None) -> Typed:
    base_node, token = node.children
    base = checker.infer(base_node, expected_of_base(expected))
    type_, name, is_written = base.type, token.text, expected is TARGET
    checker.facts.offer(token, partial(_candidates, checker.document, type_))
    if type_.kind == "unknown" or token.missing:
        return UNKNOWN_VALUE
    if type_.kind == "library":
        return _library_function(checker, token, type_.name)
    if part := _built_in_fields(type_).get(name):
        return Typed(part if is_written else types.read(part))
    # A column of a list hides a method, but a method of anything else hides a field.
    is_list = types.is_plain_list(type_)
    holder = _holder(type_)
    field = checker.shape(holder).fields.get(name) if holder.kind in STRUCTURES else None
    is_column = is_list and field is not None
    if not is_column and (callee := _find_callee(checker, Callee(token, receiver=base, receiver_node=base_node))):
        return Typed(types.named("function", name), callee=callee)
    if holder.kind == "json" and not is_list:
        return Typed(type_)
    if field is None:
        _report_unknown(checker, node, type_, holder)
        return UNKNOWN_VALUE
    return _use_field(checker, node, base, field, is_written)


def _holder(type_: Type) -> Type:
    """The type whose fields are reached through this one: the element of a list, or the content of a maybe."""
    return type_.arguments[0] if types.is_plain_list(type_) else types.content(type_)


def _use_field(checker: Checker, node: Node, base: Typed, field: Field, is_written: bool) -> Typed:
    token, type_ = node.children[1], base.type
    name, holder, is_list = token.text, _holder(type_), types.is_plain_list(type_)
    if field.symbol:
        checker.facts.refer(token, field.symbol, node is checker.assigned)
    if is_written and (reason := _why_read_only(holder, name, field.type, is_list)):
        checker.report(codes.READ_ONLY, token, messages.read_only(name, reason))
        return UNKNOWN_VALUE
    value = checker.field_value(field)
    part = value.type if is_written else types.read(value.type)
    if is_list:
        return Typed(types.writable(types.list_of(types.with_writable_content(part))))
    if type_.kind == "maybe":
        return Typed(types.maybe_of(types.content(part)))
    return Typed(part, value.outcome if field.type is None else evaluation.field_of(base.outcome, name))


def _why_read_only(holder: Type, name: str, field_type: Type | None, is_column: bool) -> str:
    if field_type is None:
        return "it is a formula"
    if name == "id" and (is_column or holder.kind == "record"):
        return "the table gives each row its own"
    return "the message is read-only" if holder.kind == "message" and not (holder.is_writable or is_column) else ""


def _library_function(checker: Checker, token: Node, library: str) -> Typed:
    name = token.text
    entry = builtins.find_function(library, name)
    if entry is None:
        known = [builtins.short_name(function) for function in builtins.functions_of(library)]
        message = messages.unknown_member(quoted(library), name, "function")
        checker.facts.report_unknown(codes.UNKNOWN_MEMBER, token, name, message, known)
        return UNKNOWN_VALUE
    if checker.place.is_static and traits_of(entry).needs_document:
        message = f"`{library}.{name}` needs a running document, which {checker.place.described} does not have"
        checker.report(codes.MISPLACED_CONSTRUCT, token, message)
    return Typed(types.named("function", f"{library}.{name}"), callee=Callee(token, library=library))


def _find_callee(checker: Checker, callee: Callee) -> Callee | None:
    """Fill in the method that `callee` names. A list also has the methods of its elements, and calls them on each."""
    receiver, name = callee.receiver or UNKNOWN_VALUE, callee.token.text
    type_ = receiver.type
    if method := find_method(type_, name):
        if traits_of(method.entry).needs_csv:
            _check_csv(checker, callee.token, type_.arguments[0])
        return callee._replace(overloads=_signatures(method, type_), entry=method.entry)
    if overloads := list(_declared_methods(checker.document, type_, name)):
        if type_.kind == "record" and checker.place.is_pure:
            message = f"{checker.place.described} cannot call the methods of a record"
            checker.report(codes.MISPLACED_CONSTRUCT, callee.token, message, help="use a `readonly` procedure")
            # They count as pure from here on, so that the call is not reported a second time.
            overloads = [overload._replace(is_pure=True) for overload in overloads]
        return callee._replace(
            overloads=[each for each in overloads if each.symbol != checker.place.member] or overloads
        )
    for extended in _extended_types(type_):
        if builtins.has_extension(name, extended):
            return callee._replace(receiver=Typed(extended, receiver.outcome))
    if types.is_plain_list(type_):
        return _find_callee(
            checker, callee._replace(receiver=Typed(type_.arguments[0]), list_depth=callee.list_depth + 1)
        )
    return None


def _signatures(method: Method, receiver: Type) -> list[Signature]:
    result, is_pure = specialised(method.result, receiver), not traits_of(method.entry).changes_receiver
    return [
        Signature(tuple(specialised(parameter, receiver) for parameter in parameters), result, is_pure=is_pure)
        for parameters in method.overloads
    ]


def _check_csv(checker: Checker, token: Node, row: Type) -> None:
    shape = checker.shape(row)
    if not (shape.has_csv or shape.is_open):
        checker.report(codes.UNKNOWN_MEMBER, token, f"`to_csv` needs `@csv;` in the message {quoted(row)}")


def _extended_types(type_: Type) -> list[Type]:
    """The types whose library methods this one has."""
    if types.content(type_).is_stored:
        return []
    return [types.SECURE, types.PRINCIPAL] if type_.kind == "secure" else [types.native(type_)]


def _declared_methods(document: Document, type_: Type, name: str) -> Iterator[Signature]:
    if type_.kind == "enum":
        yield from (next(iter(group.values())).signature for group in dispatch_groups(document.root, type_.name, name))
    elif type_.kind in (*STRUCTURES, "service"):
        yield from find_shape(document, type_).methods.get(name, ())


def _report_unknown(checker: Checker, node: Node, type_: Type, holder: Type) -> None:
    base_node, token = node.children
    name = token.text
    if types.has_unknown(type_) and type_.kind in ("list", "maybe"):
        return
    if holder.kind in (*STRUCTURES, "service") and checker.shape(holder).is_open:
        return
    if holder.kind == "enum" and checker.document.is_partial:
        return
    message = messages.unknown_member(quoted(type_), name, "field or method")
    inner = (
        (candidate.name for candidate in _candidates(checker.document, type_.arguments[0])) if type_.arguments else ()
    )
    if type_.kind == "maybe" and name in inner:
        checker.report(codes.UNKNOWN_MEMBER, token, message, help="it may be empty: unwrap it with `if (... as x)`")
    elif type_.kind == "table" and name in inner:
        fix = rewritten(checker.text, base_node, "(iterate {})", preferred=True)
        checker.report(codes.UNKNOWN_MEMBER, token, message, help="to reach its rows, write `iterate`", fixes=[fix])
    elif type_.kind == "future" and name in inner:
        fix = rewritten(checker.text, base_node, "{}.await()")
        checker.report(codes.UNKNOWN_MEMBER, token, message, help=AWAITING, fixes=[fix])
    else:
        fields = checker.shape(holder).fields if holder.kind in STRUCTURES else {}
        others = [candidate.name for candidate in _candidates(checker.document, type_, with_fields=False)]
        advice, fixes = method_advice(checker, node, type_, others)
        if advice:
            checker.report(codes.UNKNOWN_MEMBER, token, message, help=advice, fixes=fixes)
        else:
            checker.facts.report_unknown(codes.UNKNOWN_MEMBER, token, name, message, chain(fields, others))


def _candidates(document: Document, type_: Type, with_fields: bool = True) -> Iterator[Candidate]:
    if type_.kind == "library":
        yield from (Candidate(builtins.short_name(entry), entry) for entry in builtins.functions_of(type_.name))
    elif type_.kind != "unknown":
        for name, part in _built_in_fields(type_).items():
            yield Candidate(name, None, SymbolKind.FIELD, str(part))
        holder = _holder(type_)
        if with_fields and holder.kind in STRUCTURES:
            yield from field_candidates(find_shape(document, holder))
        yield from _method_candidates(document, type_)


def _method_candidates(document: Document, type_: Type) -> Iterator[Candidate]:
    yield from (Candidate(name, entry) for name, entry in methods_of(type_))
    if type_.kind == "enum":
        namespace = dispatchers_of(type_.name)
        for name in document.names(namespace):
            yield Candidate(name, Symbol(document.find(namespace, name)[0], name))
    elif type_.kind in (*STRUCTURES, "service"):
        yield from (Candidate(name, each[0].symbol) for name, each in find_shape(document, type_).methods.items())
    for extended in _extended_types(type_):
        yield from (Candidate(name, entry) for name, entry in builtins.extensions_of(extended).items())
    if types.is_plain_list(type_):
        yield from _element_methods(document, type_.arguments[0])


def _element_methods(document: Document, element: Type) -> Iterator[Candidate]:
    """Those that a list can call on each element. For the library's and an enum's, the compiler emits invalid Java."""
    if element.kind in STRUCTURES:
        yield from (Candidate(name, each[0].symbol) for name, each in find_shape(document, element).methods.items())
    if element.kind not in ("enum", "unknown"):
        yield from (Candidate(name, entry) for name, entry in methods_of(element))


def _subscript(checker: Checker, node: Node, expected: Type | None) -> Typed:
    base_node, first, second = node.children
    base = checker.infer(base_node, expected_of_base(expected))
    type_, kind = base.type, base.type.kind
    if (kind == "grid" and second) or (kind == "map" and not second):
        return _look_up_key(checker, node, type_, is_written=expected is TARGET)
    if kind == "json" and not second:
        checker.require(first, "int")
        return Typed(type_)
    is_stored_table = kind == "table" and type_.is_stored
    if not second and (is_stored_table or kind == "array" or types.is_plain_list(type_)):
        return _look_up_position(checker, node, base)
    if kind != "unknown":
        checker.report(codes.TYPE_MISMATCH, base_node, _why_not_indexed(type_, has_two_indexes=bool(second)))
    return checker.check_unguided((first, second))


def _look_up_key(checker: Checker, node: Node, container: Type, is_written: bool) -> Typed:
    key, value = container.arguments[0], container.arguments[1]
    for index in filter(None, node.children[1:]):
        checker.expect(index, key)
    # A stored cell is made when it is written to. In a grid, it is also made when it is read.
    if container.is_stored and (is_written or container.kind == "grid"):
        return Typed(value)
    return Typed(types.writable(types.maybe_of(value)))


def _look_up_position(checker: Checker, node: Node, base: Typed) -> Typed:
    """An index into an array or a list, or the id of a table's row."""
    index, type_ = node.children[1], base.type
    is_table = type_.kind == "table"
    element, position = types.maybe_of(type_.arguments[0]), checker.infer(index)
    if is_table and types.is_plain_list(position.type) and types.same(position.type.arguments[0], types.INT):
        return Typed(types.list_of(element))
    if types.content(position.type).kind not in ("int", "unknown"):
        checker.report_mismatch(index, position.type, types.INT)
        return Typed(element)
    if is_table:
        return UNKNOWN_VALUE if position.type.kind == "unknown" else Typed(element)
    if type_.kind == "array" and type_.arguments[0].kind in ("int", "long", "double", "bool", "enum"):
        message = f"the compiler accepts an index into {quoted(type_)}, but the Java that it emits is invalid"
        checker.report(codes.IMPLEMENTATION_DEFECT, node, message, help="use `foreach`, or a `list` or `map`")
    return Typed(element, evaluation.element_of(base.outcome, position.outcome))


def _why_not_indexed(type_: Type, has_two_indexes: bool) -> str:
    if type_.kind == "grid":
        return "a grid takes two indexes"
    if has_two_indexes:
        return f"{quoted(type_)} does not take two indexes"
    if type_.kind in ("list", "table"):
        return f"a {'stored' if type_.is_stored else 'local'} {quoted(type_)} cannot be indexed"
    return f"{quoted(type_)} cannot be indexed"


EXPRESSIONS: dict[str, ExpressionRule] = {"member": _member, "subscript": _subscript}
