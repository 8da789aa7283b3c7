"""Gives the type and the value of a call of a native that has all of its arguments."""

from collections.abc import Sequence

from abacist.languages.pact.check import columns, expectations, placement
from abacist.languages.pact.check.call_faults import report_refusal
from abacist.languages.pact.check.call_values import operand_of
from abacist.languages.pact.check.checker import (
    UNKNOWN_VALUE,
    Argument,
    Checker,
    Typed,
    greatest_doubt,
)
from abacist.languages.pact.check.keys import check_keys
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import DECIMAL, INTEGER, UNKNOWN, Type
from abacist.languages.pact.data.values import Outcome
from abacist.languages.pact.library.builtins import select
from abacist.languages.pact.library.evaluation import evaluate
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.pitfalls import find_pitfall
from abacist.languages.pact.names.declarations import with_origin
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.runtime.computations import template_failure
from abacist.semantics.constants import NO_VALUE, Failure, first_failure
from abacist.semantics.overloads import Refusal, Selection
from abacist.syntax.tree import Node

_VAGUE_TYPES = (UNKNOWN, types.LIST, types.OBJECT)


def apply_native(
    checker: Checker,
    native: Native,
    node: Node,
    arguments: Sequence[Argument],
    called: Sequence[Typed],
    call_doubt: Doubt,
) -> tuple[Typed, Selection[Type] | None]:
    """`called` is the arguments, with the results of the functions among them. `call_doubt`: it may not run."""
    traits, given = native.traits, list(called)
    outcomes = [typed.outcome for typed in given]
    doubt = max(greatest_doubt(given), call_doubt)
    if outcomes and traits.skips_second(outcomes[0]):
        given[1] = UNKNOWN_VALUE
    selection = select(native.name, tuple([typed.type for typed in given]), checker.dialect.name, outcomes)
    if isinstance(selection, Refusal):
        if failure := first_failure(outcomes):
            return Typed(UNKNOWN, failure), None
        refusal, doubt = _surest_refusal(checker, native, given, selection, doubt, call_doubt)
        report_refusal(checker, refusal, node, arguments, doubt, checker.dialect.name)
        if traits.writes_row:
            check_keys(checker, native, arguments)  # A row's columns do not depend on its key.
        return UNKNOWN_VALUE, None

    placement.check_native(checker, native, node, arguments)
    result = selection.result
    keys = check_keys(checker, native, arguments)
    if keys.is_reported and not traits.reads_rows:
        return Typed(result), selection
    if keys.field and result == UNKNOWN:
        result, doubt = keys.field.type, max(doubt, keys.field.doubt)
    _record_promotions(checker, selection, arguments)
    if not checker.is_dead and (pitfall := find_pitfall(selection, outcomes, checker.dialect)):
        checker.report(pitfall.code, node, pitfall.message, doubt, help=pitfall.help)
    expectations.check_test(checker, native.name, arguments)
    outcome = _evaluate(checker, native, node, arguments, outcomes)
    return _refined(checker, native, given, Typed(result, outcome, doubt=doubt)), selection


def _surest_refusal(
    checker: Checker, native: Native, given: Sequence[Typed], refusal: Refusal[Type], doubt: Doubt, call_doubt: Doubt
) -> tuple[Refusal[Type], Doubt]:
    """Prefer a refusal that follows from the proven types alone. It is in doubt if the call fits with empty lists."""
    if doubt is not call_doubt and isinstance(proven := _select_by_proven_types(checker, native, given), Refusal):
        refusal, doubt = proven, call_doubt
    if isinstance(select(native.name, tuple(map(_type_if_empty, given)), checker.dialect.name), Selection):
        doubt = max(doubt, Doubt.IF_ANY)
    return refusal, doubt


def _type_if_empty(typed: Typed) -> Type:
    """A list that may be empty says nothing about its items."""
    return types.LIST if typed.type.kind == "list" and not columns.has_items(typed) else typed.type


def _select_by_proven_types(
    checker: Checker, native: Native, given: Sequence[Typed]
) -> Selection[Type] | Refusal[Type]:
    proven = tuple(typed.type if typed.doubt is Doubt.NONE else UNKNOWN for typed in given)
    return select(native.name, proven, checker.dialect.name, [typed.outcome for typed in given])


def _record_promotions(checker: Checker, selection: Selection[Type], arguments: Sequence[Argument]) -> None:
    if selection.parameters != selection.operands:
        for (operand, typed), wanted in zip(arguments, selection.parameters, strict=False):
            if (typed.type, wanted) == (INTEGER, DECIMAL) and checker.known.get(operand) is typed:
                checker.facts.promote(operand, INTEGER, DECIMAL)


def _evaluate(
    checker: Checker, native: Native, node: Node, arguments: Sequence[Argument], outcomes: Sequence[Outcome]
) -> Outcome:
    """The outcome of the call. A failure that arises here, and not in an argument, is noted for the report."""
    takes_functions = native.functions(len(arguments))
    operands = [operand_of(checker, argument.typed) for argument in arguments] if takes_functions else outcomes
    outcome = evaluate(native.name, operands, checker.dialect.name, checker.budget)
    if native.traits.fills_template and outcome is NO_VALUE:
        template, items = outcomes[0], arguments[1].node
        if isinstance(template, str) and items.kind == "list":
            outcome = template_failure(template, len(items.children)) or NO_VALUE
    if isinstance(outcome, Failure) and not any(outcome is other for other in outcomes):
        checker.note_failure(node, outcome)
    return outcome


def _refined(checker: Checker, native: Native, given: Sequence[Typed], result: Typed) -> Typed:
    """The result, with all that its value and its arguments add to what the signature says."""
    type_, doubt = result.type, result.doubt
    if type_ in _VAGUE_TYPES and values.is_value(result.outcome):
        type_ = values.type_of(result.outcome)
    sources = columns.sources_of(given) if native.traits.reuses_literals and type_.kind == "object" else ()
    if doubt is not Doubt.NONE:
        proven = _select_by_proven_types(checker, native, given)
        if isinstance(proven, Selection) and proven.result == type_:
            doubt = Doubt.NONE  # The type does not rest on the arguments that are in doubt.
    if native.traits.reshapes_objects:
        for typed in given:
            type_ = with_origin(type_, typed.type)
    return Typed(type_, result.outcome, doubt=doubt, sources=sources)
