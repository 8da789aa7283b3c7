"""Applies natives, definitions and lambdas, to all of their arguments or to some."""

from collections.abc import Sequence

from abacist.languages.pact.check import columns
from abacist.languages.pact.check.call_faults import as_value, report_count
from abacist.languages.pact.check.call_values import run_function
from abacist.languages.pact.check.checker import (
    UNKNOWN_VALUE,
    Argument,
    Checker,
    Function,
    Typed,
    greatest_doubt,
    spelled,
)
from abacist.languages.pact.check.landmarks import record_landmark
from abacist.languages.pact.check.native_arguments import check_arguments, doubt_of_calling, passed_values
from abacist.languages.pact.check.native_calls import apply_native
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import DIALECTS
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics import codes, messages
from abacist.semantics.constants import Failure, OverBudget, first_failure
from abacist.semantics.overloads import Selection
from abacist.semantics.table import Kind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import nearest, quoted

_STEPS_PER_CALL = 4


def call(checker: Checker, node: Node, callee: Typed, is_extended: bool = False) -> Typed:
    """A call whose head is checked. If it `is_extended`, a native adds to its arguments, so it is always partial."""
    head, *nodes = node.children
    function = callee.function
    if function is None:
        return _call_unknown(checker, node, callee)
    if function.supplied and not checker.dialect.calls_partial_applications:
        message = f"{quoted(checker.source(head), 40)} is a partial application, which only a native can call"
        advice = "write a lambda instead, or pass it to a native such as `map` without parentheses"
        doubt = max(function.doubt, Doubt.IF_ANY if is_extended else Doubt.NONE)
        checker.report(codes.NOT_CALLABLE, head, message, doubt, help=advice)
    if function.native:
        arguments = check_arguments(checker, function, function.native, nodes, is_extended)
    else:
        takes_functions = function.symbol is None and checker.dialect.lambdas_take_functions
        check = checker.infer if takes_functions else checker.value
        arguments = [Argument(argument, check(argument)) for argument in nodes]
    if is_extended:
        record_call(checker, node, function, arguments)
        return _partial(function, node, arguments)
    return apply(checker, function, node, arguments, is_written=True)


def _call_unknown(checker: Checker, node: Node, callee: Typed) -> Typed:
    """A call of a value, or of a name whose definition is not in the project."""
    head, *nodes = node.children
    is_typed = callee.type.kind not in ("unknown", "function")
    if is_typed or callee.is_uncallable:
        fixes = [] if nodes else [replacement(node, checker.source(head), "Remove the parentheses")]
        message = messages.not_a_function(checker.source(head), spelled(callee.type) if is_typed else "")
        advice = "a definition's parameters, fields and constants hold only values" if nodes and not is_typed else ""
        native = checker.native(nodes[0].text) if len(nodes) == 2 and nodes[0].kind == "NAME" else None
        if native and native.entry.kind is Kind.OPERATOR:
            prefixed = f"({nodes[0].text} {checker.source(head)} {checker.source(nodes[1])})"
            advice, fixes = f"an operator comes first: write {quoted(prefixed)}", [replacement(node, prefixed)]
        doubt = Doubt.NONE if callee.is_uncallable else callee.doubt
        checker.report(codes.NOT_CALLABLE, head, message, doubt, help=advice, fixes=fixes)
    for argument in nodes:
        typed = checker.infer(argument)
        if typed.function and not is_typed and _is_foreign_definition(checker, head):
            as_value(checker, argument, typed)
    return UNKNOWN_VALUE


def _is_foreign_definition(checker: Checker, head: Node) -> bool:
    """Whether an unresolved name is certainly a definition in another module, and not a misspelt native."""
    if head.kind != "NAME":
        return head.kind in ("QUALIFIED", "DYNAMIC")
    name, known = head.text, [native for dialect in DIALECTS for native in natives(dialect)]
    is_imported = checker.names.is_open or checker.names.find(name) is not None
    return is_imported and not (checker.scopes.get(name) or name in known or nearest(name, known))


