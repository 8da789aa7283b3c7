"""Reports a test that fails on constants, or on types. No script is run for this."""

from collections.abc import Sequence

from abacist.languages.pact.check.call_values import run_function
from abacist.languages.pact.check.checker import Argument, Checker, Typed, spelled
from abacist.languages.pact.codes import EXPECTATION_FAILS, FAILURE_FOR_ANOTHER_REASON
from abacist.languages.pact.data.values import equality_key, is_value, write
from abacist.semantics import codes
from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Diagnostic
from abacist.syntax.tree import Node
from abacist.text.spans import same_span
from abacist.text.wording import quoted

_COMPARED_KINDS = {"integer", "decimal", "string", "bool", "time", "guard", "list", "object"}


def check_test(checker: Checker, name: str, arguments: Sequence[Argument]) -> None:
    """`name` is that of a native which has all of its arguments."""
    rule = _RULES.get(name)
    if rule and not checker.is_dead:
        rule(checker, arguments[1].typed, arguments[2])


def check_expected_failure(checker: Checker, node: Node) -> None:
    """`node` is the code that should fail."""
    typed = checker.known[node]
    if is_value(typed.outcome) and not checker.is_dead:
        _report(checker, node, f"it wants a failure, but gets {quoted(write(typed.outcome))}")


def check_reason_of_failure(checker: Checker, node: Node, faults: Sequence[Diagnostic]) -> None:
    """`node` is the code that should fail, in a test that names no message. `faults` are those in that code."""
    for call in (part for part in node.walk() if part.kind == "call"):
        head = checker.known.get(call.children[0])
        if not (head and head.function and head.function.symbol):
            continue
        for fault in (fault for fault in faults if fault.code in (codes.ARGUMENT_TYPE, codes.ARGUMENT_COUNT)):
            if any(same_span(fault, part) for part in (call, *call.children[1:])):
                message = f"this test passes before {quoted(head.function.name)} starts: {fault.message}"
                advice = "mend the arguments, and give the test the message that it expects"
                checker.facts.report(FAILURE_FOR_ANOTHER_REASON, fault, message, help=advice, fixes=fault.fixes)
                return


def _check_equality(checker: Checker, wanted: Typed, got: Argument) -> None:
    first, second = wanted.outcome, got.typed.outcome
    if is_value(first) and is_value(second) and equality_key(first) != equality_key(second):
        _report(checker, got.node, f"it wants {quoted(write(first))}, but gets {quoted(write(second))}")
    elif {wanted.type.kind, got.typed.type.kind} <= _COMPARED_KINDS and wanted.type.kind != got.typed.type.kind:
        message = f"this test always fails: it wants {spelled(wanted.type)}, but gets {spelled(got.typed.type)}"
        advice = "values of two types are never equal, even `1` and `1.0`"
        checker.report(EXPECTATION_FAILS, got.node, message, max(wanted.doubt, got.typed.doubt), help=advice)


def _check_condition(checker: Checker, condition: Typed, got: Argument) -> None:
    value = got.typed.outcome
    if condition.function and is_value(value):
        outcome = run_function(checker, condition.function, [value])
        if outcome is False:
            _report(checker, got.node, f"{quoted(write(value))} does not meet its condition")
        elif isinstance(outcome, Failure):
            checker.note_failure(got.node, outcome)


def _report(checker: Checker, node: Node, reason: str) -> None:
    checker.report(EXPECTATION_FAILS, node, f"this test always fails: {reason}")


_RULES = {"expect": _check_equality, "expect-that": _check_condition}
