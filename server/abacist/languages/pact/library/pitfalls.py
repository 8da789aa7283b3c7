"""Calls that run, and probably do not do what their author meant."""

from collections.abc import Sequence
from typing import NamedTuple

from abacist.languages.pact.codes import DROPPED_REMAINDER, NEGATIVE_PRECISION, NEVER_EQUAL
from abacist.languages.pact.data.decimals import MAX_PLACES
from abacist.languages.pact.data.types import DECIMAL, INTEGER, UNKNOWN, Type, element_of
from abacist.languages.pact.library.overloads import Selection, described
from abacist.languages.pact.runtime.arithmetic import ROUNDINGS
from abacist.semantics.diagnostics import Code
from abacist.text.wording import quoted

_MAX_SHOWN = 10**30


class Pitfall(NamedTuple):
    code: Code
    message: str
    help: str


def find_pitfall(selection: Selection, operands: Sequence[object]) -> Pitfall | None:
    """`operands` are the outcomes of the arguments."""
    name, types = selection.name, selection.operands
    if len(types) != 2 or selection.dialect not in ("pact5", "pact4"):
        return None
    if name in ("=", "!="):
        return _never_equal(name, *types)
    if name == "contains":
        return _never_equal(name, types[0], element_of(types[1]))
    left, right = operands
    if name == "/" and type(left) is int and type(right) is int and right and left % right:
        quotient = f" and gives {left // right}" if abs(left // right) < _MAX_SHOWN else ""
        advice = "write either operand as a decimal to keep the fraction"
        return Pitfall(DROPPED_REMAINDER, f"this integer division drops its remainder{quotient}", advice)
    if name in ROUNDINGS and type(right) is int and right < 0 and selection.dialect == "pact5":
        message = f"a negative precision wraps round: this keeps {right % (MAX_PLACES + 1)} places"
        return Pitfall(
            NEGATIVE_PRECISION, message, f"to round to tens, divide by 10.0, use {quoted(name)} and multiply"
        )
    return None


def _never_equal(name: str, left: Type, right: Type) -> Pitfall | None:
    if UNKNOWN in (left, right) or left.kind == right.kind:
        return None
    message = f"{described(left)} never equals {described(right)}, so this is always {str(name == '!=').lower()}"
    is_numeric = {left, right} == {INTEGER, DECIMAL}
    return Pitfall(
        NEVER_EQUAL, message, "write the integer as a decimal, or convert it with `dec`" if is_numeric else ""
    )
