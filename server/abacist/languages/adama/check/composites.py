"""Checks object, tuple and array literals, and `@convert`."""

from collections.abc import Mapping, Sequence

from abacist.languages.adama.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import STRUCTURES, UNKNOWN, Type
from abacist.languages.adama.data.values import Outcome
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

# The label, key and value of each part of a literal. The parts of a tuple have no key.
_Entries = Sequence[tuple[str, Node | None, Node]]


def _object(checker: Checker, node: Node, expected: Type | None) -> Typed:
    entries = [(key.text, key, value or key) for key, value in (entry.children for entry in node.children[1:])]
    return _message(checker, node, entries, expected)


def _tuple(checker: Checker, node: Node, expected: Type | None) -> Typed:
    labels = types.tuple_labels(len(node.children))
    return _message(
        checker, node, [(label, None, part) for label, part in zip(labels, node.children, strict=True)], expected
    )


def _message(checker: Checker, node: Node, entries: _Entries, expected: Type | None) -> Typed:
    if expected and expected.kind == "maybe" and expected.arguments[0].kind == "message":
        _message(checker, node, entries, expected.arguments[0])
        message = f"the compiler does not turn a literal into a {quoted(expected)}"
        advice = f"put it in a local of type {quoted(expected.arguments[0])}, and write `@maybe(...)` around that"
        checker.report(codes.TYPE_MISMATCH, node, message, help=advice)
        return Typed(expected)
    if expected and expected.kind == "message":
        return _expected_message(checker, entries, expected)
    inner = UNKNOWN if expected and expected.kind == "unknown" else None
    parts = {label: _check_part(checker, value, inner) for label, _, value in entries}
    type_ = types.message_of((label, part.type) for label, part in parts.items())
    outcome = evaluation.make_message(types.native(type_), [part.outcome for part in parts.values()])
    return Typed(type_, outcome, all(part.is_literal for part in parts.values()))


def _expected_message(checker: Checker, entries: _Entries, expected: Type) -> Typed:
    """Fields that are left out take their defaults."""
    shape, reported = checker.shape(expected), len(checker.facts.diagnostics)
    given: dict[str, Typed] = {}
    for label, key, value in entries:
        field = checker.find_field(key, expected) if key else shape.fields.get(label)
        if field and expected.name:
            given[label] = _check_entry(checker, value, field.type or UNKNOWN)
        elif field:
            given[label] = checker.expect(value, field.type or UNKNOWN)
        else:
            checker.check_unguided([value])
            if not key and not shape.is_open:
                checker.report(codes.TYPE_MISMATCH, value, f"{quoted(expected)} has no {label} part")
    if len(given) < len(entries) or any(
        item.severity is Severity.ERROR for item in checker.facts.diagnostics[reported:]
    ):
        return Typed(expected)
    outcome = message_with_defaults(checker, expected, {label: part.outcome for label, part in given.items()})
    return Typed(expected, outcome, all(part.is_literal for part in given.values()))


def message_with_defaults(checker: Checker, type_: Type, given: Mapping[str, Outcome]) -> Outcome:
    """A message that has these fields, and the default in each other. A default that is declared is not worked out."""
    shape = checker.shape(type_)
    is_whole = len(given) == len(shape.fields)
    if shape.is_open or (not is_whole and (shape.has_defaults or not type_.name)):
        return NO_VALUE
    fields = {
        name: given[name] if name in given else evaluation.default_of(field.type or UNKNOWN)
        for name, field in shape.fields.items()
    }
    if type_.name:
        return evaluation.make_declared_message(type_, fields)
    return evaluation.make_message(types.native(type_), list(fields.values()))


def _check_part(checker: Checker, value: Node, expected: Type | None) -> Typed:
    typed = checker.infer(value, expected)
    type_ = typed.type
    is_cell = type_.is_stored and not type_.arguments and type_.kind != "text"
    if not (is_cell or type_.kind in types.NEVER_SENT):
        return typed
    advice = "copy its fields with `@convert<SomeMessage>(...)`" if type_.kind == "record" else ""
    if is_cell:
        found = "a cell of a stored map or grid"
    elif typed.callee:
        found = "a function"
    else:
        found = quoted(type_)
    checker.report(codes.INVALID_TYPE, value, f"a message cannot hold {found}", help=advice)
    return UNKNOWN_VALUE


def _check_entry(checker: Checker, value: Node, wanted: Type) -> Typed:
    """Check one field of a literal. The compiler does not give the field's type to a literal within a literal."""
    typed = checker.infer(value, UNKNOWN if wanted.kind == "unknown" else None)
    is_nested = bare(value).kind in ("object", "array_literal") and typed.type.kind == wanted.kind
    if is_nested and not types.can_store(wanted, typed.type):
        message = f"expected {quoted(wanted)}, but a literal within a literal keeps its own type, {quoted(typed.type)}"
        checker.report(codes.TYPE_MISMATCH, value, message, help=f"put it in a local of type {quoted(wanted)} first")
        return Typed(wanted)
    return checker.store(value, typed, wanted)


