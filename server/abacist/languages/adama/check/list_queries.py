"""Checks `iterate` and the clauses that follow a list."""

from functools import partial

from abacist.languages.adama.check.calls import invoke
from abacist.languages.adama.check.checker import (
    UNKNOWN_VALUE,
    Checker,
    ExpressionRule,
    Typed,
    WhereRows,
    expected_of_base,
    field_candidates,
)
from abacist.languages.adama.check.conversions import rewritten
from abacist.languages.adama.check.expressions import check_lambda
from abacist.languages.adama.check.ordering import check_column_order
from abacist.languages.adama.check.resolution import offer_names
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import STRUCTURES, UNKNOWN, Type
from abacist.languages.adama.names.annotations import KEY_ADVICE
from abacist.languages.adama.names.declarations import Signature, assoc_of
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics import codes, messages
from abacist.semantics.language import EXPRESSION
from abacist.syntax.tree import Node
from abacist.text.spans import Span, replacement
from abacist.text.wording import quoted

_ORDERED = frozenset(
    {"unknown", "bool", "int", "long", "double", "string", "enum", "secure", "date", "datetime", "time", "timespan"}
)
_ORDERED_IF_STORED = frozenset({"principal", "asset", "dynamic", "label", "vec2", "vec3", "vec4"})
_DISTINCT = frozenset({"unknown", "enum", "secure", *types.BASE_TYPES}) - {"dynamic", "json"}
# A `reduce` without `via` makes the compiler fail when it collects the names that a declaration uses.
# It does not collect them for these kinds.
_NEED_NO_VIA = ("constructor", "filter", "static", "service", "link")


def _check_list(checker: Checker, node: Node, expected: Type | None, needs_rows: bool = True) -> tuple[Typed, Type]:
    """Check what a clause applies to. Gives that list, and the type of its elements."""
    source = node.children[0]
    type_ = checker.infer(source, expected_of_base(expected)).type
    checker.record_keyword(source.end)
    if types.is_plain_list(type_) and (not needs_rows or type_.arguments[0].kind in (*STRUCTURES, "unknown")):
        return Typed(type_), type_.arguments[0]
    if type_.kind != "unknown":
        wanted = "a list of records or messages" if needs_rows else "a list"
        found = (
            f"{quoted(type_)}, stored in the document" if type_.kind == "list" and type_.is_stored else quoted(type_)
        )
        fixes = [rewritten(checker.text, source, "iterate {}", preferred=True)] if type_.kind == "table" else []
        advice = "to get the rows of a table, write `iterate` before it" if fixes else ""
        checker.report(
            codes.TYPE_MISMATCH,
            source,
            messages.wrong_operand(quoted(node.kind), wanted, found),
            help=advice,
            fixes=fixes,
        )
    return UNKNOWN_VALUE, UNKNOWN


def _column(checker: Checker, token: Node, row: Type) -> Type:
    field = checker.find_field(token, row)
    if field is None:
        return UNKNOWN
    check_column_order(checker, token, field)
    return checker.field_value(field).type


def _iterate(checker: Checker, node: Node, expected: Type | None) -> Typed:
    table = checker.infer(node.children[0], expected_of_base(expected)).type
    if table.kind == "table":
        return Typed(types.list_of(table.arguments[0]))
    if table.kind != "unknown":
        advice = "a list is queried as it is, without `iterate`" if types.is_plain_list(table) else ""
        checker.report(
            codes.TYPE_MISMATCH,
            node.children[0],
            messages.wrong_operand("`iterate`", "a table", quoted(table)),
            help=advice,
        )
    return UNKNOWN_VALUE


def _where(checker: Checker, node: Node, expected: Type | None) -> Typed:
    _, alias, condition = node.children
    rows, row = _check_list(checker, node, expected)
    place = checker.place
    if not alias:
        place = place._replace(rows=(*place.rows, WhereRows(condition.start, checker.shape(row))))
    with checker.scopes.block(node), checker.at(place):
        if alias:
            checker.bind(alias, row, "parameter")
        else:
            offer_names(checker, condition)
            first = next(part for part in condition.walk() if not part.children)
            checker.facts.prefer(first, partial(field_candidates, checker.shape(row)))
        checker.require(condition, "bool")
    return Typed(types.with_writable_content(rows.type))


def _order(checker: Checker, node: Node, expected: Type | None) -> Typed:
    rows, row = _check_list(checker, node, expected)
    for key in node.children[1:]:
        token, _, insensitive = key.children
        column = _column(checker, token, row)
        type_ = types.content(column)
        if type_.kind not in _ORDERED and not (type_.is_stored and type_.kind in _ORDERED_IF_STORED):
            message = f"{quoted(token.text)} has type {quoted(column)}, which has no order"
            checker.report(codes.TYPE_MISMATCH, token, message)
        elif insensitive and type_.kind not in ("string", "unknown"):
            message = f"`insensitive` is for strings, but {quoted(token.text)} has type {quoted(column)}"
            checker.report(codes.TYPE_MISMATCH, insensitive, message)
    return Typed(types.with_writable_content(rows.type))


