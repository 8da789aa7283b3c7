"""Signatures of operators and built-ins, and what comes of matching operand types against them."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from abacist.languages.archetype.data.types import ADDRESS, UNKNOWN, Type, cast_cost, has_unknown
from abacist.semantics.table import Entry, Example, Form, Kind, Row, nearest_uses, spellings_of
from abacist.text.wording import listed, quoted


class Signature(NamedTuple):
    parameters: tuple[Type, ...]
    result: Type
    # Whether `c.f(..)` is another way to write `f(c, ..)`.
    is_method: bool = False
    # Whether `c.f(..)` is also an instruction, which stores the result in `c`.
    updates_receiver: bool = False

    def row(self) -> Row:
        return Row(spellings_of(self.parameters), str(self.result))


class Builtin(NamedTuple):
    """An operator or a built-in: its documentation, and the signatures that inference chooses from."""

    entry: Entry
    signatures: tuple[Signature, ...]


class Selection(NamedTuple):
    """The overload that a use resolves to."""

    name: str
    operands: tuple[Type, ...]
    # What the operands are taken as.
    parameters: tuple[Type, ...]
    result: Type
    entry: Entry
    # None where an unknown operand leaves the choice open.
    row: Row | None
    updates_receiver: bool = False


class Refusal(NamedTuple):
    """Why a use resolves to no overload."""

    reason: Literal["mismatch", "ambiguous", "arity", "unknown"]
    entry: Entry | None
    message: str
    help: str = ""
    # The operand at fault, if it is clearly one of them.
    culprit: int | None = None


class Match(NamedTuple):
    """A signature that the operands can be cast to, with its type variables filled in."""

    cost: int
    parameters: tuple[Type, ...]
    result: Type
    signature: Signature


def takes(*parameters: Type, gives: Type) -> Signature:
    return Signature(parameters, gives)


def method(*parameters: Type, gives: Type) -> Signature:
    return Signature(parameters, gives, is_method=True)


def updater(*parameters: Type) -> Signature:
    return Signature(parameters, parameters[0], is_method=True, updates_receiver=True)


def function(
    group: str,
    call: str,
    summary: str,
    overloads: Iterable[Signature],
    *examples: Example,
    fails: str = "",
    notes: str = "",
) -> Builtin:
    """`call` gives the function's name and those of its parameters, as in `slice(text, offset, length)`."""
    name, _, parameters = call.removesuffix(")").partition("(")
    signatures = tuple(overloads)
    if any(signature.updates_receiver for signature in signatures):
        notes += f" On a container it is also written `c.{name}(..)`, which as an instruction changes `c` itself."
    entry = Entry(
        name,
        Kind.FUNCTION,
        Form.CALL,
        summary,
        overloads=lambda: map(Signature.row, signatures),
        parameters=tuple(parameters.split(", ")),
        fails=fails,
        notes=notes.lstrip(),
        examples=examples,
        group=group,
    )
    return Builtin(entry, signatures)


def total_cost(operands: Sequence[Type], parameters: Sequence[Type]) -> int | None:
    total = 0
    for operand, parameter in zip(operands, parameters, strict=True):
        cost = cast_cost(operand, parameter)
        if cost is None:
            return None
        total += cost
    return total


def matches(signatures: Iterable[Signature], operands: tuple[Type, ...]) -> list[Match]:
    """The signatures that take these operands, cheapest first."""
    found = []
    for signature in signatures:
        if len(signature.parameters) != len(operands):
            continue
        bindings: dict[str, Type] = {}
        for parameter, operand in zip(signature.parameters, operands, strict=True):
            _bind(parameter, operand, bindings)
        parameters = tuple(_substitute(parameter, bindings) for parameter in signature.parameters)
        cost = total_cost(operands, parameters)
        # An address is cast only to what is written as `contract<unit>`, not to a `contract<T>` that comes to be one.
        pairs = zip(signature.parameters, parameters, operands, strict=True)
        if cost is not None and not any(
            found == ADDRESS and written.kind == "contract" and written != wanted for written, wanted, found in pairs
        ):
            found.append(Match(cost, parameters, _substitute(signature.result, bindings), signature))
    return sorted(found, key=lambda match: match.cost)


def _bind(pattern: Type, actual: Type, bindings: dict[str, Type]) -> None:
    """A variable stands for the first type that it meets. Later ones must be castable to that."""
    if pattern.kind == "variable":
        bindings.setdefault(pattern.name, actual)
    elif actual == UNKNOWN:
        for argument in pattern.arguments:
            _bind(argument, UNKNOWN, bindings)
    elif pattern.kind == actual.kind:
        for argument, actual_argument in zip(pattern.arguments, actual.arguments, strict=False):
            _bind(argument, actual_argument, bindings)


def _substitute(pattern: Type, bindings: dict[str, Type]) -> Type:
    if pattern.kind == "variable":
        return bindings.get(pattern.name, pattern)
    if not pattern.arguments:
        return pattern
    return Type(pattern.kind, tuple(_substitute(argument, bindings) for argument in pattern.arguments))


def open_selection(builtin: Builtin, operands: tuple[Type, ...]) -> Selection | None:
    """Where an operand is not fully known, a selection that claims only what every possible overload agrees on."""
    if not any(map(has_unknown, operands)):
        return None
    possible = matches(builtin.signatures, operands)
    results = {match.result for match in possible}
    result = results.pop() if len(results) == 1 else UNKNOWN
    updates_receiver = any(signature.updates_receiver for signature in builtin.signatures)
    return Selection(builtin.entry.name, operands, operands, result, builtin.entry, None, updates_receiver)


def mismatch(builtin: Builtin, operands: tuple[Type, ...], advice: str = "") -> Refusal:
    """The refusal of operands that fit no signature. Its help is the `advice`, or else the nearest rows."""
    entry = builtin.entry
    found = listed([quoted(operand) for operand in operands], "and")
    replaceable = [
        index
        for index in range(len(operands))
        if matches(builtin.signatures, (*operands[:index], UNKNOWN, *operands[index + 1 :]))
    ]
    return Refusal(
        "mismatch",
        entry,
        f"`{entry.name}` cannot be applied to {found}",
        advice or nearest_uses(entry, operands),
        replaceable[0] if len(replaceable) == 1 else None,
    )


def ambiguity(entry: Entry, operands: tuple[Type, ...], readings: Sequence[Match], advice: str = "") -> Refusal:
    meanings = " or ".join(f"`{entry.written(spellings_of(reading.parameters))}`" for reading in readings[:3])
    message = f"`{entry.written(spellings_of(operands))}` is ambiguous: it could be taken as {meanings}"
    return Refusal("ambiguous", entry, message, advice or "put an operand in a `const` of the type that you mean")