def _array(checker: Checker, node: Node, expected: Type | None) -> Typed:
    if expected and expected.kind == "array":
        items = [checker.expect(item, expected.arguments[0]) for item in node.children]
        type_ = expected
    elif expected and expected.kind == "unknown":
        return checker.check_unguided(node.children)
    else:
        items = [checker.infer(item) for item in node.children]
        element = items[0].type if items else types.message_of(())
        for item_node, item in zip(node.children[1:], items[1:], strict=True):
            element = join_values(checker, item_node, element, item.type, "the elements before it have")
        if len(items) == 1 and types.join(element, element) is None:
            checker.report(codes.INVALID_TYPE, node.children[0], f"an array cannot hold {quoted(element)}")
            element = UNKNOWN
        check_joined(checker, node.children, element)
        type_ = types.array_of(element if element.arguments or element.kind in STRUCTURES else types.native(element))
    plain = types.native(type_)
    outcomes = [evaluation.cast(item.outcome, plain.arguments[0]) for item in items]
    outcome = NO_VALUE if types.has_unknown(plain) else evaluation.make_array(plain, outcomes)
    return Typed(type_, outcome, all(item.is_literal for item in items))


def join_values(checker: Checker, node: Node, first: Type, second: Type, others: str) -> Type:
    """The type that a value shares with those before it, which are described by `others`."""
    joined = types.join(checker.align(first, second), checker.align(second, first))
    if joined is None or not (_has_all_fields(checker, joined, first) and _has_all_fields(checker, joined, second)):
        checker.report(codes.TYPE_MISMATCH, node, f"this has type {quoted(second)}, but {others} type {quoted(first)}")
        return UNKNOWN
    return joined


def check_joined(checker: Checker, nodes: Sequence[Node], joined: Type) -> None:
    """Report a branch of a ternary, or an element of an array, that is refused although its type fits."""
    if joined.kind not in ("record", "maybe"):
        return
    for node in nodes:
        if checker.is_pointer(node):
            message = "the compiler finds no common type for a local that points at a record"
            checker.report(codes.TYPE_MISMATCH, node, message, help="declare a variable first, and assign to it")
            return
        if bare(node).kind == "object" and joined.kind == "maybe":
            checker.report_unwrapped(node, "a literal")
            return


def _has_all_fields(checker: Checker, joined: Type, part: Type) -> bool:
    """Whether a declared message has every field of the anonymous one that it was joined with."""
    while joined.kind in ("maybe", "array"):
        joined, part = joined.arguments[0], part.arguments[0] if part.kind == joined.kind else part
    if joined.kind != "message" or not joined.name or part.name:
        return True
    shape = checker.shape(joined)
    return shape.is_open or all(
        label in shape.fields and checker.fits(shape.fields[label].type or UNKNOWN, type_)
        for label, type_ in types.fields_of(part).items()
    )


def _convert(checker: Checker, node: Node, expected: Type | None) -> Typed:
    token, operand = node.children
    found = checker.infer(operand).type
    if found.kind == "int":
        return Typed(types.writable(checker.types.named(token, ("enum",))))
    if found.kind == "unknown":
        checker.types.named(token)
        return UNKNOWN_VALUE
    target = checker.types.named(token, ("message",))
    is_many = found.kind == "array" or types.is_plain_list(found)
    source = found.arguments[0] if is_many else types.content(found)
    if source.kind not in (*STRUCTURES, "unknown"):
        advice = "it takes a record or message, a list, array or maybe of them, or an `int` for an enum"
        checker.report(codes.TYPE_MISMATCH, operand, f"`@convert` cannot convert {quoted(found)}", help=advice)
        return UNKNOWN_VALUE
    checker.refer_keys(operand, target)
    _check_converted_fields(checker, node, source, target)
    return Typed(types.array_of(target) if is_many else target)


def _check_converted_fields(checker: Checker, node: Node, source: Type, target: Type) -> None:
    shape = checker.shape(source)
    for name, field in checker.shape(target).fields.items():
        own = shape.fields.get(name)
        if own is None and not shape.is_open:
            message = f"{quoted(target)} has the field {quoted(name)}, which {quoted(source)} lacks"
            checker.report(codes.MISSING_FIELD, node, message)
        elif own and own.type is None:
            checker.report(codes.TYPE_MISMATCH, node, f"`@convert` cannot read the formula {quoted(name)}")
        # The compiler asks whether the source could store the target's field, not the reverse.
        elif own and not checker.fits(have := own.type or UNKNOWN, field.type or UNKNOWN):
            message = (
                f"{quoted(name)} is {quoted(have)} in {quoted(source)}, but {quoted(field.type)} in {quoted(target)}"
            )
            checker.report(codes.TYPE_MISMATCH, node, message)


EXPRESSIONS: dict[str, ExpressionRule] = {
    "object": _object,
    "tuple": _tuple,
    "array_literal": _array,
    "convert": _convert,
}
