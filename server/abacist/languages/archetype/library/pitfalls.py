"""Uses that the compiler's type checker accepts, but that do not do what they seem to."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from abacist.languages.archetype.data.types import BLS_FR, DURATION, INT, NAT, RATIONAL, TEZ, Type
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.library.overloads import Selection
from abacist.languages.archetype.runtime.arithmetic import as_rational
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.table import Kind

_NUMBERS = (NAT, INT, RATIONAL)


class Pitfall(NamedTuple):
    message: str
    help: str


def _crash(what: str, advice: str) -> Pitfall:
    return Pitfall(f"the compiler accepts {what}, but then crashes or emits invalid Michelson", advice)


DOUBLE_COMPLEMENT = _crash("`not not` on a nat", "remove both `not`s: they cancel out")


def find_pitfall(selection: Selection, operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.row is None:
        return None
    name, parameters = selection.name, selection.parameters
    if crash := find_crash(selection, operands):
        return crash
    if name == "*" and parameters[1] == TEZ and isinstance(factor := operands[0], Constant):
        if as_rational(factor).numerator < 0:
            message = "this factor is negative, but its sign is dropped: the product is a positive amount"
            return Pitfall(message, "tez cannot be negative: use a positive factor, and subtract")
    elif name == "<=>" and parameters[0] == RATIONAL:
        message = "`<=>` compares the stored numerators of rationals, not their values"
        return Pitfall(message, "use `<`, `=` and `>`, which are right for rationals")
    elif name in ("=", "<>") and any(map(_holds_rational, parameters[0].arguments)):
        is_against_none = any(isinstance(operand, Constant) and operand.value is None for operand in operands)
        if not is_against_none:
            message = f"inside `{parameters[0]}`, `{name}` compares rationals as stored, so 2/4 differs from 1/2"
            return Pitfall(message, "take the rationals out and compare them directly")
    return None


def _holds_rational(type_: Type) -> bool:
    return type_ == RATIONAL or any(map(_holds_rational, type_.arguments))


def find_crash(selection: Selection, operands: Sequence[Outcome]) -> Pitfall | None:
    """Why no working contract comes of this use, if none does. It then has a type and no value."""
    if selection.name == "/" and _folds_zero_over_zero(selection, operands):
        return _crash("a literal zero divided by zero", "divide by something other than zero")
    # The compiler works this one out itself, taking `now` for the time of compilation.
    if selection.name == "int_to_date" and operands[0] is NO_VALUE and selection.operands != (DURATION,):
        return _crash("`int_to_date` of a computed number", "write `1970-01-01 + n * 1s`")
    return _find_crash_of_types(selection)


def _folds_zero_over_zero(selection: Selection, operands: Sequence[Outcome]) -> bool:
    return TEZ not in selection.parameters and all(
        isinstance(operand, Constant) and operand.literal and as_rational(operand).numerator == 0
        for operand in operands
    )


@lru_cache(maxsize=4096)
def _find_crash_of_types(selection: Selection) -> Pitfall | None:
    name, parameters = selection.name, selection.parameters
    if name == "-" and parameters == (TEZ,):
        return _crash("`-` before an amount of tez", "tez cannot be negative; note that `-a * b` is `-(a * b)`")
    if name == "*" and parameters == (DURATION, RATIONAL):
        return _crash("`duration * rational`", "swap the operands")
    if name in ("=", "<>") and parameters[0] != parameters[1] and parameters[0] not in _NUMBERS:
        what = f"`{name}` between `{parameters[0]}` and `{parameters[1]}`"
        return _crash(what, "put one operand in a `const` that has the type of the other")
    if selection.entry.kind is Kind.OPERATOR:
        return None
    for found, wanted in zip(selection.operands, parameters, strict=True):
        if found != wanted and not _works_uncast(name, found):
            hint = {INT: ", or write a literal as `5i`", RATIONAL: ", or write a literal as `5.0`"}.get(wanted, "")
            advice = f"put the argument in a `const` of type `{wanted}`{hint if found != BLS_FR else ''}"
            return _crash(f"`{found}` where `{name}` takes `{wanted}`", advice)
    return None


def _works_uncast(name: str, argument: Type) -> bool:
    """The compiler forgets to cast the arguments of built-ins. These are the cases in which that does no harm."""
    if name in ("min", "max"):
        return argument in _NUMBERS
    # A duration is an int in Michelson.
    return argument == DURATION or (argument == NAT and name in ("int_to_date", "int_to_bytes"))
