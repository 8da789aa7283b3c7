"""Checks calls: choosing the overload, its arguments, and whether the place allows it."""

from collections.abc import Sequence

from abacist.languages.adama.check.checker import (
    UNKNOWN_VALUE,
    Callee,
    Checker,
    ExpressionRule,
    Typed,
    expected_of_base,
)
from abacist.languages.adama.check.conversions import rewritten
from abacist.languages.adama.check.operator_uses import apply, refuse_collection
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import UNKNOWN, Type
from abacist.languages.adama.data.values import Constant, Outcome
from abacist.languages.adama.library import builtins, evaluation
from abacist.languages.adama.library.methods import is_change
from abacist.languages.adama.library.overloads import best_overloads
from abacist.languages.adama.names.declarations import Signature, dispatch_groups
from abacist.languages.adama.names.overloading import patterns_matching
from abacist.languages.adama.names.projects import kind_of
from abacist.languages.adama.syntax.nodes import bare, root_name
from abacist.semantics import codes, messages
from abacist.semantics.calls import InnerFailure
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Refusal, Selection
from abacist.semantics.table import Entry, Row
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned
from abacist.text.wording import quoted, wrong_count


def _call(checker: Checker, node: Node, expected: Type | None) -> Typed:
    callee_node, arguments = node.children
    typed, nodes = checker.infer(callee_node, expected_of_base(expected)), arguments.children
    if typed.callee is None:
        if typed.type.kind != "unknown":
            message = messages.not_a_function(checker.source(callee_node), quoted(typed.type))
            checker.report(codes.NOT_CALLABLE, callee_node, message)
        return checker.check_unguided(nodes)
    wanted = _expected_arguments(typed.callee, nodes)
    values = [checker.infer(argument, type_) for argument, type_ in zip(nodes, wanted, strict=True)]
    result, signature = invoke(checker, typed.callee, node, nodes, values)
    if typed.callee.entry and is_change(typed.callee.entry):
        checker.facts.mark_written([root_name(typed.callee.receiver_node).end])
    if signature:
        _check_call_is_allowed(checker, typed.callee.token, signature)
        if (caller := checker.place.member) and signature.symbol and signature.symbol.unit is checker.unit:
            checker.method_calls.append((caller, signature.symbol, typed.callee.token))
    return result


def _expected_arguments(callee: Callee, nodes: Sequence[Node]) -> Sequence[Type | None]:
    """A literal takes its type from the parameter only where there is one overload."""
    overloads = callee.overloads
    if len(overloads) == 1:
        fits = len(overloads[0].parameters) == len(nodes) and not overloads[0].has_broken_heading
        return overloads[0].parameters if fits else [UNKNOWN] * len(nodes)
    if not overloads and any(bare(node).kind == "array_literal" for node in nodes):
        selection = _select(callee, [UNKNOWN] * len(nodes))
        if isinstance(selection, Selection) and len(selection.entry.rows) == 1:
            wanted = selection.parameters[len(selection.parameters) - len(nodes) :]
            return [type_ if type_.kind == "array" else None for type_ in wanted]
    return [None] * len(nodes)


def _select(callee: Callee, arguments: Sequence[Type]) -> Selection[Type] | Refusal[Type] | None:
    if callee.receiver:
        return builtins.select_extension(callee.token.text, callee.receiver.type, tuple(arguments))
    return builtins.select_function(callee.library, callee.token.text, tuple(arguments))


def invoke(
    checker: Checker, callee: Callee, extent: Spanned, nodes: Sequence[Node], values: Sequence[Typed]
) -> tuple[Typed, Signature | None]:
    """Apply something to arguments that are already checked. A function of the library has no signature."""
    signature = None
    if callee.overloads:
        result, signature = _invoke_overload(checker, callee, extent, nodes, values)
    else:
        values = [refuse_collection(checker, node, value) for node, value in zip(nodes, values, strict=True)]
        selection = _select(callee, [types.native(value.type) for value in values])
        if callee.receiver:
            nodes, values = [callee.receiver_node, *nodes], [callee.receiver, *values]
        result = apply(checker, callee.token, extent, selection, nodes, values) if selection else UNKNOWN_VALUE
        if result.type.kind in ("json", "dynamic"):  # The library's other results are read-only.
            result = result._replace(type=types.writable(result.type))
    if callee.list_depth and result.type.kind != "unknown":
        result = Typed(types.list_of(result.type))
    return result, signature


