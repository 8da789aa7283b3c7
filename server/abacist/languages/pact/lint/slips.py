"""Slips within one expression: a test that refuses nothing, a value that is lost, a name that is nearly right."""

from collections.abc import Callable, Iterator

from abacist.languages.pact import codes
from abacist.languages.pact.data.types import BOOL, Type
from abacist.languages.pact.lint.behaviours import Trace, short_span
from abacist.languages.pact.lint.retyping import default_faults
from abacist.languages.pact.lint.steps import Kind, is_caught
from abacist.languages.pact.lint.terms import FALSE, TRUE, Form, Term, alternatives
from abacist.languages.pact.lint.tracer import Stretch, Use
from abacist.languages.pact.names.lookup import Namespace, is_incomplete, member_names
from abacist.languages.pact.syntax.lexer import parts_of, string_of
from abacist.semantics.codes import DUPLICATE_KEY, SELF_COMPARISON, TEST_DISCARDED, UNKNOWN_MEMBER
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, Span, replacement, same_span
from abacist.text.suggestions import is_slip, suggest_nearest
from abacist.text.wording import counted, is_one_edit_apart, quoted

# What each gives for a value and itself.
_COMPARISONS = {"=": "true", "<=": "true", ">=": "true", "!=": "false", "<": "false", ">": "false"}
_TESTS = (*_COMPARISONS, "not", "contains", "validate-principal", "is-principal", "is-charset")
_WITH_BODY = ("with-capability", "do")
_SHORTEST_MEMBER = 5  # Shorter names that are one edit apart are often both meant.


def is_test(term: Term) -> bool:
    """Whether it is a bool that may be false. `(or test (enforce ...))` is none, since it fails instead."""
    if term.form is not Form.NATIVE:
        return False
    if term.is_native("and", "or"):
        return term.parts[-1].form in (Form.PARAMETER, Form.FIELD) or is_test(term.parts[-1])
    if term.is_native("and?", "or?", "not?", "map"):
        return is_test(term.parts[0])
    return term.head in _TESTS or (term.head == "try" and term.parts == (FALSE, TRUE))


def last_expression(node: Node) -> Node:
    """The innermost expression whose value is that of this one."""
    while node.kind in ("let", "binding") or (node.kind == "call" and _has_body(node)):
        node = node.children[-1]
    return node


def _has_body(call: Node) -> bool:
    return len(call.children) > 1 and (call.children[-1].kind == "binding" or call.children[0].text in _WITH_BODY)


def slips(trace: Trace) -> Iterator[Diagnostic]:
    for use in trace.uses:
        if rule := _RULES.get(use.name):
            yield from rule(trace, use)
    for statement in trace.statements:
        if any(map(is_test, alternatives(statement.result))):
            node = last_expression(statement.node)
            steps = (step for step in statement.steps if trace.places[step.entry].start >= node.start)
            if all(step.kind in (Kind.READ, Kind.SCAN, Kind.BRANCH) or is_caught(step) for step in steps):
                yield _discarded_test(trace, statement, node)
    for node in trace.repeating_objects:
        yield from _repeated_keys(node)
    for node in trace.dynamic_names:
        if parts_of(node)[-1].start not in trace.symbols:
            yield from _misspelt_member(trace, node)


def _discarded_test(trace: Trace, statement: Stretch, node: Node) -> Diagnostic:
    fixes = [] if statement.steps else enforcing_fixes(trace, node)  # `enforce` may not allow its steps.
    message = "the result of this test is thrown away, so the code goes on even when it is false"
    return finding(TEST_DISCARDED, node, message, help="pass it to `enforce`", fixes=fixes)


def enforcing_fixes(trace: Trace, node: Node) -> list[Fix]:
    if not any(item.type == BOOL and same_span(item, node) for item in trace.facts.expressions):
        return []
    return [replacement(node, f'(enforce {trace.unit.text[node.start : node.end]} "refused")', "Pass it to `enforce`")]


