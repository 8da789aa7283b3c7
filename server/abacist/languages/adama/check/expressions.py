"""Checks names, literals and the other atoms."""

import re
from collections.abc import Sequence

from abacist.languages.adama.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.adama.check.resolution import check_name
from abacist.languages.adama.data import types
from abacist.languages.adama.data.literals import CONSTANTS, LITERAL_KINDS, read_literal
from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.library.vocabulary import FORMS
from abacist.languages.adama.syntax.nodes import label_span
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

# For each word that depends on the place: its type, the permission that it needs, and where it has that.
_CONTEXTUAL = {
    "@who": (types.SECURE, "@who", "a channel, an event, a policy, a bubble or a web handler"),
    "@context": (types.CONTEXT, "@context", "a channel, an event, a constructor, a web handler or `@static`"),
    "@viewer": (types.VIEWER, "@viewer", "a bubble, or a procedure or method that is marked `viewer`"),
    "@headers": (types.map_of(types.STRING, types.STRING), "web", "a web handler"),
    "@parameters": (types.DYNAMIC, "web", "a web handler"),
}
_MATRICES = {4: types.MATRIX2, 9: types.MATRIX3, 12: types.MATRIXH4, 16: types.MATRIX4}
_TEMPLATE_TAG = re.compile(r"\[(?:\[[^\]]*(\]\])?|.)", re.DOTALL)


def _literal(checker: Checker, node: Node, expected: Type | None) -> Typed:
    type_, outcome = read_literal(node)
    return Typed(type_, outcome, is_literal=node.kind != "timespan")


def _label(checker: Checker, node: Node, expected: Type | None) -> Typed:
    checker.find(label_span(node), "state", "state")  # A lone `#` has an empty name, which is not reported.
    return _literal(checker, node, expected)


def _constant(checker: Checker, node: Node, expected: Type | None) -> Typed:
    word = node.children[0].text
    if word in CONSTANTS:
        type_, outcome = CONSTANTS[word]
        return Typed(type_, outcome, is_literal=word not in ("@pi", "@e"))
    if word in _CONTEXTUAL:
        type_, permission, where = _CONTEXTUAL[word]
        return Typed(type_) if checker.check_allowed(node, permission, quoted(word), where) else UNKNOWN_VALUE
    if word != "@self":
        return Typed(types.BOOL if word else UNKNOWN)
    if owner := checker.place.owner:
        return Typed(types.writable(owner, owner.kind == "record"))
    checker.report(codes.MISPLACED_CONSTRUCT, node, "`@self` can only be used in a record or a message")
    return UNKNOWN_VALUE


def _at_name(checker: Checker, node: Node, expected: Type | None) -> Typed:
    known = [word for word in FORMS if word.startswith("@")]
    checker.facts.report_unknown(codes.UNKNOWN_NAME, node, node.text, messages.unknown_name(node.text), known)
    return UNKNOWN_VALUE


def _enum_value(checker: Checker, node: Node, expected: Type | None) -> Typed:
    enum_token, token = node.children
    enum = checker.types.named(enum_token, ("enum",))
    if checker.find_field(token, enum) is None:
        return Typed(enum)
    return Typed(enum, evaluation.make_enum(enum, token.text), is_literal=True)


def _enum_values(checker: Checker, node: Node, expected: Type | None) -> Typed:
    enum_token, prefix = node.children
    enum = checker.types.named(enum_token, ("enum",))
    shape, type_ = checker.shape(enum), types.array_of(types.writable(enum))
    values = [evaluation.make_enum(enum, name) for name in shape.fields if name.startswith(prefix.text)]
    return Typed(type_, NO_VALUE if shape.is_open else evaluation.make_array(type_, values))


def _parentheses(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return checker.infer(node.children[0], expected)


def _maybe_of(checker: Checker, node: Node, expected: Type | None) -> Typed:
    content = checker.infer(node.children[0])
    return Typed(types.maybe_of(content.type), evaluation.make_some(content.outcome), content.is_literal)


def _empty(checker: Checker, node: Node, expected: Type | None) -> Typed:
    type_ = Type("maybe" if node.kind == "empty_maybe" else "list", (checker.types.native(node.children[0]),))
    return Typed(type_, evaluation.make_empty(types.native(type_)), is_literal=True)


def _pair(checker: Checker, node: Node, expected: Type | None) -> Typed:
    wanted = expected.arguments if expected and expected.kind == "pair" else (None, None)
    return Typed(types.pair_of(*(checker.infer(*part).type for part in zip(node.children, wanted, strict=True))))


def _vector(checker: Checker, node: Node, expected: Type | None) -> Typed:
    return _from_cells(checker, node.children, types.VECTORS[len(node.children) - 2])


def _matrix(checker: Checker, node: Node, expected: Type | None) -> Typed:
    cells = node.children[::2]  # The other children are the separators.
    return _from_cells(checker, cells, _MATRICES.get(len(cells), UNKNOWN))


def _from_cells(checker: Checker, nodes: Sequence[Node], type_: Type) -> Typed:
    cells = [checker.require(cell, "double", "int") for cell in nodes]
    outcome = evaluation.make_vector(type_, [cell.outcome for cell in cells]) if type_ != UNKNOWN else NO_VALUE
    return Typed(type_, outcome, all(cell.is_literal for cell in cells))


def _lambda(checker: Checker, node: Node, expected: Type | None) -> Typed:
    """A lambda outside `map` and `reduce`. Those two check their lambda with `check_lambda`."""
    if expected != UNKNOWN:
        advice = "a lambda belongs after `map`, or after `via` in `reduce`"
        checker.report(codes.CANNOT_INFER, node, messages.unknown_type_of("the parameter of this lambda"), help=advice)
    check_lambda(checker, node, UNKNOWN)
    return UNKNOWN_VALUE


def check_lambda(checker: Checker, node: Node, argument: Type) -> Type:
    token, body = node.children
    with checker.scopes.block(node), checker.at(checker.place.read_only(node.start)._replace(described="a lambda")):
        checker.bind(token, argument, "parameter")
        return checker.infer(body).type


def check_template(checker: Checker, token: Node) -> None:
    if any(tag[0].startswith("[[") and not tag[1] for tag in _TEMPLATE_TAG.finditer(token.text)):
        checker.report(codes.INVALID_LITERAL, token, "a `[[` in this template is not closed by `]]`")


EXPRESSIONS: dict[str, ExpressionRule] = {
    **dict.fromkeys(LITERAL_KINDS, _literal),
    **dict.fromkeys(("NAME", "RESERVED"), check_name),
    **dict.fromkeys(("empty_maybe", "empty_list"), _empty),
    "vector": _vector,
    "matrix": _matrix,
    "LABEL": _label,
    "AT_NAME": _at_name,
    "constant": _constant,
    "enum_value": _enum_value,
    "enum_values": _enum_values,
    "parentheses": _parentheses,
    "maybe_of": _maybe_of,
    "pair": _pair,
    "lambda": _lambda,
}