def _invoke_overload(
    checker: Checker, callee: Callee, extent: Spanned, nodes: Sequence[Node], values: Sequence[Typed]
) -> tuple[Typed, Signature | None]:
    found = [value.type for value in values]
    best = _best(checker, callee.overloads, found)
    signature = best[0]
    if signature.symbol:
        checker.facts.refer(callee.token, signature.symbol)
        checker.facts.call(callee.token, signature.symbol, extent, nodes, None, found, signature.result)
    is_doubtful = len(best) > 1 and any(map(types.has_unknown, found))
    if is_doubtful or any(overload.has_broken_heading for overload in callee.overloads):
        return UNKNOWN_VALUE, None
    stored = _check_arguments(checker, callee, signature, extent, nodes, values)
    outcome: Outcome = NO_VALUE
    if callee.entry and callee.receiver:
        row = None if stored is None else callee.entry.rows[callee.overloads.index(signature)]
        all_nodes, all_types = [callee.receiver_node, *nodes], [callee.receiver.type, *found]
        checker.facts.call(callee.token, callee.entry, extent, all_nodes, row, all_types, signature.result)
        if row and stored is not None:
            outcome = _evaluate_method(callee.entry, row, [callee.receiver, *stored], signature.result)
    elif stored is not None and signature.symbol and not checker.is_dead and not callee.list_depth:
        has_bare_value = any(map(types.is_bare_for, signature.parameters, found))
        outcome = NO_VALUE if has_bare_value else _run(checker, callee, signature.symbol.unit, extent, stored)
    if stored is None and any(overload.result != signature.result for overload in callee.overloads):
        return UNKNOWN_VALUE, signature
    return Typed(types.with_writable_content(signature.result), outcome), signature


def _run(checker: Checker, callee: Callee, unit: Unit, call: Spanned, arguments: Sequence[Typed]) -> Outcome:
    operands = [callee.receiver, *arguments] if callee.receiver else arguments
    constants = []
    for operand in operands:
        if not isinstance(operand.outcome, Constant):
            return operand.outcome  # If it fails, that was reported there.
        constants.append(operand.outcome)
    routine = unit if kind_of(unit) in ("function", "procedure") else None
    if kind_of(unit) == "dispatch":
        routine = _dispatcher_for(checker, unit, callee.token.text, constants[0])
    outcome = checker.call_outcome(call, routine, tuple(constants)) if routine else NO_VALUE
    if isinstance(outcome, InnerFailure):
        outcome.report(checker.facts, call)
    return outcome


def _dispatcher_for(checker: Checker, first: Unit, name: str, receiver: Constant) -> Unit | None:
    """The one dispatcher of an overload that takes a value. `E::*` takes only what the others leave."""
    if checker.document.is_partial:
        return None
    group = next(group for group in dispatch_groups(checker.document.root, receiver.type.name, name) if first in group)
    patterns = patterns_matching(receiver.value)
    matching = [unit for unit, dispatcher in group.items() if dispatcher.pattern in patterns]
    chosen = [unit for unit in matching if group[unit].pattern != "*"] or matching
    return chosen[0] if len(chosen) == 1 else None


