"""Signatures of operators and built-ins, and what comes of matching operand types against them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from abacist.languages.archetype.data.types import ADDRESS, DURATION, UNKNOWN, Type, cast_cost, has_unknown
from abacist.semantics import messages
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Entry, Example, Form, Kind, Row, nearest_uses, spellings_of
from abacist.text.wording import quoted


class Signature(NamedTuple):
    parameters: tuple[Type, ...]
    result: Type
    # Whether `c.f(..)` is another way to write `f(c, ..)`.
    is_method: bool = False
    # Whether `c.f(..)` is also an instruction, which stores the result in `c`.
    updates_receiver: bool = False

    def row(self) -> Row:
        return Row(spellings_of(self.parameters), str(self.result))


class Traits(NamedTuple):
    """What the rules must know of an operator or a built-in, apart from its signatures."""

    # It makes an operation and gives no value. Unlike other built-ins, it has its arguments cast.
    is_instruction: bool = False
    # It serialises its argument, which must be packable. That cannot be done in an initial value.
    packs: bool = False
    # It gives the smaller or the greater of its operands.
    picks_by_order: bool = False
    # Its first operand runs first, and then the others from last to first.
    runs_first_operand_first: bool = False
    # The compiler computes it, and so needs a constant argument.
    is_computed_by_compiler: bool = False
    # The compiler does not cast the arguments of a built-in. Arguments of these types work all the same.
    # A duration is an int in Michelson.
    works_without_cast: tuple[Type, ...] = (DURATION,)
    # If the left operand is this bool, it is the result, and the right operand does not run.
    stops_on: bool | None = None
    # It is a division of whole numbers, which fails if the right operand is zero.
    is_euclidean: bool = False
    # The compiler refuses a literal zero as its right operand.
    refuses_literal_zero: bool = False
    # It moves bits by as many places as the right operand says.
    is_shift: bool = False
    # It takes any two operands that can be compared, and has no signatures.
    is_equality: bool = False
    # Makes the one signature that suits a first argument, or gives None.
    signature_for: Callable[[Type], Signature | None] | None = None


NO_TRAITS = Traits()


class Builtin(NamedTuple):
    """An operator or a built-in: its documentation, and the signatures that inference chooses from."""

    entry: Entry
    signatures: tuple[Signature, ...]
    traits: Traits = NO_TRAITS

    @property
    def updates_receiver(self) -> bool:
        return any(signature.updates_receiver for signature in self.signatures)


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
    traits: Traits = NO_TRAITS,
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
    return Builtin(entry, signatures, traits)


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
        if cost is not None and not _casts_address_to_generic(signature, parameters, operands):
            found.append(Match(cost, parameters, _substitute(signature.result, bindings), signature))
    return sorted(found, key=lambda match: match.cost)


def _casts_address_to_generic(signature: Signature, parameters: Sequence[Type], operands: Sequence[Type]) -> bool:
    """An address is cast only to a parameter that is declared as `contract<unit>`, never to a `contract<T>`."""
    return any(
        operand == ADDRESS and declared.kind == "contract" and declared != filled_in
        for declared, filled_in, operand in zip(signature.parameters, parameters, operands, strict=True)
    )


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


def open_selection(builtin: Builtin, operands: tuple[Type, ...]) -> Selection[Type] | None:
    """The selection where an operand is not fully known. Its result is known only if all possible overloads agree."""
    if not any(map(has_unknown, operands)):
        return None
    possible = matches(builtin.signatures, operands)
    results = {match.result for match in possible}
    result = results.pop() if len(results) == 1 else UNKNOWN
    return Selection(builtin.entry.name, operands, operands, result, builtin.entry, None)


def mismatch(builtin: Builtin, operands: tuple[Type, ...], advice: str = "") -> Refusal[Type]:
    """The refusal of operands that fit no signature. Its help is the `advice`, or else the nearest rows."""
    entry = builtin.entry
    replaceable = [
        index
        for index in range(len(operands))
        if matches(builtin.signatures, (*operands[:index], UNKNOWN, *operands[index + 1 :]))
    ]
    return Refusal(
        Reason.MISMATCH,
        entry,
        messages.no_row(entry.name, [quoted(operand) for operand in operands]),
        (advice or nearest_uses(entry, operands),),
        replaceable[0] if len(replaceable) == 1 else None,
    )


def ambiguity(entry: Entry, operands: tuple[Type, ...], readings: Sequence[Match], advice: str = "") -> Refusal[Type]:
    meanings = " or ".join(f"`{entry.written(spellings_of(reading.parameters))}`" for reading in readings[:3])
    message = f"`{entry.written(spellings_of(operands))}` is ambiguous: it could be taken as {meanings}"
    advice = advice or "put an operand in a `const` of the type that you mean"
    return Refusal(Reason.AMBIGUOUS, entry, message, (advice,))
