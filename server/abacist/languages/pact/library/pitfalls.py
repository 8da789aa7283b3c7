"""Calls that run, and probably do not do what their author meant."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.codes import DROPPED_REMAINDER, NEGATIVE_PRECISION
from abacist.languages.pact.data.decimals import MAX_PLACES
from abacist.languages.pact.data.types import DECIMAL, INTEGER, UNKNOWN, Type, element_of
from abacist.languages.pact.library.dialects import Dialect
from abacist.languages.pact.library.overloads import described
from abacist.languages.pact.runtime.arithmetic import ROUNDINGS
from abacist.semantics.codes import NEVER_EQUAL
from abacist.semantics.overloads import Pitfall, Selection
from abacist.text.wording import quoted

_MAX_SHOWN = 10**30


def find_pitfall(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    """`outcomes` are those of the arguments."""
    rule = _RULES.get(selection.name)
    return rule(selection, outcomes, dialect) if rule and len(selection.operands) == 2 else None


def _equal(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    return _never_equal(*selection.operands, result="false")


def _unequal(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    return _never_equal(*selection.operands, result="true")


def _contains(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    item, container = selection.operands
    return _never_equal(item, element_of(container), result="false")


def _never_equal(left: Type, right: Type, *, result: str) -> Pitfall | None:
    if UNKNOWN in (left, right) or left.kind == right.kind:
        return None
    message = f"{described(left)} never equals {described(right)}, so this is always {result}"
    is_numeric = {left, right} == {INTEGER, DECIMAL}
    advice = "write the integer as a decimal, or convert it with `dec`" if is_numeric else ""
    return Pitfall(NEVER_EQUAL, message, advice)


def _division(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    left, right = outcomes
    if type(left) is not int or type(right) is not int or right == 0 or left % right == 0:
        return None
    quotient = f" and gives {left // right}" if abs(left // right) < _MAX_SHOWN else ""
    advice = "write either operand as a decimal to keep the fraction"
    return Pitfall(DROPPED_REMAINDER, f"this integer division drops its remainder{quotient}", advice)


def _rounding(selection: Selection[Type], outcomes: Sequence[object], dialect: Dialect) -> Pitfall | None:
    _, precision = outcomes
    if type(precision) is not int or precision >= 0 or not dialect.negative_precision_wraps:
        return None
    message = f"a negative precision wraps round: this keeps {precision % (MAX_PLACES + 1)} places"
    advice = f"to round to tens, divide by 10.0, use {quoted(selection.name)} and multiply"
    return Pitfall(NEGATIVE_PRECISION, message, advice)


_RULES: dict[str, Callable[[Selection[Type], Sequence[object], Dialect], Pitfall | None]] = {
    "=": _equal,
    "!=": _unequal,
    "contains": _contains,
    "/": _division,
    **dict.fromkeys(ROUNDINGS, _rounding),
}
