"""Matches the types of a call's arguments against the signatures of a native."""

from collections.abc import Sequence

from abacist.languages.pact.data.types import (
    DECIMAL,
    INTEGER,
    OBJECT,
    UNKNOWN,
    Type,
    element_of,
    fits,
    function_of,
    join,
    list_of,
    result_of,
    row_of,
)
from abacist.languages.pact.library.natives import PROMOTED, Native, Signature
from abacist.semantics import messages
from abacist.semantics.facts import rows_help
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.text.wording import counted, listed, quoted, with_article, wrong_count

Bindings = dict[str, list[Type]]  # The types that each letter of a signature has met.

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def match_call(native: Native, operands: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    if all(signature.patterns(len(operands)) is None for signature in native.signatures):
        return Refusal(Reason.ARITY, native.entry, count_fault(native, len(operands)))
    matches = _matches(native, operands)
    if not matches:
        return _mismatch(native, operands)
    if UNKNOWN not in operands:
        del matches[1:]  # All types are known, so the first signature that fits is the one.
    result = join(substitute(signature.result, bindings) for signature, bindings in matches)
    row = matches[0][0].row if len(matches) == 1 else None
    is_promoted = set(operands) == {INTEGER, DECIMAL} and row is not None and row.note == PROMOTED
    parameters = (DECIMAL, DECIMAL) if is_promoted else operands
    return Selection(native.name, operands, parameters, result, native.entry, row)


def _matches(native: Native, operands: Sequence[Type]) -> list[tuple[Signature, Bindings]]:
    found = []
    for signature in native.signatures:
        patterns = signature.patterns(len(operands))
        bindings: Bindings = {}
        if patterns is not None and all(bind(native, *pair, bindings) for pair in zip(patterns, operands, strict=True)):
            found.append((signature, bindings))
    return found


def bind(native: Native, pattern: Type, found: Type, bindings: Bindings) -> bool:
    """Whether a value of this type may fit the pattern. Notes what the pattern's letters stand for."""
    if pattern.kind == "variable":
        others = bindings.setdefault(pattern.name, [])
        if native.same_types and not all(fits(found, other) for other in others):
            return False
        others.append(found)
        return found.kind != "function" or native.passes_functions
    if UNKNOWN not in (pattern, found) and found.kind != pattern.kind:
        return False
    if pattern.kind == "table":
        bindings["row"] = [row_of(found)]
    if pattern.kind == "list":
        return bind(native, pattern.arguments[0], element_of(found), bindings)
    if pattern.kind == "function":
        # If a function gives another function, its result counts as unknown.
        result = result_of(found)
        return bind(native, pattern.arguments[0], UNKNOWN if result.kind == "function" else result, bindings)
    return True


def substitute(pattern: Type, bindings: Bindings) -> Type:
    if pattern.kind == "variable":
        return join(bindings.get(pattern.name, [OBJECT] if pattern.name == "row" else []))
    if pattern.kind == "list":
        return list_of(substitute(pattern.arguments[0], bindings))
    return function_of(substitute(pattern.arguments[0], bindings)) if pattern.kind == "function" else pattern


def count_fault(native: Native, count: int) -> str:
    """The message for a call with too few or too many arguments."""
    if native.counts:
        return wrong_count(native.name, native.counts, count)
    least = min(len(signature.parameters) for signature in native.signatures)
    return f"{quoted(native.name)} takes at least {counted(least, 'argument')}, but is given {count}"


def _mismatch(native: Native, operands: tuple[Type, ...]) -> Refusal[Type]:
    count = len(operands)
    help_lines = (*_advice(native, operands), *rows_help(native.entry, operands))

    def with_only(position: int) -> list[Type]:
        return [operand if index == position else UNKNOWN for index, operand in enumerate(operands)]

    def without(position: int) -> list[Type]:
        return [UNKNOWN if index == position else operand for index, operand in enumerate(operands)]

    positions = range(min(count, len(_ORDINALS)))
    never_fitting = [position for position in positions if not _matches(native, with_only(position))]
    suspects = never_fitting or [position for position in positions if _matches(native, without(position))]
    if len(suspects) != 1:
        given = [quoted(operand) for operand in operands[: len(_ORDINALS)]]
        return Refusal(Reason.MISMATCH, native.entry, messages.no_row(native.name, given), help_lines)
    culprit = suspects[0]
    allowed = list(
        dict.fromkeys(
            substitute((signature.patterns(count) or ())[culprit], {})
            for signature, _ in _matches(native, without(culprit)) or _matches(native, [UNKNOWN] * count)
        )
    )
    taken = "a value" if UNKNOWN in allowed else listed([described(type_) for type_ in allowed])
    if count > 1:
        taken += f" as its {_ORDINALS[culprit]} argument"
    found = quoted(operands[culprit])
    if result_of(operands[culprit]) != UNKNOWN:
        found += f" and gives {described(result_of(operands[culprit]))}"
    message = messages.wrong_operand(quoted(native.name), taken, found)
    wanted = allowed[0] if len(allowed) == 1 and allowed[0] != UNKNOWN else None
    return Refusal(Reason.MISMATCH, native.entry, message, help_lines, culprit, wanted)


def _advice(native: Native, operands: tuple[Type, ...]) -> tuple[str, ...]:
    """The step that makes the call fit, for the usual mistakes."""
    if INTEGER in operands:
        for position, operand in enumerate(operands[: len(_ORDINALS)]):
            if operand == INTEGER and _matches(native, (*operands[:position], DECIMAL, *operands[position + 1 :])):
                return ("an integer is not promoted here: write it as a decimal, or convert it with `dec`",)
    if len(operands) == 2 and UNKNOWN not in operands and _matches(native, operands[::-1]):
        return ("the arguments fit the other way round",)
    if native.traits.help_for_strings and any(operand.kind == "string" for operand in operands):
        return (native.traits.help_for_strings,)
    return ()


def described(type_: Type) -> str:
    """A type in a sentence, such as `an integer`."""
    if type_.kind == "unknown":
        return "a value"
    if type_.kind == "function":
        return "a function" if result_of(type_) == UNKNOWN else f"a function that gives {described(result_of(type_))}"
    if type_.kind == "module":
        return "a module reference"
    if type_.name or element_of(type_) != UNKNOWN:
        return f"{'an' if type_.kind == 'object' else 'a'} {quoted(type_)}"
    return "a unit" if type_.kind == "unit" else with_article(type_.kind)
