"""Statements that compute a value and change nothing."""

from collections.abc import Iterator

from abacist.languages.adama.codes import UNUSED_RESULT
from abacist.languages.adama.data import types
from abacist.languages.adama.library.methods import is_change
from abacist.languages.adama.library.pitfalls import invalid_java
from abacist.languages.adama.library.traits import traits_of
from abacist.languages.adama.lint.uses import Uses, declared_kind
from abacist.languages.adama.names.declarations import signature_of
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, Severity, finding
from abacist.semantics.table import Entry
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import quoted


def unused_results(uses: Uses) -> Iterator[Diagnostic]:
    for statement in uses.of_kind("evaluate"):
        value = statement.children[0]
        if not _has_effect(uses, value):
            yield _unused(uses, bare(value))
        elif _is_no_java_statement(uses, value):
            message = invalid_java("this as a statement")
            yield finding(codes.IMPLEMENTATION_DEFECT, value, message, help="write each call as a statement of its own")


def _is_no_java_statement(uses: Uses, value: Node) -> bool:
    """An operator on other types becomes the call of a method, which Java takes as a statement."""
    if value.kind == "binary" and value.children[1].kind not in ("/", "%"):
        return all(uses.type_of(operand).kind in ("int", "long", "bool") for operand in value.children[::2])
    return value.kind in ("ternary", "parentheses")


def _unused(uses: Uses, value: Node) -> Diagnostic:
    if value.kind == "binary" and value.children[1].kind == "==":
        message = "this compares and does not assign, so nothing is changed"
        fixes = [replacement(value.children[1], "=")]
        return finding(codes.TEST_DISCARDED, value, message, help="to assign, write `=`", fixes=fixes)
    if value.kind != "call" and uses.type_of(value).kind == "bool":
        message = "the result of this test is thrown away, so the code goes on even when it is false"
        return finding(codes.TEST_DISCARDED, value, message, help="test it with `if`")
    if value.kind != "call":
        # A query that only selects is valid Java, and does not look like a change.
        is_harmless = value.kind in ("iterate", "where", "prefix") and uses.type_of(value).kind == "list"
        message, severity = "this value is not used, and nothing is changed", Severity.HINT if is_harmless else None
        return finding(UNUSED_RESULT, value, message, help="store or remove it", severity=severity)
    callee, advice = bare(value.children[0]), "store the result, or remove the call"
    name = callee.children[1] if callee.kind == "member" else callee
    if callee.kind == "member" and types.same(uses.type_of(callee.children[0]), uses.type_of(value)):
        receiver = callee.children[0]
        if receiver.kind in ("NAME", "member") and uses.expression(receiver):
            advice = f"write {quoted(f'{uses.source(receiver)} = {uses.source(value)};')}"
    message = f"{quoted(name.text)} gives a new value and changes nothing, so this call has no effect"
    return finding(UNUSED_RESULT, value, message, help=advice)


def _has_effect(uses: Uses, value: Node) -> bool:
    for node in value.walk():
        if node.kind in ("compound", "postfix") or (node.kind == "prefix" and node.children[0].kind in ("++", "--")):
            return True
        if node.kind == "call" and not _is_pure_call(uses, node):
            return True
        if node.kind in ("map", "reduce") and not node.text:  # It may be given a procedure by its name.
            return True
    return False


def _is_pure_call(uses: Uses, node: Node) -> bool:
    call = uses.call_of(node)
    if call is None or uses.type_of(node).kind in ("void", "unknown"):
        return False
    if isinstance(call.target, Entry):
        traits = traits_of(call.target)
        return not (is_change(call.target) or traits.waits or traits.needs_document)
    if declared_kind(call.target) not in ("function", "procedure"):
        return False
    signature = signature_of(call.target.unit)
    # Even a function can fill in a message or a container that it is given.
    takes_plain_values = all(type_.kind in types.BASE_TYPES or type_.kind == "enum" for type_ in signature.parameters)
    return signature.is_pure and not signature.aborts and takes_plain_values
