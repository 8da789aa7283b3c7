"""Chooses the overload of a built-in function or method, and lists the built-in names."""

from dataclasses import replace
from functools import cache, lru_cache

from abacist.languages.archetype.data.types import UNKNOWN, Type, is_packable, tuple_of
from abacist.languages.archetype.library import builtin_chain, builtin_data
from abacist.languages.archetype.library.overloads import (
    Builtin,
    Signature,
    ambiguity,
    matches,
    mismatch,
    open_selection,
)
from abacist.semantics.overloads import Reason, Refusal, Selection
from abacist.semantics.table import Entry, Form, Kind, no_risk
from abacist.text.wording import quoted, wrong_count


def _with_all_failures_stated(builtin: Builtin) -> Builtin:
    """A function on plain data fails only as its entry says. That is not known of those that ask the chain."""
    return builtin if builtin.entry.fails else builtin._replace(entry=replace(builtin.entry, risk_of=no_risk))


_ALL = (*map(_with_all_failures_stated, builtin_data.FUNCTIONS), *builtin_chain.FUNCTIONS)
FUNCTIONS = {builtin.entry.name: builtin for builtin in _ALL}
FUNCTION_NAMES = frozenset(FUNCTIONS)
UPDATING_METHODS = frozenset(name for name, builtin in FUNCTIONS.items() if builtin.updates_receiver)
GLOBALS = builtin_chain.GLOBALS


@lru_cache(maxsize=4096)
def select_function(name: str, arguments: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    """The overload that `name(arguments)` calls. The name must be one of `FUNCTIONS`."""
    builtin = FUNCTIONS[name]
    if refusal := _refuse_count(builtin, len(arguments)) or _refuse_unpackable(builtin, arguments):
        return refusal
    if selection := open_selection(builtin, arguments):
        return selection
    signature_for = builtin.traits.signature_for
    if signature_for and (signature := signature_for(arguments[0])):
        return _select_only(builtin, signature, arguments)
    return _select(builtin, arguments)


def _refuse_unpackable(builtin: Builtin, arguments: tuple[Type, ...]) -> Refusal[Type] | None:
    if not builtin.traits.packs or is_packable(arguments[0]):
        return None
    message = f"a value of type {quoted(arguments[0])} cannot be packed"
    advice = "big maps, tickets and operations have no packed form"
    return Refusal(Reason.MISMATCH, builtin.entry, message, (advice,), culprit=0)


def _select_only(
    builtin: Builtin, signature: Signature, arguments: tuple[Type, ...]
) -> Selection[Type] | Refusal[Type]:
    """Match against a signature that was made for this use. Hover still shows the general row of the table."""
    selection = _select(builtin._replace(signatures=(signature,)), arguments)
    return selection._replace(row=builtin.entry.rows[0]) if isinstance(selection, Selection) else selection


@lru_cache(maxsize=4096)
def select_method(name: str, receiver: Type, arguments: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    """The overload that `receiver.name(arguments)` calls. The name must be one of `methods_of(receiver)`."""
    builtin = _methods_by_name(receiver.kind)[name]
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
    for name, (entry, overloads, traits) in FUNCTIONS.items():
        signatures = tuple(
            signature
            for signature in overloads
            if signature.is_method and receiver_kind in (signature.parameters[0].kind, UNKNOWN.kind)
        )
        if signatures:
            rows = [signature.row() for signature in signatures]
            as_method = replace(entry, kind=Kind.METHOD, form=Form.METHOD, overloads=rows)
            methods[name] = Builtin(as_method, signatures, traits)
    return methods


def _refuse_count(builtin: Builtin, count: int, receivers: int = 0) -> Refusal[Type] | None:
    counts = sorted({len(signature.parameters) for signature in builtin.signatures})
    if count in counts:
        return None
    entry = builtin.entry
    message = wrong_count(entry.name, [number - receivers for number in counts], count - receivers)
    advice = f"it is written `{entry.written(entry.parameters[: counts[-1]])}`"
    return Refusal(Reason.ARITY, entry, message, (advice,))


def _select(builtin: Builtin, operands: tuple[Type, ...]) -> Selection[Type] | Refusal[Type]:
    """The overload with the cheapest casts wins. If two are equally cheap, the use is ambiguous."""
    candidates = matches(builtin.signatures, operands)
    if not candidates:
        return mismatch(builtin, operands)
    cheapest = [candidate for candidate in candidates if candidate.cost == candidates[0].cost]
    entry, (_, parameters, result, signature) = builtin.entry, cheapest[0]
    if len(cheapest) > 1:
        return ambiguity(entry, operands, cheapest)
    return Selection(entry.name, operands, parameters, result, entry, signature.row())
