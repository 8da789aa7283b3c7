"""Chooses the overload of a built-in function or method, and lists the built-in names."""

from dataclasses import replace
from functools import cache, lru_cache

from abacist.languages.archetype.data.types import UNKNOWN, Type, is_packable, tuple_of
from abacist.languages.archetype.library import builtin_chain, builtin_data
from abacist.languages.archetype.library.overloads import (
    Builtin,
    Match,
    Refusal,
    Selection,
    Signature,
    ambiguity,
    matches,
    mismatch,
    open_selection,
)
from abacist.semantics.table import Entry, Form, Kind
from abacist.text.wording import nearest, quoted, wrong_count

FUNCTIONS = {builtin.entry.name: builtin for builtin in (*builtin_data.FUNCTIONS, *builtin_chain.FUNCTIONS)}
FUNCTION_NAMES = frozenset(FUNCTIONS)
GLOBALS: dict[str, Type] = {name: type_ for name, (type_, _) in builtin_chain.GLOBALS.items()}


@lru_cache(maxsize=4096)
def select_function(name: str, arguments: tuple[Type, ...]) -> Selection | Refusal:
    """The overload that `name(arguments)` calls."""
    builtin = FUNCTIONS.get(name)
    if builtin is None:
        return Refusal("unknown", None, f"there is no function {quoted(name)}", _suggestion(name, list(FUNCTIONS)))
    if refusal := _refuse_count(builtin, len(arguments)):
        return refusal
    if name == "pack" and not is_packable(arguments[0]):
        message = f"a value of type {quoted(arguments[0])} cannot be packed"
        return Refusal("mismatch", builtin.entry, message, "big maps, tickets and operations have no packed form", 0)
    if selection := open_selection(builtin, arguments):
        return selection
    if name == "sapling_verify_update" and arguments[0].kind == "sapling_transaction":
        builtin = builtin._replace(signatures=(builtin_chain.sapling_signature(arguments[0].name),))
        selection_or_refusal = _select(builtin, arguments)
        if isinstance(selection_or_refusal, Selection):
            return selection_or_refusal._replace(row=builtin.entry.rows[0])
        return selection_or_refusal
    return _select(builtin, arguments)


@lru_cache(maxsize=4096)
def select_method(name: str, receiver: Type, arguments: tuple[Type, ...]) -> Selection | Refusal:
    """The overload that `receiver.name(arguments)` calls, for a receiver that is not an asset."""
    methods = _methods_by_name(receiver.kind)
    builtin = methods.get(name)
    if builtin is None or not _has_method(receiver, builtin):
        advice = _suggestion(name, [entry.name for entry in methods_of(receiver)])
        if name in FUNCTIONS and any(receiver == overload.parameters[0] for overload in FUNCTIONS[name].signatures):
            advice = f"call it as a function: `{name}(..)`"
        return Refusal("unknown", None, f"{quoted(receiver)} has no method {quoted(name)}", advice)
    operands = (receiver, *arguments)
    # The compiler also takes several arguments for the components of one tuple.
    if len(arguments) > 1 and not matches(builtin.signatures, operands):
        as_tuple = (receiver, tuple_of(*arguments))
        if matches(builtin.signatures, as_tuple):
            operands = as_tuple
    refusal = _refuse_count(builtin, len(operands), receivers=1)
    return refusal or open_selection(builtin, operands) or _select(builtin, operands)


def methods_of(receiver: Type) -> list[Entry]:
    return [method.entry for method in _methods_by_name(receiver.kind).values() if _has_method(receiver, method)]


def _has_method(receiver: Type, method: Builtin) -> bool:
    receivers = [Signature(signature.parameters[:1], UNKNOWN) for signature in method.signatures]
    return bool(matches(receivers, (receiver,)))


@cache
def _methods_by_name(receiver_kind: str) -> dict[str, Builtin]:
    """The functions that can be written as methods of this kind of type, with just those overloads."""
    methods = {}
    for name, (entry, overloads) in FUNCTIONS.items():
        signatures = tuple(
            signature
            for signature in overloads
            if signature.is_method and receiver_kind in (signature.parameters[0].kind, UNKNOWN.kind)
        )
        if signatures:
            rows = [signature.row() for signature in signatures]
            methods[name] = Builtin(replace(entry, kind=Kind.METHOD, form=Form.METHOD, overloads=rows), signatures)
    return methods


def _suggestion(name: str, names: list[str]) -> str:
    similar = nearest(name, names)
    return f"did you mean `{similar}`?" if similar else ""


def _refuse_count(builtin: Builtin, count: int, receivers: int = 0) -> Refusal | None:
    counts = sorted({len(signature.parameters) for signature in builtin.signatures})
    if count in counts:
        return None
    entry = builtin.entry
    message = wrong_count(entry.name, [number - receivers for number in counts], count - receivers)
    return Refusal("arity", entry, message, f"it is written `{entry.written(entry.parameters[: counts[-1]])}`")


def _select(builtin: Builtin, operands: tuple[Type, ...]) -> Selection | Refusal:
    """Unlike an operator, a built-in needs only that one overload be the cheapest."""
    candidates = matches(builtin.signatures, operands)
    if not candidates:
        return mismatch(builtin, operands)
    cheapest: list[Match] = [candidate for candidate in candidates if candidate.cost == candidates[0].cost]
    entry, (_, parameters, result, signature) = builtin.entry, cheapest[0]
    if len(cheapest) > 1:
        return ambiguity(entry, operands, cheapest)
    return Selection(entry.name, operands, parameters, result, entry, signature.row(), signature.updates_receiver)
