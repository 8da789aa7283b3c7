"""Reports a call with the wrong arguments, and a function that stands where a value or a statement belongs."""

from collections.abc import Sequence

from abacist.languages.pact.check import columns, placement
from abacist.languages.pact.check.checker import (
    UNKNOWN_VALUE,
    Argument,
    Checker,
    Function,
    Typed,
    spelled,
)
from abacist.languages.pact.codes import NEVER_RUNS
from abacist.languages.pact.data.types import DECIMAL, INTEGER, Type
from abacist.languages.pact.library.builtins import select
from abacist.languages.pact.library.overloads import count_fault
from abacist.languages.pact.names.modules import Doubt
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Related
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Kind
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, replacement
from abacist.text.wording import counted, listed, quoted, wrong_count


def as_value(checker: Checker, node: Node, typed: Typed) -> Typed:
    """Report a function that stands where a value must."""
    function = typed.function
    if function is None:
        return typed
    origin = function.origin
    checker.uncalled.add(node)
    if function.traits.ignores_extra_arguments and function.supplied:
        return function.supplied[0].typed
    if origin.kind == "call":
        report_count(checker, function, origin, len(function.supplied), is_written=True)
    elif origin.kind == "binding":
        advice = "a binding follows the object of `bind`, or the key of `with-read`"
        checker.report(
            codes.MISPLACED_CONSTRUCT, origin.children[0], "nothing gives this binding an object", help=advice
        )
    else:
        if 0 in function.counts and function.symbol:
            node = origin  # Where a `let` names it, that is where its parentheses are missing.
        is_name = node.kind in ("NAME", "QUALIFIED", "DYNAMIC")
        fixes = [replacement(node, f"({node.text})")] if is_name and 0 in function.counts else []
        message = f"{quoted(node.text) if is_name else 'this'} is a function, but a value is needed here"
        checker.report(codes.TYPE_MISMATCH, node, message, function.doubt, help="call it", fixes=fixes)
    return UNKNOWN_VALUE


def as_statement(checker: Checker, node: Node, typed: Typed) -> Typed:
    """Report a function or a capability that stands as a statement."""
    function = typed.function
    if function is None:
        placement.check_discarded(checker, node, typed)
        return typed
    if not checker.dialect.skips_function_statements or function.supplied or function.origin.kind == "binding":
        return as_value(checker, node, typed)
    checker.uncalled.add(node)
    if function.origin.kind == "call":
        is_skipped = function.traits.is_skipped_when_bare and function.name != "lambda"
        note = "Pact 5 silently skips this call" if is_skipped else ""
        report_count(checker, function, function.origin, 0, is_written=True, note=note)
    else:
        fixes = [replacement(node, f"({node.text})")] if node.text and 0 in function.counts else []
        message = f"{quoted(node.text) if node.text else 'this function'} is not called, so it does nothing"
        checker.report(NEVER_RUNS, node, message, function.doubt, help="call it", fixes=fixes)
    return UNKNOWN_VALUE


def report_count(checker: Checker, function: Function, at: Node, count: int, is_written: bool, note: str = "") -> None:
    advice, related = [], []
    if function.native:
        message = count_fault(function.native, count)
        if function.counts and count > function.counts[-1]:
            advice.append(function.traits.help_for_too_many)
    else:
        parameters = function.parameters or ()
        if function.symbol:
            message = wrong_count(function.name, [len(parameters)], count)
        else:
            message = f"this {function.name} takes {counted(len(parameters), 'argument')}, but is given {count}"
        if missing := [quoted(parameter) for parameter in parameters[count:]]:
            advice.append(f"add {listed(missing, 'and')}")
        related = [Related(function.symbol, "it is declared here")] if function.symbol else []
    if not is_written:
        advice.append(f"that counts {counted(count - len(function.supplied), 'argument')} that it is called with here")
    checker.report(codes.ARGUMENT_COUNT, at, message, function.doubt, help=[*advice, note], related=related)


def report_refusal(
    checker: Checker, refusal: Refusal[Type], node: Node, arguments: Sequence[Argument], doubt: Doubt, dialect: str
) -> None:
    entry = refusal.entry
    assert entry is not None
    if refusal.reason is Reason.ARITY:
        code = codes.ARGUMENT_COUNT
    else:
        code = codes.OPERAND_TYPE if entry.kind is Kind.OPERATOR else codes.ARGUMENT_TYPE
    at, label, advice = node, "", ""
    fixes: list[Fix] = []
    found = [argument.typed.type for argument in arguments]
    if refusal.culprit is not None:
        at = arguments[refusal.culprit].node
        label = messages.type_label(refusal.message, spelled(found[refusal.culprit])) if at is not node else ""
        advice, fixes = columns.conversion(checker, at, found[refusal.culprit], refusal.wanted)
    if not fixes and len(found) == 2:
        # Make one operand like the other: the text into a number, or the integer into a decimal.
        for (operand, typed), other in zip(arguments, reversed(found), strict=True):
            may_convert = not fixes and other in (INTEGER, DECIMAL) and typed.type not in (other, DECIMAL)
            if may_convert and isinstance(select(entry.name, (other, other), dialect), Selection):
                advice, fixes = columns.conversion(checker, operand, typed.type, other)
    checker.report(code, at, refusal.message, doubt, label=label, help=(*refusal.help, advice), fixes=fixes)
