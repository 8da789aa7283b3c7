"""Gives the value of a call of a definition or a lambda on constants, by handing it to the interpreter in `run/`.

The interpreter is imported only when the first such call is met.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from abacist.languages.pact.check.checker import Checker, Function, Typed
from abacist.languages.pact.data.values import Closure, Outcome, Value, is_value, weight_of
from abacist.languages.pact.library.evaluation import evaluate
from abacist.languages.pact.runtime.faults import MALFORMED, RECOVERABLE
from abacist.semantics.calls import InnerFailure
from abacist.semantics.constants import NO_VALUE, Failure, OverBudget, first_failure
from abacist.semantics.files import Unit
from abacist.syntax.tree import Node
from abacist.text.spans import covers

if TYPE_CHECKING:
    from abacist.languages.pact.run.constant_calls import Failed

Operand = Outcome | Closure

_STEPS_PER_QUERY = 24  # The result of each call of a definition is kept.


def operand_of(checker: Checker, typed: Typed) -> Operand:
    function = typed.function
    if function is None:
        return typed.outcome
    return Closure(lambda rest: run_function(checker, function, rest))


def run_function(checker: Checker, function: Function, rest: Sequence[Operand]) -> Outcome:
    """Apply a function to the arguments that it has, and then to `rest`."""
    if checker.is_dead and not checker.is_quiet:
        return NO_VALUE  # A branch that is not taken must not use up the budget of the one that is.
    operands = [*(operand_of(checker, argument.typed) for argument in function.supplied), *rest]
    if function.counts and len(operands) not in function.counts:
        return NO_VALUE
    if function.native:
        return evaluate(function.name, operands, checker.dialect.name, checker.budget)
    arguments = [operand for operand in operands if is_value(operand)]
    if len(arguments) < len(operands):
        return first_failure(operands) or NO_VALUE
    try:
        if function.written:
            return _run_lambda(checker, function.written, arguments)
        if function.symbol and function.has_known_body:
            return _run_definition(checker, function.symbol.unit, arguments)
    except OverBudget:
        pass
    return NO_VALUE


def _run_definition(checker: Checker, unit: Unit, arguments: Sequence[Value]) -> Outcome:
    from abacist.languages.pact.run.constant_calls import call_result

    checker.budget.spend(_STEPS_PER_QUERY + sum(map(weight_of, arguments)) // 4)
    value, failed, cost = call_result(unit, arguments)
    checker.budget.spend(min(cost, checker.budget.left))
    if failed is None:
        checker.definitions_run += 1
        return NO_VALUE if value is None else value
    # A call such as `(abort)` or `(require false "...")` is there to fail.
    may_be_meant = failed.is_deliberate or not arguments or any(argument is False for argument in arguments)
    is_reported_there = any(checker.has_faults(running) for running in failed.units)
    is_mistake = not is_reported_there and not (failed.name == RECOVERABLE and may_be_meant)
    return InnerFailure(failed.message, failed.name, failed.place, is_mistake)


def _run_lambda(checker: Checker, node: Node, arguments: Sequence[Value]) -> Outcome:
    from abacist.languages.pact.run.constant_calls import Failed
    from abacist.languages.pact.run.constant_lambdas import ConstantLambda

    if checker.unit.broken:
        return NO_VALUE
    if node not in checker.lambdas:
        checker.lambdas[node] = ConstantLambda(checker.unit, node, lambda token: _outer_meaning(checker, token))
    outcome = checker.lambdas[node].apply(arguments, checker.budget)
    if outcome is None:
        return NO_VALUE
    return _lambda_failure(checker, outcome) if isinstance(outcome, Failed) else outcome


def _outer_meaning(checker: Checker, token: Node) -> tuple[Operand, Sequence[int]] | None:
    """What the checker found for a name in a lambda, and how many arguments that takes. None for a native."""
    typed = checker.known.get(token)
    if typed is None:
        return NO_VALUE, ()
    function = typed.function
    if function is None:
        return typed.outcome, ()
    if function.native and function.origin is token:
        return None
    return operand_of(checker, typed), [count - len(function.supplied) for count in function.counts]


def _lambda_failure(checker: Checker, failed: "Failed") -> Outcome:
    """If a constant part of the lambda fails, that is already noted, and is not reported again for the call."""
    if failed.name == MALFORMED:
        return NO_VALUE  # The checker finds such a fault itself, and the call keeps its type.
    for failure, at in reversed(checker.failures):
        if failed.place and covers(at, failed.place) and failure.message == failed.message:
            return failure
    return Failure(failed.message, failed.name)
