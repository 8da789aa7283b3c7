"""Uses that the compiler's type checker accepts, but that do not do what they seem to."""

from collections.abc import Sequence
from functools import lru_cache

from abacist.languages.archetype.data.types import BLS_FR, DURATION, INT, NAT, RATIONAL, TEZ, Type
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.library.table import traits_of
from abacist.languages.archetype.runtime.arithmetic import as_rational
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.overloads import Pitfall, Selection
from abacist.semantics.table import Kind

_NUMBERS = (NAT, INT, RATIONAL)
_CRASHES = "but then crashes or emits invalid Michelson"
_SAMPLE_LITERALS = {INT: "5i", RATIONAL: "5.0"}


def _defect(message: str, advice: str) -> Pitfall:
    return Pitfall(codes.IMPLEMENTATION_DEFECT, message, advice)


def compiler_crash(what: str, advice: str) -> Pitfall:
    return _defect(f"the compiler accepts {what}, {_CRASHES}", advice)


def is_crash(pitfall: Pitfall) -> bool:
    return pitfall.message.endswith(_CRASHES)


DOUBLE_COMPLEMENT = compiler_crash("`not not` on a nat", "remove both `not`s: they cancel out")


def find_pitfall(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.row is None:
        return None
    return (
        find_crash(selection, operands)
        or _find_dropped_sign(selection, operands)
        or _find_comparison_as_stored(selection, operands)
    )


def _find_dropped_sign(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    if selection.name != "*" or selection.parameters[1] != TEZ:
        return None
    factor = operands[0]
    if isinstance(factor, Constant) and as_rational(factor).numerator < 0:
        message = "this factor is negative, but its sign is dropped: the product is a positive amount"
        return _defect(message, "tez cannot be negative: use a positive factor, and subtract")
    return None


def _find_comparison_as_stored(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    """A rational is stored as a numerator and a denominator. Some comparisons look at those, and not at the value."""
    name, left = selection.name, selection.parameters[0]
    if name == "<=>" and left == RATIONAL:
        message = "`<=>` compares the stored numerators of rationals, not their values"
        return _defect(message, "use `<`, `=` and `>`, which are right for rationals")
    if traits_of(name).is_equality and any(map(_holds_rational, left.arguments)):
        is_against_none = any(isinstance(operand, Constant) and operand.value is None for operand in operands)
        if not is_against_none:
            message = f"inside `{left}`, `{name}` compares rationals as stored, so 2/4 differs from 1/2"
            return _defect(message, "take the rationals out and compare them directly")
    return None


def _holds_rational(type_: Type) -> bool:
    return type_ == RATIONAL or any(map(_holds_rational, type_.arguments))


def find_crash(selection: Selection[Type], operands: Sequence[Outcome]) -> Pitfall | None:
    """Why the compiler makes no working contract of this use, or None. Such a use has a type but no value."""
    if selection.name == "/" and _folds_zero_over_zero(selection, operands):
        return compiler_crash("a literal zero divided by zero", "divide by something other than zero")
    # The compiler can compute a duration even if it holds `now`, which it takes for the time of compilation.
    is_unknown_number = operands[0] is NO_VALUE and selection.operands != (DURATION,)
    if is_unknown_number and traits_of(selection.name).is_computed_by_compiler:
        return compiler_crash(f"`{selection.name}` of a computed number", "write `1970-01-01 + n * 1s`")
    return _find_crash_of_types(selection)


def _folds_zero_over_zero(selection: Selection[Type], operands: Sequence[Outcome]) -> bool:
    return TEZ not in selection.parameters and all(
        isinstance(operand, Constant) and operand.literal and as_rational(operand).numerator == 0
        for operand in operands
    )


@lru_cache(maxsize=4096)
def _find_crash_of_types(selection: Selection[Type]) -> Pitfall | None:
    name, parameters = selection.name, selection.parameters
    if name == "-" and parameters == (TEZ,):
        return compiler_crash("`-` before an amount of tez", "tez cannot be negative; note that `-a * b` is `-(a * b)`")
    if name == "*" and parameters == (DURATION, RATIONAL):
        return compiler_crash("`duration * rational`", "swap the operands")
    if traits_of(name).is_equality and parameters[0] != parameters[1] and parameters[0] not in _NUMBERS:
        what = f"`{name}` between `{parameters[0]}` and `{parameters[1]}`"
        return compiler_crash(what, "put one operand in a `const` that has the type of the other")
    if selection.entry.kind is Kind.OPERATOR:
        return None
    # The compiler does not cast the arguments of a built-in function.
    for found, wanted in zip(selection.operands, parameters, strict=True):
        if found != wanted and found not in traits_of(name).works_without_cast:
            return compiler_crash(f"`{found}` where `{name}` takes `{wanted}`", _cast_advice(found, wanted))
    return None


def _cast_advice(found: Type, wanted: Type) -> str:
    advice = f"put the argument in a `const` of type `{wanted}`"
    if wanted in _SAMPLE_LITERALS and found != BLS_FR:
        return f"{advice}, or write a literal as `{_SAMPLE_LITERALS[wanted]}`"
    return advice
