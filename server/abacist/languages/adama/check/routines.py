"""Checks functions, procedures, methods and dispatchers."""

from collections.abc import Sequence

from abacist.languages.adama.check.checker import Checker, DeclarationRule, Surroundings
from abacist.languages.adama.check.statements import check_body
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.names.annotations import TYPES, described
from abacist.languages.adama.names.declarations import (
    VALUES,
    Dispatcher,
    Signature,
    dispatch_groups,
    dispatchers_of,
    read_signature,
)
from abacist.languages.adama.names.overloading import matching_patterns, overlaps_of, patterns_matching, twins_of
from abacist.languages.adama.syntax.nodes import name_token
from abacist.semantics import codes
from abacist.semantics.diagnostics import Related
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Symbol, SymbolKind
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span
from abacist.text.wording import listed, quoted


def heading(checker: Checker, node: Node) -> str:
    """A declaration without its body, on one line."""
    return checker.source_line(Span(node.start, node.children[-1].start))


def check_routine(checker: Checker, node: Node, outer: Surroundings, member: Symbol | None = None) -> Signature:
    """Define and check a routine. `member` is the symbol of a method."""
    token, body = name_token(node), node.children[-1]
    parameters = next(child for child in node.children if child.kind == "parameters").children
    signature = read_signature(checker.types, node, member or Symbol(checker.unit, token.text))
    kind = SymbolKind.FUNCTION if node.kind in ("function", "procedure") else SymbolKind.METHOD
    definition = checker.define(
        node, token, kind, None if signature.result.kind == "void" else signature.result, member
    )
    definition.signature = heading(checker, node)
    definition.parameters = tuple(checker.source_line(parameter) for parameter in parameters)
    place = _surroundings_of_body(node, signature, outer._replace(member=member))
    with checker.scopes.block(node):
        for parameter, type_ in zip(parameters, signature.parameters, strict=True):
            may_change = node.kind == "procedure" and not signature.is_pure and type_.kind != "message"
            _bind_parameter(checker, parameter, type_, may_change)
        check_body(
            checker, body, place, token, next((child for child in node.children if child.kind == "type"), ABSENT)
        )
    return signature


def _surroundings_of_body(node: Node, signature: Signature, outer: Surroundings) -> Surroundings:
    place = outer._replace(described=described(node.kind), result=signature.result)
    if node.kind == "function":
        place = place._replace(is_pure=True, sees_document=False)
    elif signature.is_pure:
        place = place.read_only()._replace(described=f"a `readonly` {node.kind}")
    elif node.kind != "dispatch":
        place = place.allowing("services")
    if signature.aborts:
        place = place.allowing("abort", "aborting-calls")
    if signature.needs_viewer:
        place = place.allowing("@viewer")
    return place


def _bind_parameter(checker: Checker, parameter: Node, type_: Type, may_change: bool) -> None:
    mutable, _, token = parameter.children
    if mutable and not (type_.kind in ("message", "unknown") or (type_.kind == "table" and not type_.is_stored)):
        message = f"only a message or a table of messages can be `mutable`, not {quoted(type_)}"
        checker.report(codes.INVALID_TYPE, mutable, message)
    local = checker.bind_new(token, type_, "parameter")
    local.read_only = not (type_.is_writable and (may_change or mutable))


def report_twin(checker: Checker, token: Node, twin: Symbol | None) -> None:
    if twin:
        checker.report_duplicate(token, "an overload with the same parameter types", twin)


def _function(checker: Checker, node: Node) -> None:
    check_routine(checker, node, Surroundings())
    token = node.children[0]
    if any(checker.earlier(VALUES, token.text)):
        report_twin(checker, token, twins_of(checker.document.root, token.text).get(checker.unit))


def _dispatch(checker: Checker, node: Node) -> None:
    enum_token, pattern, token = node.children[:3]
    enum = checker.types.named(enum_token, ("enum",))
    checker.scopes.define(Span(node.start, node.start), "self", SymbolKind.PARAMETER, enum).read_only = True
    check_routine(checker, node, Surroundings())
    prefix, star = pattern.children
    if not star:
        checker.find_field(prefix, enum)
    shape = checker.shape(enum)
    if shape.is_open or token.missing:
        return
    if not any(checker.earlier(TYPES, enum.name)):
        checker.report(codes.INVALID_DECLARATION, enum_token, f"a dispatcher must come after the enum {quoted(enum)}")
    if star and prefix and f"{prefix.text}*" not in matching_patterns(checker.document.root, enum):
        checker.report(codes.UNKNOWN_MEMBER, pattern, f"no value of {quoted(enum)} starts with {quoted(prefix.text)}")
    for group in dispatch_groups(checker.document.root, enum.name, token.text):
        if checker.unit in group:
            _check_in_group(checker, node, group, enum)


def _check_in_group(checker: Checker, node: Node, group: dict[Unit, Dispatcher], enum: Type) -> None:
    _, pattern, token, _, result, _ = node.children
    own, first = group[checker.unit], next(iter(group.values()))
    if next(iter(group)) is not checker.unit and first.signature.symbol:
        checker.facts.refer(token, first.signature.symbol)
    if not (types.same(first.signature.result, own.signature.result) or first.signature.has_broken_heading):
        returns = "nothing" if first.signature.result.kind == "void" else quoted(first.signature.result)
        message = f"the first dispatcher of {quoted(token.text)} returns {returns}, and all must agree"
        checker.report(codes.TYPE_MISMATCH, result or token, message, related=_pointing_at(first))
    elif result and (overlap := overlaps_of(checker.document.root, enum, token.text).get(checker.unit)):
        message = f"two dispatchers of {quoted(token.text)} match {quoted(overlap.value)}, but only one can return"
        checker.report(codes.INVALID_DECLARATION, pattern, message, related=_pointing_at(overlap.other))


def _pointing_at(dispatcher: Dispatcher) -> list[Related]:
    symbol = dispatcher.signature.symbol
    return [Related(symbol, "that dispatcher is here")] if symbol else []


def check_coverage(checker: Checker, enum: str, values: Sequence[Node]) -> None:
    """Each function that is dispatched on an enum must cover all of its values."""
    if checker.document.is_partial:
        return
    names = checker.document.names(dispatchers_of(enum))
    matching = {pattern for value in values for pattern in patterns_matching(value.text)} if names else set()
    for name in names:
        groups = [list(group.values()) for group in dispatch_groups(checker.document.root, enum, name)]
        # A dispatcher that has an error of its own was probably meant for what is missing.
        if any(
            each.signature.has_broken_heading
            or any(map(types.has_unknown, each.signature.parameters))
            or each.pattern not in matching
            for group in groups
            for each in group
        ):
            continue
        for group in groups:
            patterns = {each.pattern for each in group}
            if "*" in patterns:
                continue
            if missing := [value for value in values if patterns.isdisjoint(patterns_matching(value.text))]:
                message = (
                    f"{quoted(name)} has no dispatcher for {listed([quoted(value.text) for value in missing], 'and')}"
                )
                advice = f"add one for each, or one for {quoted(f'{enum}::*')}"
                checker.report(codes.NON_EXHAUSTIVE, missing[0], message, help=advice, related=_pointing_at(group[0]))


DECLARATIONS: dict[str, DeclarationRule] = {"function": _function, "procedure": _function, "dispatch": _dispatch}