def apply(checker: Checker, function: Function, node: Node, arguments: Sequence[Argument], is_written: bool) -> Typed:
    """`node` is the call if it `is_written`, and otherwise the function that a native calls."""
    given = (*function.supplied, *arguments) if function.supplied else arguments
    counts, definitions_run = function.counts, checker.definitions_run
    selection = None
    if not counts or len(given) in counts:
        if function.native:
            called = _with_functions_called(checker, function.native, given)
            typed, selection = apply_native(checker, function.native, node, given, called, function.doubt)
        else:
            typed = _apply_definition(checker, function, node, given)
        if checker.definitions_run > definitions_run:
            checker.results_of_runs.add(id(typed.outcome))
        if function.symbol or (function.native and not function.native.passes_functions):
            typed = typed.as_uncallable()
    elif len(given) < counts[-1] and is_written and not _takes_all_at_once(function):
        typed = _partial(function, node, arguments)
    else:
        report_count(checker, function, node, len(given), is_written)
        typed = UNKNOWN_VALUE
    if is_written:
        record_call(checker, node, function, arguments, selection, typed)
    return typed


def _takes_all_at_once(function: Function) -> bool:
    return function.signature is not None and function.signature.kind in ("defcap", "defpact")


def record_call(
    checker: Checker,
    node: Node,
    function: Function,
    arguments: Sequence[Argument],
    selection: Selection[Type] | None = None,
    result: Typed | None = None,
) -> None:
    head = node.children[0]
    target = function.native.entry if function.native else function.symbol
    if target and function.origin is head:
        found = [argument.typed.type for argument in arguments]
        row, type_ = selection.row if selection else None, result.type if result else None
        checker.facts.call(parts_of(head)[-1], target, node, node.children[1:], row, found, type_)
        if role := function.traits.role:
            record_landmark(checker, node, role)


def _partial(function: Function, node: Node, arguments: Sequence[Argument]) -> Typed:
    partial = function._replace(origin=node, supplied=(*function.supplied, *arguments))
    return Typed(types.function_of(function.result.type), function=partial)


def _with_functions_called(checker: Checker, native: Native, arguments: Sequence[Argument]) -> list[Typed]:
    """The arguments of a native, where each function has the result that it gives when the native calls it."""
    given = [argument.typed for argument in arguments]
    for position in native.functions(len(given)):
        given[position] = _called_by(checker, native, position, arguments[position], given)
    return given


def _called_by(checker: Checker, native: Native, position: int, argument: Argument, given: Sequence[Typed]) -> Typed:
    node, typed = argument
    function = typed.function
    if function is None:
        return typed
    try:
        # Functions that are composed of each other may be called exponentially often.
        checker.budget.spend(_STEPS_PER_CALL)
    except OverBudget:
        return UNKNOWN_VALUE
    passed = [Argument(node, item) for item in passed_values(checker, native, position, given)]
    initial = native.traits.initial_value_at
    if initial is not None:  # Only the first round is checked, since later rounds may get other types.
        passed[0] = Argument(node, passed[0].typed._replace(type=given[initial].type))
    doubted = function._replace(
        doubt=max(function.doubt, doubt_of_calling(checker, native, given), greatest_doubt(given))
    )
    result = as_value(checker, node, apply(checker, doubted, node, passed, is_written=False))
    return Typed(types.function_of(result.type), doubt=result.doubt)


def _apply_definition(checker: Checker, function: Function, node: Node, arguments: Sequence[Argument]) -> Typed:
    parameters = function.parameters or ()
    for (argument, typed), parameter in zip(arguments, parameters, strict=False):
        if parameter.type != UNKNOWN:
            receiver = f"the parameter {quoted(parameter.name)} of {quoted(function.name)}"
            wanted = Typed(parameter.type, doubt=function.doubt)
            columns.expect(checker, argument, as_value(checker, argument, typed), wanted, codes.ARGUMENT_TYPE, receiver)
    outcomes = [argument.typed.outcome for argument in arguments]
    result = function.result
    if failure := first_failure(outcomes):
        return result._replace(outcome=failure)
    if not (function.written or function.has_known_body) or not all(map(values.is_value, outcomes)):
        return result
    outcome = run_function(checker, function._replace(supplied=()), outcomes)
    if isinstance(outcome, Failure):
        checker.note_failure(node, outcome)
    is_vague = result.type in (UNKNOWN, types.LIST, types.OBJECT)
    if values.is_value(outcome) and (is_vague or not types.fits(values.type_of(outcome), result.type)):
        return Typed(values.type_of(outcome), outcome)
    return result._replace(outcome=outcome)