def _order_dyn(checker: Checker, node: Node, expected: Type | None) -> Typed:
    rows, row = _check_list(checker, node, expected)
    if row.kind == "message":
        checker.report(codes.TYPE_MISMATCH, node.children[0], "`order_dyn` takes a list of records, not of messages")
    checker.require(node.children[1], "string")
    return rows


def _slice(checker: Checker, node: Node, expected: Type | None) -> Typed:
    rows, _ = _check_list(checker, node, None)
    checker.require(node.children[1], "int")
    return rows


def _rearrange(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return _check_list(checker, node, expected)[0]


def _function_result(checker: Checker, clause: Node, node: Node, argument: Type) -> Type:
    """Check the function of `map` or `reduce`."""
    if bare(node).kind == "lambda":
        checker.record_keyword(bare(node).start)
        result = check_lambda(checker, bare(node), argument)
    else:
        typed = checker.infer(node, UNKNOWN)
        if typed.callee is None:
            if typed.type.kind != "unknown":
                message = messages.wrong_operand(quoted(clause.kind), "a function or a lambda", quoted(typed.type))
                checker.report(codes.NOT_CALLABLE, node, message)
            return UNKNOWN
        value, signature = invoke(checker, typed.callee, node, [node], [Typed(argument)])
        result = value.type
        if signature and (fault := _forbidden_effect(clause, signature)):
            checker.report(codes.MISPLACED_CONSTRUCT, node, f"`{clause.kind}` cannot take a function that may {fault}")
            return result
    if result.kind == "void":
        checker.report(codes.TYPE_MISMATCH, node, f"`{clause.kind}` takes a function that returns a value")
        return UNKNOWN
    return result


def _forbidden_effect(clause: Node, signature: Signature) -> str:
    if clause.kind == "map" and signature.aborts:
        return "abort"
    if clause.kind == "reduce" and not signature.is_pure:
        return "change something"
    return ""


def _map(checker: Checker, node: Node, expected: Type | None) -> Typed:
    _, element = _check_list(checker, node, expected, needs_rows=False)
    return Typed(types.list_of(_function_result(checker, node, node.children[1], element)))


def _reduce(checker: Checker, node: Node, expected: Type | None) -> Typed:
    _, token, function = node.children
    rows, row = _check_list(checker, node, expected)
    needs_no_via = checker.unit.kind == EXPRESSION or checker.unit.tree.kind in _NEED_NO_VIA
    key = types.read(_column(checker, token, row))
    if key.kind not in types.KEY_KINDS:
        message = f"{quoted(token.text)} has type {quoted(key)}, which cannot be the key of a map"
        checker.report(codes.INVALID_TYPE, token, message, help=KEY_ADVICE)
        key = UNKNOWN
    elif not (function or token.missing or checker.place.in_default or needs_no_via):
        fix = replacement(Span(node.end, node.end), " via @lambda rows: rows", "Keep each group as it is")
        message = "the compiler fails on a `reduce` without `via`, except in `@construct`"
        advice = "to keep each group as it is, add `via @lambda rows: rows`"
        checker.report(codes.INVALID_EXPRESSION, token, message, help=advice, fixes=[fix])
    return Typed(types.map_of(key, _function_result(checker, node, function, rows.type) if function else rows.type))


def _unique(checker: Checker, node: Node, expected: Type | None) -> Typed:
    source, _, token = node.children
    rows, element = _check_list(checker, node, expected, needs_rows=bool(token))
    compared = _column(checker, token, element) if token else element
    if compared.kind not in _DISTINCT:
        advice = "name a field: `unique first f`" if compared.kind in STRUCTURES and not token else ""
        message = f"`unique` cannot compare values of type {quoted(compared)}"
        checker.report(codes.TYPE_MISMATCH, token or source, message, help=advice)
    return rows


def _rank(checker: Checker, node: Node, expected: Type | None) -> Typed:
    _, token, score, threshold = node.children
    rows, row = _check_list(checker, node, expected)
    with checker.at(checker.place.read_only(token.start)._replace(described="`rank`")):
        with checker.scopes.block(score):
            checker.bind(token, row, "parameter")
            checker.require(score, "double", "int")
        if threshold:
            checker.require(threshold, "double", "int")
    return Typed(types.with_writable_content(rows.type))


def _traverse(checker: Checker, node: Node, expected: Type | None) -> Typed:
    source, token = node.children
    _, row = _check_list(checker, node, expected)
    assoc = checker.find(token, "assoc", "assoc")
    if assoc is None:
        return UNKNOWN_VALUE
    start, end, _ = assoc_of(assoc)
    if not types.same(row, start):
        message = f"{quoted(token.text)} leads from {quoted(start)}, but this is a list of {quoted(row)}"
        checker.report(codes.TYPE_MISMATCH, source, message)
    return Typed(types.list_of(types.writable(end)))


EXPRESSIONS: dict[str, ExpressionRule] = {
    **dict.fromkeys(("limit", "offset"), _slice),
    **dict.fromkeys(("shuffle", "materialize"), _rearrange),
    "iterate": _iterate,
    "where": _where,
    "order": _order,
    "order_dyn": _order_dyn,
    "map": _map,
    "reduce": _reduce,
    "unique": _unique,
    "rank": _rank,
    "traverse": _traverse,
}
