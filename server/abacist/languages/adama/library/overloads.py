"""What comes of matching operand types against an operator or the overloads of a function."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from abacist.languages.adama.data.types import UNKNOWN, Type, can_store
from abacist.semantics.table import Entry, Row, spellings_of

_DEFAULTS = {"int": "0", "long": "0L", "double": "0.0", "bool": "false", "string": '""', "complex": "0.0 * @i"}


class Signature(NamedTuple):
    parameters: tuple[Type, ...]
    result: Type

    def row(self, note: str = "") -> Row:
        return Row(spellings_of(self.parameters), str(self.result), note)


class Selection(NamedTuple):
    """The row or overload that a use resolves to."""

    name: str
    operands: tuple[Type, ...]
    # What the operands are taken as.
    parameters: tuple[Type, ...]
    result: Type
    entry: Entry
    # None where an unknown operand leaves the choice open.
    row: Row | None


class Refusal(NamedTuple):
    """Why a use resolves to nothing."""

    entry: Entry
    message: str
    help: str = ""
    # The operand at fault, if it is clearly one of them.
    culprit: int | None = None
    is_arity: bool = False
    # What to write for the culprit, in which `{}` stands for it.
    rewrite: str = ""


def agreed(results: Iterable[Type]) -> Type:
    distinct = set(results)
    return distinct.pop() if len(distinct) == 1 else UNKNOWN


def best_overloads(candidates: Sequence[Sequence[Type]], arguments: Sequence[Type]) -> list[int]:
    """The candidates that the compiler rates best. It then checks the first, whether or not another would fit."""

    def is_misfit(target: Type, source: Type) -> bool:
        # Here, and only here, a maybe does not take a plain value.
        return not can_store(target, source) or (target.kind == "maybe" and source.kind not in ("maybe", "unknown"))

    def score(parameters: Sequence[Type]) -> int:
        pairs = zip(parameters, arguments, strict=False)
        misfits = sum(is_misfit(wanted, given) + is_misfit(given, wanted) for wanted, given in pairs)
        return misfits + 2 * abs(len(parameters) - len(arguments))

    scores = list(map(score, candidates))
    least = min(scores, default=0)
    return [index for index, found in enumerate(scores) if found == least]


def unwrapping(operands: tuple[Type, ...], fits: Callable[[tuple[Type, ...]], bool]) -> tuple[int | None, str, str]:
    """If the operands would fit but for being maybes: the culprit, what to do, and its rewrite."""
    maybes = [index for index, operand in enumerate(operands) if operand.kind == "maybe"]
    for chosen in (*([index] for index in maybes), maybes):
        plain = tuple(operand.arguments[0] if index in chosen else operand for index, operand in enumerate(operands))
        if chosen and fits(plain):
            default = _DEFAULTS.get(plain[chosen[0]].kind)
            advice = f"a `{operands[chosen[0]]}` may be empty: write `.getOrDefaultTo({default or '..'})` after it"
            rewrite = f"{{}}.getOrDefaultTo({default})" if default and len(chosen) == 1 else ""
            return chosen[0] if len(chosen) == 1 else None, f"{advice}, or unwrap it with `if (it as value)`", rewrite
    return None, "", ""