def _check_arguments(
    checker: Checker,
    callee: Callee,
    signature: Signature,
    extent: Spanned,
    nodes: Sequence[Node],
    values: Sequence[Typed],
) -> list[Typed] | None:
    """Gives the arguments as the parameters hold them, or None if the call is refused."""
    if len(signature.parameters) != len(nodes):
        _report_no_overload(checker, callee, extent, [value.type for value in values])
        return None
    arguments = list(zip(nodes, values, signature.parameters, strict=True))
    stored = [checker.store(node, value, parameter, codes.ARGUMENT_TYPE) for node, value, parameter in arguments]
    if not all(checker.can_hold(parameter, node, value.type) for node, value, parameter in arguments):
        return None
    if signature.symbol:
        for node, value, parameter in arguments:
            warn_of_bare_value(checker, node, value.type, parameter)
    return stored


def _report_no_overload(checker: Checker, callee: Callee, extent: Spanned, found: Sequence[Type]) -> None:
    name, counts = callee.token.text, sorted({len(overload.parameters) for overload in callee.overloads})
    if len(found) in counts:
        checker.report(codes.ARGUMENT_TYPE, extent, messages.no_row(name, [quoted(type_) for type_ in found]))
    else:
        checker.report(codes.ARGUMENT_COUNT, extent, wrong_count(name, counts, len(found)))


def _evaluate_method(entry: Entry, row: Row, operands: Sequence[Typed], result: Type) -> Outcome:
    """The first operand is the receiver."""
    if operands[0].outcome is NO_VALUE:
        return NO_VALUE
    found = tuple(types.native(operand.type) for operand in operands)
    selection = Selection(entry.name, found, found, types.native(result), entry, row)
    return evaluation.evaluate(selection, [operand.outcome for operand in operands])


def _best(checker: Checker, overloads: Sequence[Signature], found: Sequence[Type]) -> Sequence[Signature]:
    if len(overloads) == 1:
        return overloads
    arguments = list(found)
    for overload in overloads:
        for index, parameter in enumerate(overload.parameters[: len(arguments)]):
            arguments[index] = checker.align(arguments[index], parameter)
    return [overloads[index] for index in best_overloads([overload.parameters for overload in overloads], arguments)]


def warn_of_bare_value(checker: Checker, node: Node, found: Type, wanted: Type) -> None:
    """A declaration or assignment wraps a value in a maybe. An argument or a result is passed on as it is."""
    if types.is_bare_for(wanted, found) and not types.has_unknown(wanted):
        message = (
            f"the compiler accepts {quoted(found)} for {quoted(wanted)} here, but the Java that it emits is invalid"
        )
        fixes = [rewritten(checker.text, node, "@maybe({})", preferred=True)]
        checker.report(codes.IMPLEMENTATION_DEFECT, node, message, help="wrap it in `@maybe(...)`", fixes=fixes)


def _check_call_is_allowed(checker: Checker, token: Node, signature: Signature) -> None:
    place, name = checker.place, quoted(token.text)
    # A `@web get` handler is read-only, but may still call a service.
    refuses_services = place.is_pure or (place.has_read_only_fields and place.answer != "get")
    if signature.is_remote and (refuses_services or "services" not in place.allows):
        advice = "a service is called from a channel, a state, a procedure, a formula or a web handler"
        checker.report(codes.MISPLACED_CONSTRUCT, token, f"{place.described} cannot call a service", help=advice)
    elif not signature.is_pure and (place.is_pure or place.refuses_changing_calls):
        advice = "a procedure or method that changes nothing can be marked `readonly`" if signature.symbol else ""
        message = f"{place.described} cannot call {name}, which may change something"
        checker.report(codes.MISPLACED_CONSTRUCT, token, message, help=advice)
    elif signature.aborts and "aborting-calls" not in place.allows:
        where = "a channel, a web handler, `@aborts`, or a procedure or method that is marked `aborts`"
        checker.check_allowed(token, "aborting-calls", f"{name}, which may abort,", where)
    elif signature.needs_viewer:
        where = "a bubble, or a procedure or method that is marked `viewer`"
        checker.check_allowed(token, "@viewer", f"{name}, which needs a viewer,", where)


EXPRESSIONS: dict[str, ExpressionRule] = {"call": _call}
