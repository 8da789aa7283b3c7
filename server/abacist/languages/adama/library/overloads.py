"""Matches the types of arguments against overloads, and gives advice where none fits."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from abacist.languages.adama.data.types import UNKNOWN, Type, can_store, content
from abacist.semantics.overloads import Reason, Refusal
from abacist.semantics.table import Entry, Row, spellings_of

_DEFAULTS = {"int": "0", "long": "0L", "double": "0.0", "bool": "false", "string": '""', "complex": "0.0 * @i"}


class Overload(NamedTuple):
    parameters: tuple[Type, ...]
    result: Type

    def row(self, note: str = "") -> Row:
        return Row(spellings_of(self.parameters), str(self.result), note)


class Advice(NamedTuple):
    """How to mend a use that is refused."""

    help: str = ""
    culprit: int | None = None  # The index of the operand at fault, if it is clearly one of them.
    rewrite: str = ""  # What to write for the culprit, in which `{}` stands for it.


def refusal(entry: Entry, message: str, advice: Advice) -> Refusal[Type]:
    """The refusal of operands that have the wrong types."""
    lines = (advice.help,) if advice.help else ()
    return Refusal(Reason.MISMATCH, entry, message, lines, advice.culprit, rewrite=advice.rewrite)


def common_result(results: Iterable[Type]) -> Type:
    """The type that all of these are, or else the unknown type."""
    distinct = set(results)
    return distinct.pop() if len(distinct) == 1 else UNKNOWN


def only_index(indexes: Sequence[int]) -> int | None:
    return indexes[0] if len(indexes) == 1 else None


def best_overloads(candidates: Sequence[Sequence[Type]], arguments: Sequence[Type]) -> list[int]:
    """The indexes of the candidates that the compiler rates best.

    The compiler then checks the first of them, even if only another one would fit.
    """
    penalties = [_penalty(parameters, arguments) for parameters in candidates]
    least = min(penalties, default=0)
    return [index for index, penalty in enumerate(penalties) if penalty == least]


def _penalty(parameters: Sequence[Type], arguments: Sequence[Type]) -> int:
    """Two for each missing or extra argument, and one for each direction in which two types do not fit."""
    penalty = 2 * abs(len(parameters) - len(arguments))
    for parameter, argument in zip(parameters, arguments, strict=False):
        if not _fits_when_rated(parameter, argument):
            penalty += 1
        if not _fits_when_rated(argument, parameter):
            penalty += 1
    return penalty


def _fits_when_rated(target: Type, source: Type) -> bool:
    # A maybe takes a plain value everywhere, except while the compiler rates overloads.
    if target.kind == "maybe" and source.kind not in ("maybe", "unknown"):
        return False
    return can_store(target, source)


def advise_unwrapping(operands: tuple[Type, ...], fits: Callable[[tuple[Type, ...]], bool]) -> Advice | None:
    """The advice for operands that would fit if one of the maybes, or all of them, were unwrapped."""
    maybes = [index for index, operand in enumerate(operands) if operand.kind == "maybe"]
    for index in maybes:
        plain = content(operands[index])
        if fits((*operands[:index], plain, *operands[index + 1 :])):
            default = _DEFAULTS.get(plain.kind)
            rewrite = f"{{}}.getOrDefaultTo({default})" if default else ""
            return Advice(_unwrapping_help(operands[index]), index, rewrite)
    if len(maybes) > 1 and fits(tuple(map(content, operands))):
        return Advice(_unwrapping_help(operands[maybes[0]]))
    return None


def _unwrapping_help(maybe: Type) -> str:
    default = _DEFAULTS.get(content(maybe).kind, "..")
    return (
        f"a `{maybe}` may be empty: write `.getOrDefaultTo({default})` after it, or unwrap it with `if (it as value)`"
    )
