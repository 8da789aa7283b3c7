"""The natives that read nothing but their arguments. `runtime/` computes them, and this hands them what it has."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.types import BOOL
from abacist.languages.pact.data.values import Closure, ListValue, ObjectValue, Value, is_known
from abacist.languages.pact.library.builtins import natives, select
from abacist.languages.pact.library.dialects import Dialect
from abacist.languages.pact.library.evaluation import compute, is_computed, operand_type
from abacist.languages.pact.run.chain_values import Table, Unknown, are_equal, unknown_parts
from abacist.languages.pact.run.machine import Builtin, Context, Function, as_value, wrong_arguments
from abacist.languages.pact.runtime.computations import template_failure
from abacist.languages.pact.runtime.faults import GAP, WRONG_ARGUMENTS, Fault
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.overloads import Refusal

# These move the parts of a list or an object around without looking at them, so a part may be unknown.
_MOVING = frozenset(
    {"at", "remove", "take", "drop", "length", "reverse", "+", "map", "filter", "fold", "zip", "bind", "where"}
)
# These give a value for all arguments of the right types.
_TOTAL = frozenset({"+", "-", "*", "<", "<=", ">", ">=", "not", "abs", "dec", "negate", "length", "hash", "show"})
_TOTAL |= {"round", "floor", "ceiling", "days", "hours", "minutes"}
_USUAL_COUNTS = {"-": 2}  # Of other natives, the least count is the one that a partial application has.


@cache
def pure_natives(dialect: Dialect) -> dict[str, Builtin]:
    found = {}
    for name, native in natives(dialect.name).items():
        if is_computed(name, dialect.name):
            counts = (_USUAL_COUNTS[name], *native.counts) if name in _USUAL_COUNTS else native.counts
            found[name] = Builtin(name, counts, _runner(name, dialect.name))
    if not dialect.has_legacy_computations:
        found["constantly"] = Builtin("constantly", (2,), lambda context, arguments: arguments[0])
    return found


def _runner(name: str, dialect: str) -> Callable[[Context, Sequence[Any]], Value]:
    def run(context: Context, arguments: Sequence[Any]) -> Value:
        operands = [_closure(item) if isinstance(item, Function) else item for item in arguments]
        if not all(map(is_known, operands)) and not _can_move(name, operands):
            return _on_unknown(name, operands, dialect)
        if name in ("=", "!=") and type(operands[0]) is Table and type(operands[1]) is Table:
            return name == "!="  # No table is equal to any.
        try:
            return compute(name, operands, dialect, context.machine.budget)
        except Failure as failure:
            if failure.name != WRONG_ARGUMENTS or isinstance(failure, Fault):
                raise
            raise _worded_refusal(name, arguments, dialect, failure) from None

    return run


def _closure(function: Function) -> Closure:
    return Closure(lambda arguments: as_value(function.apply(arguments)))


def _worded_refusal(name: str, arguments: Sequence[Any], dialect: str, failure: Failure) -> Fault:
    is_by_types = isinstance(select(name, tuple(map(operand_type, arguments)), dialect), Refusal)
    # Pact has names of its own for some overloads, such as `round-prec`.
    is_overloaded = len(natives(dialect)[name].counts) > 1 and not (name == "-" and len(arguments) == 2)
    if is_by_types:
        return wrong_arguments(GAP if is_overloaded else name, arguments, failure.message)
    wording = f"Type error: failed to call native function {GAP} with argument(s) of type(s): {GAP}"
    return Fault(wording, WRONG_ARGUMENTS, failure.message)


def _can_move(name: str, operands: Sequence[Any]) -> bool:
    if name in ("identity", "typeof"):
        return True
    if any(isinstance(operand, Unknown) for operand in operands):
        return False
    if name == "contains":
        return isinstance(operands[1], ObjectValue)
    return name in _MOVING and (name not in ("take", "drop") or is_known(operands[0]))


def _on_unknown(name: str, operands: Sequence[Any], dialect: str) -> Value:
    """An unknown result, if the native cannot fail."""
    reason = next(part for operand in operands for part in unknown_parts(operand)).reason
    selection = select(name, tuple(map(operand_type, operands)), dialect)
    if isinstance(selection, Refusal):
        raise Unsupported(reason)
    if name in ("=", "!="):
        answer = are_equal(*operands)
        return Unknown(BOOL, reason) if answer is None else answer == (name == "=")
    if name in _TOTAL or _cannot_fail(name, operands):
        return Unknown(selection.result, reason)
    raise Unsupported(reason)


def _cannot_fail(name: str, operands: Sequence[Any]) -> bool:
    if name == "/":
        divisor = operands[1]
        return is_known(divisor) and (divisor.mantissa if isinstance(divisor, Fixed) else divisor) != 0
    if name == "format":
        template, items = operands
        is_counted = isinstance(template, str) and isinstance(items, ListValue)
        return is_counted and template_failure(template, len(items.items)) is None
    return False