def _self_comparison(trace: Trace, use: Use) -> Iterator[Diagnostic]:
    if len(use.arguments) != 2 or use.arguments[0] != use.arguments[1]:
        return
    _, left, right = use.node.children
    if left.kind == right.kind == "NAME" and (left.text == right.text or use.arguments[0].form is Form.PARAMETER):
        compared = "itself" if left.text == right.text else f"{quoted(right.text)}, which is the same value"
        message = f"{quoted(left.text)} is compared with {compared}, so this is always {_COMPARISONS[use.name]}"
        yield finding(SELF_COMPARISON, use.node, message, help="one of the two should be another name")


def _extra_values(trace: Trace, use: Use) -> Iterator[Diagnostic]:
    if len(use.arguments) != 2 or use.arguments[1].form is not Form.LIST:
        return
    template, count = use.arguments[0].string, len(use.arguments[1].parts)
    if template is not None and (places := template.count("{}")) < count:
        items = use.node.children[2]
        at = Span(items.children[places].start, items.children[-1].end) if items.kind == "list" else items
        lost = "the last is" if count - places == 1 else f"the last {count - places} are"
        message = f"the template has {counted(places, 'place')} for {counted(count, 'value')}, so {lost} left out"
        yield finding(codes.FORMAT_EXTRA_VALUE, at, message, help="write one `{}` for each value")


def _deprecated_guard(trace: Trace, use: Use) -> Iterator[Diagnostic]:
    better = "create-capability-guard" if use.name == "create-module-guard" else "create-capability-pact-guard"
    message = f"{quoted(use.name)} is deprecated, since its guard passes for more code than it seems to"
    yield finding(codes.MODULE_GUARD, short_span(use.node), message, help=f"use {quoted(better)}")


def _repeated_keys(node: Node) -> Iterator[Diagnostic]:
    earlier: dict[str, Node] = {}
    for pair in node.children:
        name = string_of(pair.children[0])
        if first := earlier.get(name):
            is_same = repr(first.children[1]) == repr(pair.children[1])
            effect = "with the same value" if is_same else "so one of its values is lost"
            yield finding(
                DUPLICATE_KEY,
                pair.children[0],
                f"the key {quoted(name)} comes twice, {effect}",
                help="rename or remove one of the two",
                related=[Related(Span(first.start, first.end), "it first comes here")],
                severity=Severity.HINT if is_same else None,
            )
        earlier[name] = pair


def _misspelt_member(trace: Trace, node: Node) -> Iterator[Diagnostic]:
    reference, member = parts_of(node)
    type_ = next((item.type for item in trace.facts.expressions if same_span(item, reference)), None)
    if not (isinstance(type_, Type) and type_.kind == "module" and type_.name):
        return
    interfaces = [Namespace(trace.unit).module(name) for name in type_.name.split(", ")]
    if not all(interface and not is_incomplete(interface) for interface in interfaces):
        return
    known = [name for interface in interfaces if interface for name in member_names(interface)]
    near = suggest_nearest(member, member.text, known) if member.text not in known else None
    if near is None:
        return
    is_close = len(near.word) >= _SHORTEST_MEMBER and is_one_edit_apart(member.text, near.word)
    if is_slip(member.text, near.word) or (is_close and not member.text[-1].isdigit()):
        message = (
            f"{quoted(type_.name)} has no {quoted(member.text)}, so this fails unless the module happens to have one"
        )
        yield finding(UNKNOWN_MEMBER, member, message, help=near.help, fixes=[near.fix], severity=Severity.WARNING)


_RULES: dict[str, Callable[[Trace, Use], Iterator[Diagnostic]]] = {
    **dict.fromkeys(_COMPARISONS, _self_comparison),
    "format": _extra_values,
    **dict.fromkeys(("create-module-guard", "create-pact-guard"), _deprecated_guard),
    "with-default-read": default_faults,
}
